// Takes the cursor to a problem, and opens its tooltip.

import { type EditorView, keymap } from "@codemirror/view";

import type { Problem } from "../analysis/types";
import { describe } from "./hover";
import { notify } from "./notice";
import { problems } from "./problems";
import { select } from "./select";

export const problemNavigation = keymap.of([{ key: "F8", run: goToNextProblem, shift: goToPreviousProblem }]);

export function goToProblem(view: EditorView, { from }: Problem): void {
  select(view, { from, to: from });
  void describe(view, from, 1);
}

export function goToNextProblem(view: EditorView): boolean {
  const all = view.state.field(problems);
  return goToAny(view, all.find((it) => it.from > view.state.selection.main.head) ?? all[0]);
}

function goToPreviousProblem(view: EditorView): boolean {
  const all = view.state.field(problems);
  return goToAny(view, all.findLast((it) => it.from < view.state.selection.main.head) ?? all.at(-1));
}

function goToAny(view: EditorView, problem: Problem | undefined): boolean {
  if (problem) goToProblem(view, problem);
  else notify(view, "There are no problems.");
  return true;
}
