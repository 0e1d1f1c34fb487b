import * as vscode from "vscode";

import { activePanelTarget } from "./panel";
import { previewNet } from "./preview";
import type { Target } from "./protocol";
import { showSizeReport } from "./report";
import { LANGUAGES, Server, messageOf } from "./server";
import { showSizes } from "./status";
import { asText, convert, unfold } from "./write";

type NetCommand = (server: Server, target: Target, extension: vscode.Uri) => Promise<void>;

// The language client registers the server's own commands, so these have other ids.
const NET_COMMANDS: Record<string, NetCommand> = {
  "cpnls.unfoldNet": unfold,
  "cpnls.convertNet": convert,
  "cpnls.showSizeReport": showSizeReport,
  "cpnls.previewNet": previewNet,
};

let running: Server | undefined;

export function activate({ extensionUri, subscriptions }: vscode.ExtensionContext): void {
  const server = new Server(extensionUri);
  running = server;
  for (const [id, command] of Object.entries(NET_COMMANDS)) {
    const run = async (argument?: Target | vscode.Uri): Promise<void> => {
      try {
        await command(server, targetOf(argument), extensionUri);
      } catch (error) {
        if (!(error instanceof vscode.CancellationError)) {
          void vscode.window.showErrorMessage(asText(messageOf(error)));
        }
      }
    };
    subscriptions.push(vscode.commands.registerCommand(id, run));
  }
  subscriptions.push(
    showSizes(server),
    vscode.commands.registerCommand("cpnls.restartServer", () => server.restart()),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restart()),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("cpnls.path")) {
        void server.restart();
      } else if (change.affectsConfiguration("cpnls")) {
        void server.sendSettings();
      }
    }),
  );
  void server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}

/** A code lens passes a target, an editor's title button a URI, and the palette nothing. */
function targetOf(argument?: Target | vscode.Uri): Target {
  if (argument instanceof vscode.Uri) {
    return { uri: argument.toString() };
  }
  const target = argument ?? activePanelTarget();
  if (target) {
    return { uri: target.uri, net: target.net };
  }
  const document = vscode.window.activeTextEditor?.document;
  if (!document || !LANGUAGES.includes(document.languageId)) {
    throw new Error("Open a .cpnet or PNML file first.");
  }
  return { uri: document.uri.toString() };
}
