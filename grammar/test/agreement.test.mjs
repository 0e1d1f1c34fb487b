// Holds both grammars to the server's parser. Needs `cpnls` and `tree-sitter` on PATH.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { after, test } from "node:test";

import { tokenize } from "./textmate.mjs";

const repository = path.join(import.meta.dirname, "..", "..");
const parser = path.join(repository, "grammar", "tree-sitter");
const contest = path.join(repository, "..", "shared", "contest", "models");
const everyForm = path.join(import.meta.dirname, "every-form.cpnet");
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "cpnet-grammar-"));
after(() => fs.rmSync(scratch, { recursive: true }));

function run(program, args, statuses = [0]) {
  const result = spawnSync(program, args, { cwd: parser, encoding: "utf8", maxBuffer: 1 << 28 });
  assert.ifError(result.error);
  assert.ok(statuses.includes(result.status), `${program}: ${result.stdout}${result.stderr}`);
  return result.stdout;
}

function write(name, text) {
  const file = path.join(scratch, name);
  fs.writeFileSync(file, text);
  return file;
}

const declarations = write(
  "declarations.scm",
  "(place name: _ @place) (transition name: _ @transition)",
);

function assertAgreement(file) {
  const unquoted = (name) => (name.startsWith('"') ? JSON.parse(name) : name);
  const size = JSON.parse(run("cpnls", ["size", file, "--format", "json"]));

  run("tree-sitter", ["parse", "--quiet", file]);
  const captures = run("tree-sitter", ["query", declarations, file]);

  const { tokens, isClosed } = tokenize(fs.readFileSync(file, "utf8"));
  assert.ok(isClosed);
  assert.deepEqual(
    tokens.filter(({ scope }) => scope === "source"),
    [],
  );

  for (const kind of ["place", "transition"]) {
    const expected = Object.keys(size[`${kind}s`]).sort();
    const captured = [...captures.matchAll(new RegExp(`- ${kind}, .*?text: \`(.*)\`$`, "gm"))];
    assert.deepEqual(captured.map(([, name]) => unquoted(name)).sort(), expected);
    const scoped = tokens.filter(({ scope }) => scope.endsWith(`.${kind}`));
    assert.deepEqual(scoped.map(({ text }) => unquoted(text)).sort(), expected);
  }
}

test("both find the server's places and transitions in the examples", () => {
  const folder = path.join(repository, "examples");
  const examples = fs.readdirSync(folder).filter((name) => name.endsWith(".cpnet"));
  assert.ok(examples.length > 0);
  examples.forEach((name) => assertAgreement(path.join(folder, name)));
});

test("and in every form of the language, also as Windows saves it", () => {
  assertAgreement(everyForm);
  const text = fs.readFileSync(everyForm, "utf8");
  assertAgreement(write("windows.cpnet", `\ufeff${text.replaceAll("\n", "\r\n")}`));
});

const skip = !fs.existsSync(contest) && "../shared is absent";
test("and in a converted net of every contest family", { skip }, (context) => {
  const familyOf = (name) => name.split("-COL-")[0];
  const models = fs.readdirSync(contest).sort().reverse();
  const firstOfFamily = new Map(models.map((name) => [familyOf(name), name]));
  assert.ok(firstOfFamily.size > 0);
  for (const [family, name] of firstOfFamily) {
    const converted = path.join(scratch, `${family}.cpnet`);
    run("cpnls", ["convert", path.join(contest, name), "-o", converted]);
    assertAgreement(converted);
  }
  context.diagnostic(`${firstOfFamily.size} families`);
});

test("without any one token, tree-sitter sees a syntax error just when the server does", () => {
  const words = tokenize(fs.readFileSync(everyForm, "utf8"))
    .tokens.filter(({ scope }) => !scope.startsWith("comment"))
    .map(({ text }) => text);
  const files = words.map((_, gap) => write(`gap-${gap}.cpnet`, words.toSpliced(gap, 1).join(" ")));
  const { diagnostics } = JSON.parse(run("cpnls", ["check", "--format", "json", ...files], [1]));
  const refused = new Set(
    diagnostics.filter(({ code }) => code === "syntax-error").map(({ file }) => file),
  );
  const failures = run("tree-sitter", ["parse", "--quiet", ...files], [1]);
  const disagreements = files.flatMap((file, gap) =>
    refused.has(file) === failures.includes(file)
      ? []
      : words
          .with(gap, `[${words[gap]}]`)
          .slice(Math.max(gap - 3, 0), gap + 4)
          .join(" "),
  );
  assert.deepEqual(disagreements, []);
  assert.ok(refused.size > 0 && refused.size < files.length);
});

test("TextMate tells keywords from names, and recovers after a half-typed line", () => {
  const scopes = (source) => tokenize(source).tokens.map(({ text, scope }) => `${text} ${scope}`);
  assert.deepEqual(scopes("transition t {\n  read read: 2'\n  out p;\n}").slice(3, -2), [
    "read keyword.control.arc",
    "read variable.other.property",
    ": punctuation.separator",
    "2 constant.numeric",
    "' keyword.operator",
    "out keyword.control.arc",
    "p variable.other.property",
  ]);
  assert.ok(scopes("transition t {\nplace p;").includes("p variable.other.property.place"));
});
