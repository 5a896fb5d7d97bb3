// The tables of one program, and how the user views each. Both last from one evaluation to the next.

import type { Evaluation, Page, RelationSummary, Run, Selection, StratumRun, Subject } from "../src/panel/messages";

export interface View {
  filter: string;
  /** By column. */
  filters: string[];
  sort?: number;
  descending?: boolean;
  step?: number;
  changedOnly: boolean;
  offset: number;
  scroll: { top: number; left: number };
  /** The keys of the selected row. */
  selected?: string[];
  /** Whether keys had names beside them, when there last were rows. */
  hadNames?: boolean;
  /** The rows last seen, which stand until there are newer ones. */
  seen?: { page: Page; offset: number; step: number | undefined };
}

export interface Entry {
  kind: "query" | "derived" | "input";
  /** A query's text, or a relation's name. */
  title: string;
  relation: string;
  subject: Subject;
  /** Missing if it has no results. An input's rows are not always counted. */
  summary: (Omit<RelationSummary, "count"> & { count?: number }) | undefined;
  stratum: StratumRun | undefined;
  /** An error touches it, so what is known of it comes from an earlier evaluation. */
  isOutdated: boolean;
  /** An input that came with an error, as a name does that is half typed. */
  isDraft: boolean;
  view: View;
}

export interface Question {
  atom: string;
  width: number;
}

export type Expect = Run["expects"][number] & { isOutdated?: boolean };

export class Catalog {
  evaluation: Evaluation | undefined;
  entries: Entry[] = [];
  expects: Expect[] = [];
  chosen: Entry | undefined;
  /** Of why. The last is the one shown, and the others led to it. */
  readonly questions: Question[] = [];
  /** What the cursor is on, while that has nothing to show. */
  private awaited: Subject | undefined;

  constructor(readonly uri: string) {}

  update(evaluation: Evaluation): void {
    const hasErrors = Boolean(evaluation.run.refusal);
    const [old, entries] = [this.entries, entriesOf(evaluation)];
    const heirs = succession(old, entries);
    for (const now of entries) now.isDraft = hasErrors && old.length > 0 && now.kind === "input";
    for (const [before, now] of heirs) {
      const { summary, stratum, isDraft } = before;
      now.isDraft &&= isDraft;
      if (hasErrors && summary && !isDraft && !now.summary) Object.assign(now, { summary, stratum, isOutdated: true });
      now.view = isAlike(before, now) ? before.view : now.view;
    }
    // A statement that is half typed may not parse, and the rows that the user has seen must not go meanwhile.
    old.forEach((before, index) => {
      if (!hasErrors || heirs.has(before) || !before.view.seen) return;
      const kept = { ...before, subject: {}, isOutdated: true };
      heirs.set(before, kept);
      entries.splice(index, 0, kept);
    });
    const { chosen } = this;
    this.entries = entries;
    this.chosen = (chosen && (heirs.get(chosen) ?? this.find({ relation: chosen.relation }))) ?? entries[0];
    this.expects = evaluation.run.expects.map((now) => {
      const before = hasErrors && now.holds === null && this.expects.find((it) => it.text === now.text);
      return before && before.holds !== null ? { ...before, line: now.line, isOutdated: true } : now;
    });
    this.evaluation = evaluation;
    if (this.awaited) this.follow(this.awaited);
  }

  find({ query, relation }: Subject): Entry | undefined {
    return this.entries.find(({ subject }) => subject.query === query && subject.relation === relation);
  }

  /** The tables of a stratum share their step, as they share its slider. */
  choose(entry: Entry): void {
    if (entry.stratum && entry.stratum === this.chosen?.stratum && entry.view.step !== this.chosen.view.step) {
      Object.assign(entry.view, { step: this.chosen.view.step, seen: entry.isOutdated ? entry.view.seen : undefined });
    }
    [this.chosen, this.awaited] = [entry, undefined];
  }

  /** The cursor is on a statement. One that is half typed is shown only once it has results. */
  follow(subject: Subject): void {
    const [entry, { chosen }] = [this.find(subject), this];
    const isBrokenQuery = chosen?.kind === "query" && chosen.subject.query === undefined && chosen.relation === subject.relation;
    const isUnfinished = this.evaluation?.run.refusal && entry?.kind !== "query" && (!entry?.summary || entry.isDraft);
    this.awaited = isUnfinished ? subject : undefined;
    if (entry && !isBrokenQuery && !isUnfinished) this.choose(entry);
  }
}

/** In `bool`, a listed tuple is true. */
export function showsValue({ summary }: Entry): boolean {
  return summary?.pops !== "bool" || summary.columns.length === 0;
}

export function headingsOf(entry: Entry): string[] {
  const keys = entry.summary?.headings ?? entry.summary?.columns ?? [];
  return showsValue(entry) ? [...keys, "value"] : keys;
}

export function selectionOf({ subject, view }: Entry): Selection {
  const { filter, sort, descending, step } = view;
  const filters = view.filters.flatMap((text, column) => (text.trim() === "" ? [] : [{ column, text }]));
  return { ...subject, filter, filters, sort, descending, step, changedOnly: step !== undefined && view.changedOnly };
}

function entriesOf({ run, relations }: Evaluation): Entry[] {
  const strata = new Map(run.strata.flatMap((it) => it.relations.map((name) => [name, it] as const)));
  const entry = (kind: Entry["kind"], title: string, relation: string, subject: Subject, summary: Entry["summary"]) => {
    const view = { filter: "", filters: [], changedOnly: false, offset: 0, scroll: { top: 0, left: 0 } };
    const stratum = strata.get(relation);
    const known = stratum?.ending === "blocked" ? undefined : summary;
    return { kind, title, relation, subject, summary: known, stratum, isOutdated: false, isDraft: false, view };
  };
  const results = new Map(Object.entries(run.relations));
  const derived = relations.filter((it) => !it.input);
  const inputs = relations.filter((it) => it.input);
  return [
    ...run.queries.map((it, query) => entry("query", it.text, it.relation, { query }, it.answer ?? undefined)),
    ...derived.map(({ name }) => entry("derived", name, name, { relation: name }, results.get(name))),
    ...inputs.map(({ name, pops, columns, rows }) =>
      entry("input", name, name, { relation: name }, { pops, columns, count: rows ?? undefined, fixpoint: true }),
    ),
  ];
}

/** Pairs each old table with the new one of its title. A query that is left over was edited into the one that is new. */
function succession(old: Entry[], entries: Entry[]): Map<Entry, Entry> {
  const unclaimed = new Map<string, Entry[]>();
  for (const entry of entries) unclaimed.set(entry.title, [...(unclaimed.get(entry.title) ?? []), entry]);
  const heirs = new Map<Entry, Entry>();
  for (const before of old) {
    const heir = unclaimed.get(before.title)?.shift();
    if (heir) heirs.set(before, heir);
  }
  const edited = old.filter((it) => it.kind === "query" && !heirs.has(it));
  const written = [...unclaimed.values()].flat().filter((it) => it.kind === "query");
  if (edited.length === written.length) edited.forEach((before, index) => heirs.set(before, written[index] ?? before));
  return heirs;
}

/** Filters and an order mean the same only in the same columns. */
function isAlike(before: Entry, now: Entry): boolean {
  if (!before.summary || !now.summary) return false;
  return before.relation === now.relation && showsValue(before) === showsValue(now) && headingsOf(before).length === headingsOf(now).length;
}
