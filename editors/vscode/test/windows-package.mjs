// Packages the extension with a Windows build of the server, and looks inside. Needs `unzip`.
// Usage: node test/windows-package.mjs PATH/cpnls.exe

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { after, test } from "node:test";

const server = path.resolve(process.argv[2]);
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "cpnls-vsix-"));
const vsix = path.join(scratch, "cpnls.vsix");
after(() => fs.rmSync(scratch, { recursive: true }));

function pack(...flags) {
  const script = path.join(import.meta.dirname, "..", "scripts", "package.mjs");
  return spawnSync(process.execPath, [script, "--out", vsix, ...flags], { encoding: "utf8" });
}

test("a Windows server makes a package for Windows, where the extension looks for it", () => {
  const { status, stderr } = pack("--server", server);
  assert.equal(status, 0, stderr);
  execFileSync("unzip", ["-q", vsix, "-d", scratch]);
  const manifest = fs.readFileSync(path.join(scratch, "extension.vsixmanifest"), "utf8");
  assert.match(manifest, /TargetPlatform="win32-x64"/);
  const dist = path.join(scratch, "extension", "dist");
  assert.ok(fs.readFileSync(path.join(dist, "cpnls.exe")).equals(fs.readFileSync(server)));
  assert.ok(!fs.existsSync(path.join(dist, "cpnls")));
});

test("a server that does not fit the target is refused", () => {
  for (const [program, target] of [
    [server, "linux-x64"],
    [process.execPath, "win32-x64"],
  ]) {
    const { status, stderr } = pack("--server", program, "--target", target);
    assert.equal(status, 2);
    assert.match(stderr, new RegExp(`does not run on ${target}`));
  }
});
