// A few words at the cursor, for a command that would otherwise seem to do nothing.

import { StateEffect, StateField } from "@codemirror/state";
import { EditorView, keymap, showTooltip, type Tooltip } from "@codemirror/view";

import { element } from "../../../vscode/webview/dom";

const DURATION_MS = 3000;

const setNotice = StateEffect.define<Tooltip | null>();

const notice = StateField.define<Tooltip | null>({
  create: () => null,
  update(shown, { effects, docChanged, selection }) {
    const set = effects.find((effect) => effect.is(setNotice));
    if (set) return set.value;
    return docChanged || selection ? null : shown;
  },
  provide: (field) => showTooltip.from(field),
});

export const notices = [notice, keymap.of([{ key: "Escape", run: dismiss }])];

export function notify(view: EditorView, message: string): void {
  const pos = view.state.selection.main.head;
  const tooltip = { pos, above: true, create: () => ({ dom: element("div", { class: "cm-notice" }, message) }) };
  view.dispatch({ effects: [setNotice.of(tooltip), EditorView.announce.of(message), EditorView.scrollIntoView(pos)] });
  setTimeout(() => {
    if (view.state.field(notice) === tooltip) dismiss(view);
  }, DURATION_MS);
}

function dismiss(view: EditorView): boolean {
  if (!view.state.field(notice)) return false;
  view.dispatch({ effects: setNotice.of(null) });
  return true;
}
