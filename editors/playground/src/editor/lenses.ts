// The bound of each recursion, on a line above its first rule.

import { Decoration, EditorView } from "@codemirror/view";

import { resultField, ResultWidget } from "./results";

const shown = resultField((findings) => findings.lenses);

export const lenses = [
  shown,
  EditorView.decorations.compute([shown], (state) => {
    const widgets = state.field(shown).map(({ at, title, status }) => {
      const widget = new ResultWidget("lens", title, status);
      return Decoration.widget({ widget, block: true, side: -1 }).range(state.doc.lineAt(at).from);
    });
    return Decoration.set(widgets, true);
  }),
];
