import { execFile } from "node:child_process";
import * as fs from "node:fs/promises";
import * as os from "node:os";
import * as path from "node:path";
import { promisify } from "node:util";
import * as vscode from "vscode";

/** The path of a server program that runs. Throws an error that says what to do otherwise. */
export async function locateServer(extension: vscode.Uri): Promise<string> {
  // In an untrusted workspace VS Code leaves the workspace's value out; see package.json.
  const setting = vscode.workspace.getConfiguration("cpnls").get("path", "").trim();
  const program = setting ? resolve(setting) : await bundled(extension);
  try {
    const options = { cwd: extension.fsPath, timeout: 60_000 };
    const { stdout } = await promisify(execFile)(program, ["--version"], options);
    if (!stdout.startsWith("cpnls ")) {
      throw new Error("it is another program");
    }
    return program;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const cause = code === "ENOENT" ? "no such file" : message.trim();
    const advice = setting
      ? "Correct the setting cpnls.path, or clear it to use the server in the extension."
      : "Install cpnls with Cargo and give its path in the setting cpnls.path.";
    throw new Error(`Cannot run the cpnls server at ${program}: ${cause}. ${advice}`, {
      cause: error,
    });
  }
}

function resolve(setting: string): string {
  if (/^~[/\\]/.test(setting)) {
    return path.join(os.homedir(), setting.slice(2));
  }
  const folder = vscode.workspace.workspaceFolders?.[0];
  const isBareName = path.basename(setting) === setting;
  // Even the user's own relative path must not run a file of an untrusted workspace.
  return folder && vscode.workspace.isTrusted && !isBareName
    ? path.resolve(folder.uri.fsPath, setting)
    : setting;
}

async function bundled(extension: vscode.Uri): Promise<string> {
  const name = process.platform === "win32" ? "cpnls.exe" : "cpnls";
  const program = path.join(extension.fsPath, "dist", name);
  // Some installers drop the executable bit. If this fails, so does the trial run, with the cause.
  await fs.chmod(program, 0o755).catch(() => undefined);
  return program;
}
