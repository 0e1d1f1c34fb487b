// Verifies a net without the budget that holds after an edit, and lists what was found.

import * as vscode from "vscode";

import { answered, asLabel, askQueries, fileName, negotiateWithProgress } from "./ask";
import { playTrace, reveal } from "./preview";
import type { Decisions, Range, Traced, VerifyOptions } from "./protocol";
import type { Server } from "./server";

type Choice = vscode.QuickPickItem & { run?: () => Promise<void> };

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
  const report = await negotiateWithProgress(
    `Verifying ${fileName(argument.uri)}`,
    argument,
    (work) => server.execute("cpnls.verify", argument, work),
  );
  const target = { uri: argument.uri, net: argument.net };
  const result = (title: string, kind: string, found: Traced & { range?: Range }): Choice => ({
    label: `$(${ICONS[kind] ?? "info"}) ${asLabel(title)}`,
    description: found.trace && "$(play) Play the trace",
    run: async () => {
      if (found.trace) {
        await playTrace(server, { ...found, ...target, title }, extension);
      } else if (found.range) {
        await reveal(target, found.range);
      }
    },
  });
  const again = (change: VerifyOptions): Promise<void> =>
    verify(server, { ...argument, ...change }, extension);
  const choices: Choice[] = [
    ...Object.entries(report.properties).map(([name, property]) => ({
      ...result(`${name}: ${property.label}`, property.verdict, property),
      detail: property.note && asLabel(property.note),
    })),
    ...report.diagnostics
      .filter(({ code }) => code !== "property-fails")
      .map((finding) => result(finding.message, finding.severity, finding)),
    { label: "again", kind: vscode.QuickPickItemKind.Separator },
    { label: "Count markings in exact colors", run: () => again({ quotient: false }) },
    {
      label: "Decide the queries of a file…",
      run: async () => again({ queries: await askQueries(target) }),
    },
  ];
  const options = { title: report.summary, ignoreFocusOut: true };
  await answered(await vscode.window.showQuickPick(choices, options)).run?.();
}
