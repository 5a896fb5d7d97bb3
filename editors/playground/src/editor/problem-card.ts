// All about one problem, for a tooltip.

import type { EditorView } from "@codemirror/view";

import { button, element, prose } from "../../../vscode/webview/dom";
import type { Problem } from "../analysis/types";
import { explain } from "./explanation";
import { fixesAt } from "./fixes";
import { closeAll } from "./popup";
import { titleOf } from "./problems";
import { select } from "./select";

/** Each severity has a shape as well as a colour. */
export function severitySign(severity: Problem["severity"]): HTMLElement {
  return element("span", { class: `cm-sign cm-${severity}`, role: "img", "aria-label": severity });
}

export function problemCard(view: EditorView, problem: Problem): HTMLElement {
  const { code, message, related, severity } = problem;
  const remarks = message.split("\n").slice(1);
  const buttons = element("div", { class: "cm-problem-buttons" });
  void offerFixes(view, problem, buttons);
  const codeButton = button(code, { class: "cm-link", "aria-label": `Explain ${code}`, title: `Explain ${code}` }, () => {
    closeAll(view);
    void explain(view, code);
  });
  return element(
    "div",
    { class: "cm-problem" },
    element("p", { class: "cm-problem-title" }, severitySign(severity), ...prose(titleOf(problem)), " ", codeButton),
    buttons,
    ...related.map((place) => relatedPlace(view, place)),
    ...remarks.map((remark) => element("p", { class: "cm-problem-remark" }, ...prose(remark))),
  );
}

function relatedPlace(view: EditorView, { message, line, range, file }: Problem["related"][number]): HTMLElement {
  const name = file ? `${file}:${line}` : `Line ${line}`;
  const link =
    range &&
    button(name, { class: "cm-link" }, () => {
      select(view, range);
    });
  return element("p", { class: "cm-problem-remark" }, link ?? name, ": ", ...prose(message));
}

async function offerFixes(view: EditorView, problem: Problem, parent: HTMLElement): Promise<void> {
  for (const { problem: mended, title, run } of await fixesAt(view, problem)) {
    if (mended?.code !== problem.code || mended.from !== problem.from || mended.to !== problem.to) continue;
    parent.appendChild(button("", { class: "cm-fix" }, run)).append(element("span", {}, ...prose(title)));
  }
}
