// Go to definition.

import { EditorView, keymap } from "@codemirror/view";

import { ask, command } from "./host";
import { notify } from "./notice";
import { select } from "./select";

export const definition = [
  keymap.of([{ key: "F12", run: command(goToDefinition) }]),
  EditorView.domEventHandlers({
    click(event, view) {
      if ((event.ctrlKey || event.metaKey) && view.state.selection.main.empty) void goToDefinition(view);
    },
  }),
];

async function goToDefinition(view: EditorView): Promise<void> {
  const range = await ask(view, (analysis) => analysis.definition(view.state.selection.main.head));
  if (range) select(view, range);
  else notify(view, "No definition was found in this program.");
}
