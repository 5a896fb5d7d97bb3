// One page of a table. The rows stay in the server, which sorts and filters them.

import type { FromWebview, Page, RelationSummary, Row, Selection } from "../src/panel/messages";
import { button, element, enable, prose, replace } from "./dom";
import { counted, grouped, shortened } from "./words";

const PAGE_SIZE = 100;
const MAX_CELL_LENGTH = 2000;
/** A slider or a filter in motion asks only when it rests this long. */
const REST_MS = 80;
/** Decimals line up better on the left, and a very long number would push the short ones out of sight. */
const RIGHT_ALIGNED = /^-?(\d{1,15}|inf)$/;

export class Table {
  private selection: Selection = {};
  private relation: RelationSummary | undefined;
  private name = "";
  private offset = 0;
  private count = 0;
  private ticket = 0;
  private timer: number | undefined;
  private isLive = false;

  private readonly filter = element("input", {
    type: "search",
    id: "filter",
    placeholder: "Filter",
    "aria-label": "Filter rows",
  });
  private readonly changedOnly = element("input", { type: "checkbox", id: "changed-only" });
  private readonly changedLabel = element("label", {}, this.changedOnly, "Changed only");
  private readonly copy = button("Copy", { id: "copy", title: "Copy all the matching rows, separated by tabs" }, () => {
    this.notice.textContent = "Copying…";
    this.post({ type: "copy", selection: this.selection, withValue: this.showsValue() });
  });
  private readonly head = element("tr");
  private readonly body = element("tbody");
  private readonly empty = element("p", { class: "muted" });
  private readonly scroller = element(
    "div",
    { class: "rows", tabindex: 0, role: "region", "aria-label": "Rows" },
    element("table", { id: "rows" }, element("thead", {}, this.head), this.body),
    this.empty,
  );
  private readonly range = element("span", { id: "range", class: "muted", role: "status" });
  private readonly notice = element("span", { id: "notice", class: "grow", role: "status" });
  private readonly turns = [
    this.turn("«", "First page", () => 0),
    this.turn("‹", "Previous page", () => this.offset - PAGE_SIZE),
    this.turn("›", "Next page", () => this.offset + PAGE_SIZE),
    this.turn("»", "Last page", () => Math.floor((this.count - 1) / PAGE_SIZE) * PAGE_SIZE),
  ];

  readonly root = element(
    "div",
    {},
    element("div", { class: "bar" }, this.filter, this.changedLabel, this.copy),
    this.scroller,
    element("div", { class: "bar" }, this.range, this.notice, ...this.turns.map((it) => it.control)),
  );

  constructor(private readonly post: (message: FromWebview) => void) {
    this.filter.addEventListener("input", () => {
      this.select({ filter: this.filter.value }, REST_MS);
    });
    this.changedOnly.addEventListener("change", () => {
      this.select({ changedOnly: this.changedOnly.checked });
    });
  }

  /** With `keepsView`, the filter and the order stay. */
  show(name: string, subject: Selection, relation: RelationSummary, keepsView: boolean): void {
    const { filter, sort, descending } = this.selection;
    const isAlike = keepsView && relation.columns.length === this.relation?.columns.length;
    this.selection = isAlike ? { ...subject, filter, sort, descending } : subject;
    this.relation = relation;
    this.name = name;
    this.filter.value = this.selection.filter ?? "";
    this.changedOnly.checked = false;
    this.count = 0;
    replace(this.head, ...this.headings(relation).map((name, column) => this.heading(name, column)));
    this.clear("");
    this.setStep(undefined);
  }

  setStep(step: number | undefined): void {
    this.changedLabel.hidden = step === undefined;
    this.select(
      { step, changedOnly: step !== undefined && this.changedOnly.checked },
      step === undefined ? 0 : REST_MS,
    );
  }

  /** Stale rows can be read, but no others fetched. */
  setLive(isLive: boolean): void {
    this.isLive = isLive;
    this.filter.readOnly = this.changedOnly.disabled = !isLive;
    for (const control of [this.copy, ...this.head.querySelectorAll("button")]) enable(control, isLive);
    this.updateTurns();
  }

  receive(ticket: number, page: Page | string): void {
    if (ticket !== this.ticket) return;
    this.scroller.ariaBusy = "false";
    if (this.selection.step !== undefined) this.notice.textContent = "";
    this.count = typeof page === "string" ? 0 : page.count;
    if (typeof page === "string") this.clear(page);
    else this.draw(page);
    this.updateTurns();
  }

