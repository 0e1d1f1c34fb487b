// What the preview and the size report share: a webview beside a net.

import { randomUUID } from "node:crypto";
import * as vscode from "vscode";

import { escapeHtml } from "./escape";
import type { Target } from "./protocol";

const targets = new Map<vscode.WebviewPanel, Target>();

export interface Page {
  /** Names the view type, and the style sheet and script in `dist`. */
  name: "preview" | "report";
  title: string;
  body: string;
  hasScript: boolean;
}

export function openPanel(extension: vscode.Uri, target: Target, page: Page): vscode.WebviewPanel {
  const dist = vscode.Uri.joinPath(extension, "dist");
  const panel = vscode.window.createWebviewPanel(
    `cpnls.${page.name}`,
    page.title,
    { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
    // A hidden preview keeps its game, and the part of the net that is in view.
    {
      enableScripts: page.hasScript,
      retainContextWhenHidden: page.hasScript,
      localResourceRoots: [dist],
    },
  );
  const { webview } = panel;
  const asset = (ending: string): string =>
    escapeHtml(webview.asWebviewUri(vscode.Uri.joinPath(dist, page.name + ending)).toString());
  const nonce = randomUUID();
  const policy = `default-src 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'`;
  const script = page.hasScript ? `<script nonce="${nonce}" src="${asset(".js")}"></script>` : "";
  webview.html = `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<link rel="stylesheet" href="${asset(".css")}">
</head>
<body>${page.body}${script}</body>
</html>`;
  targets.set(panel, target);
  panel.onDidDispose(() => targets.delete(panel));
  return panel;
}

export function findPanel(name: Page["name"], target: Target): vscode.WebviewPanel | undefined {
  const found = [...targets].find(
    ([panel, { uri, net }]) =>
      panel.viewType === `cpnls.${name}` && uri === target.uri && net === target.net,
  );
  return found?.[0];
}

/** The net of the panel that has the focus. */
export function activePanelTarget(): Target | undefined {
  return [...targets].find(([panel]) => panel.active)?.[1];
}
