// What the page says and does when the storage fails, or another tab writes to it.

import { isProgramKey } from "../work/records";
import type { ShelfListener } from "../work/shelf";
import type { Workspace } from "../work/workspace";
import { listed, warn, withdraw } from "./notices";

export const STORAGE_NOTICES: ShelfListener = {
  refused({ name }, isFull, paths) {
    const cause = isFull ? "The browser's storage is full" : "The browser does not let this page store anything";
    const remedy = paths ? "" : " Download or share the program to keep it.";
    warn("storage", `${cause}, so a reload will lose ${paths ? listed(paths) : `your changes to “${name}”`}.${remedy}`);
  },
  recovered() {
    withdraw("storage");
  },
  lost(paths) {
    warn("storage", `The browser did not keep ${listed(paths)}. Add ${paths.length === 1 ? "it" : "them"} again.`);
  },
  forked({ name }) {
    warn("tabs", `Another tab has changed or deleted this program, so the version in this tab is kept as “${name}”.`);
  },
};

export function watchStorage(workspace: Workspace, drawMenu: () => void): void {
  const { shelf } = workspace;
  window.addEventListener("storage", ({ key, newValue }) => {
    if (!isProgramKey(key)) return;
    drawMenu();
    if (newValue !== null || !shelf.isDeletedElsewhere(workspace.current)) return;
    warn("tabs", "Another tab has deleted this program. Change it here to keep it.");
  });
  document.addEventListener("visibilitychange", () => {
    if (!document.hidden) void workspace.catchUp();
  });
  window.addEventListener("beforeunload", (event) => {
    if (!shelf.isSafe) event.preventDefault();
  });
}
