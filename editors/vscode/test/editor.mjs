// Runs real VS Code (code-server, in Chromium) with the packaged extension installed.
// CODE_SERVER is the path of code-server's entry.js and CPNLS_VSIX that of the package.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

import { chromium } from "playwright-core";

const PATIENCE_MS = Number(process.env.CPNLS_TEST_PATIENCE_MS ?? 90_000);
const RETRY_MS = 8000;

const QUIET_SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.enableExperiments": false,
  "workbench.tips.enabled": false,
  "telemetry.telemetryLevel": "off",
  "extensions.autoUpdate": false,
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
  "json.schemaDownload.enable": false,
  "security.workspace.trust.startupPrompt": "never",
  "files.autoSave": "off",
  "git.enabled": false,
  "chat.commandCenter.enabled": false,
  "editor.minimap.enabled": false,
};

export const which = (program) => execFileSync("which", [program], { encoding: "utf8" }).trim();

/** Runs `check` until it no longer throws. */
export async function eventually(check) {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) {
        throw error;
      }
      await sleep(200);
    }
  }
}

export class Editor {
  #home = fs.mkdtempSync(path.join(os.tmpdir(), "cpnls-vscode-"));
  #server;
  #browser;
  folder = path.join(this.#home, "my nets é");

  /** Prepares a workspace with a copy of the folder `files`. */
  constructor(files = path.join(import.meta.dirname, "..", "..", "fixtures")) {
    fs.cpSync(files, this.folder, { recursive: true });
  }

  file(name) {
    return path.join(this.folder, name);
  }

  write(name, text, mode) {
    fs.mkdirSync(path.dirname(this.file(name)), { recursive: true });
    fs.writeFileSync(this.file(name), text, { mode });
  }

  /** What the bundled server has open in the workspace. Its output has no name until it is whole. */
  filesBeingWritten() {
    const isIn = (folder) => (link) => {
      try {
        return fs.readlinkSync(link).startsWith(fs.realpathSync(folder));
      } catch {
        return false;
      }
    };
    return fs
      .readdirSync("/proc")
      .filter((pid) => isIn(this.#home)(`/proc/${pid}/exe`))
      .flatMap((pid) => fs.readdirSync(`/proc/${pid}/fd`).map((fd) => `/proc/${pid}/fd/${fd}`))
      .filter(isIn(this.folder));
  }

  configure(settings) {
    this.write(".vscode/settings.json", JSON.stringify(settings));
  }

  async start({ trusted = true, settings = {}, view = {} } = {}) {
    this.write("../user/User/settings.json", JSON.stringify({ ...QUIET_SETTINGS, ...settings }));
    const url = await this.#serve(trusted);
    this.#browser = await chromium.launch({
      executablePath: which("chromium"),
      args: [
        "--disable-gpu",
        "--disable-quic",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      ],
    });
    this.page = await this.#browser.newPage({ viewport: { width: 1400, height: 900 }, ...view });
    this.page.setDefaultTimeout(PATIENCE_MS);
    await this.page.goto(`${url}?folder=${encodeURIComponent(this.folder)}`);
  }

  #serve(trusted) {
    const home = this.#home;
    const xdg = { XDG_CONFIG_HOME: home, XDG_DATA_HOME: home, XDG_CACHE_HOME: home };
    const env = { ...process.env, ...xdg, EXTENSIONS_GALLERY: "{}" };
    const program = [
      env.CODE_SERVER,
      `--user-data-dir=${home}/user`,
      `--extensions-dir=${home}/extensions`,
    ];
    execFileSync(process.execPath, [...program, "--install-extension", env.CPNLS_VSIX], {
      env,
      stdio: "pipe",
    });
    const disabled = [
      "telemetry",
      "update-check",
      "proxy",
      ...(trusted ? ["workspace-trust"] : []),
    ];
    const flags = [
      "--bind-addr=127.0.0.1:0",
      "--auth=none",
      ...disabled.map((name) => `--disable-${name}`),
    ];
    // A process group of its own, so that `stop` ends its children too.
    this.#server = spawn(process.execPath, [...program, ...flags], { env, detached: true });
    return new Promise((resolve, reject) => {
      let output = "";
      for (const stream of [this.#server.stdout, this.#server.stderr]) {
        stream.on("data", (chunk) => {
          output += chunk;
          const url = /HTTP server listening on (\S+)\s/.exec(output)?.[1];
          if (url) {
            resolve(url);
          }
        });
      }
      this.#server.on("exit", () => reject(new Error(`code-server ended:\n${output}`)));
    });
  }

  async stop() {
    await this.#browser?.close();
    if (this.#server?.exitCode === null) {
      process.kill(-this.#server.pid, "SIGKILL");
      await once(this.#server, "exit");
    }
    fs.rmSync(this.#home, { recursive: true, force: true, maxRetries: 5 });
  }

  async open(name) {
    // A new file may push the row away between the two clicks.
    await eventually(async () => {
      await this.page.getByRole("treeitem", { name, exact: true }).first().dblclick();
      await this.activeTab(name).waitFor({ timeout: RETRY_MS });
    });
    await this.page.locator(`.monaco-editor[data-uri$="/${name}"] .view-line`).first().waitFor();
  }

  activeTab(name) {
    return this.page.locator(
      `.editor-group-container.active .tab.active[data-resource-name="${name}"]`,
    );
  }

  async command(title) {
    // The palette closes when something else takes the focus.
    await eventually(async () => {
      await this.page.keyboard.press("F1");
      await this.page.locator(".quick-input-box input").fill(`>${title}`, { timeout: RETRY_MS });
      await this.#choice(title).waitFor({ timeout: RETRY_MS });
    });
    await this.pick(title);
  }

  async pick(label) {
    await this.#choice(label).click();
  }

  #choice(label) {
    const hasText = new RegExp(`^${label}`);
    return this.page.locator(".quick-input-list .label-name:visible", { hasText }).first();
  }

  /** The screen position of the last character of `text` in the editor. */
  pointAt(text) {
    return eventually(() =>
      this.page
        .locator(".editor-instance .view-lines")
        .first()
        .evaluate((lines, wanted) => {
          const spaced = (node) => node.textContent.replaceAll("\u00a0", " ");
          const line = [...lines.children].find((candidate) => spaced(candidate).includes(wanted));
          let offset = spaced(line).indexOf(wanted) + wanted.length - 1;
          const texts = lines.ownerDocument.createTreeWalker(line, 4 /* text nodes */);
          while (offset >= texts.nextNode().length) {
            offset -= texts.currentNode.length;
          }
          const range = lines.ownerDocument.createRange();
          range.setStart(texts.currentNode, offset);
          range.setEnd(texts.currentNode, offset + 1);
          const { x, y, height } = range.getBoundingClientRect();
          return [x + 1, y + height / 2];
        }, text),
    );
  }

  /** Replaces the last character of `text`. */
  async retype(text, replacement) {
    await this.page.mouse.click(...(await this.pointAt(text)));
    await this.page.keyboard.press("Delete");
    await this.page.keyboard.insertText(replacement);
  }

  /** Rests the mouse on `text` until a hover that has `expected` shows, and returns its text. */
  hover(text, expected) {
    return eventually(async () => {
      await this.page.mouse.move(0, 0);
      await this.page.mouse.move(...(await this.pointAt(text)), { steps: 5 });
      return this.page
        .locator(".monaco-hover:visible", { hasText: expected })
        .innerText({ timeout: RETRY_MS });
    });
  }

  toast(text) {
    return this.page.locator(".notification-toast", { hasText: text }).first();
  }

  get webview() {
    return this.page.frameLocator("iframe.webview:visible").frameLocator("#active-frame");
  }
}
