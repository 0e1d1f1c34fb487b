// The drawing, the verdicts and the token game. Later tests build on earlier ones.

import assert from "node:assert/strict";
import { after, afterEach, before, describe, test } from "node:test";

import { Editor, eventually } from "./editor.mjs";

const editor = new Editor();
before(() => editor.start());
afterEach(({ name }) => editor.picture(name));
after(() => editor.stop());

const press = (name) => editor.webview.getByRole("button", { name, exact: true }).click();
const status = (text) => editor.webview.locator("#status", { hasText: text }).waitFor();
const holds = (expected) =>
  eventually(async () => {
    for (const [place, tokens] of Object.entries(expected)) {
      assert.equal(await editor.node(place).locator(".token").count(), tokens, place);
    }
  });

describe("the drawing", () => {
  const file = "relay.cpnet";

  test("a marking is set apart from the type, and an empty place shows none", async () => {
    await editor.openAlone(file);
    await editor.command("Petri Net: Preview Net");
    await holds({ source: 5, middle: 0 });
    const texts = (name, role) => editor.node(name).locator(role).allTextContents();
    assert.deepEqual(await texts("source", ".type, .marking"), ["A", "A.all"]);
    assert.deepEqual(await texts("middle", ".type, .marking"), ["A"]);
  });

  test("the browser's texts fit in the room that the layout gave them", async () => {
    const excess = await editor.webview.locator("#scene text").evaluateAll((texts) =>
      texts.map((text) => {
        const size = Number(text.getAttribute("font-size"));
        return text.getComputedTextLength() - text.textContent.length * size * 0.605;
      }),
    );
    assert.ok(excess.length > 10 && Math.max(...excess) < 1, String(excess));
  });

  test("the node and the arc at the cursor are lit", async () => {
    await editor.goTo(file, "place middle");
    await editor.drawn(".current", ["middle"]);
    await editor.goTo(file, "out middle: x");
    await editor.drawn(".current", ["pick"]);
    assert.equal(await editor.webview.locator(".edge.current").count(), 1);
  });

  test("far out, only names are left", async () => {
    const guard = editor.node("pick").locator(".guard");
    await guard.waitFor();
    for (let clicks = 0; clicks < 3; clicks++) {
      await press("Zoom out");
    }
    await guard.waitFor({ state: "hidden" });
    assert.ok(await editor.node("pick").locator(".name").isVisible());
    await press("Fit");
    await guard.waitFor();
  });

  test("it is exported as SVG", async () => {
    await editor.command("Petri Net: Export Drawing as SVG");
    await editor.saveAs("relay.svg", "picture.svg");
    await editor.toast("Wrote picture.svg").waitFor();
    const names = await editor.page.evaluate((text) => {
      const picture = new globalThis.DOMParser().parseFromString(text, "image/svg+xml");
      return [...picture.querySelectorAll(".name, parsererror")].map((name) => name.textContent);
    }, editor.read("picture.svg"));
    assert.deepEqual(names, ["source", "middle", "sink", "pick", "finish"]);
  });

  test("an arc with an error stays, and is marked", async () => {
    await editor.retype(file, "out middle: x", "nothing");
    const arc = editor.webview.locator(".edge.error");
    await eventually(async () =>
      assert.match(await arc.locator("title").textContent(), /^nothing\n.*`nothing`/),
    );
    assert.equal(await editor.webview.locator(".edge").count(), 4);
  });
});

