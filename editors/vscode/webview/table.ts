// One page of a table, with its controls. The rows stay in the server, which sorts and filters them.

import { INVALID_PARAMS, type Page, type Request } from "../src/panel/messages";
import { type Entry, selectionOf, showsValue, type View } from "./catalog";
import { button, element, enable, prose, replace } from "./dom";
import { Grid, type GridHost } from "./grid";
import { Latest, type Link, Refusal } from "./link";
import { counted, grouped } from "./words";

const PAGE_SIZE = 100;
/** A slider or a filter in motion asks only when it rests this long. */
const REST_MS = 80;

export class Table {
  private entry: Entry | undefined;
  /** The evaluation from which rows can be fetched, if there is one. */
  private id: number | undefined;
  /** Why the last fetch gave no rows. */
  private failure = "";
  private readonly fetching = new Latest();
  /** What the notice is about. A note goes when the rows that it speaks of do. */
  private readonly noting = new Latest();

  private readonly grid: Grid;
  private readonly filter = element("input", {
    type: "search",
    id: "filter",
    placeholder: "Search all columns",
    "aria-label": "Filter rows",
  });
  private readonly changedOnly = element("input", { type: "checkbox", id: "changed-only" });
  private readonly changedLabel = element("label", {}, this.changedOnly, "Changed only");
  private readonly copy = button("Copy", { id: "copy", title: "Copy all the matching rows, separated by tabs" }, () => {
    void this.export("Copying…", (entry, id) => ({ kind: "copy", id, selection: selectionOf(entry), withValue: showsValue(entry) }));
  });
  private readonly save = button("Save…", { id: "save", title: "Save all the matching rows as CSV, TSV, JSON lines or Parquet" }, () => {
    void this.export("Saving…", (entry, id) => ({ kind: "save", id, selection: selectionOf(entry), name: entry.relation }));
  });
  private readonly range = element("span", { id: "range", class: "muted grow", role: "status" });
  private readonly notice = element("p", { id: "notice", role: "status" });
  private readonly turns = [
    this.turn("«", "First page", () => 0),
    this.turn("‹", "Previous page", ({ offset }) => offset - PAGE_SIZE),
    this.turn("›", "Next page", ({ offset }) => offset + PAGE_SIZE),
    this.turn("»", "Last page", ({ seen }) => lastOffset(seen?.page.count ?? 0)),
  ];
  readonly root = element("div", { class: "stack" });

  constructor(
    private readonly link: Link,
    host: Pick<GridHost, "nameOf" | "select" | "why">,
    /** Offered a table whose rows are refused. It says whether the last ones stand. */
    private readonly keepLastRows: (entry: Entry) => boolean,
  ) {
    this.grid = new Grid({
      ...host,
      sort: (column) => {
        this.change({ sort: column, descending: this.entry?.view.sort === column && !this.entry.view.descending });
      },
      filter: (column, text) => {
        this.change({ filters: Object.assign([], this.entry?.view.filters, { [column]: text }) }, REST_MS);
      },
    });
    this.filter.addEventListener("input", () => {
      this.change({ filter: this.filter.value }, REST_MS);
    });
    this.changedOnly.addEventListener("change", () => {
      this.change({ changedOnly: this.changedOnly.checked });
    });
    this.root.append(
      element("div", { class: "bar wrap" }, this.filter, this.changedLabel, this.copy, this.save),
      this.grid.root,
      this.notice,
      element("div", { class: "bar" }, this.range, ...this.turns.map((it) => it.control)),
    );
  }

  /** The rows last seen stand until those of evaluation `id` come. Without an `id` they can be read, but no others fetched. */
  show(entry: Entry, id: number | undefined): void {
    [this.entry, this.id, this.failure] = [entry, entry.summary && !entry.isOutdated ? id : undefined, ""];
    this.fetch(0);
  }

  setStep(step: number | undefined): void {
    this.change({ step }, step === undefined ? 0 : REST_MS);
  }

  revealSelected(): void {
    this.grid.revealSelected();
  }

