// One program's results: the chosen table as a grid or a drawing, and below it what explains them.

import type { Bound, Counted, Evaluation, StratumRun, Subject } from "../src/panel/messages";
import { Catalog, type Entry, type View } from "./catalog";
import { element, replace } from "./dom";
import { Drawing } from "./drawing";
import { list, tally } from "./expects";
import { graph } from "./graph";
import type { NameOf } from "./keys";
import { Latest, type Link, Refusal } from "./link";
import { Picker } from "./picker";
import type { Movements } from "./plot";
import { sash } from "./sash";
import { Steps } from "./steps";
import { Table } from "./table";
import { Tabs } from "./tabs";
import { WhyPane } from "./why";

/** Going back to one of so many programs finds its tables as they were left. */
const MAX_PROGRAMS = 16;

export class Results {
  private readonly catalogs = new Map<string, Catalog>();
  private catalog = new Catalog("");
  /** Whether the server keeps the catalog's evaluation, as far as the page has been told. */
  private isCurrent = false;
  private readonly counting = new Latest();
  private readonly measuring = new Latest();
  private drawingOf: View | undefined;
  /** What the graph of strata and the list of expects were last drawn from. Drawing again would lose their scroll. */
  private readonly drawn = new Map<HTMLElement, string>();

  readonly why: WhyPane;
  private readonly table: Table;
  private readonly drawing: Drawing;
  private readonly views: Tabs<"Table" | "Graph">;
  private readonly details: Tabs<"Steps" | "Why" | "Expects" | "Strata">;
  private readonly steps = new Steps(
    (step) => {
      this.table.setStep(step);
      this.showDrawing();
    },
    (stratum) => void this.count(stratum),
    () => void this.measure(),
  );
  private readonly picker = new Picker((entry) => {
    this.choose(entry);
  });
  private readonly space = element("span", { id: "space", class: "muted", title: "The value space" });
  private readonly nothing = element("p", { class: "muted" }, "This program has no query and no relation, so there is no table to show.");
  private readonly expects = element("div", { id: "expects" });
  private readonly strata = element("div");
  private readonly upper = element("section", { id: "upper", class: "stack" });
  private readonly lower = element("section", { id: "lower", class: "stack" });
  readonly root = element("main", { class: "stack", hidden: "" }, this.nothing, this.upper, this.lower);

  constructor(private readonly link: Link) {
    const nameOf: NameOf = (...key) => this.drawing.nameOf(...key);
    const why = this.askWhy.bind(this);
    const canvas = element("div", { id: "canvas", class: "stack" });
    this.table = new Table(link, { nameOf, why, select: this.select.bind(this) }, this.keepLastRows.bind(this));
    this.why = new WhyPane(link, nameOf, this.showDrawing.bind(this), () => {
      this.details.choose("Steps");
      this.details.focus();
    });
    this.drawing = new Drawing(canvas, {
      ask: (command, argument) => link.request({ kind: "command", command, argument }),
      why,
      select: (relation, key) => {
        if (relation === this.catalog.chosen?.relation) this.select(key);
      },
      namesChanged: () => {
        this.table.draw();
        this.why.tree.draw();
      },
    });
    this.views = new Tabs("Views", { Table: this.table.root, Graph: canvas }, () => {
      this.table.draw();
    });
    const details = { Steps: this.steps.section, Why: this.why.root, Expects: this.expects, Strata: this.strata };
    this.details = new Tabs("Details", details, this.showDetails.bind(this), true);
    const bar = element("div", { class: "bar wrap" }, this.views.strip, this.picker.root, this.space);
    this.upper.append(bar, this.steps.slider, ...this.views.panels);
    this.lower.append(sash(this.upper), this.details.strip, ...this.details.panels);
  }

  get evaluation(): Evaluation | undefined {
    return this.catalog.evaluation;
  }

  /** What was last seen of the program stands until its results come. */
  turnTo(uri: string): void {
    if (uri === this.catalog.uri) return;
    this.catalog = this.catalogs.get(uri) ?? new Catalog(uri);
    this.catalogs.delete(uri);
    this.catalogs.set(uri, this.catalog);
    for (const old of [...this.catalogs.keys()].slice(0, -MAX_PROGRAMS)) this.catalogs.delete(old);
    this.isCurrent = false;
    this.counting.next();
    this.why.turnTo(this.catalog.questions);
    this.drawing.show(undefined);
    this.show();
  }

  update(evaluation: Evaluation, subject: Subject | undefined): void {
    this.catalog.update(evaluation);
    if (subject) this.catalog.follow(subject);
    this.isCurrent = true;
    this.counting.next();
    this.root.classList.remove("outdated");
    this.show();
    void this.why.refresh();
  }

  markOutdated(): void {
    this.root.classList.add("outdated");
    if (!this.isCurrent) return;
    this.isCurrent = false;
    this.show();
  }

