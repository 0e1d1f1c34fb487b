// The work on a net, in both formats. Later tests build on earlier ones.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { after, afterEach, before, describe, test } from "node:test";

import { Editor, eventually } from "./editor.mjs";

const editor = new Editor();
before(() => editor.start());
afterEach(({ name }) => editor.picture(name));
after(() => editor.stop());

const shows = (name, detail) =>
  eventually(async () =>
    assert.match(await editor.node(name).locator("title").textContent(), detail),
  );

for (const { file, place, bound, other } of [
  { file: "relay.cpnet", place: "place sour", bound: "x > 4", other: "pnml" },
  { file: "relay.pnml", place: 'place id="sour', bound: 'value="4', other: "cpnet" },
]) {
  describe(file, () => {
    test("it is highlighted, and diagnostics appear", async () => {
      await editor.openAlone(file);
      await editor.page.locator(".squiggly-warning").first().waitFor();
      await eventually(async () => {
        const spans = editor.page.locator(".view-line span[class^=mtk]");
        const colors = await spans.evaluateAll((all) => all.map((span) => span.classList[0]));
        assert.ok(new Set(colors).size >= 5);
      });
      await editor.showProblems(file);
      assert.match(await editor.problem("dead-transition").innerText(), /finish/);
    });

    test("the preview draws, and greys what is dead", async () => {
      await editor.command("Petri Net: Preview Net");
      await editor.drawn(".place", ["middle", "sink", "source"]);
      await editor.drawn(".inactive", ["finish", "sink"]);
      assert.equal(await editor.webview.locator(".edge").count(), 4);
      await shows("source", /^2 classes: .*1\.\.2/m);
    });

    test("an edit clears the diagnostic and redraws", async () => {
      await editor.retype(file, bound, "1");
      await editor.problem("dead-transition").waitFor({ state: "detached" });
      await editor.problem("unreachable-colors").waitFor();
      await editor.drawn(".inactive", []);
      await shows("source", /^3 classes: .*3\.\.5/m);
    });

    test("the preview pans, zooms, jumps to the source and shows the unfolding", async () => {
      const node = editor.shape("middle");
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
        editor
          .read(file)
          .split("\n")
          .findIndex((text) => /place.*middle/.test(text)) + 1;
      await editor.status(`Ln ${line},`).waitFor();

      await editor.webview.getByRole("button", { name: "Unfolded" }).click();
      await editor.webview.getByText("6 places, 3 transitions").waitFor();
      assert.equal(await editor.webview.locator(".node").count(), 9);
      const tab = editor.page.locator(".tab", { hasText: "Preview" });
      await tab.click({ button: "middle" });
      await tab.waitFor({ state: "detached" });
    });

    test("a hover shows classes", async () => {
      assert.match(await editor.hover(place, /classes/i), /3\.\.5/);
      const takesClicks = await editor.page.locator(".monaco-hover:visible").evaluate((hover) => {
        const { x, y, width, height } = hover.getBoundingClientRect();
        const hit = hover.ownerDocument.elementFromPoint(x + width / 2, y + height / 2);
        return hit.closest(".monaco-resizable-hover") !== null;
      });
      assert.ok(!takesClicks);
    });

    test("a save shows the size, with a tooltip and a report", async () => {
      await editor.goTo(file, place);
      await editor.page.keyboard.press("Control+S");
      const item = editor.status("21 → 9 nodes");
      const tooltip = editor.page.locator(".workbench-hover", { hasText: "Share of naive" });
      assert.match(
        await editor.restOn(() => item.hover(), tooltip),
        /All reductions\s+6\s+3\s+42\.8%/,
      );
      await item.click();
      await editor.webview.getByRole("row", { name: "source 5 5 3" }).waitFor();
    });

    test("Unfold to P/T asks before overwriting, and writes and opens the net", async () => {
      const output = "relay.unfolded.pnml";
      editor.write(output, "precious");
      await editor.openAlone(file);
      await editor.command("Petri Net: Unfold to P/T");
      await editor.pick("PNML");
      await editor.pick(output);
      await editor.button("Overwrite").waitFor();
      assert.equal(editor.read(output), "precious");
      await editor.button("Overwrite").click();
      await editor.toast("6 places, 3 transitions, 6 arcs").waitFor();
      await editor.activeTab(output).waitFor();
      const expected = execFileSync("cpnls", ["unfold", editor.file(file)], { stdio: "pipe" });
      assert.equal(editor.read(output), expected.toString());
    });

    test("the code lens unfolds", async () => {
      await editor.openAlone(file);
      await editor.clickLens(
        "Unfold to P/T",
        editor.page.getByText("Output format", { exact: true }),
      );
      await editor.pick("LoLA");
      await editor.pick("relay.unfolded.lola");
      await editor.activeTab("relay.unfolded.lola").waitFor();
      assert.match(editor.read("relay.unfolded.lola"), /TRANSITION finish_/);
      fs.rmSync(editor.file("relay.unfolded.lola"));
    });

    test("Convert writes the other format where it is told", async () => {
      await editor.openAlone(file);
      await editor.command("Petri Net: Convert");
      await editor.pick("Choose another file");
      await editor.saveAs(`relay.${other}`, `converted.${other}`);
      await editor.activeTab(`converted.${other}`).waitFor();
      await editor.showProblems(`converted.${other}`);
      await editor.problem("unreachable-colors").waitFor();
    });
  });
}

