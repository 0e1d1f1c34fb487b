// Runs real VS Code (code-server, in Chromium) with the packaged extension installed.
// CODE_SERVER is the path of code-server's entry.js and CPNLS_VSIX that of the package.
// Lenses, hints and late lists move what is under the mouse, so steps use the keyboard where they
// can, and each waits for its own effect.

import assert from "node:assert/strict";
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
  "editor.cursorBlinking": "solid",
  "workbench.reduceMotion": "on",
  "workbench.editor.enablePreview": false,
  "workbench.editor.revealIfOpen": true,
  "workbench.commandPalette.experimental.enableNaturalLanguageSearch": false,
};

/** A hover opens wherever the mouse was left, and may stay. It must not take the next click. */
const PASSIVE_HOVERS = `
  :is(.monaco-hover, .monaco-resizable-hover, .context-view:has(.monaco-hover)) {
    &, & * { pointer-events: none !important; }
  }`;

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
    // VS Code can miss a file in a folder that is made while it runs.
    this.configure({});
  }

  file(name) {
    return path.join(this.folder, name);
  }

  read(name) {
    return fs.readFileSync(this.file(name), "utf8");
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
    // Whole, or VS Code may read it empty.
    this.write(".vscode/draft", JSON.stringify(settings));
    fs.renameSync(this.file(".vscode/draft"), this.file(".vscode/settings.json"));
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
    await this.page.getByRole("treeitem").first().waitFor();
    await this.page.addStyleTag({ content: PASSIVE_HOVERS });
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

  /** Leaves a picture of the window in the folder CPNLS_TEST_PICTURES, if that is set. */
  async picture(name) {
    const folder = process.env.CPNLS_TEST_PICTURES;
    if (folder) {
      await this.page.screenshot({ path: path.join(folder, `${name.replace(/\W+/g, "-")}.png`) });
    }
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
    await this.#quickOpen(this.file(name), name);
    await this.activeTab(name).waitFor();
    await this.#focusedEditor(name).locator(".view-line").first().waitFor();
  }

  /** Opens a file as the only editor, with no notification over it. Edits are saved first. */
  async openAlone(name) {
    if (await this.page.locator(".tab.dirty").count()) {
      await this.command("File: Save All Files");
      await this.page.locator(".tab.dirty").first().waitFor({ state: "detached" });
    }
    await this.command("View: Close All Editors");
    await this.page.locator(".tab").first().waitFor({ state: "detached" });
    await this.clearNotifications();
    await this.open(name);
  }

  async clearNotifications() {
    await this.command("Notifications: Clear All Notifications");
    await this.page.locator(".notification-toast").first().waitFor({ state: "detached" });
  }

  #focusedEditor(name) {
    return this.page.locator(`.monaco-editor.focused[data-uri$="/${name}"]`);
  }

  activeTab(name) {
    return this.page.locator(
      `.editor-group-container.active .tab.active[data-resource-name="${name}"]`,
    );
  }

  command(title) {
    return this.#quickOpen(`>${title}`, title);
  }

  async #quickOpen(text, label) {
    // The palette closes when something else takes the focus, and lists only the commands that
    // apply when it opens.
    await eventually(async () => {
      // A webview hands keys on late.
      await this.page.locator(".part.statusbar").focus();
      await this.page.keyboard.press("F1");
      await this.input.fill(text, { timeout: RETRY_MS });
      await this.#choice(label, ".focused").waitFor({ timeout: RETRY_MS });
    });
    await this.input.press("Enter");
  }

  get input() {
    return this.page.locator(".quick-input-box input");
  }

  /** Chooses from the picker that offers `label`, once that is shown. */
  async pick(label) {
    await this.#choice(label).waitFor();
    await this.input.fill(label);
    await this.#choice(label, ".focused").waitFor();
    await this.input.press("Enter");
  }

  /** Ticks or clears these choices in a picker for several, and accepts it. */
  async toggle(...labels) {
    for (const label of labels) {
      const box = this.#choice(label).getByRole("checkbox");
      await box.setChecked(!(await box.isChecked()));
    }
    await this.input.press("Enter");
  }

  #choice(label, state = "") {
    const has = this.page.locator(".label-name", { hasText: label });
    return this.page.locator(`.quick-input-list .monaco-list-row${state}:visible`, { has }).first();
  }

  /** Answers a dialog that asks where to save, once it suggests `suggested`. */
  async saveAs(suggested, name) {
    await eventually(async () => assert.equal(await this.input.inputValue(), this.file(suggested)));
    await this.page.locator(".quick-input-list .monaco-list-row:visible").first().waitFor();
    await this.input.fill(this.file(name));
    await this.button("OK").click();
  }

  /** Clicks a code lens until `effect` shows. A lens that is being replaced ignores a click. */
  clickLens(title, effect) {
    return eventually(async () => {
      await this.page.locator(".codelens-decoration a", { hasText: title }).first().click();
      await effect.waitFor({ timeout: RETRY_MS });
    });
  }

  /** Puts the cursor before the last character of `text`, which is in the file as saved. */
  async goTo(name, text) {
    const source = this.read(name);
    assert.ok(source.includes(text), text);
    const lines = source.slice(0, source.indexOf(text) + text.length).split("\n");
    const [line, column] = [lines.length, lines.at(-1).length];
    await this.#quickOpen(`${this.file(name)}:${line}:${column}`, name);
    await this.status(`Ln ${line}, Col ${column}`).waitFor();
    await this.#focusedEditor(name).waitFor();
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
  async retype(name, text, replacement) {
    await this.goTo(name, text);
    await this.page.keyboard.press("Shift+ArrowRight");
    await this.page.keyboard.insertText(replacement);
  }

  /** Rests the mouse on `text` until a hover that has `expected` shows, and returns its text. */
  hover(text, expected) {
    const move = async () => this.page.mouse.move(...(await this.pointAt(text)), { steps: 5 });
    return this.restOn(move, this.page.locator(".monaco-hover:visible", { hasText: expected }));
  }

  /** A hover never comes for a mouse that was there before its subject. */
  restOn(move, hover) {
    return eventually(async () => {
      await this.page.mouse.move(0, 0);
      await move();
      return hover.innerText({ timeout: RETRY_MS });
    });
  }

  button(name) {
    return this.page.getByRole("button", { name, exact: true });
  }

  status(text) {
    return this.page.locator(".statusbar-item", { hasText: text });
  }

  /** A row of the Problems view. */
  problem(text) {
    return this.page.locator(".markers-panel .monaco-list-row", { hasText: text }).first();
  }

  /** Of one file: those of a closed one stay for a while, and would push its rows out of view. */
  async showProblems(name) {
    await this.command("Problems: Focus on Problems View");
    await this.page.locator(".part.panel .viewpane-filter input").fill(`**/${name}`);
  }

  /** Waits until just these nodes of the preview match `selector`. */
  drawn(selector, expected) {
    return eventually(async () => {
      const names = await this.webview.locator(`.node${selector} .name`).allTextContents();
      assert.deepEqual(names.sort(), expected);
    });
  }

  /** The circle or box of a node in the preview. */
  shape(name) {
    return this.node(name).locator(".shape");
  }

  node(name) {
    return this.webview.getByRole("link", { name, exact: true });
  }

  toast(text) {
    return this.page.locator(".notification-toast", { hasText: text }).first();
  }

  get webview() {
    return this.page.frameLocator("iframe.webview:visible").frameLocator("#active-frame");
  }
}
