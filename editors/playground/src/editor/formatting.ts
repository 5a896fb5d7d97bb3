// Formatting. Its edits touch only white space, so the cursor stays by its word.

import { isolateHistory } from "@codemirror/commands";
import { EditorView, keymap } from "@codemirror/view";

import { ask, command } from "./host";
import { notify } from "./notice";

export const formatting = keymap.of([
  { key: "Shift-Alt-f", run: command(format) },
  // macOS reports the character that these keys would type.
  { mac: "Alt-Ï", run: command(format) },
]);

export async function format(view: EditorView): Promise<void> {
  const edits = await ask(view, (analysis) => analysis.format());
  if (!edits) return;
  if (edits.length === 0) {
    notify(view, "There is nothing to format.");
    return;
  }
  const changes = view.state.changes(edits);
  const isBeforeWord = /\S/.test(view.state.sliceDoc(view.state.selection.main.head).charAt(0));
  view.dispatch({
    changes,
    selection: view.state.selection.map(changes, isBeforeWord ? 1 : -1),
    scrollIntoView: true,
    annotations: isolateHistory.of("full"),
    effects: EditorView.announce.of("Formatted."),
  });
}
