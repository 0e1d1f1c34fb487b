// What all parts of the preview's page use.

import type { FromPage } from "../src/messages";

const host = acquireVsCodeApi();

export function send(message: FromPage): void {
  host.postMessage(message);
}

export function element(id: string): HTMLElement {
  const found = document.getElementById(id);
  if (!found) {
    throw new Error(`The page has no #${id}.`);
  }
  return found;
}

export function onClick(id: string, action: () => unknown): void {
  element(id).addEventListener("click", action);
}

export function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...content: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const created = document.createElement(tag);
  created.className = className;
  created.append(...content);
  return created;
}

export function button(text: string, action: () => unknown, className = ""): HTMLButtonElement {
  const created = create("button", className, text);
  created.addEventListener("click", action);
  return created;
}

const sources = new Map<string, string>();

/**
 * Whether an element was last filled from other data. Filling it again for nothing would lose
 * the focus, and a click that has begun.
 */
export function hasChanged(id: string, data: unknown): boolean {
  const [before, now] = [sources.get(id), JSON.stringify([data])];
  sources.set(id, now);
  return before !== now;
}
