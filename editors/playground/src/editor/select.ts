import { EditorView } from "@codemirror/view";

import type { Range } from "../analysis/types";

/** Takes the user to a range, with the cursor at its start. */
export function select(view: EditorView, { from, to }: Range): void {
  view.dispatch({ selection: { anchor: to, head: from }, effects: EditorView.scrollIntoView(from, { yMargin: 48 }) });
  view.focus();
}
