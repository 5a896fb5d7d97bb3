import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { loadWASM, OnigScanner, OnigString } from "vscode-oniguruma";
import { INITIAL, parseRawGrammar, Registry } from "vscode-textmate";

const ROOT = join(__dirname, "../../..");
const [PROGRAM, MARKDOWN, INJECTION] = ["source.datalogo", "text.html.markdown", "markdown.datalogo.codeblock"];
const SOURCES: Record<string, string> = {
  [PROGRAM]: readFileSync(join(ROOT, "syntax/datalogo.tmLanguage.json"), "utf8"),
  [INJECTION]: readFileSync(join(ROOT, "syntax/markdown.tmLanguage.json"), "utf8"),
  [MARKDOWN]: JSON.stringify({ scopeName: MARKDOWN, patterns: [] }),
};

const registry = new Registry({
  onigLib: loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"))).then(() => ({
    createOnigScanner: (patterns) => new OnigScanner(patterns),
    createOnigString: (text) => new OnigString(text),
  })),
  loadGrammar: (scope) => Promise.resolve(parseRawGrammar(SOURCES[scope] ?? "", "grammar.json")),
  getInjections: (scope) => (scope === MARKDOWN ? [INJECTION] : []),
});

async function tokenize(text: string, scope = PROGRAM) {
  const grammar = await registry.loadGrammar(scope);
  assert.ok(grammar);
  let state = INITIAL;
  const tokens = text.split("\n").flatMap((line) => {
    const result = grammar.tokenizeLine(line, state);
    state = result.ruleStack;
    return result.tokens.map((it) => ({ text: line.slice(it.startIndex, it.endIndex), scope: it.scopes.at(-1) ?? "" }));
  });
  return { tokens, depth: state.depth };
}

/** The tokens of a kind, with spaces between them. */
async function pick(kind: RegExp, text: string, scope = PROGRAM): Promise<string> {
  const { tokens } = await tokenize(text, scope);
  return tokens.flatMap((token) => (kind.test(token.scope) ? token.text : [])).join(" ");
}

const [KEYWORD, RELATION, VARIABLE] = [/^keyword\.control\.(?!rule)/, /^entity/, /readwrite/];

const CASES: [kind: RegExp, text: string, expected: string][] = [
  [KEYWORD, 'pops trop. import "a.dlo". semantics well_founded. expect not x.', "pops import semantics expect not"],
  [KEYWORD, "numbers float. numbers(1). numbers = 2. numbers :- x.", "numbers"],
  [KEYWORD, 'rel R(from, value): trop from "r.csv" value from\n  with header within 1e-9 acyclic.', "rel from value with header within acyclic"],
  [KEYWORD, 'rel R(skip, table) from "r.txt" separator ";" columns 3, 5 value table skip 2.', "rel from separator columns value skip"],
  [KEYWORD, "rel(X). pops = 1. import :- a. expect(a). expect (X) :- b(X). relation(a).", ""],
  [KEYWORD, "p(X) :- in(X), not in(X) or Colour(not), sum(X), case(X), order(X).", "not or"],
  [KEYWORD, "p(I) :- I in 1..9 and I mod 2 = 0\n  or not(q(I)).", "in and mod or not"],
  [KEYWORD, "p :- sum Y { a }, ∀ Y { b }, case { else = X: 1; else: 2 }.", "sum ∀ case else"],
  [RELATION, "rel Road(a). Dist (X) :- path(X, y). x :- 1.", "Road Dist path x"],
  [RELATION, "rel Road(from, to\nDist(X) :- a.\npops trop\nNext(X).", "Road Dist Next"],
  [VARIABLE, "P(X, _, _y, Étape, Ω, ǅ, é, ω, 東京, aB).", "X _ _y Étape Ω ǅ"],
  [/^support\.type/, "rel R(zip: text): product(trop_p(2), subsets(a, b)) value km.", "text product trop_p subsets"],
  [/^constant\.numeric/, "A(x1) = 1.5. B = 2.5E3. C :- I in 1..9.", "1.5 2.5E3 1 9"],
  [/^constant\.language/, "a :- inf + ⊥ + top(X) + topmost.", "inf ⊥"],
  [/^comment/, 'a("%"). % b\n/// c\nd. /* e */ f. // g', "% b /// c /*  e  */ // g"],
  [/escape/, 'rel R from "data\\roads.csv". a("\\u{e9}\\n").', "\\u{e9} \\n"],
  [/^invalid/, 'import "a\\q". a("\\w").', "\\w"],
  [VARIABLE, 'a("open\nb(X).', "X"],
];

for (const [kind, text, expected] of CASES) {
  test(`highlights ${JSON.stringify(text)}`, async () => {
    assert.equal(await pick(kind, text), expected);
  });
}

test("highlights Markdown fences of this language, and nothing after them", async () => {
  const fences = ["```datalogo\npops trop.\nA(X). /* open\n```", "B(X)", "~~~~ DLO\n\nC(X).\n~~~~", "```dlox\nD(X).\n```"];
  assert.equal(await pick(RELATION, fences.join("\n"), MARKDOWN), "A C");
  assert.equal(await pick(KEYWORD, fences.join("\n"), MARKDOWN), "pops");
});

test("leaves no word of an example without a scope, and no statement open", async () => {
  const names = readdirSync(join(ROOT, "examples"), { recursive: true, encoding: "utf8" });
  for (const name of names.filter((file) => file.endsWith(".dlo"))) {
    const { tokens, depth } = await tokenize(readFileSync(join(ROOT, "examples", name), "utf8"));
    const plain = tokens.filter((token) => token.scope === PROGRAM && /\w/.test(token.text));
    assert.deepEqual({ name, plain, depth }, { name, plain: [], depth: 1 });
  }
});
