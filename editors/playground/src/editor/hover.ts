// One tooltip for all that is known of a place: its problems, and then its meaning or its result.

import { type EditorState, findClusterBreak, type Transaction } from "@codemirror/state";
import {
  activateHover,
  closeHoverTooltips,
  EditorView,
  hasHoverTooltips,
  hoverTooltip,
  keymap,
  type Tooltip,
} from "@codemirror/view";

import { element } from "../../../vscode/webview/dom";
import type { Hover, Problem } from "../analysis/types";
import { hintAt } from "./hints";
import { ask, command } from "./host";
import { markdown } from "./markdown";
import { notify } from "./notice";
import { problemCard } from "./problem-card";
import { problems, problemsAt } from "./problems";
import { select } from "./select";

/** Which of the two characters at an offset is meant. */
type Side = -1 | 1;

const MAX_PROBLEMS = 5;

export const hover = [
  hoverTooltip(tooltipAt, { hideOnChange: true }),
  keymap.of([
    { key: "Mod-i", run: command(describeCursor) },
    { key: "Mod-k Mod-i", run: command(describeCursor) },
    { key: "Escape", run: close },
  ]),
  EditorView.domEventHandlers({
    // A finger cannot hover.
    click({ target }, view) {
      const result = target instanceof Element && target.closest(".cm-hint, .cm-lens");
      if (result) pin(view, view.posAtDOM(result), 1);
    },
    blur({ relatedTarget }, view) {
      if (!(relatedTarget instanceof Node && view.dom.contains(relatedTarget))) close(view);
    },
  }),
];

async function tooltipAt(view: EditorView, offset: number, side: Side): Promise<Tooltip | null> {
  const meaning = await meaningAt(view, offset, side);
  const here = problemsBeside(view.state, offset, side).slice(0, MAX_PROBLEMS);
  const ranges = meaning ? [...here, meaning] : here;
  if (ranges.length === 0) return null;
  return {
    // The tooltip stays only while all of it is true of the place under the pointer.
    pos: Math.max(...ranges.map((it) => it.from), view.state.doc.lineAt(offset).from),
    end: Math.min(...ranges.map((it) => it.to)),
    above: true,
    create() {
      const parts = [...here.map((it) => problemCard(view, it)), meaning && markdown(meaning.markdown)];
      return { dom: element("div", { class: "cm-hover" }, ...parts) };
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

/** Opens the tooltip until the cursor moves, wherever the pointer goes. */
function pin(view: EditorView, offset: number, side: Side): void {
  view.dispatch({ effects: closeHoverTooltips });
  activateHover(view, offset, side, { until: (transaction: Transaction) => transaction.selection !== undefined });
}

function close(view: EditorView): boolean {
  if (!hasHoverTooltips(view.state)) return false;
  view.dispatch({ effects: closeHoverTooltips });
  return true;
}

export async function describeCursor(view: EditorView): Promise<void> {
  const { state } = view;
  const { head } = state.selection.main;
  const side = state.wordAt(head)?.to === head && !hintAt(state, head) ? -1 : 1;
  const meaning = await meaningAt(view, head, side);
  if (view.state.doc !== state.doc || view.state.selection.main.head !== head) return;
  const words = problemsBeside(view.state, head, side).map(spoken);
  if (meaning) words.push(...[...markdown(meaning.markdown).children].map((block) => block.textContent));
  if (words.length === 0) {
    notify(view, "Nothing is known of this place.");
    return;
  }
  view.dispatch({ effects: EditorView.announce.of(words.join("\n")) });
  pin(view, head, side);
}

function spoken({ severity, message }: Problem): string {
  return `${severity}: ${message.replaceAll("`", "")}`;
}

export function goToProblem(view: EditorView, problem: Problem): void {
  select(view, { from: problem.from, to: problem.from });
  view.dispatch({ effects: EditorView.announce.of(spoken(problem)) });
  pin(view, problem.from, 1);
}

export function goToNextProblem(view: EditorView): boolean {
  const all = view.state.field(problems);
  return goToAny(view, all.find((it) => it.from > view.state.selection.main.head) ?? all[0]);
}

export function goToPreviousProblem(view: EditorView): boolean {
  const all = view.state.field(problems);
  return goToAny(view, all.findLast((it) => it.from < view.state.selection.main.head) ?? all.at(-1));
}

function goToAny(view: EditorView, problem: Problem | undefined): boolean {
  if (problem) goToProblem(view, problem);
  else notify(view, "There are no problems.");
  return true;
}
