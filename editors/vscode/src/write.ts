// The commands that write a file: unfolding and conversion.

import * as vscode from "vscode";

import { answered, askDestination, fileName, negotiate } from "./ask";
import { counted } from "./counts";
import type { Target } from "./protocol";
import type { Server } from "./server";

const FORMATS = [
  { label: "PNML", format: "pnml" },
  { label: "Tina", format: "net" },
  { label: "LoLA", format: "lola" },
  { label: "Graphviz DOT", format: "dot" },
];

/** A larger result is shown in the explorer, since opening it would stall the editor. */
const LARGEST_OPENED_BYTES = 2_000_000;

export async function unfold(server: Server, target: Target): Promise<void> {
  const format = await askFormat();
  const destination = await askDestination(target, `.unfolded.${format}`);
  const argument = { ...destination, format, force: false };
  const options = {
    location: vscode.ProgressLocation.Notification,
    title: asText(`Unfolding ${fileName(target.uri)}`),
    cancellable: true,
  };
  const result = await negotiate(argument, () =>
    vscode.window.withProgress(options, (progress, cancellation) =>
      server
        .execute("cpnls.unfold", argument, { progress, cancellation })
        .catch((error: unknown) => {
          throw cancellation.isCancellationRequested ? new vscode.CancellationError() : error;
        }),
    ),
  );
  const places = counted(result.places, "place");
  const transitions = counted(result.transitions, "transition");
  const arcs = counted(result.arcs, "arc");
  void vscode.window.showInformationMessage(
    asText(`Wrote ${fileName(result.uri)}: ${places}, ${transitions}, ${arcs}.`),
  );
  await showResult(vscode.Uri.parse(result.uri));
}

export async function convert(server: Server, target: Target): Promise<void> {
  const source = await vscode.workspace.openTextDocument(vscode.Uri.parse(target.uri));
  const argument = await askDestination(target, source.languageId === "pnml" ? ".cpnet" : ".pnml");
  const result = await negotiate(argument, () => server.execute("cpnls.convert", argument));
  await showResult(vscode.Uri.parse(result.uri));
}

/** Notifications turn `[label](command:...)` into a link, even inside a user's name. */
export function asText(message: string): string {
  return message.replaceAll("](", "]\u200b(");
}

async function askFormat(): Promise<string> {
  const preferred = vscode.workspace.getConfiguration("cpnls").get("unfold.format");
  const choices = FORMATS.map((choice) => ({ ...choice, description: `.${choice.format}` }));
  choices.sort((a, b) => Number(b.format === preferred) - Number(a.format === preferred));
  return answered(await vscode.window.showQuickPick(choices, { title: "Output format" })).format;
}

async function showResult(uri: vscode.Uri): Promise<void> {
  const { size } = await vscode.workspace.fs.stat(uri);
  if (size <= LARGEST_OPENED_BYTES) {
    await vscode.window.showTextDocument(uri, { preview: false });
  } else if (vscode.workspace.getWorkspaceFolder(uri)) {
    await vscode.commands.executeCommand("revealInExplorer", uri);
  } else if (!vscode.env.remoteName) {
    await vscode.commands.executeCommand("revealFileInOS", uri);
  }
}
