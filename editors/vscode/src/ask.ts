// The questions that commands ask. Each throws `CancellationError` when the user declines.

import * as path from "node:path";
import * as vscode from "vscode";

import type { Output, Target } from "./protocol";
import { messageOf, refusalOf } from "./server";

export function answered<T>(answer: T | undefined): T {
  if (answer === undefined) {
    throw new vscode.CancellationError();
  }
  return answer;
}

export function fileName(uri: string): string {
  return path.posix.basename(vscode.Uri.parse(uri).path);
}

/** Offers the source's name with `ending` in place of its extension, or any other file. */
export async function askDestination(target: Target, ending: string): Promise<Output> {
  const source = vscode.Uri.parse(target.uri);
  const name = path.posix.parse(source.path).name + ending;
  const folder =
    source.scheme === "file"
      ? vscode.Uri.joinPath(source, "..")
      : vscode.workspace.workspaceFolders?.[0]?.uri;
  const defaultUri = folder && vscode.Uri.joinPath(folder, name);
  if (defaultUri && source.scheme === "file") {
    const beside = { label: name, description: "beside the source" };
    const choices = [beside, { label: "Choose another file…" }];
    if (answered(await vscode.window.showQuickPick(choices, { title: "Destination" })) === beside) {
      return { ...target, output: defaultUri.toString(), overwrite: false };
    }
  }
  // The dialog itself asks before it returns a file that exists.
  const chosen = answered(await vscode.window.showSaveDialog({ defaultUri }));
  return { ...target, output: chosen.toString(), overwrite: true };
}

/**
 * Runs `attempt` until the server no longer refuses it for want of a decision. The user's
 * decisions are written into `argument`.
 */
export async function negotiate<T>(
  argument: Output & { force?: boolean },
  attempt: () => Thenable<T>,
): Promise<T> {
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      const { reason, nets } = refusalOf(error);
      if (reason === "several-nets" && nets) {
        argument.net = answered(await vscode.window.showQuickPick(nets, { title: "Which net?" }));
      } else if (reason === "exists" && argument.output) {
        await confirm(`${fileName(argument.output)} already exists.`, "", "Overwrite");
        argument.overwrite = true;
      } else if (reason === "size-limit") {
        await confirm("This unfolding is past the size limit.", messageOf(error), "Unfold Anyway");
        argument.force = true;
      } else {
        throw reason === "cancelled" ? new vscode.CancellationError() : error;
      }
    }
  }
}

async function confirm(message: string, detail: string, action: string): Promise<void> {
  answered(await vscode.window.showWarningMessage(message, { modal: true, detail }, action));
}
