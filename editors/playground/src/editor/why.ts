// Asks how the tuple at the cursor got its value.

import { type EditorView, keymap } from "@codemirror/view";

import { ask, command, hostOf } from "./host";
import { notify } from "./notice";

export const why = keymap.of([{ key: "Mod-Shift-Enter", run: command(askWhy) }]);

async function askWhy(view: EditorView): Promise<void> {
  const atom = await ask(view, (analysis) => analysis.atomAt(view.state.selection.main.head));
  if (atom) hostOf(view.state).listeners.onWhy(atom);
  else notify(view, "To ask why, put the cursor on an atom that has no variables.");
}
