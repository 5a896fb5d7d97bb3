// Colours, from the analysis's tokens. They follow each edit until the next tokens come.

import { type EditorState, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";

import type { Range, TokenKind } from "../analysis/types";
import { findingsIn } from "./host";

/** Text in which brackets and full stops mean nothing. */
type Prose = "string" | "comment";

const marks = new Map<TokenKind, Decoration>();

function markOf(kind: TokenKind): Decoration {
  // What is typed at the end of a word most likely belongs to it.
  const inclusiveEnd = kind !== "string" && kind !== "operator";
  const mark = marks.get(kind) ?? Decoration.mark({ class: `token-${kind}`, inclusiveEnd });
  marks.set(kind, mark);
  return mark;
}

export const highlighting = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(old, transaction) {
    const { tokens } = findingsIn(transaction);
    if (!tokens) return old.map(transaction.changes);
    return Decoration.set(tokens.map(({ kind, from, to }) => markOf(kind).range(from, to)));
  },
  provide: (field) => EditorView.decorations.from(field),
});

/** The strings and comments that touch a range. */
export function proseIn(state: EditorState, range: Range): (Range & { kind: Prose })[] {
  const prose: (Range & { kind: Prose })[] = [];
  state.field(highlighting).between(range.from, range.to, (from, to, mark) => {
    const kind = (["string", "comment"] as const).find((it) => markOf(it) === mark);
    // No token holds a line break, but one may have grown over it since the last tokens came.
    if (kind) prose.push({ kind, from, to: Math.min(to, state.doc.lineAt(from).to) });
  });
  return prose;
}

/** What a character that is typed at an offset would be part of. */
export function proseAt(state: EditorState, offset: number): Prose | undefined {
  const around = proseIn(state, { from: offset, to: offset });
  return around.find(({ kind, from, to }) => from < offset && (kind === "comment" ? offset <= to : offset < to))?.kind;
}
