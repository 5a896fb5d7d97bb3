// A few words at the cursor, for a command that would otherwise seem to do nothing.

import type { EditorView } from "@codemirror/view";

import { element } from "../../../vscode/webview/dom";
import { closePopup, showPopup } from "./popup";

const DURATION_MS = 3000;

export function notify(view: EditorView, message: string): void {
  const dom = element("div", { class: "cm-notice" }, message);
  const tooltip = { pos: view.state.selection.main.head, above: true, create: () => ({ dom }) };
  showPopup(view, tooltip, message);
  setTimeout(closePopup, DURATION_MS, view, tooltip);
}
