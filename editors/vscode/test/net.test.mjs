// The work on a net, in both formats. Later tests build on earlier ones.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { after, before, describe, test } from "node:test";

import { Editor, eventually } from "./editor.mjs";

const editor = new Editor();
before(() => editor.start());
after(() => editor.stop());

const read = (name) => fs.readFileSync(editor.file(name), "utf8");
const problem = (code) => editor.page.locator(".markers-panel .monaco-list-row", { hasText: code });
const button = (name) => editor.page.getByRole("button", { name });
const drawn = (selector, expected) =>
  eventually(async () => {
    const names = await editor.webview.locator(`${selector} .name`).allTextContents();
    assert.deepEqual(names.sort(), expected);
  });
const shows = (name, detail) =>
  editor.webview.getByRole("link", { name }).locator(".detail", { hasText: detail }).waitFor();

async function openAlone(file) {
  // Takes the focus from a webview, which would swallow the keys.
  await editor.page.getByRole("treeitem", { name: file, exact: true }).first().click();
  await editor.command("View: Close All Editors");
  await editor.command("Notifications: Clear All Notifications");
  await editor.open(file);
}

for (const { file, place, bound, other } of [
  { file: "relay.cpnet", place: "place sour", bound: "x > 4", other: "pnml" },
  { file: "relay.pnml", place: 'place id="sour', bound: 'value="4', other: "cpnet" },
]) {
  describe(file, () => {
    test("it is highlighted, and diagnostics appear", async () => {
      await openAlone(file);
      await editor.page.locator(".squiggly-warning").first().waitFor();
      await eventually(async () => {
        const spans = editor.page.locator(".view-line span[class^=mtk]");
        const colors = await spans.evaluateAll((all) => all.map((span) => span.classList[0]));
        assert.ok(new Set(colors).size >= 5);
      });
      await editor.command("Problems: Focus on Problems View");
      assert.match(await problem("dead-transition").innerText(), /finish/);
    });

    test("the preview draws, and greys what is dead", async () => {
      await editor.command("Petri Net: Preview Net");
      await drawn(".place", ["middle", "sink", "source"]);
      await drawn(".inactive", ["finish", "sink"]);
      assert.equal(await editor.webview.locator(".edge").count(), 4);
      await shows("source", /^2 classes: .*1\.\.2/);
    });

    test("an edit clears the diagnostic and redraws", async () => {
      await editor.retype(bound, "1");
      await problem("dead-transition").waitFor({ state: "detached" });
      await problem("dead-bindings").waitFor();
      await drawn(".inactive", []);
      await shows("source", /^3 classes: .*3\.\.5/);
    });

    test("the preview pans, zooms, jumps to the source and shows the unfolding", async () => {
      const node = editor.webview.getByRole("link", { name: "middle" });
      const start = await node.boundingBox();
      await editor.page.mouse.move(start.x - 60, start.y);
      await editor.page.mouse.down();
      await editor.page.mouse.move(start.x - 20, start.y, { steps: 4 });
      await editor.page.mouse.up();
      await eventually(async () => assert.ok((await node.boundingBox()).x > start.x + 30));
      await editor.page.mouse.wheel(0, 200);
      await eventually(async () => assert.ok((await node.boundingBox()).width < start.width * 0.9));

      await node.click();
      const line =
        read(file)
          .split("\n")
          .findIndex((text) => /place.*middle/.test(text)) + 1;
      await editor.page.locator(".statusbar-item", { hasText: `Ln ${line},` }).waitFor();

      await editor.webview.getByRole("button", { name: "Unfolded" }).click();
      await editor.webview.getByText("6 places, 3 transitions").waitFor();
      assert.equal(await editor.webview.locator(".node").count(), 9);
      await editor.page.locator(".tab", { hasText: "Preview" }).click({ button: "middle" });
    });

    test("a hover shows classes", async () => {
      assert.match(await editor.hover(place, /classes/i), /3\.\.5/);
    });

    test("a save shows the size, with a tooltip and a report", async () => {
      await editor.page.mouse.click(...(await editor.pointAt(place)));
      await editor.page.keyboard.press("Control+S");
      const item = editor.page.locator(".statusbar-item", { hasText: "21 → 9 nodes" });
      await item.hover();
      const tooltip = editor.page.locator(".workbench-hover", { hasText: "Share of naive" });
      assert.match(await tooltip.innerText(), /All reductions\s+6\s+3\s+42\.8%/);
      await item.click();
      await editor.webview.getByRole("row", { name: "source 5 5 3" }).waitFor();
    });

    test("Unfold to P/T asks before overwriting, and writes and opens the net", async () => {
      const output = "relay.unfolded.pnml";
      editor.write(output, "precious");
      await openAlone(file);
      await editor.command("Petri Net: Unfold to P/T");
      await editor.pick("PNML");
      await editor.pick(output);
      await button("Overwrite").waitFor();
      assert.equal(read(output), "precious");
      await button("Overwrite").click();
      await editor.toast("6 places, 3 transitions, 6 arcs").waitFor();
      await editor.activeTab(output).waitFor();
      const expected = execFileSync("cpnls", ["unfold", editor.file(file)], { stdio: "pipe" });
      assert.equal(read(output), expected.toString());
    });

    test("the code lens unfolds", async () => {
      await openAlone(file);
      await editor.page.locator(".codelens-decoration a", { hasText: "Unfold to P/T" }).click();
      await editor.pick("LoLA");
      await editor.pick("relay.unfolded.lola");
      await editor.activeTab("relay.unfolded.lola").waitFor();
      assert.match(read("relay.unfolded.lola"), /TRANSITION finish_/);
      fs.rmSync(editor.file("relay.unfolded.lola"));
    });

    test("Convert writes the other format where it is told", async () => {
      await openAlone(file);
      await editor.command("Petri Net: Convert");
      await editor.pick("Choose another file");
      const input = editor.page.locator(".quick-input-box input");
      await eventually(async () =>
        assert.equal(await input.inputValue(), editor.file(`relay.${other}`)),
      );
      await input.fill(editor.file(`converted.${other}`));
      await button("OK").click();
      await editor.activeTab(`converted.${other}`).waitFor();
      await problem("dead-bindings").waitFor();
    });
  });
}

