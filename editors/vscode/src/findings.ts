// What the server has last said of each document, in the form that the preview shows.

import * as vscode from "vscode";

import type { Finding, Problem } from "./messages";
import type { NetVerdicts, Range, Target, Traced, VerdictsNotification } from "./protocol";

/** The language client keeps the protocol's `data` on a diagnostic. */
type Diagnostic = vscode.Diagnostic & { data?: Traced & { net?: string | null } };

export class Findings {
  private readonly diagnostics = new Map<string, Diagnostic[]>();
  private readonly verdicts = new Map<string, NetVerdicts[]>();

  setDiagnostics(uri: vscode.Uri, diagnostics: Diagnostic[]): void {
    this.diagnostics.set(uri.toString(), diagnostics);
  }

  setVerdicts({ uri, nets }: VerdictsNotification): void {
    this.verdicts.set(vscode.Uri.parse(uri).toString(), nets);
  }

  forget(uri: vscode.Uri): void {
    this.diagnostics.delete(uri.toString());
    this.verdicts.delete(uri.toString());
  }

  properties({ uri, net }: Target): NetVerdicts["properties"] {
    return this.verdicts.get(uri)?.find((found) => isOf(found.net, net))?.properties ?? [];
  }

  /**
   * The verdicts, and the diagnostics that have a trace and a cause of their own. What is wrong
   * comes first, and hints wait until nothing is.
   */
  listed(target: Target): Finding[] {
    const properties = this.properties(target).map(
      ({ name, label, verdict, range, note, trace, loop_start }): Finding => {
        const tone = verdict === "true" ? "good" : verdict === "false" ? "bad" : "plain";
        return { title: `${name}: ${label}`, note, tone, range, trace, loop_start };
      },
    );
    const traced = (this.diagnostics.get(target.uri) ?? []).flatMap(
      ({ code, message, range, severity, data }): Finding[] => {
        const isProperty = (typeof code === "object" ? code.value : code) === "property-fails";
        const tone = severity <= vscode.DiagnosticSeverity.Warning ? "bad" : "plain";
        return data?.trace && !data.follows && isOf(data.net, target.net) && !isProperty
          ? [{ ...data, title: message, tone, range: plain(range) }]
          : [];
      },
    );
    const bad = [...properties, ...traced].filter(({ tone }) => tone === "bad");
    const others = properties.filter(({ tone }) => tone !== "bad");
    return [...bad, ...others, ...(bad.length > 0 ? [] : traced)];
  }

  problems({ uri }: Target): Problem[] {
    return (this.diagnostics.get(uri) ?? [])
      .filter(({ severity }) => severity <= vscode.DiagnosticSeverity.Warning)
      .map(({ message, range, severity }) => ({
        message,
        range: plain(range),
        isError: severity === vscode.DiagnosticSeverity.Error,
      }));
  }
}

/** A file with one net does not have to name it. */
function isOf(named: string | null | undefined, wanted: string | undefined): boolean {
  return !named || !wanted || named === wanted;
}

/** VS Code's own range would reach the page as an array. */
export function plain({ start, end }: vscode.Range): Range {
  return {
    start: { line: start.line, character: start.character },
    end: { line: end.line, character: end.character },
  };
}
