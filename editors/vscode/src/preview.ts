import * as vscode from "vscode";

import { fileName, negotiate } from "./ask";
import type { FromPage, ToPage } from "./messages";
import { findPanel, openPanel } from "./panel";
import type { Range, Target } from "./protocol";
import { type Server, messageOf } from "./server";

const REDRAW_DELAY_MS = 150;

const BODY = `
<header>
  <button id="colored" aria-pressed="true">Colored</button>
  <button id="unfolded" aria-pressed="false">Unfolded</button>
  <span id="summary"></span>
  <button id="zoom-out" title="Zoom out" aria-label="Zoom out">−</button>
  <button id="zoom-in" title="Zoom in" aria-label="Zoom in">+</button>
  <button id="fit">Fit</button>
</header>
<p id="notice" role="status" hidden></p>
<svg id="canvas">
  <defs>
    <marker id="arrow" viewBox="0 0 10 10" refX="10" refY="5" markerWidth="9" markerHeight="9"
      markerUnits="userSpaceOnUse" orient="auto-start-reverse"><path d="M0 1 10 5 0 9z"/></marker>
    <marker id="ring" viewBox="0 0 10 10" refX="9.5" refY="5" markerWidth="11" markerHeight="11"
      markerUnits="userSpaceOnUse" orient="auto"><circle cx="5" cy="5" r="4"/></marker>
  </defs>
  <g id="scene"></g>
</svg>`;

export async function previewNet(
  server: Server,
  target: Target,
  extension: vscode.Uri,
): Promise<void> {
  // Settles which net is meant before a panel opens.
  await negotiate(target, () => server.execute("cpnls.preview", { ...target, unfolded: false }));
  const open = findPanel("preview", target);
  if (open) {
    open.reveal(undefined, true);
    return;
  }
  const title = `Preview ${target.net ?? fileName(target.uri)}`;
  const panel = openPanel(extension, target, {
    name: "preview",
    title,
    body: BODY,
    hasScript: true,
  });
  keepDrawn(panel, server, target);
}

function keepDrawn(panel: vscode.WebviewPanel, server: Server, target: Target): void {
  const source = vscode.Uri.parse(target.uri);
  let unfolded = false;
  let latest = 0;
  let timer: NodeJS.Timeout | undefined;

  async function drawing(): Promise<ToPage> {
    try {
      const colored = await server.execute("cpnls.preview", { ...target, unfolded: false });
      // An edit may break the net or make it too large; the unfolding returns when it can.
      if (!unfolded || !colored.canShowUnfolded) {
        return { type: "draw", graph: colored, unfolded: false };
      }
      const graph = await server.execute("cpnls.preview", { ...target, unfolded: true });
      return { type: "draw", graph, unfolded: true };
    } catch (error) {
      return { type: "fail", message: messageOf(error) };
    }
  }

  async function redraw(): Promise<void> {
    const request = ++latest;
    const message = await drawing();
    if (request === latest) {
      await panel.webview.postMessage(message);
    }
  }

  function redrawSoon(uri: vscode.Uri): void {
    // A hidden page is discarded, and says "ready" when it is shown again.
    if (uri.toString() === source.toString() && panel.visible) {
      latest++;
      clearTimeout(timer);
      timer = setTimeout(() => void redraw(), REDRAW_DELAY_MS);
    }
  }

  const listeners = vscode.Disposable.from(
    server.onAnalysis(redrawSoon),
    vscode.workspace.onDidChangeTextDocument(({ document }) => {
      redrawSoon(document.uri);
    }),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => {
      if (uri.toString() === source.toString()) {
        panel.dispose();
      }
    }),
    panel.webview.onDidReceiveMessage((message: FromPage) => {
      if (message.type === "switch") {
        unfolded = message.unfolded;
      }
      return message.type === "reveal" ? reveal(source, message.range) : redraw();
    }),
  );
  panel.onDidDispose(() => {
    latest++;
    clearTimeout(timer);
    listeners.dispose();
  });
}

async function reveal(source: vscode.Uri, { start, end }: Range): Promise<void> {
  const shown = vscode.window.visibleTextEditors.find(
    ({ document }) => document.uri.toString() === source.toString(),
  );
  await vscode.window.showTextDocument(source, {
    viewColumn: shown?.viewColumn ?? vscode.ViewColumn.One,
    selection: new vscode.Range(start.line, start.character, end.line, end.character),
  });
}
