import * as vscode from "vscode";

import { METHOD_COLUMNS, methodRows, summary } from "./counts";
import type { SizeNotification } from "./protocol";
import type { Server } from "./server";

/** Shows the size of the active net, as of its last save, in the status bar. */
export function showSizes(server: Server): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("size", vscode.StatusBarAlignment.Right, 101);
  item.name = "Petri Net Size";
  const sizes = new Map<string, SizeNotification>();

  function update(): void {
    const saved = sizes.get(vscode.window.activeTextEditor?.document.uri.toString() ?? "");
    if (!saved) {
      item.hide();
      return;
    }
    const rows = [METHOD_COLUMNS, [":--", "--:", "--:", "--:"], ...methodRows(saved.size)];
    const table = rows.map((cells) => `| ${cells.join(" | ")} |`).join("\n");
    const target = { uri: saved.uri, net: saved.net };
    item.text = `$(type-hierarchy) ${summary(saved.size)}`;
    item.tooltip = new vscode.MarkdownString(`The P/T net, as of the last save:\n\n${table}`);
    item.command = {
      title: "Show Size Report",
      command: "cpnls.showSizeReport",
      arguments: [target],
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
      sizes.set(vscode.Uri.parse(saved.uri).toString(), saved);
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
