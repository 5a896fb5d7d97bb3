// Highlights a program with the TextMate grammar that the editors use.

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

import { REPOSITORY } from "../folders";
import { escapeHtml } from "./markdown";

const GRAMMAR = join(REPOSITORY, "syntax", "datalogo.tmLanguage.json");

/** The start of a scope, and its class in manual.css. */
const CLASSES = [
  ["comment", "comment"],
  ["keyword.control", "keyword"],
  ["entity", "relation"],
  ["variable.other.readwrite", "variable"],
  ["support.type", "space"],
  ["string", "text"],
  ["constant", "value"],
  ["support.constant", "value"],
] as const;

await oniguruma.loadWASM(readFileSync(createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm")));
const registry = new textmate.Registry({ onigLib: Promise.resolve(oniguruma), loadGrammar: () => Promise.resolve(null) });
const grammar = await registry.addGrammar(textmate.parseRawGrammar(readFileSync(GRAMMAR, "utf8"), GRAMMAR));

/** The HTML of each line. */
export function highlight(program: string): string[] {
  let state = textmate.INITIAL;
  return program.split("\n").map((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens.map(({ startIndex, endIndex, scopes }) => span(line.slice(startIndex, endIndex), scopes)).join("");
  });
}

function span(text: string, scopes: string[]): string {
  const kind = CLASSES.find(([start]) => scopes.some((it) => it.startsWith(start)))?.[1];
  return kind === undefined ? escapeHtml(text) : `<span class="dlo-${kind}">${escapeHtml(text)}</span>`;
}