describe("the token game", () => {
  const file = "mutex.cpnet";

  test("a click fires, with a choice of bindings, and steps can be taken back", async () => {
    await editor.openAlone(file);
    await editor.command("Petri Net: Play the Token Game");
    await editor.drawn(".enabled", ["enter"]);
    await editor.shape("enter").click();
    await press("x = 2");
    await holds({ idle: 2, busy: 1, lock: 0 });
    assert.match(await editor.node("busy").locator(".marking").textContent(), /2$/);
    await editor.drawn(".enabled", ["leave"]);
    await editor.shape("leave").click();
    await status("Step 2");
    await holds({ idle: 3, busy: 0, lock: 1 });
    await press("Back");
    await status("Step 1 of 2");
    await holds({ busy: 1 });
    await press("Reset");
    await status("Initial marking");
    await holds({ busy: 0 });
  });

  test("a random run goes on until it is stopped", async () => {
    await press("Random run");
    await status(/Step ([3-9]|\d\d)/);
    await press("Random run");
    await editor.webview.getByRole("button", { name: "Random run", pressed: false }).waitFor();
    await press("Play");
    await editor.drawn(".enabled", []);
  });

  test("an edit breaks a property, the warning comes, and its trace plays", async () => {
    const property = editor.page.locator(".view-line", { hasText: "exclusive" });
    await property.filter({ hasText: "holds" }).waitFor();
    await editor.showProblems(file);
    await editor.retype(file, "lock = 1", "2");
    await editor.problem("property-fails").waitFor();
    await property.filter({ hasText: "fails" }).waitFor();
    await press("Play trace");
    await status("Step 2 of 2");
    await holds({ idle: 1, busy: 2, lock: 0 });
  });

  test("so it does from the code lens, which opens the preview", async () => {
    await editor.openAlone(file);
    await editor.clickLens("Play", editor.page.locator(".tab", { hasText: "Preview" }));
    await status("Step 2 of 2");
    await holds({ busy: 2 });
  });

  test("the game follows an edit as far as it can", async () => {
    await editor.retype(file, "lock = 2", "1");
    await status("not enabled");
    await holds({ busy: 1, lock: 0 });
  });

  test("Verify finds a deadlock, and typed values find one of a million bindings", async () => {
    await editor.openAlone("dial.cpnet");
    await editor.command("Petri Net: Verify");
    await editor.pick("deadlock");
    await status("Step 1 of 1: deadlock");
    await press("Reset");
    await editor.drawn(".enabled", ["turn"]);
    await editor.shape("turn").click();
    await editor.webview.getByRole("textbox", { name: "n" }).fill("654321");
    await press("n = 654321");
    await editor.node("chosen").locator(".marking", { hasText: "654321" }).waitFor();
  });
});

describe("a protocol", () => {
  const file = "queue.cpnet";
  const focused = (selector, expected) =>
    eventually(async () =>
      assert.deepEqual(
        await editor.webview.locator(`#focused ${selector}`).allTextContents(),
        expected,
      ),
    );
  editor.write(
    file,
    `const N = 2;
color Job = 1..N;
var j: Job;
var n: int 0..N;
place waiting: Job = Job.all;
place served: int 0..N = 0;
place done: Job;
place last: Job = 1;
transition serve if n < N { in waiting: j; in served: n; out served: n + 1; out done: j; read last: _; }
transition again if n == 2 and N == 2 { in done: Job.all; in served: n; out served: 0; out waiting: Job.all; }
`,
  );

  test("the focused view has the transition at the cursor, with only its places", async () => {
    await editor.openAlone(file);
    await editor.command("Petri Net: Preview Net");
    await editor.node("again").waitFor();
    assert.equal(await editor.webview.locator("#scene .edge").count(), 7);
    await press("Focus");
    await editor.goTo(file, "out served: 0");
    await focused("strong", ["again", "done", "served", "waiting"]);
    await focused(".arrow.both.current", ["n → 0"]);
    await press("serve");
    await focused(".arrow", ["j", "n → n + 1", "_", "j"]);
  });

  test("it fires there, and follows the steps", async () => {
    await press("Play");
    await editor.webview.locator("#focused .transition.enabled").click();
    await editor.webview.getByRole("button", { name: /^j = 2, n = 0, _1 = 1$/ }).click();
    await focused(".transition span", ["fired j = 2, n = 0"]);
    await focused(".changed strong", ["waiting", "served", "done"]);
  });

  test("each size is tried, and the deadlock is one finding that plays at its size", async () => {
    await editor.command("Petri Net: Verify");
    await editor.pick("Try each size");
    await editor.page.getByPlaceholder("N=2..8").fill("N=2..3");
    await editor.input.press("Enter");
    await editor.page.locator(".quick-input-title", { hasText: "N=3" }).waitFor();
    const rows = editor.page.locator(".quick-input-list .monaco-list-row");
    assert.equal(await rows.filter({ hasText: "Play the trace" }).count(), 1);
    await editor.pick("can deadlock");
    await status("Step 3 of 3: deadlock");
    await editor.webview.getByText("Played with N=3.").waitFor();
    await focused(".place:has-text('served') code", ["1'3"]);
  });
});
