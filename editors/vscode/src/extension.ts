import * as vscode from "vscode";

import { asText } from "./escape";
import { LANGUAGES, claimTapaalFiles } from "./languages";
import { activePanelTarget } from "./panel";
import { exportDrawing, playTokenGame, playTrace, previewNet } from "./preview";
import type { Target } from "./protocol";
import { showSizeReport } from "./report";
import { Server, messageOf } from "./server";
import { showSizes } from "./status";
import { verify } from "./verify";
import { convert, unfold } from "./write";

type NetCommand = (server: Server, target: Target, extension: vscode.Uri) => Promise<void>;

// The language client registers the server's own commands, so these have other ids.
const NET_COMMANDS: Record<string, NetCommand> = {
  "cpnls.unfoldNet": unfold,
  "cpnls.convertNet": convert,
  "cpnls.showSizeReport": showSizeReport,
  "cpnls.previewNet": previewNet,
  "cpnls.simulateNet": playTokenGame,
  "cpnls.verifyNet": verify,
  "cpnls.exportDrawing": exportDrawing,
  "cpnls.playTrace": playTrace,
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
  // Any XML file activates the extension, but only a net starts the server.
  let isNeeded = false;
  const restartIfNeeded = (): void => void (isNeeded && server.restart());
  const startFor = ({ languageId }: vscode.TextDocument): void => {
    if (!isNeeded && LANGUAGES.includes(languageId)) {
      isNeeded = true;
      restartIfNeeded();
    }
  };
  subscriptions.push(
    vscode.workspace.onDidOpenTextDocument(startFor),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => {
      server.findings.forget(uri);
    }),
    claimTapaalFiles(),
    showSizes(server),
    vscode.commands.registerCommand("cpnls.restartServer", () => server.restart()),
    vscode.workspace.onDidGrantWorkspaceTrust(restartIfNeeded),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("cpnls.path")) {
        restartIfNeeded();
      } else if (change.affectsConfiguration("cpnls")) {
        void server.sendSettings();
      }
    }),
  );
  vscode.workspace.textDocuments.forEach(startFor);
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
    // The other fields of a lens pass through. The server writes URIs in its own way.
    const uri = vscode.Uri.parse(target.uri).toString();
    return Object.assign({}, target, { uri, net: target.net ?? undefined, announce: false });
  }
  const document = vscode.window.activeTextEditor?.document;
  if (!document || !LANGUAGES.includes(document.languageId)) {
    throw new Error("Open a Petri net first: a .cpnet, PNML, GreatSPN or TAPAAL file.");
  }
  return { uri: document.uri.toString() };
}
