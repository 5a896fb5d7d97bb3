// Signature help: the columns of the atom that is being typed, with the present one marked.

import { StateEffect, StateField } from "@codemirror/state";
import { EditorView, keymap, showTooltip, type Tooltip, type ViewUpdate } from "@codemirror/view";

import { element } from "../../../vscode/webview/dom";
import type { Signature } from "../analysis/types";
import { ask, command } from "./host";

const setHelp = StateEffect.define<Tooltip | null>();

/** While help is wanted, `tooltip` is the latest answer, if one has come. */
const help = StateField.define<{ tooltip: Tooltip | null } | null>({
  create: () => null,
  update(shown, transaction) {
    const { effects, changes, docChanged, newDoc, newSelection } = transaction;
    const set = effects.find((effect) => effect.is(setHelp));
    if (set) return set.value && { tooltip: set.value };
    if (shown?.tooltip && docChanged) return { tooltip: { ...shown.tooltip, pos: changes.mapPos(shown.tooltip.pos) } };
    if (shown || !transaction.isUserEvent("input")) return shown;
    const { from } = newSelection.main;
    return /[(,]/.test(newDoc.sliceString(Math.max(0, from - 1), from)) ? { tooltip: null } : null;
  },
  provide: (field) => showTooltip.from(field, (shown) => shown?.tooltip ?? null),
});

export const signatureHelp = [
  help,
  EditorView.updateListener.of(follow),
  EditorView.domEventHandlers({ blur: (_, view) => void close(view) }),
  keymap.of([
    { key: "Mod-Shift-Space", run: command(refresh) },
    { key: "Escape", run: close },
  ]),
];

function follow({ view, state, docChanged, selectionSet }: ViewUpdate): void {
  if (state.field(help) && (docChanged || selectionSet)) void refresh(view);
}

async function refresh(view: EditorView): Promise<void> {
  const { state } = view;
  const { head } = state.selection.main;
  const signature = await ask(view, (analysis) => analysis.signature(head));
  const wasClosed = state.field(help) && !view.state.field(help);
  if (wasClosed || view.state.doc !== state.doc || view.state.selection.main.head !== head) return;
  view.dispatch({ effects: setHelp.of(signature ? tooltip(view, signature) : null) });
}

function tooltip(view: EditorView, { label, parameters, active }: Signature): Tooltip {
  const { from, to } = parameters[active] ?? { from: 0, to: 0 };
  const parts = [label.slice(0, from), element("strong", {}, label.slice(from, to)), label.slice(to)];
  const dom = element("div", { class: "cm-signature", role: "status" }, ...parts);
  // It stands over the atom's name where that can be found, so that it keeps still while the user types.
  const { head } = view.state.selection.main;
  const line = view.state.doc.lineAt(head);
  const start = view.state.sliceDoc(line.from, head).lastIndexOf(label.slice(0, label.indexOf("(") + 1));
  return { pos: start < 0 ? head : line.from + start, above: true, create: () => ({ dom }) };
}

function close(view: EditorView): boolean {
  const shown = view.state.field(help);
  if (shown) view.dispatch({ effects: setHelp.of(null) });
  return Boolean(shown?.tooltip);
}
