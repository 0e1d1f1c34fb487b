import * as vscode from "vscode";

import { METHOD_COLUMNS, counted, methodRows, summary } from "./counts";
import type { SizeNotification } from "./protocol";
import type { Server } from "./server";

/** Shows the size of the active net, as of its last save, in the status bar. */
export function showSizes(server: Server): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("size", vscode.StatusBarAlignment.Right, 101);
  item.name = "Petri Net Size";
  /** By document, then by net. */
  const sizes = new Map<string, Map<string | undefined, SizeNotification>>();

  function update(): void {
    const uri = vscode.window.activeTextEditor?.document.uri.toString() ?? "";
    const nets = [...(sizes.get(uri)?.values() ?? [])];
    if (!nets[0]) {
      item.hide();
      return;
    }
    const others = nets.length > 1 ? ` and ${counted(nets.length - 1, "more net")}` : "";
    item.text = `$(type-hierarchy) ${summary(nets[0].size)}${others}`;
    item.tooltip = tooltip(nets);
    item.command = {
      title: "Show Size Report",
      command: "cpnls.showSizeReport",
      arguments: [{ uri }],
    };
    item.show();
  }

  function forget(document: vscode.TextDocument): void {
    sizes.delete(document.uri.toString());
    update();
  }

  return vscode.Disposable.from(
    item,
    server.onSize((saved) => {
      const uri = vscode.Uri.parse(saved.uri).toString();
      sizes.set(uri, new Map(sizes.get(uri)).set(saved.net, saved));
      update();
    }),
    vscode.window.onDidChangeActiveTextEditor(update),
    // A net that is saved with errors has no size, and must not keep its old one.
    vscode.workspace.onWillSaveTextDocument(({ document }) => {
      forget(document);
    }),
    vscode.workspace.onDidCloseTextDocument(forget),
  );
}

function tooltip(nets: SizeNotification[]): vscode.MarkdownString {
  // A tooltip's table has no padding of its own.
  const headings = METHOD_COLUMNS.map((title, column) => (column ? `&emsp;${title}` : title));
  const text = new vscode.MarkdownString();
  for (const { net, size } of nets) {
    const rows = [headings, [":--", "--:", "--:", "--:"], ...methodRows(size)];
    text.appendText(`The P/T net${net ? ` of ${net}` : ""}, as of the last save:`);
    text.appendMarkdown(`\n\n${rows.map((cells) => `| ${cells.join(" | ")} |\n`).join("")}\n`);
  }
  return text;
}
