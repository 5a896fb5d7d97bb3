// The list of all problems, below the text.

import { StateEffect, StateField } from "@codemirror/state";
import { type EditorView, getPanel, keymap, type Panel, showPanel } from "@codemirror/view";

import { button, element, prose, replace } from "../../../vscode/webview/dom";
import type { Problem } from "../analysis/types";
import { followArrows } from "./arrows";
import { severitySign } from "./problem-card";
import { goToProblem } from "./problem-navigation";
import { problems, titleOf } from "./problems";

/** The list is drawn again at each keystroke. */
const MAX_ROWS = 100;

const setOpen = StateEffect.define<boolean>();

const isOpen = StateField.define<boolean>({
  create: () => false,
  update: (was, { effects }) => effects.find((effect) => effect.is(setOpen))?.value ?? was,
  provide: (field) => showPanel.from(field, (is) => (is ? panel : null)),
});

export const problemList = [
  isOpen,
  keymap.of([
    { key: "Mod-Shift-m", run: showProblemList },
    { key: "Escape", run: close },
  ]),
];

export function showProblemList(view: EditorView): boolean {
  view.dispatch({ effects: setOpen.of(true) });
  const shown = getPanel(view, panel)?.dom;
  (shown?.querySelector<HTMLElement>("li button") ?? shown)?.focus();
  return true;
}

function close(view: EditorView): boolean {
  if (!view.state.field(isOpen)) return false;
  view.dispatch({ effects: setOpen.of(false) });
  view.focus();
  return true;
}

function panel(view: EditorView): Panel {
  const [heading, list] = [element("h2"), element("ul")];
  const closer = button("Close", {}, () => close(view));
  const dom = element(
    "section",
    { class: "cm-problem-list", "aria-label": "Problems", tabindex: -1 },
    element("div", { class: "cm-heading" }, heading, closer),
    list,
  );
  dom.addEventListener("keydown", (event) => {
    if (event.key === "Escape") close(view);
    else followArrows(list, event);
  });

  const draw = () => {
    const all = view.state.field(problems);
    const focused = [...list.children].findIndex((it) => it.contains(document.activeElement));
    heading.textContent = summary(all.length);
    replace(list, ...all.slice(0, MAX_ROWS).map((problem) => row(view, problem)));
    if (focused >= 0) (list.children[focused]?.querySelector("button") ?? dom).focus();
  };
  draw();
  return {
    dom,
    update({ state, startState }) {
      if (state.field(problems) !== startState.field(problems)) draw();
    },
  };
}

function summary(count: number): string {
  if (count > MAX_ROWS) return `The first ${MAX_ROWS} of ${count.toLocaleString("en")} problems`;
  return count === 1 ? "1 problem" : `${count || "No"} problems`;
}

function row(view: EditorView, problem: Problem): HTMLElement {
  const made = button("", { class: "cm-row" }, () => {
    goToProblem(view, problem);
  });
  const place = element("small", {}, `(${problem.code}, line ${view.state.doc.lineAt(problem.from).number})`);
  made.append(severitySign(problem.severity), element("span", {}, ...prose(titleOf(problem)), " ", place));
  return element("li", {}, made);
}