describe("wide.cpnet", () => {
  test("an unfolding past the limit asks first, and can be cancelled", async () => {
    await openAlone("wide.cpnet");
    const files = fs.readdirSync(editor.folder);
    await editor.command("Petri Net: Unfold to P/T");
    await editor.pick("PNML");
    await editor.pick("wide.unfolded.pnml");
    await editor.page.getByRole("dialog").getByText("swap").waitFor();
    await button("Unfold Anyway").click();
    await eventually(() => assert.equal(editor.filesBeingWritten().length, 1));
    // The refused attempt's toast lingers, and a click is lost when its going moves this one.
    const toast = editor.toast("Unfolding wide.cpnet: writing");
    await toast.waitFor();
    await eventually(async () => {
      if (await toast.isVisible()) {
        await toast.getByRole("button", { name: "Cancel" }).click({ timeout: 5000 });
      }
      assert.deepEqual(editor.filesBeingWritten(), []);
    });
    assert.deepEqual(fs.readdirSync(editor.folder), files);
    assert.equal(await editor.page.locator(".notification-toast .codicon-error").count(), 0);
  });

  test("settings apply at once, and a large result is revealed, not opened", async () => {
    await problem("large-unfolding").first().waitFor();
    editor.configure({ "cpnls.constants": { N: 120 } });
    await problem("large-unfolding").first().waitFor({ state: "detached" });
    await editor.command("Petri Net: Unfold to P/T");
    await editor.pick("PNML");
    await editor.pick("wide.unfolded.pnml");
    await editor.toast("240 places, 14,400 transitions").waitFor();
    await editor.page
      .getByRole("treeitem", { name: "wide.unfolded.pnml", selected: true })
      .waitFor();
    await editor.activeTab("wide.cpnet").waitFor();
  });
});

test("each net of a file has its size, and commands ask which is meant", async () => {
  await openAlone("two.pnml");
  await editor.page.locator(".codelens-decoration a").first().waitFor();
  await editor.command("File: Save");
  const item = editor.page.locator(".statusbar-item", { hasText: "1 → 1 node and 1 more net" });
  await item.click();
  await editor.pick("second");
  await editor.webview.getByRole("heading", { name: "second: 2 → 2 nodes" }).waitFor();
});

test("names stay text in the preview and the report", async () => {
  const name = "<b id='bold'>&amp;</b>";
  editor.write("names.cpnet", `place "${name}" = 1;`);
  await openAlone("names.cpnet");
  await editor.command("Petri Net: Preview Net");
  await drawn(".place", [name]);
  await editor.command("Petri Net: Show Size Report");
  await eventually(() => editor.webview.getByRole("cell", { name }).waitFor());
});
