// Tokenizes with the TextMate grammar, using the engine that VS Code has.

import fs from "node:fs";
import { createRequire } from "node:module";

import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

const { resolve } = createRequire(import.meta.url);
await oniguruma.loadWASM(fs.readFileSync(resolve("vscode-oniguruma/release/onig.wasm")));
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () =>
    JSON.parse(fs.readFileSync(resolve("../textmate/cpnet.tmLanguage.json"))),
});
const grammar = await registry.loadGrammar("source.cpnet");

/** The tokens other than spaces, each with its innermost scope, and whether all rules were closed. */
export function tokenize(source) {
  const tokens = [];
  let stack = textmate.INITIAL;
  for (const line of source.split(/\r?\n/)) {
    const result = grammar.tokenizeLine(line, stack);
    stack = result.ruleStack;
    for (const { startIndex, endIndex, scopes } of result.tokens) {
      const text = line.slice(startIndex, endIndex);
      if (text.trim()) {
        tokens.push({ text, scope: scopes.at(-1).replace(/\.cpnet$/, "") });
      }
    }
  }
  return { tokens, isClosed: stack.depth === 1 };
}
