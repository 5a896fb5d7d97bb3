// One tooltip for all that is known of a place: its problems, and then its meaning or its result.

import { type EditorState, findClusterBreak } from "@codemirror/state";
import { EditorView, hoverTooltip, keymap, type Tooltip } from "@codemirror/view";

import { element } from "../../../vscode/webview/dom";
import type { Hover, Problem } from "../analysis/types";
import { hintAt, hintElementAt } from "./hints";
import { ask, command } from "./host";
import { markdown } from "./markdown";
import { notify } from "./notice";
import { showPopup } from "./popup";
import { problemCard } from "./problem-card";
import { problemsAt } from "./problems";

/** Which of the two characters at an offset is meant. */
type Side = -1 | 1;

const MAX_PROBLEMS = 5;

export const hover = [
  hoverTooltip((view, offset, side) => (heedsPointer(view) ? tooltipAt(view, offset, side) : null), { hideOnChange: true }),
  keymap.of([
    { key: "Mod-i", run: command(describeCursor) },
    { key: "Mod-k Mod-i", run: command(describeCursor) },
  ]),
  EditorView.domEventHandlers({ mousedown: describePressed }),
];

/** It moves the cursor itself: after a tap the browser would do so late, which would close the tooltip. */
function describePressed(event: MouseEvent, view: EditorView): boolean {
  const targets = canHover() ? ".cm-lens" : ".cm-lens, .cm-hint, .cm-squiggle";
  const pressed = event.target instanceof Element && event.button === 0 && event.target.closest(targets);
  if (!pressed) return false;
  const start = view.posAtDOM(pressed);
  view.dispatch({ selection: { anchor: pressed.matches(".cm-squiggle") ? view.posAtCoords(event, false) : start } });
  view.focus();
  void describe(view, start, 1);
  return true;
}

function canHover(): boolean {
  return !matchMedia("(pointer: coarse) and (hover: none)").matches;
}

/** A tap counts as a move of the mouse, and would cover a small screen with a tooltip each time. */
function heedsPointer(view: EditorView): boolean {
  return canHover() && !view.dom.querySelector(".cm-menu, dialog");
}

async function tooltipAt(view: EditorView, offset: number, side: Side): Promise<Tooltip | null> {
  const { doc } = view.state;
  const meaning = await meaningAt(view, offset, side);
  if (view.state.doc !== doc) return null;
  const here = problemsBeside(view.state, offset, side).slice(0, MAX_PROBLEMS);
  const ranges = meaning ? [...here, meaning] : here;
  if (ranges.length === 0) return null;
  return {
    // The tooltip stays only while all of it is true of the place under the pointer.
    pos: Math.max(...ranges.map((it) => it.from), doc.lineAt(offset).from),
    end: Math.min(...ranges.map((it) => it.to)),
    above: true,
    create() {
      const parts = [...here.map((it) => problemCard(view, it)), meaning && markdown(meaning.markdown)];
      // A result may have gone to the line below its statement.
      const hint = side > 0 ? hintElementAt(view, offset) : undefined;
      const getCoords = hint && (() => hint.getBoundingClientRect());
      return { dom: element("div", { class: "cm-hover" }, ...parts), getCoords };
    },
  };
}

async function meaningAt(view: EditorView, offset: number, side: Side): Promise<Hover | undefined> {
  const hint = side > 0 && hintAt(view.state, offset);
  if (hint) return { from: offset, to: offset, markdown: hint.tooltip };
  const line = view.state.doc.lineAt(offset);
  const start = side > 0 ? offset : line.from + findClusterBreak(line.text, offset - line.from, false);
  return ask(view, (analysis) => analysis.hover(start));
}

function problemsBeside(state: EditorState, offset: number, side: Side): Problem[] {
  const touching = problemsAt(state, { from: offset, to: offset });
  return touching.filter(({ from, to }) => from === to || (side > 0 ? offset < to : from < offset));
}

export function describeCursor(view: EditorView): Promise<void> {
  const { head } = view.state.selection.main;
  return describe(view, head, view.state.wordAt(head)?.to === head ? -1 : 1);
}

/** Opens the tooltip wherever the pointer is, and reads it out. */
export async function describe(view: EditorView, offset: number, side: Side): Promise<void> {
  const { doc, selection } = view.state;
  const tooltip = await tooltipAt(view, offset, side);
  if (view.state.doc !== doc || !view.state.selection.eq(selection)) return;
  if (!tooltip) {
    notify(view, "There is nothing to say about this place.");
    return;
  }
  const drawn = tooltip.create(view);
  const spoken = [...drawn.dom.querySelectorAll("p, pre, th, td, li:not(:has(p))")].map((it) => it.textContent);
  showPopup(view, { ...tooltip, create: () => drawn }, spoken.join("\n"));
}
