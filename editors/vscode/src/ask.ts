// The questions that commands ask. Each throws `CancellationError` when the user declines.

import * as path from "node:path";
import * as vscode from "vscode";

import { asLabel, asText } from "./escape";
import type { Constants, Decisions, Target } from "./protocol";
import { type Work, messageOf, refusalOf } from "./server";

export function answered<T>(answer: T | undefined): T {
  if (answer === undefined) {
    throw new vscode.CancellationError();
  }
  return answer;
}

export function fileName(uri: string): string {
  return path.posix.basename(vscode.Uri.parse(uri).path);
}

/** The source's name with `ending` in place of its extension, in its folder or the workspace's. */
export function besideSource(target: Target, ending: string): vscode.Uri | undefined {
  const source = vscode.Uri.parse(target.uri);
  const folder =
    source.scheme === "file"
      ? vscode.Uri.joinPath(source, "..")
      : vscode.workspace.workspaceFolders?.[0]?.uri;
  return folder && vscode.Uri.joinPath(folder, path.posix.parse(source.path).name + ending);
}

/** Offers a file beside the source, or any other. */
export async function askDestination(target: Target, ending: string): Promise<Decisions> {
  const defaultUri = besideSource(target, ending);
  if (defaultUri && vscode.Uri.parse(target.uri).scheme === "file") {
    const beside = {
      label: asLabel(fileName(defaultUri.toString())),
      description: "beside the source",
    };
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
export async function negotiate<T>(argument: Decisions, attempt: () => Thenable<T>): Promise<T> {
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      const { reason, nets, features, uri } = refusalOf(error);
      if (reason === "several-nets" && nets) {
        const choices = nets.map((net) => ({ net, label: asLabel(net) }));
        const options = { title: "Which net?" };
        argument.net = answered(await vscode.window.showQuickPick(choices, options)).net;
      } else if (reason === "exists" && uri) {
        await confirm(`${fileName(uri)} already exists.`, "", "Overwrite");
        argument.overwrite = true;
      } else if (reason === "size-limit") {
        await confirm("This unfolding is past the size limit.", messageOf(error), "Unfold Anyway");
        argument.force = true;
      } else if (reason === "ignored-feature" && features) {
        const lost = features.join(" and ");
        await confirm(`Go on without the net's ${lost}?`, messageOf(error), "Go On");
        argument.ignore = [...(argument.ignore ?? []), ...features];
      } else {
        throw reason === "cancelled" ? new vscode.CancellationError() : error;
      }
    }
  }
}

export async function askConstants(): Promise<Constants> {
  const form = /^\s*(.+?)\s*=\s*(-?\d+(?:\.\.-?\d+)?)\s*$/;
  const text = await vscode.window.showInputBox({
    title: "A constant and its values",
    placeHolder: "N=2..8",
    validateInput: (typed) => (form.test(typed) ? null : "Write NAME=FIRST..LAST, or NAME=VALUE."),
  });
  const [, name = "", values = ""] = form.exec(answered(text)) ?? [];
  return { [name]: values };
}

export async function askQueries(target: Target): Promise<string> {
  const chosen = await vscode.window.showOpenDialog({
    title: "Queries of the Model Checking Contest",
    defaultUri: vscode.Uri.joinPath(vscode.Uri.parse(target.uri), ".."),
    filters: { Queries: ["xml"] },
  });
  return answered(chosen?.[0]).toString();
}

/**
 * As `negotiate`, in one notification with a Cancel button. One for each attempt would stack up,
 * and move that button from under the mouse.
 */
export function negotiateWithProgress<T>(
  title: string,
  argument: Decisions,
  attempt: (work: Required<Work>) => Promise<T>,
): Thenable<T> {
  const location = vscode.ProgressLocation.Notification;
  const options = { location, title: asText(title), cancellable: true };
  return vscode.window.withProgress(options, (progress, cancellation) =>
    negotiate(argument, () => attempt({ progress, cancellation })).catch((error: unknown) => {
      throw cancellation.isCancellationRequested ? new vscode.CancellationError() : error;
    }),
  );
}

async function confirm(message: string, detail: string, action: string): Promise<void> {
  answered(await vscode.window.showWarningMessage(message, { modal: true, detail }, action));
}