  follow(subject: Subject): void {
    const { chosen } = this.catalog;
    this.catalog.follow(subject);
    if (this.catalog.chosen !== chosen) this.show();
  }

  setBounds(bounds: Bound[]): void {
    if (this.catalog.evaluation) this.catalog.evaluation.bounds = bounds;
    this.steps.setBounds(bounds);
  }

  askWhy(atom: string): void {
    this.why.ask(atom);
    this.details.choose("Why");
  }

  /** For a question from the editor, which may come before any results. */
  focusWhy(): void {
    this.root.hidden = false;
    this.why.tree.root.focus();
  }

  private choose(entry: Entry): void {
    this.catalog.choose(entry);
    this.show();
  }

  /** Only asking for an input's rows tells that an error touches it. */
  private keepLastRows(entry: Entry): boolean {
    if (entry.kind !== "input" || !entry.view.seen || !this.evaluation?.run.refusal) return false;
    entry.isOutdated = true;
    this.show();
    return true;
  }

  private select(key: string[] | undefined): void {
    if (this.catalog.chosen) this.catalog.chosen.view.selected = key;
    this.table.revealSelected();
    this.showDrawing();
  }

  private show(): void {
    const { evaluation, chosen } = this.catalog;
    this.root.hidden = !evaluation && this.catalog.questions.length === 0;
    this.upper.hidden = !chosen;
    this.nothing.hidden = !evaluation || chosen !== undefined;
    this.picker.show(this.catalog);
    this.upper.classList.toggle("outdated", chosen?.isOutdated === true);
    const state = chosen?.isOutdated ? "out of date" : chosen?.summary?.fixpoint === false && "not a fixpoint";
    replace(this.space, state ? element("span", { class: "undecided" }, state) : chosen?.summary?.pops);
    const isLive = this.isCurrent && !chosen?.isOutdated;
    const step = this.steps.show(chosen?.stratum, chosen?.view.step, isLive);
    this.steps.setBounds(chosen?.isOutdated ? [] : evaluation?.bounds);
    if (chosen) {
      chosen.view.step = step;
      this.table.show(chosen, isLive ? evaluation?.id : undefined);
    }
    this.showDrawing();
    this.showDetails();
  }

  /** A drawing that is out of date stays, unless it is of another table. */
  private showDrawing(): void {
    const { uri: program, evaluation, chosen } = this.catalog;
    if (!evaluation || !chosen?.summary || !this.isCurrent || chosen.isOutdated) {
      if (this.drawingOf !== chosen?.view) this.drawing.show(undefined);
      return;
    }
    const { relation, subject, view } = chosen;
    const { id, run } = evaluation;
    this.drawingOf = view;
    this.drawing.show({ program, id, run, relation, query: subject.query, step: view.step, selected: view.selected, why: this.why.answer });
  }

  private showDetails(): void {
    const { uri, evaluation, chosen, expects } = this.catalog;
    const { current } = this.details;
    this.lower.classList.toggle("open", current !== undefined);
    this.details.annotate("Expects", ...tally(expects));
    if (current === "Expects" && this.differs(this.expects, [uri, expects])) {
      const reveal = (line: number) => {
        const start = { line: line - 1, character: 0 };
        this.link.post({ type: "reveal", location: { uri, range: { start, end: start } } });
      };
      replace(this.expects, list(expects, reveal));
    }
    if (current !== "Strata" || !evaluation) return;
    const { run, dependencies } = evaluation;
    if (!this.differs(this.strata, [run.relations, dependencies, chosen?.relation])) return;
    const pick = (relation: string) => {
      const entry = this.catalog.find({ relation });
      if (entry) this.choose(entry);
      this.picker.root.focus();
    };
    replace(this.strata, ...graph(run, dependencies, chosen?.relation ?? "", pick));
  }

  private differs(part: HTMLElement, source: unknown): boolean {
    const [before, now] = [this.drawn.get(part), JSON.stringify(source)];
    this.drawn.set(part, now);
    return now !== before;
  }

  private async count(stratum: StratumRun): Promise<void> {
    const argument = { relation: stratum.relations[0], id: this.catalog.evaluation?.id };
    const counted = await this.link.ask<Counted>("datalogo.steps", argument, this.counting.signal);
    if (!(counted instanceof Refusal)) this.steps.setCounted(stratum, counted);
    else if (!counted.isOvertaken) this.steps.setCounted(stratum, counted.message);
  }

  /** A stratum without a tolerance has no movements. */
  private async measure(): Promise<void> {
    const { chosen, evaluation } = this.catalog;
    if (!chosen) return;
    const { stratum, relation } = chosen;
    const argument = { relation, id: evaluation?.id, movements: true };
    const answer = await this.link.ask<Movements | Counted>("datalogo.steps", argument, this.measuring.next());
    if (stratum !== this.catalog.chosen?.stratum || (answer instanceof Refusal && answer.isOvertaken)) return;
    this.steps.setMovements("movements" in answer ? { ...answer, relation } : undefined);
  }
}
