// Snippets are held to what CodeMirror makes of them, and not to the text of the template.

import assert from "node:assert/strict";
import { test } from "node:test";
import { nextSnippetField, snippet } from "@codemirror/autocomplete";
import { EditorState, type Transaction } from "@codemirror/state";

import { toTemplate } from "../src/editor/snippet";

/** The text at each stop, with the selection between ‹ and ›. */
function stops(source: string): string[] {
  const editor = {
    state: EditorState.create(),
    dispatch(transaction: Transaction) {
      editor.state = transaction.state;
    },
  };
  snippet(toTemplate(source))(editor, null, 0, 0);
  const seen = [];
  do {
    const { state } = editor;
    const { from, to } = state.selection.main;
    seen.push(`${state.sliceDoc(0, from)}‹${state.sliceDoc(from, to)}›${state.sliceDoc(to)}`);
  } while (nextSnippetField({ state: editor.state, dispatch: (it) => { editor.dispatch(it); } }));
  return seen;
}

const CASES: [name: string, source: string, stops: string[]][] = [
  ["the last stop is the end", "Road(${1:from}, ${2:to})", ["Road(‹from›, to)", "Road(from, ‹to›)", "Road(from, to)‹›"]],
  ["$0 comes last", "min ${1:Y} { $0 | $2 }", ["min ‹Y› {  |  }", "min Y {  | ‹› }", "min Y { ‹› |  }"]],
  ["$0 alone", "pops $0.", ["pops ‹›."]],
  ["a stop with no placeholder", 'import "${1}".', ['import "‹›".', 'import "".‹›']],
  ["several lines", "s {\n    a = ${1:min(A, B)};\n}.", ["s {\n    a = ‹min(A, B)›;\n}.", "s {\n    a = min(A, B);\n}.‹›"]],
  ["escapes", String.raw`\$1 \${2:a\} \\ \\{ \\} \n`, [String.raw`$1 ${"$"}{2:a} \ \{ \} \n‹›`]],
  ["CodeMirror's own marks are text", "#{a} ${1:#}{b}", ["#{a} ‹#›{b}", "#{a} #{b}‹›"]],
  ["many braces", "{}{}{}$1.", ["{}{}{}‹›.", "{}{}{}.‹›"]],
  ["braces in a placeholder", "f(${1:{a\\}})", ["f({a}‹›)", "f({a})‹›"]],
  ["astral letters", "𝒟(${1:𝒳é})", ["𝒟(‹𝒳é›)", "𝒟(𝒳é)‹›"]],
];

for (const [name, source, expected] of CASES) {
  test(`snippet: ${name}`, () => {
    assert.deepEqual(stops(source), expected);
  });
}
