// The commands that write a file: unfolding and conversion.

import * as vscode from "vscode";

import { askDestination, fileName, negotiate, negotiateWithProgress } from "./ask";
import { asText } from "./escape";
import { counted } from "./counts";
import { askHowToUnfold } from "./options";
import type { Target, UnfoldOptions, Written } from "./protocol";
import type { Server } from "./server";

/** A larger result is shown in the explorer, since opening it would stall the editor. */
const LARGEST_OPENED_BYTES = 2_000_000;

export async function unfold(server: Server, target: Target & UnfoldOptions): Promise<void> {
  const options = await askHowToUnfold(server, target);
  const ending = `.${(options.slice ?? target.slice) ? "sliced" : "unfolded"}.${options.format}`;
  const argument = { ...(await askDestination(target, ending)), ...options };
  const result = await negotiateWithProgress(
    `Unfolding ${fileName(target.uri)}`,
    argument,
    (work) => server.execute("cpnls.unfold", argument, work),
  );
  const places = counted(result.places, "place");
  const transitions = counted(result.transitions, "transition");
  const arcs = counted(result.arcs, "arc");
  const others = [result.map, result.propertiesOut, result.queriesOut].flatMap((uri) =>
    uri ? [fileName(uri)] : [],
  );
  const besides = others.length > 0 ? ` Also ${others.join(" and ")}.` : "";
  void vscode.window.showInformationMessage(
    asText(`Wrote ${fileName(result.uri)}: ${places}, ${transitions}, ${arcs}.${besides}`),
  );
  await showResult(result);
}

export async function convert(server: Server, target: Target): Promise<void> {
  const source = await vscode.workspace.openTextDocument(vscode.Uri.parse(target.uri));
  const argument = await askDestination(target, source.languageId === "cpnet" ? ".pnml" : ".cpnet");
  await showResult(await negotiate(argument, () => server.execute("cpnls.convert", argument)));
}

async function showResult(result: Written): Promise<void> {
  for (const warning of result.warnings ?? []) {
    void vscode.window.showWarningMessage(asText(warning));
  }
  const uri = vscode.Uri.parse(result.uri);
  const { size } = await vscode.workspace.fs.stat(uri);
  if (size <= LARGEST_OPENED_BYTES) {
    await vscode.window.showTextDocument(uri, { preview: false });
  } else if (vscode.workspace.getWorkspaceFolder(uri)) {
    await vscode.commands.executeCommand("revealInExplorer", uri);
  } else if (!vscode.env.remoteName) {
    await vscode.commands.executeCommand("revealFileInOS", uri);
  }
}
