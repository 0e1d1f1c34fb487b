// Which server runs, and what the user is told when it fails.

import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";

import { Editor, eventually, which } from "./editor.mjs";

/** A workspace that chooses its own server, which leaves its process id in `pid`. */
function withOwnServer(context) {
  const editor = new Editor();
  context.after(() => editor.stop());
  editor.write(
    "server",
    `#!/bin/sh\necho $$ > "${editor.file("pid")}"\nexec "${which("cpnls")}" "$@"\n`,
    0o755,
  );
  editor.configure({ "cpnls.path": "./server" });
  return editor;
}

const warning = (editor) => editor.page.locator(".squiggly-warning").first();

test("cpnls.path chooses the server; a crashed or missing one gives advice", async (context) => {
  const editor = withOwnServer(context);
  await editor.start();
  await editor.open("relay.cpnet");
  await warning(editor).waitFor();
  const pid = () => Number(editor.read("pid"));

  process.kill(pid(), "SIGKILL");
  await warning(editor).waitFor({ state: "detached" });
  await editor
    .toast("stopped unexpectedly")
    .getByRole("button", { name: "Restart Server" })
    .click();
  await warning(editor).waitFor();

  const restarted = pid();
  await editor.command("Petri Net: Restart Server");
  await eventually(() => assert.notEqual(pid(), restarted));
  await eventually(() => assert.throws(() => process.kill(restarted, 0)));
  await warning(editor).waitFor();

  editor.configure({ "cpnls.path": "./nowhere" });
  await editor.toast(/nowhere: no such file\. Correct the setting cpnls\.path/).waitFor();
  await warning(editor).waitFor({ state: "detached" });

  editor.configure({});
  await warning(editor).waitFor();
});

test("an untrusted workspace cannot choose the server", async (context) => {
  const editor = withOwnServer(context);
  editor.configure({ "cpnls.path": editor.file("server") });
  await editor.start({ trusted: false });
  await editor.open("relay.cpnet");
  await editor.status("Restricted Mode").waitFor();
  await warning(editor).waitFor();
  assert.ok(!fs.existsSync(editor.file("pid")));
});
