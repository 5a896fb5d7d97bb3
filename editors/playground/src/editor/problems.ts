// The errors, warnings and notes. Their places follow each edit until the next ones come.

import { type ChangeDesc, type EditorState, StateField } from "@codemirror/state";

import type { Problem, Range } from "../analysis/types";
import { findingsIn } from "./host";

/** The gravest comes first. */
export const SEVERITIES = ["error", "warning", "note"] as const;

/** In the order of the text. */
export const problems = StateField.define<readonly Problem[]>({
  create: () => [],
  update(old, transaction) {
    const { changes, docChanged } = transaction;
    const fresh = findingsIn(transaction).problems;
    if (fresh) return fresh.toSorted((a, b) => a.from - b.from);
    if (!docChanged) return old;
    return old.filter((it) => changes.touchesRange(it.from, it.to) !== "cover").map((it) => moved(it, changes));
  },
});

function moved(problem: Problem, changes: ChangeDesc): Problem {
  const move = (range: Range): Range => {
    const from = changes.mapPos(range.from, 1);
    return { from, to: Math.max(from, changes.mapPos(range.to, -1)) };
  };
  const related = problem.related.map((place) => ({ ...place, range: place.range && move(place.range) }));
  return { ...problem, ...move(problem), related };
}

/** Those that touch a range, the gravest first. */
export function problemsAt(state: EditorState, { from, to }: Range): Problem[] {
  const touching = state.field(problems).filter((it) => it.from <= to && from <= it.to);
  return touching.sort((a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity));
}

export function titleOf(problem: Problem): string {
  return problem.message.split("\n", 1).join("");
}
