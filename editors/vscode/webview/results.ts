// The results of an evaluation, with one table chosen.

import type { Counted, Dependency, FromWebview, RelationSummary, Run, Selection } from "../src/panel/messages";
import { element, replace } from "./dom";
import { graph } from "./graph";
import { Steps } from "./steps";
import { summary } from "./summary";
import { Table } from "./table";
import { counted, shortened } from "./words";

interface Choice {
  title: string;
  name: string;
  subject: Selection;
  relation: RelationSummary | null;
}

export class Results {
  private shown: { run: Run; dependencies: Dependency[] } | undefined;
  private choices: Choice[] = [];
  private chosen: Choice | undefined;

  readonly table: Table;
  readonly steps = new Steps(
    (step) => {
      this.table.setStep(step);
    },
    (relation) => {
      this.post({ type: "count", relation });
    },
  );
  private readonly summary = element("div");
  private readonly picker = element("select", { id: "table", class: "grow", "aria-label": "Query or relation" });
  private readonly space = element("span", { class: "muted", title: "The value space" });
  private readonly caveat = element("p", { class: "note" });
  private readonly tables = element("section");
  private readonly graph = element("section");
  readonly root = element(
    "main",
    { hidden: "" },
    this.summary,
    this.caveat,
    this.tables,
    this.steps.section,
    this.graph,
  );

  constructor(private readonly post: (message: FromWebview) => void) {
    this.table = new Table(post);
    this.tables.append(element("div", { class: "bar" }, this.picker, this.space), this.steps.slider, this.table.root);
    this.picker.addEventListener("change", () => {
      this.choose(this.picker.selectedIndex, false);
    });
  }

  /** The table that was chosen stays so, if the program still has it. */
  show(run: Run, dependencies: Dependency[]): void {
    this.shown = { run, dependencies };
    this.root.hidden = false;
    const reveal = (line: number) => {
      this.post({ type: "reveal", line });
    };
    replace(this.summary, ...summary(run, reveal));
    const queries = run.queries.map((it, query) => ({
      title: it.text,
      name: it.relation,
      subject: { query },
      relation: it.answer,
    }));
    const relations = Object.entries(run.relations).map(([name, relation]) => ({
      title: name,
      name,
      subject: { relation: name },
      relation,
    }));
    this.choices = [...queries, ...relations];
    replace(this.picker, group("Queries", queries), group("Relations", relations));
    this.steps.setBounds(undefined);
    this.setLive(true);
    const same = this.choices.findIndex((it) => it.title === this.chosen?.title);
    this.choose(Math.max(same, 0), same >= 0);
  }

  setCounted(relation: string, outcome: Counted | string): void {
    const stratum = this.shown?.run.strata.find((it) => it.relations.includes(relation));
    if (stratum) this.steps.setCounted(stratum, outcome);
  }

  clear(): void {
    this.root.hidden = true;
    this.shown = this.chosen = undefined;
  }

  setLive(isLive: boolean): void {
    this.root.classList.toggle("stale", !isLive);
    this.picker.disabled = !isLive;
    this.table.setLive(isLive);
    this.steps.setLive(isLive);
  }

  private choose(index: number, keepsView: boolean): void {
    if (!this.shown) return;
    const { run, dependencies } = this.shown;
    const choice = (this.chosen = this.choices[index]);
    const stratum = run.strata.find((it) => it.relations.some((name) => name === choice?.name));
    const relation = stratum?.ending === "blocked" ? null : choice?.relation;
    this.picker.selectedIndex = index;
    this.tables.hidden = !choice;
    this.table.root.hidden = !relation;
    const nothing = "This program has no query and no rule, so there is no table to show.";
    this.caveat.textContent = choice || run.expects.length > 0 ? "" : nothing;
    const state = !relation ? "not evaluated" : relation.fixpoint ? "" : "not a fixpoint";
    replace(this.space, choice?.relation?.pops, state && element("span", { class: "undecided" }, ` ${state}`));
    if (choice && relation) this.table.show(choice.name, choice.subject, relation, keepsView);
    this.steps.show(stratum);
    const onPick = (name: string) => {
      this.pickRelation(name);
    };
    replace(this.graph, ...graph(run, dependencies, choice?.name ?? "", onPick));
  }

  private pickRelation(name: string): void {
    if (this.picker.disabled) return;
    const index = this.choices.findIndex((it) => it.subject.relation === name);
    this.choose(index, false);
    this.picker.focus();
  }
}

function group(label: string, choices: Choice[]): HTMLElement | false {
  const option = ({ title, relation }: Choice) =>
    element("option", {}, `${shortened(title, 80)} — ${relation ? counted(relation.count, "row") : "no answer"}`);
  return choices.length > 0 && element("optgroup", { label }, ...choices.map(option));
}
