// Where a new line starts. It agrees with the formatter on the usual shapes of a rule.

import { type IndentContext, indentOnInput, indentService, indentUnit } from "@codemirror/language";
import { EditorState } from "@codemirror/state";
import { type EditorView, keymap } from "@codemirror/view";

import { proseIn } from "./highlighting";

/** How many characters are searched for the start of the statement. */
const REACH = 4000;

export const indentation = [
  indentUnit.of("    "),
  indentService.of(indentAt),
  indentOnInput(),
  EditorState.languageData.of(() => [{ indentOnInput: /^\s*[)\]}]$/ }]),
  keymap.of([{ key: "Enter", run: splitDocComment }]),
];

function indentAt(context: IndentContext, offset: number): number {
  const start = Math.max(0, offset - REACH);
  const code = codeBetween(context.state, start, offset);
  let depth = 0;
  let isInStatement = false;
  for (let index = code.length - 1; index >= 0 && !endsStatement(code, index); index--) {
    const character = code.charAt(index);
    isInStatement ||= /\S/.test(character);
    if (")]}".includes(character)) depth++;
    if ("([{".includes(character) && depth-- === 0) {
      const isClosing = /^\s*[)\]}]/.test(context.textAfterPos(offset));
      return context.lineIndent(start + index, -1) + (isClosing ? 0 : context.unit);
    }
  }
  return isInStatement ? context.unit : 0;
}

/** The text, with blanks for strings and comments. */
function codeBetween(state: EditorState, from: number, to: number): string {
  const units = state.sliceDoc(from, to).split("");
  for (const prose of proseIn(state, { from, to })) {
    units.fill(" ", Math.max(0, prose.from - from), Math.max(0, prose.to - from));
  }
  // A comment that was only just typed has no token yet.
  return units.join("").replace(/^ *(\/\/|%).*/gm, (comment) => " ".repeat(comment.length));
}

/** The dots of `1.5` and `1..5` do not. */
function endsStatement(code: string, index: number): boolean {
  return code[index] === "." && code[index - 1] !== "." && !/[\d.]/.test(code.charAt(index + 1));
}

function splitDocComment(view: EditorView): boolean {
  const { ranges, main } = view.state.selection;
  const line = view.state.doc.lineAt(main.from);
  const marker = /^\s*\/\/\//.exec(view.state.sliceDoc(line.from, main.from))?.[0];
  const rest = view.state.sliceDoc(main.from, line.to);
  if (ranges.length > 1 || !main.empty || !marker || !rest.trim()) return false;
  const split = view.state.replaceSelection(`\n${marker}${rest.startsWith(" ") ? "" : " "}`);
  view.dispatch(split, { scrollIntoView: true, userEvent: "input" });
  return true;
}