describe("wide.cpnet", () => {
  test("an unfolding past the limit asks first, and can be cancelled", async () => {
    await editor.openAlone("wide.cpnet");
    const files = fs.readdirSync(editor.folder);
    await editor.command("Petri Net: Unfold to P/T");
    await editor.pick("PNML");
    await editor.pick("wide.unfolded.pnml");
    await editor.page.getByRole("dialog").getByText("swap").waitFor();
    await editor.button("Unfold Anyway").click();
    await eventually(() => assert.equal(editor.filesBeingWritten().length, 1));
    const toast = editor.toast("Unfolding wide.cpnet: writing");
    // Each report of progress makes the button anew.
    await toast.getByRole("button", { name: "Cancel" }).dispatchEvent("click");
    await eventually(() => assert.deepEqual(editor.filesBeingWritten(), []));
    await toast.waitFor({ state: "detached" });
    assert.deepEqual(fs.readdirSync(editor.folder), files);
    assert.equal(await editor.page.locator(".notification-toast .codicon-error").count(), 0);
  });

  test("settings apply at once, and a large result is revealed, not opened", async () => {
    await editor.showProblems("wide.cpnet");
    await editor.problem("large-unfolding").waitFor();
    editor.configure({ "cpnls.constants": { N: 120 } });
    await editor.problem("large-unfolding").waitFor({ state: "detached" });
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
  await editor.openAlone("two.pnml");
  await editor.page.locator(".codelens-decoration a").first().waitFor();
  await editor.page.keyboard.press("Control+S");
  const item = editor.status("1 → 1 node and 1 more net");
  await item.click();
  await editor.pick("second");
  await editor.webview.getByRole("heading", { name: "second: 2 → 2 nodes" }).waitFor();
});

test("names stay text in the picker for a net", async () => {
  editor.write("icons.pnml", editor.read("two.pnml").replace('"second"', '"$(bug) second"'));
  await editor.openAlone("icons.pnml");
  await editor.command("Petri Net: Preview Net");
  await editor.pick("(bug) second");
  await editor.page.locator(".tab", { hasText: "Preview $(bug) second" }).waitFor();
});

test("names stay text in the preview and the report", async () => {
  const name = "<b id='bold'>&amp;</b>";
  editor.write("names.cpnet", `place "${name}" = 1;`);
  await editor.openAlone("names.cpnet");
  await editor.command("Petri Net: Preview Net");
  await editor.drawn(".place", [name]);
  await editor.openAlone("names.cpnet");
  await editor.command("Petri Net: Show Size Report");
  await editor.webview.getByRole("cell", { name }).waitFor();
});

test("Unfold to P/T has options: reductions, kept places, names, the map and properties", async () => {
  await editor.openAlone("mutex.cpnet");
  await editor.command("Petri Net: Unfold to P/T");
  await editor.pick("Options");
  await editor.toggle(
    "Folding",
    "Keep the colors",
    "Name nodes",
    "Write the map",
    "Write the prop",
  );
  await editor.toggle("busy");
  await editor.pick("Tina");
  await editor.pick("mutex.unfolded.net");
  await editor.toast("mutex.unfolded.map.json and mutex.unfolded.properties.xml").waitFor();
  const flags = ["--to=net", "--no-folding", "--keep=busy", "--names=colors"];
  const expected = execFileSync("cpnls", ["unfold", editor.file("mutex.cpnet"), ...flags], {
    stdio: "pipe",
  });
  assert.equal(editor.read("mutex.unfolded.net"), expected.toString());
  assert.match(editor.read("mutex.unfolded.map.json"), /busy_3/);
  assert.match(editor.read("mutex.unfolded.properties.xml"), /<id>exclusive</);
});

test("the lens on a property unfolds its slice", async () => {
  await editor.openAlone("mutex.cpnet");
  await editor.clickLens("slice", editor.page.getByText("Output format", { exact: true }));
  await editor.pick("PNML");
  await editor.pick("mutex.sliced.pnml");
  await editor.activeTab("mutex.sliced.pnml").waitFor();
  const flags = ["unfold", editor.file("mutex.cpnet"), "--slice"];
  assert.equal(
    editor.read("mutex.sliced.pnml"),
    String(execFileSync("cpnls", flags, { stdio: "pipe" })),
  );
  assert.match(editor.read("mutex.sliced.properties.xml"), /<id>exclusive</);
});

describe("projects", () => {
  editor.write("older.xml", editor.read("lock.tapn"));
  for (const [file, language] of [
    ["lock.PNPRO", "GreatSPN Project"],
    ["lock.tapn", "TAPAAL Net"],
    ["older.xml", "TAPAAL Net"],
  ]) {
    test(`${file} opens live, and is drawn in its own layout or an automatic one`, async () => {
      await editor.openAlone(file);
      await editor.status(language).waitFor();
      await editor.page.locator(".squiggly-warning").first().waitFor();
      assert.match(await editor.hover('name="broke', /broken/), /never|empty|no color/i);
      await editor.command("Petri Net: Preview Net");
      await editor.drawn(".inactive", ["broken", "repair"]);
      const isInARow = async () => {
        const [idle, busy] = await Promise.all(
          ["idle", "busy"].map((name) => editor.shape(name).boundingBox()),
        );
        return Math.abs(idle.y - busy.y) < 1 && idle.x < busy.x;
      };
      await eventually(async () => assert.ok(await isInARow()));
      await editor.webview.getByRole("button", { name: "Auto layout" }).click();
      await eventually(async () => assert.ok(!(await isInARow())));
    });
  }

  test("other XML stays XML", async () => {
    editor.write("plain.xml", editor.read("relay.pnml"));
    await editor.openAlone("plain.xml");
    // Documents are looked at in the order in which they open.
    editor.write("later.xml", editor.read("lock.tapn"));
    await editor.open("later.xml");
    await editor.status("TAPAAL Net").waitFor();
    await editor.open("plain.xml");
    await editor.status(/^\s*XML\s*$/).waitFor();
  });

  test("a timed net is unfolded and converted only on request, and warnings show", async () => {
    editor.write("timed.tapn", editor.read("lock.tapn").replace("[0,inf)", "[2,5]"));
    for (const [command, picks] of [
      ["Convert", ["timed.cpnet"]],
      ["Unfold to P/T", ["PNML", "timed.unfolded.pnml"]],
    ]) {
      await editor.openAlone("timed.tapn");
      await editor.command(`Petri Net: ${command}`);
      for (const label of picks) {
        await editor.pick(label);
      }
      await editor.page.getByRole("dialog").getByText("Go on without the net's time?").waitFor();
      assert.ok(!fs.existsSync(editor.file(picks.at(-1))));
      await editor.button("Go On").click();
      await editor.activeTab(picks.at(-1)).waitFor();
    }
    await editor.toast(/inhibitor/).waitFor();
  });
});
