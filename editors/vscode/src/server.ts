import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import * as lsp from "vscode-languageclient/node";

import { asText } from "./escape";
import { Findings } from "./findings";
import { LANGUAGES } from "./languages";
import { locateServer } from "./locate";
import type { Commands, Refusal, SizeNotification, VerdictsNotification } from "./protocol";

const NOT_RUNNING = 'The cpnls server is not running. Run "Petri Net: Restart Server".';

export interface Work {
  progress?: vscode.Progress<{ message?: string; increment?: number }>;
  cancellation?: vscode.CancellationToken;
}

/** Only logs its failures: `Server` shows one message, with advice, in place of several. */
class QuietClient extends lsp.LanguageClient {
  override error(message: string, data?: unknown): void {
    super.error(message, data, false);
  }

  protected override fillInitializeParams(params: lsp.InitializeParams): void {
    super.fillInitializeParams(params);
    params.capabilities.experimental = { cpnlsVerdicts: true, cpnlsPlayTrace: true };
  }
}

/** The server process: its start, its failures and its commands. */
export class Server {
  private client: lsp.LanguageClient | undefined;
  /** Starts and stops run one after the other. */
  private settled: Promise<void> = Promise.resolve();
  private readonly log = vscode.window.createOutputChannel("cpnls", { log: true });
  private readonly sizes = new vscode.EventEmitter<SizeNotification>();
  private readonly analyses = new vscode.EventEmitter<vscode.Uri>();

  readonly findings = new Findings();
  readonly onSize = this.sizes.event;
  /** Fires when a document has been analysed anew, after an edit or a change of settings. */
  readonly onAnalysis = this.analyses.event;

  constructor(private readonly extension: vscode.Uri) {}

  restart(): Promise<void> {
    this.settled = this.stop()
      .then(() => this.start())
      .catch((error: unknown) => void this.reportFailure(messageOf(error)));
    return this.settled;
  }

  stop(): Promise<void> {
    this.settled = this.settled.then(async () => {
      const client = this.client;
      this.client = undefined;
      // A server that has crashed or hangs cannot be shut down politely, and is killed.
      await client?.dispose().catch(() => undefined);
    });
    return this.settled;
  }

  async sendSettings(): Promise<void> {
    await this.settled;
    if (this.client?.isRunning()) {
      const change = { settings: { cpnls: settings() } };
      await this.client.sendNotification(lsp.DidChangeConfigurationNotification.type, change);
    }
  }

  async execute<Name extends keyof Commands>(
    command: Name,
    argument: Commands[Name]["argument"],
    { progress, cancellation }: Work = {},
  ): Promise<Commands[Name]["result"]> {
    await this.settled;
    const client = this.client;
    if (!client?.isRunning()) {
      throw new Error(NOT_RUNNING);
    }
    const workDoneToken = randomUUID();
    let shown = 0;
    const listener = client.onProgress(lsp.WorkDoneProgress.type, workDoneToken, (step) => {
      if (step.kind !== "end") {
        const percentage = step.percentage ?? shown;
        progress?.report({ message: step.message, increment: percentage - shown });
        shown = percentage;
      }
    });
    // Stopped in this way, a verification answers with what it has found so far.
    const isGentle = command === "cpnls.verify";
    const stopper = (isGentle ? cancellation : undefined)?.onCancellationRequested(() =>
      client.sendNotification(lsp.WorkDoneProgressCancelNotification.type, {
        token: workDoneToken,
      }),
    );
    try {
      const params = { command, arguments: [argument], workDoneToken };
      const result: unknown = await client.sendRequest(
        lsp.ExecuteCommandRequest.type,
        params,
        isGentle ? undefined : cancellation,
      );
      return result as Commands[Name]["result"];
    } catch (error) {
      const hasStopped =
        error instanceof lsp.ResponseError && error.code === lsp.ErrorCodes.PendingResponseRejected;
      throw hasStopped ? new Error(NOT_RUNNING) : error;
    } finally {
      listener.dispose();
      stopper?.dispose();
    }
  }

  private async start(): Promise<void> {
    const command = await locateServer(this.extension);
    const process = { command, args: ["lsp"], options: { cwd: this.extension.fsPath } };
    this.client = new QuietClient("cpnls", "cpnls", process, this.clientOptions());
    this.client.onNotification("cpnls/size", (size: SizeNotification) => {
      this.sizes.fire(size);
    });
    this.client.onNotification("cpnls/verdicts", (verdicts: VerdictsNotification) => {
      this.findings.setVerdicts(verdicts);
      this.analyses.fire(vscode.Uri.parse(verdicts.uri));
    });
    await this.client.start();
  }

  private clientOptions(): lsp.LanguageClientOptions {
    return {
      // Not the `git` scheme, where the old side of a diff would repeat every diagnostic.
      documentSelector: LANGUAGES.flatMap((language) =>
        ["file", "untitled"].map((scheme) => ({ language, scheme })),
      ),
      outputChannel: this.log,
      initializationOptions: settings(),
      initializationFailedHandler: () => false,
      errorHandler: {
        error: () => ({ action: lsp.ErrorAction.Continue, handled: true }),
        closed: () => {
          void this.reportFailure(
            "The cpnls server stopped unexpectedly. Restart it; if it stops again, its log says why.",
          );
          return { action: lsp.CloseAction.DoNotRestart, handled: true };
        },
      },
      middleware: {
        // The code lens and the code action get the dialogs of the palette command.
        executeCommand: (command, [target, ...rest]: unknown[], next): unknown => {
          const interactive = INTERACTIVE[command];
          return interactive
            ? vscode.commands.executeCommand(interactive, target)
            : next(command, [target, ...rest]);
        },
        handleDiagnostics: (uri, diagnostics, next) => {
          next(uri, diagnostics);
          this.findings.setDiagnostics(uri, diagnostics);
          this.analyses.fire(uri);
        },
      },
    };
  }

  private async reportFailure(message: string): Promise<void> {
    this.log.error(message);
    const actions = ["Restart Server", "Show Log", "Open Settings"] as const;
    const action = await vscode.window.showErrorMessage(asText(message), ...actions);
    if (action === "Restart Server") {
      await this.restart();
    } else if (action === "Show Log") {
      this.log.show();
    } else if (action === "Open Settings") {
      await vscode.commands.executeCommand("workbench.action.openSettings", "cpnls.path");
    }
  }
}

const INTERACTIVE: Partial<Record<string, string>> = {
  "cpnls.unfold": "cpnls.unfoldNet",
  "cpnls.size": "cpnls.showSizeReport",
};

function settings(): unknown {
  return vscode.workspace.getConfiguration().get("cpnls");
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function refusalOf(error: unknown): Refusal {
  return error instanceof lsp.ResponseError ? ((error.data as Refusal | undefined) ?? {}) : {};
}
