// How a tuple got its value. The question stands, and is asked again of each evaluation.

import { INVALID_PARAMS, type Why } from "../../src/panel/messages";
import type { Question } from "../catalog";
import { button, element, prose, replace } from "../dom";
import type { NameOf } from "../keys";
import { Latest, type Link, Refusal } from "../link";
import { sentence } from "../words";
import { outline } from "./outline";
import { Tree } from "./tree";

const DEFAULT_WIDTH = 5;
const WIDENING = 4;
const HELP = "Press Enter on a row of the table, or its “why?”, to see how the tuple got its value.";

export class WhyPane {
  /** The catalog's own list. */
  private questions: Question[] = [];
  private last: Why | undefined;
  /** Why `last` may not hold now, or why there is none. */
  private problem: Refusal | undefined;
  private isAsking = false;
  private readonly asking = new Latest();

  readonly tree: Tree;
  private readonly title = element("h2", { class: "grow" });
  private readonly back = button("Back", { title: "Back to the tuple before" }, () => {
    this.pose(this.questions.slice(0, -1));
    this.tree.root.focus();
  });
  private readonly close = button("Close", { id: "close-why" }, () => {
    this.pose([]);
    this.onClose();
  });
  private readonly bar = element("div", { class: "bar" }, this.title, this.back, this.close);
  private readonly notes = element("div", { role: "status" });
  readonly root = element("div", { id: "why", class: "stack" });

  constructor(
    private readonly link: Link,
    nameOf: NameOf,
    private readonly onChange: () => void,
    private readonly onClose: () => void,
  ) {
    this.tree = new Tree({
      nameOf,
      reveal: (location) => {
        link.post({ type: "reveal", location });
      },
      explain: (atom) => {
        this.pose([...this.questions, { atom, width: DEFAULT_WIDTH }]);
      },
      widen: () => {
        this.widen();
      },
    });
    this.root.append(this.bar, this.notes, this.tree.root);
    this.draw();
  }

  /** The answer, unless it is known to be out of date. */
  get answer(): Why | undefined {
    return this.problem ? undefined : this.last;
  }

  ask(atom: string): void {
    this.pose([{ atom, width: DEFAULT_WIDTH }]);
  }

  /** Takes up another program's questions. `refresh` answers them. */
  turnTo(questions: Question[]): void {
    [this.questions, this.last, this.problem, this.isAsking] = [questions, undefined, undefined, false];
    this.asking.next();
    this.tree.show(undefined);
    this.draw();
  }

  widen(): void {
    const question = this.questions.at(-1);
    if (question) question.width *= WIDENING;
    void this.refresh();
  }

  async refresh(): Promise<void> {
    const [question, signal] = [this.questions.at(-1), this.asking.next()];
    this.isAsking = question !== undefined;
    this.draw();
    if (!question) return;
    const answer = await this.link.ask<Why>("datalogo.why", question, signal);
    if (signal.aborted) return;
    if (!(answer instanceof Refusal)) [this.last, this.problem] = [answer, undefined];
    else if (!answer.isOvertaken) this.problem = answer;
    this.isAsking = false;
    this.tree.show(this.last?.tree ? outline(this.last.tree) : undefined);
    this.draw();
    this.onChange();
  }

  private pose(questions: Question[]): void {
    this.questions.splice(0, Infinity, ...questions);
    this.turnTo(this.questions);
    void this.refresh();
    this.onChange();
  }

  private draw(): void {
    const question = this.questions.at(-1);
    const isOutdated = this.problem !== undefined && this.last !== undefined;
    this.root.ariaBusy = String(this.isAsking);
    this.bar.hidden = this.tree.root.hidden = !question;
    this.back.hidden = this.questions.length < 2;
    this.close.textContent = this.isAsking && !this.last ? "Cancel" : "Close";
    this.tree.root.classList.toggle("outdated", isOutdated);
    const mark = isOutdated && element("span", { class: "undecided", title: this.problem?.message ?? "" }, " out of date");
    replace(this.title, "Why ", element("code", {}, this.last?.atom ?? question?.atom), "?", mark);
    // An error of the program is on the page already, and need not push the tree down.
    const isNews = !this.last || this.problem?.code === INVALID_PARAMS;
    const notes = this.problem && isNews ? [this.problem.message] : (this.last?.notes ?? []);
    const help = !question && element("p", { class: "muted" }, HELP);
    replace(this.notes, help, ...notes.map((note) => element("p", { class: "note" }, ...prose(sentence(note)))));
  }
}