  draw(): void {
    if (!this.entry) return;
    const { view } = this.entry;
    const isLive = this.id !== undefined;
    if (this.filter.value !== view.filter) this.filter.value = view.filter;
    this.filter.readOnly = this.changedOnly.disabled = !isLive;
    this.changedOnly.checked = view.changedOnly;
    this.changedLabel.hidden = view.step === undefined;
    for (const control of [this.copy, this.save]) enable(control, isLive);
    const count = view.seen?.page.count ?? 0;
    for (const { control, target } of this.turns) {
      control.hidden = count <= PAGE_SIZE;
      enable(control, isLive && target(view) !== view.offset && target(view) >= 0 && target(view) < count);
    }
    this.grid.show(this.entry, isLive, this.failure || whyEmpty(this.entry, isLive));
    const range = view.seen ? rangeOf(view.seen) : "";
    if (this.range.textContent !== range) this.range.textContent = range;
  }

  private change(change: Partial<View>, delay = 0): void {
    if (!this.entry) return;
    const { view } = this.entry;
    Object.assign(view, { offset: 0, scroll: { ...view.scroll, top: 0 } }, change);
    this.fetch(delay);
  }

  private fetch(delay: number): void {
    const { entry, id } = this;
    const signal = this.fetching.next();
    this.tell("");
    this.grid.root.ariaBusy = String(id !== undefined);
    this.draw();
    if (entry && id !== undefined) setTimeout(() => void (signal.aborted || this.load(entry, id, signal)), delay);
  }

  private async load(entry: Entry, id: number, signal: AbortSignal): Promise<void> {
    const { view } = entry;
    const { offset, step } = view;
    const page = await this.link.ask<Page>("datalogo.rows", { ...selectionOf(entry), id, offset, limit: PAGE_SIZE }, signal);
    if (signal.aborted || (page instanceof Refusal && page.isOvertaken)) return;
    if (!(page instanceof Refusal) && offset > lastOffset(page.count)) {
      this.change({ offset: lastOffset(page.count) });
      return;
    }
    this.grid.root.ariaBusy = "false";
    this.failure = "";
    if (!(page instanceof Refusal)) view.seen = { page, offset, step };
    else if (page.code === INVALID_PARAMS) this.tell(page.message, "failed");
    else if (!this.keepLastRows(entry)) [view.seen, this.failure] = [undefined, page.message];
    this.draw();
  }

  private async export(doing: string, request: (entry: Entry, id: number) => Request): Promise<void> {
    if (!this.entry || this.id === undefined) return;
    const signal = this.tell(doing);
    const note = await this.link.request(request(this.entry, this.id), signal).catch((it: unknown) => it);
    if (signal.aborted) return;
    if (note instanceof Refusal) this.tell(`Not copied. ${note.message}`, "failed");
    else this.tell(String(note));
  }

  /** The signal says when the note has gone. */
  private tell(note: string, tone = ""): AbortSignal {
    replace(this.notice, ...prose(note));
    this.notice.className = tone;
    return this.noting.next();
  }

  private turn(label: string, title: string, target: (view: View) => number) {
    const control = button(label, { title, "aria-label": title }, () => {
      if (this.entry) this.change({ offset: target(this.entry.view) });
    });
    return { control, target };
  }
}

function lastOffset(count: number): number {
  return Math.max(0, Math.floor((count - 1) / PAGE_SIZE) * PAGE_SIZE);
}

function whyEmpty({ summary, view: { seen, hadNames } }: Entry, isLive: boolean): string {
  if (!summary) return "Not evaluated.";
  if (!seen) return isLive ? "" : "Its rows will come with the next results.";
  if (seen.page.total > 0) return `No row matches.${hadNames ? " Filters look at keys, not at their names." : ""}`;
  if (seen.step !== undefined) return `J(${seen.step}) has no rows.`;
  return summary.unlisted === undefined ? "No rows." : `No rows. A tuple that is not listed is \`${summary.unlisted}\`.`;
}

function rangeOf({ page, offset, step }: NonNullable<View["seen"]>): string {
  const part = page.count > PAGE_SIZE ? `${grouped(offset + 1)}–${grouped(offset + page.rows.length)} of ` : "";
  const whole = page.count < page.total ? `, out of ${grouped(page.total)}` : "";
  const changed = step ? ` · ${grouped(page.changed)} changed in step ${grouped(step)}` : "";
  return `${part}${counted(page.count, "row")}${whole}${changed}`;
}
