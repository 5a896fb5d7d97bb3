// Draws a page of rows under headings that sort and filter. It is one stop for the Tab key, and the arrows select a row.

import type { Row } from "../src/panel/messages";
import { type Entry, headingsOf, showsValue, type View } from "./catalog";
import { button, element, enable, prose, replace } from "./dom";
import { keyName, type NameOf } from "./keys";
import { shortened } from "./words";

const MAX_CELL_LENGTH = 2000;
const ROWS_IN_A_LEAP = 10;
/** Decimals line up better on the left, and a very long number would push the short ones out of sight. */
const RIGHT_ALIGNED = /^-?(\d{1,15}|inf)$/;
const FILTER_HELP = "abc contains, =abc is exactly, !=abc is not; >10, >=10, <10 and <=10 compare";

export interface GridHost {
  nameOf: NameOf;
  sort(column: number): void;
  filter(column: number, text: string): void;
  select(key: string[] | undefined): void;
  why(atom: string): void;
}

export class Grid {
  private entry: Entry | undefined;
  private headings: { name: string; cell: HTMLElement; sorter: HTMLElement; filter: HTMLInputElement }[] = [];

  private readonly head = element("thead");
  private readonly body = element("tbody");
  private readonly table = element("table", { id: "rows", role: "grid", tabindex: 0, "aria-label": "Rows" }, this.head, this.body);
  private readonly empty = element("p", { class: "muted" });
  readonly root = element("div", { class: "rows" }, this.table, this.empty);

  constructor(private readonly host: GridHost) {
    this.table.addEventListener("keydown", (event) => {
      if (event.target === this.table && this.press(event.key)) event.preventDefault();
    });
    this.root.addEventListener("scroll", () => {
      const { scrollTop: top, scrollLeft: left, clientHeight } = this.root;
      if (this.entry && clientHeight > 0) this.entry.view.scroll = { top, left };
    });
  }

  /** `whyEmpty` stands in place of rows if there are none. */
  show(entry: Entry, isLive: boolean, whyEmpty: string): void {
    this.entry = entry;
    const { view } = entry;
    const rows = view.seen?.page.rows ?? [];
    const cells = rows.map((row) => (showsValue(entry) ? [...row.key, row.value] : row.key));
    this.table.hidden = !entry.summary;
    this.showHeadings(headingsOf(entry), view, isLive);
    const classes = this.headings.map(({ cell }, column) => {
      const isNumeric = cells.length > 0 && cells.every((row) => RIGHT_ALIGNED.test(row[column] ?? ""));
      // Names differ in length, and would push their keys out of line.
      const isNamed = rows.some((row) => this.nameIn(entry, row, column) !== undefined);
      return (cell.className = isNumeric && !isNamed ? "number" : "");
    });
    replace(this.body, ...rows.map((row, index) => this.line(entry, row, index, cells[index] ?? [], classes)));
    if (rows.length > 0) view.hadNames = this.body.querySelector(".key-name") !== null;
    replace(this.empty, ...prose(rows.length > 0 ? "" : whyEmpty));
    this.markSelected();
    this.root.scrollTo(view.scroll);
  }

  /** Marks the view's selected row, and brings it into sight. */
  revealSelected(): void {
    this.markSelected();
    this.body.rows[this.selectedIndex()]?.scrollIntoView({ block: "nearest" });
  }

  /** The same columns keep their elements, and so the focus. */
  private showHeadings(names: string[], view: View, isLive: boolean): void {
    if (JSON.stringify(names) !== JSON.stringify(this.headings.map((it) => it.name))) {
      this.headings = names.map((name, column) => this.heading(name, column));
      const filters = this.headings.map((it) => element("td", {}, it.filter));
      const rows = [this.headings.map((it) => it.cell), filters].map((cells) => element("tr", {}, ...cells));
      replace(this.head, ...rows);
    }
    this.headings.forEach(({ cell, sorter, filter }, column) => {
      cell.ariaSort = column !== view.sort ? null : view.descending ? "descending" : "ascending";
      enable(sorter, isLive);
      filter.readOnly = !isLive;
      if (filter.value !== (view.filters[column] ?? "")) filter.value = view.filters[column] ?? "";
    });
  }

  private heading(name: string, column: number) {
    const sorter = button(name, { title: `Sort by ${name}` }, () => {
      this.host.sort(column);
    });
    const filter = element("input", { type: "search", placeholder: "filter", title: FILTER_HELP, "aria-label": `Filter ${name}` });
    filter.addEventListener("input", () => {
      this.host.filter(column, filter.value);
    });
    return { name, cell: element("th", { scope: "col" }, sorter), sorter, filter };
  }

  private line(entry: Entry, row: Row, index: number, cells: string[], classes: string[]): HTMLElement {
    const line = element("tr", { id: `row-${index}`, class: row.before === null ? "" : "changed" });
    cells.forEach((text, column) => {
      const name = keyName(this.nameIn(entry, row, column));
      line.append(element("td", { class: classes[column] ?? "" }, shortened(text, MAX_CELL_LENGTH), name));
    });
    const change = row.before !== null && (showsValue(entry) ? `was ${shortened(row.before, MAX_CELL_LENGTH)}` : "new");
    line.append(element("td", { class: "change" }, change, entry.view.seen?.step === undefined && this.why(entry, row)));
    line.addEventListener("click", () => {
      this.host.select(row.key);
    });
    return line;
  }

  private nameIn({ relation }: Entry, row: Row, column: number): string | undefined {
    const key = row.key[column];
    return key === undefined ? undefined : this.host.nameOf(key, relation, column);
  }

  /** Its label comes from the style sheet, so that it is no part of the row's text when that is selected. */
  private why(entry: Entry, row: Row): HTMLElement {
    const title = `Why ${shortened(atomOf(entry, row), 200)}?`;
    return button("", { class: "why", tabindex: -1, title, "aria-label": title }, () => {
      this.host.why(atomOf(entry, row));
    });
  }

  /** Whether the key is one of the grid's. */
  private press(key: string): boolean {
    const { entry } = this;
    const rows = entry?.view.seen?.page.rows ?? [];
    const index = this.selectedIndex();
    const moves = { ArrowUp: -1, ArrowDown: 1, PageUp: -ROWS_IN_A_LEAP, PageDown: ROWS_IN_A_LEAP, Home: -Infinity, End: Infinity };
    const move = new Map(Object.entries(moves)).get(key);
    if (move !== undefined) this.host.select(rows[Math.max(0, Math.min(index + move, rows.length - 1))]?.key);
    else if (key === "Escape") this.host.select(undefined);
    else if (key === "Enter" && entry && rows[index]) this.host.why(atomOf(entry, rows[index]));
    else return false;
    return true;
  }

  private selectedIndex(): number {
    const { seen, selected } = this.entry?.view ?? {};
    return seen?.page.rows.findIndex((row) => JSON.stringify(row.key) === JSON.stringify(selected)) ?? -1;
  }

  private markSelected(): void {
    const selected = this.selectedIndex();
    [...this.body.rows].forEach((row, index) => (row.ariaSelected = String(index === selected)));
    this.table.setAttribute("aria-activedescendant", this.body.rows[selected]?.id ?? "");
  }
}

function atomOf({ relation }: Entry, { key }: Row): string {
  return `${relation}(${key.join(", ")})`;
}
