// The page's own keys, and the list of all.

import { ask } from "./dialog";
import { element } from "./dom";

const MODIFIER = /Mac|iPhone|iPad/.test(navigator.userAgent) ? "⌘" : "Ctrl";

const KEYS = [
  [`${MODIFIER} Enter`, "Evaluate"],
  [`${MODIFIER} Shift Enter`, "Ask why of the atom at the cursor"],
  ["F6", "Go to the results, or back to the editor"],
  ["Tab", "Go to the next control, from the editor too"],
  [`${MODIFIER} I`, "Show the hover, with the bound"],
  ["Ctrl Space", "Complete"],
  ["F8", "Go to the next problem"],
  [`${MODIFIER} .`, "Show fixes"],
  ["Shift Alt F", "Format"],
  ["F12", "Go to the definition"],
  [`${MODIFIER} F`, "Find and replace"],
  ["Enter", "In the results, ask why of the selected row"],
] as const;

export function listenForKeys(view: Window, actions: Record<"evaluate" | "switchPane" | "save", () => void>): void {
  view.addEventListener("keydown", (event) => {
    if (event.defaultPrevented || event.altKey || event.shiftKey || document.querySelector("dialog")) return;
    const isModified = event.ctrlKey || event.metaKey;
    if (isModified && event.key === "Enter") actions.evaluate();
    else if (isModified && event.key === "s") actions.save();
    else if (!isModified && event.key === "F6") actions.switchPane();
    else return;
    event.preventDefault();
  });
}

export function showKeys(): void {
  const rows = KEYS.flatMap(([keys, meaning]) => [element("dt", {}, element("kbd", {}, keys)), element("dd", {}, meaning)]);
  void ask({ title: "Keys", content: [element("dl", {}, ...rows)] });
}
