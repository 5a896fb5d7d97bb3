// A tooltip that a command opens. There is one at most, and it closes when the text changes or the cursor moves.

import { StateEffect, StateField } from "@codemirror/state";
import { closeHoverTooltips, EditorView, hasHoverTooltips, keymap, showTooltip, type Tooltip } from "@codemirror/view";

const setPopup = StateEffect.define<Tooltip | null>();

const popup = StateField.define<Tooltip | null>({
  create: () => null,
  update(shown, { effects, docChanged, selection }) {
    const set = effects.find((effect) => effect.is(setPopup));
    if (set) return set.value;
    return docChanged || selection ? null : shown;
  },
  provide: (field) => showTooltip.from(field),
});

export const popups = [
  popup,
  keymap.of([{ key: "Escape", run: closeAll }]),
  // It makes way for the mouse's tooltip, which would overlap it.
  EditorView.updateListener.of(({ view, state }) => {
    const shown = state.field(popup);
    if (shown && hasHoverTooltips(state)) closePopup(view, shown);
  }),
  EditorView.domEventHandlers({
    blur({ relatedTarget }, view) {
      if (!(relatedTarget instanceof Node && view.dom.contains(relatedTarget))) closeAll(view);
    },
  }),
];

export function showPopup(view: EditorView, tooltip: Tooltip, spoken?: string): void {
  const effects: StateEffect<unknown>[] = [setPopup.of(tooltip), closeHoverTooltips, EditorView.scrollIntoView(tooltip.pos)];
  if (spoken) effects.push(EditorView.announce.of(spoken));
  view.dispatch({ effects });
}

/** Does nothing if another has taken its place. */
export function closePopup(view: EditorView, tooltip: Tooltip): void {
  if (view.state.field(popup) === tooltip) view.dispatch({ effects: setPopup.of(null) });
}

/** Closes the mouse's tooltip too, and tells whether anything was open. */
export function closeAll(view: EditorView): boolean {
  if (!view.state.field(popup) && !hasHoverTooltips(view.state)) return false;
  view.dispatch({ effects: [setPopup.of(null), closeHoverTooltips] });
  return true;
}