  tell(message: string): void {
    this.notice.textContent = message;
  }

  private select(change: Selection, delay = 0): void {
    this.selection = { ...this.selection, ...change };
    [...this.head.cells].forEach((cell, column) => {
      const direction = this.selection.descending ? "descending" : "ascending";
      cell.ariaSort = column === this.selection.sort ? direction : null;
    });
    this.fetch(0, delay);
  }

  private fetch(offset: number, delay = 0): void {
    this.offset = offset;
    this.scroller.ariaBusy = "true";
    this.notice.textContent = this.selection.step === undefined ? "" : `Computing J(${grouped(this.selection.step)})…`;
    this.updateTurns();
    const request = {
      type: "page",
      ticket: ++this.ticket,
      selection: this.selection,
      offset,
      limit: PAGE_SIZE,
    } as const;
    clearTimeout(this.timer);
    this.timer = window.setTimeout(() => {
      this.post(request);
    }, delay);
  }

  /** In `bool`, a listed tuple is true. */
  private showsValue(): boolean {
    return this.relation?.pops !== "bool" || this.relation.columns.length === 0;
  }

  private headings({ columns, headings = columns }: RelationSummary): string[] {
    return this.showsValue() ? [...headings, "value"] : headings;
  }

  private heading(name: string, column: number): HTMLElement {
    const sorter = button(name, { title: `Sort by ${name}` }, () => {
      this.select({ sort: column, descending: this.selection.sort === column && !this.selection.descending });
    });
    enable(sorter, this.isLive);
    return element("th", { scope: "col" }, sorter);
  }

  private turn(label: string, title: string, target: () => number) {
    const control = button(label, { title, "aria-label": title }, () => {
      this.fetch(target());
    });
    return { control, target };
  }

  private updateTurns(): void {
    for (const { control, target } of this.turns) {
      control.hidden = this.count <= PAGE_SIZE;
      enable(control, this.isLive && target() !== this.offset && target() >= 0 && target() < this.count);
    }
  }

  private clear(reason: string): void {
    replace(this.body);
    replace(this.empty, ...prose(reason));
    this.range.textContent = "";
  }

  private draw(page: Page): void {
    const { step } = this.selection;
    const unlisted = this.relation?.unlisted;
    const noResult = unlisted === undefined ? "No rows." : `No rows. A tuple that is not listed is \`${unlisted}\`.`;
    const nothing = step === undefined ? noResult : `J(${step}) has no rows.`;
    this.clear(page.rows.length > 0 ? "" : page.total > 0 ? "No row matches." : nothing);
    const cells = page.rows.map((row) => (this.showsValue() ? [...row.key, row.value] : row.key));
    const classes = [...this.head.cells].map((heading, column) => {
      const isNumeric = cells.length > 0 && cells.every((row) => RIGHT_ALIGNED.test(row[column] ?? ""));
      return (heading.className = isNumeric ? "number" : "");
    });
    page.rows.forEach((row, index) => {
      const line = element("tr", { class: row.before === null ? "" : "changed" });
      cells[index]?.forEach((text, column) => {
        line.append(element("td", { class: classes[column] ?? "" }, shortened(text, MAX_CELL_LENGTH)));
      });
      line.append(element("td", { class: "change" }, this.change(row), step === undefined && this.why(row)));
      this.body.append(line);
    });
    this.scroller.scrollTop = 0;
    const part =
      page.count > PAGE_SIZE ? `${grouped(this.offset + 1)}–${grouped(this.offset + page.rows.length)} of ` : "";
    const whole = page.count < page.total ? `, out of ${grouped(page.total)}` : "";
    const changed = step ? ` · ${grouped(page.changed)} changed in step ${grouped(step)}` : "";
    this.range.textContent = `${part}${counted(page.count, "row")}${whole}${changed}`;
  }

  /** Its label comes from the style sheet, so that it is no part of the row's text when that is selected. */
  private why({ key }: Row): HTMLElement {
    const atom = `${this.name}(${key.join(", ")})`;
    const title = `Why ${shortened(atom, 200)}?`;
    return button("", { class: "why", title, "aria-label": title }, () => {
      this.post({ type: "why", atom });
    });
  }

  private change({ before }: Row): string {
    if (before === null) return "";
    return this.showsValue() ? `was ${shortened(before, MAX_CELL_LENGTH)}` : "new";
  }
}
