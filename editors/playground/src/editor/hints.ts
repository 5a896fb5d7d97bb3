// The results, at the ends of their statements.

import type { EditorState } from "@codemirror/state";
import { Decoration, EditorView } from "@codemirror/view";

import type { Hint } from "../analysis/types";
import { resultField, ResultWidget } from "./results";

const shown = resultField((findings) => findings.hints);

export const hints = [
  shown,
  EditorView.decorations.compute([shown], (state) => {
    const widgets = state.field(shown).map(({ at, label, status }) => {
      return Decoration.widget({ widget: new ResultWidget("hint", label, status), side: 1 }).range(at);
    });
    return Decoration.set(widgets, true);
  }),
];

export function hintAt(state: EditorState, offset: number): Hint | undefined {
  return state.field(shown).find((it) => it.at === offset && it.status === "current");
}

export function hintElementAt(view: EditorView, offset: number): Element | undefined {
  return [...view.contentDOM.querySelectorAll(".cm-hint[data-status=current]")].find((it) => view.posAtDOM(it) === offset);
}
