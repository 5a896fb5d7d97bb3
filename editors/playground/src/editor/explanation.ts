// The page of a diagnostic's code, in a dialog.

import type { EditorView } from "@codemirror/view";

import { button, element } from "../../../vscode/webview/dom";
import { hostOf } from "./host";
import { markdown } from "./markdown";
import { notify } from "./notice";

export async function explain(view: EditorView, code: string): Promise<void> {
  const page = await hostOf(view.state).analysis.explain(code);
  if (page === undefined) {
    notify(view, "This problem has no page.");
    return;
  }
  const close = () => {
    dialog.close();
  };
  const dialog = element(
    "dialog",
    { class: "cm-explanation", "aria-label": code, closedby: "any" },
    element("div", { class: "cm-heading" }, element("h2", {}, code), button("Close", {}, close)),
    element("div", { class: "cm-explanation-page", tabindex: 0, autofocus: "" }, markdown(page)),
  );
  dialog.addEventListener("close", () => {
    dialog.remove();
    view.focus();
  });
  view.dom.appendChild(dialog).showModal();
}
