// Verifies a net without the budget that holds after an edit, and lists what was found.

import * as vscode from "vscode";

import { answered, askConstants, askQueries, fileName, negotiateWithProgress } from "./ask";
import { constantsText } from "./counts";
import { asLabel } from "./escape";
import { askSome } from "./options";
import { playTrace, reveal } from "./preview";
import type { Decisions, Range, Traced, Verification, VerifyOptions } from "./protocol";
import type { Server } from "./server";

type Choice = vscode.QuickPickItem & { run?: () => Promise<void> };

const METHODS = ["values", "unfolding", "random-walks", "slices"];

const ICONS: Partial<Record<string, string>> = {
  true: "pass",
  false: "error",
  unknown: "question",
  error: "error",
  warning: "warning",
};

export async function verify(
  server: Server,
  argument: Decisions & VerifyOptions,
  extension: vscode.Uri,
): Promise<void> {
  const answer = await negotiateWithProgress(
    `Verifying ${fileName(argument.uri)}`,
    argument,
    (work) => server.execute("cpnls.verify", argument, work),
  );
  // A range of values ends with the first that fails, so that is the one to show in full.
  const runs = "runs" in answer ? answer.runs : [];
  const report: Verification = "runs" in answer ? answered(runs.at(-1)) : answer;
  const constants = runs.at(-1)?.constants ?? argument.constants;
  const target = { uri: argument.uri, net: argument.net };
  const result = (title: string, kind: string, found: Traced & { range?: Range }): Choice => ({
    label: `$(${ICONS[kind] ?? "info"}) ${asLabel(title)}`,
    description: found.trace && "$(play) Play the trace",
    run: async () => {
      if (found.trace) {
        await playTrace(server, { ...found, ...target, title, constants }, extension);
      } else if (found.range) {
        await reveal(target, found.range);
      }
    },
  });
  const again = (change: VerifyOptions): Promise<void> =>
    verify(server, { ...argument, ...change }, extension);
  const findings = (...severities: string[]): Choice[] =>
    report.diagnostics
      .filter(({ code, follows }) => code !== "property-fails" && !follows)
      .filter(({ severity }) => severities.includes(severity))
      .map((finding) => result(finding.message, finding.severity, finding));
  const failuresFirst = Object.entries(report.properties).sort(
    ([, a], [, b]) => Number(b.verdict === "false") - Number(a.verdict === "false"),
  );
  const choices: Choice[] = [
    ...failuresFirst.map(([name, property]) => ({
      ...result(`${name}: ${property.label}`, property.verdict, property),
      detail: property.note && asLabel(property.note),
    })),
    ...findings("error", "warning"),
    { label: "each value", kind: vscode.QuickPickItemKind.Separator },
    ...runs.map((run) => ({
      label: asLabel(run.label),
      run: () => again({ constants: run.constants }),
    })),
    { label: "again", kind: vscode.QuickPickItemKind.Separator },
    { label: "Count markings in exact colors", run: () => again({ quotient: false }) },
    { label: "Try each size…", run: async () => again({ constants: await askConstants() }) },
    {
      label: "Decide the queries of a file…",
      run: async () => again({ queries: await askQueries(target) }),
    },
    {
      label: "Switch methods off…",
      run: async () => again({ without: await askSome("Methods to do without", METHODS) }),
    },
    { label: "hints and notes", kind: vscode.QuickPickItemKind.Separator },
    ...findings("information", "hint"),
  ];
  const title = constants ? `${constantsText(constants)}: ${report.summary}` : report.summary;
  const options = { title, ignoreFocusOut: true };
  await answered(await vscode.window.showQuickPick(choices, options)).run?.();
}
