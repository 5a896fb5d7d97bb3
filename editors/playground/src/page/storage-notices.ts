import type { ShelfListener } from "../work/shelf";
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
