// The menu of a program's tables.

import type { Catalog, Entry } from "./catalog";
import { element, replace } from "./dom";
import { counted, shortened } from "./words";

const GROUPS = [
  ["query", "Queries"],
  ["derived", "Relations"],
  ["input", "Inputs"],
] as const;

export class Picker {
  private entries: Entry[] = [];
  private labels = "";
  readonly root = element("select", { id: "table", class: "grow", "aria-label": "Query or relation" });

  constructor(onPick: (entry: Entry) => void) {
    this.root.addEventListener("change", () => {
      const entry = this.entries[this.root.selectedIndex];
      if (entry) onPick(entry);
    });
  }

  /** An open menu would close if its options were replaced, so they are only if they differ. */
  show({ entries, chosen }: Catalog): void {
    const groups = GROUPS.map(([kind, label]) => ({ label, members: entries.filter((it) => it.kind === kind) }));
    this.entries = groups.flatMap((it) => it.members);
    const labels = this.entries.map((it) => it.kind + labelOf(it)).join("\n");
    if (labels !== this.labels) {
      const options = (members: Entry[]) => members.map((it) => element("option", {}, labelOf(it)));
      replace(this.root, ...groups.map(({ label, members }) => members.length > 0 && element("optgroup", { label }, ...options(members))));
    }
    this.labels = labels;
    this.root.selectedIndex = chosen ? this.entries.indexOf(chosen) : -1;
  }
}

function labelOf({ title, summary, isOutdated }: Entry): string {
  const size = summary?.count === undefined ? "" : ` — ${counted(summary.count, "row")}`;
  return shortened(title, 80) + (isOutdated ? " — out of date" : summary ? size : " — no answer");
}
