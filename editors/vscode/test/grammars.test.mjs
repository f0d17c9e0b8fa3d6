// Runs the TextMate grammars with VS Code's own engine.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import { URL } from "node:url";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

const read = (path) => readFile(new URL(`../${path}`, import.meta.url));

await oniguruma.loadWASM(await read("node_modules/vscode-oniguruma/release/onig.wasm"));
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async (scope) => JSON.parse(await read(`syntaxes/${scope.split(".")[1]}.json`)),
});

/** Each token that has a scope, as `TEXT:kind`. */
async function colours(language, text) {
  const grammar = await registry.loadGrammar(`source.${language}`);
  const shown = [];
  let state = textmate.INITIAL;
  for (const line of text.split("\n")) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    for (const { startIndex, endIndex, scopes } of tokens) {
      const kind = scopes.at(-1).split(".")[0];
      if (kind !== "source" && kind !== "meta") shown.push(`${line.slice(startIndex, endIndex)}:${kind}`);
    }
  }
  return shown.join(" ");
}

const CASES = [
  [
    "omgrofl",
    "#!esoc\n4 LOL iz 2 2 4 W00Tx\nROFL rofl2",
    "#!esoc:comment 4:keyword LOL:variable iz:keyword 2:constant 2:keyword 4:constant W00Tx:comment ROFL:keyword",
  ],
  ["lolz-readable", '(if (% if -2) "a;") ; b', 'if:keyword %:keyword if:variable -2:constant ":string a;:string ":string ; b:comment'],
  [
    "ztoalc-readable",
    "don't:\ngoto don't unless '#' # c",
    "don't:entity goto:keyword don't:entity unless:keyword '#':string # c:comment",
  ],
  ["lolz", "loz PRINT", "lo:constant z:keyword PRINT:comment"],
  [
    "ztoalc",
    "8\nsome prose\nprint[0] += -1\njump if input",
    "8:constant some prose:comment print:variable 0:constant +=:keyword -1:constant jump:keyword if:keyword input:keyword",
  ],
  [
    "rilolcode",
    "#--- a\nIF ---# SET PRINTé TO f(1.5j) P.S.: IF",
    "#---:comment  a:comment IF :comment ---#:comment SET:keyword PRINTé:variable TO:keyword f:entity 1.5j:constant P.S.: IF:comment",
  ],
  [
    "rilolcode",
    'f"{{{ {1: x}[1] }\\"" "open\nNIL',
    'f":string {{:constant 1:constant x:variable 1:constant \\":constant ":string ":string open:string NIL:constant',
  ],
];

for (const [language, text, expected] of CASES) {
  test(`${language}: ${JSON.stringify(text)}`, async () => {
    assert.equal(await colours(language, text), expected);
  });
}
