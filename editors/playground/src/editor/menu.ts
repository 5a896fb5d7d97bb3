// A menu at the cursor. It takes the focus, and closes when that leaves.

import type { EditorView, Tooltip, TooltipView } from "@codemirror/view";

import { button, element, prose } from "../../../vscode/webview/dom";
import { followArrows } from "./arrows";
import { closePopup, showPopup } from "./popup";

export interface Entry {
  /** Code stands in backticks. */
  title: string;
  run: () => void;
}

/** A line parts each group from the next. */
export function showMenu(view: EditorView, label: string, groups: Entry[][]): void {
  const tooltip: Tooltip = { pos: view.state.selection.main.head, create: () => draw(view, tooltip, label, groups) };
  showPopup(view, tooltip);
}

function draw(view: EditorView, tooltip: Tooltip, label: string, groups: Entry[][]): TooltipView {
  const close = () => {
    closePopup(view, tooltip);
  };
  const leave = () => {
    view.focus();
    close();
  };
  const item = ({ title, run }: Entry) => {
    const made = button("", { class: "cm-row", role: "menuitem", tabindex: -1 }, () => {
      leave();
      run();
    });
    made.append(element("span", {}, ...prose(title)));
    return made;
  };
  const drawn = groups.filter((it) => it.length > 0).map((it) => element("div", { role: "group" }, ...it.map(item)));
  // Safari does not focus a button that is clicked, so the menu itself must be able to hold the focus.
  const dom = element("div", { class: "cm-menu", role: "menu", "aria-label": label, tabindex: -1 }, ...drawn);
  dom.addEventListener("keydown", (event) => {
    followArrows(dom, event);
    if (event.key !== "Escape" && event.key !== "Tab") return;
    event.preventDefault();
    leave();
  });
  dom.addEventListener("focusout", ({ relatedTarget }) => {
    // The editor may be in the midst of an update, which allows no other.
    if (!(relatedTarget instanceof Node && dom.contains(relatedTarget))) queueMicrotask(close);
  });
  return { dom, mount: () => dom.querySelector("button")?.focus({ preventScroll: true }) };
}
