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
const shared = path.join(repository, "..", "shared");
const contest = path.join(shared, "contest", "models");
const forms = ["symmetric.cpnet", "computing.cpnet"].map((name) =>
  path.join(import.meta.dirname, name),
);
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

function assertAgreementIn(folder) {
  const nets = fs.readdirSync(folder).filter((name) => name.endsWith(".cpnet"));
  assert.ok(nets.length > 0);
  nets.forEach((name) => assertAgreement(path.join(folder, name)));
}

test("both find the server's places and transitions in the examples", () => {
  assertAgreementIn(path.join(repository, "examples"));
});

test("and in every form of the language, also as Windows saves it", () => {
  for (const file of [...forms, path.join(import.meta.dirname, "keywords.cpnet")]) {
    assertAgreement(file);
    const text = fs.readFileSync(file, "utf8");
    assertAgreement(write("windows.cpnet", `\ufeff${text.replaceAll("\n", "\r\n")}`));
  }
});

const skip = !fs.existsSync(contest) && "../shared is absent";
test("and in the shared models", { skip }, () => {
  assertAgreementIn(path.join(shared, "models"));
});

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
  const words = tokenize(forms.map((file) => fs.readFileSync(file, "utf8")).join(""))
    .tokens.filter(({ scope }) => !scope.startsWith("comment"))
    .map(({ text }) => text);
  const files = words.map((_, gap) => write(`gap-${gap}.cpnet`, words.toSpliced(gap, 1).join(" ")));
  const { diagnostics } = JSON.parse(run("cpnls", ["check", "--format", "json", ...files], [1]));
  const filesWith = (wanted) =>
    new Set(diagnostics.filter(({ code }) => code === wanted).map(({ file }) => file));
  // The server parses any term as a color set, so that it can say what is wrong with it.
  const [refused, undecided] = ["syntax-error", "invalid-declaration"].map(filesWith);
  const failures = run("tree-sitter", ["parse", "--quiet", ...files], [1]);
  const disagreements = files.flatMap((file, gap) =>
    refused.has(file) === failures.includes(file) || (undecided.has(file) && !refused.has(file))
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
  const keywords = (source) =>
    tokenize(source)
      .tokens.filter(({ scope }) => /^(keyword\.(control|operator\.)|support\.type)/.test(scope))
      .map(({ text }) => text);
  assert.deepEqual(keywords("fun f(int: int) = if for == then then always - 1 else else;"), [
    "if",
    "then",
    "else",
  ]);
  assert.deepEqual(keywords("property p: always (count(reachable) > 0 implies deadlock);"), [
    "always",
    "implies",
  ]);
  assert.ok(scopes("transition t {\nplace p;").includes("p variable.other.property.place"));
});
