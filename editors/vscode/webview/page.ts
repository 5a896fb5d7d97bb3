// The whole page: the state of the evaluation above the results, and its notes below, where they move no row.

import type { Delay, FromWebview, Run, ToWebview } from "../src/panel/messages";
import { button, type Child, element, prose, replace } from "./dom";
import { Link } from "./link";
import { Results } from "./results";
import { counted, grouped, sentence } from "./words";

/** Results that come this soon after an edit just replace the old ones, with no sign of work between. */
const QUIET_MS = 500;
const STATUSES = {
  converged: ["Converged", "passed"],
  approximate: ["Approximate", "undecided"],
  diverged: ["Diverged", "failed"],
  limit: ["Stopped at a limit", "failed"],
} as const;

export class Page {
  private readonly link: Link;
  private readonly results: Results;
  /** Whether the page says that it is evaluating. */
  private isBusy = false;
  private progress = "";
  private quiet: number | undefined;

  private readonly title = element("h1", {}, "Results");
  private readonly status = element("span", { id: "status", class: "grow", role: "status" });
  /** Only a host that says whether the page is pinned has a pin. */
  private readonly pin = button("Pin", { id: "pin", hidden: "", "aria-pressed": "false", title: "Stay on this program and table, wherever the cursor goes" }, () => {
    this.link.post({ type: "pin" });
  });
  private readonly action = button("Evaluate", { id: "evaluate" }, () => {
    this.link.post({ type: this.isBusy ? "cancel" : "evaluate" });
  });
  private readonly header = element("header", { class: "bar" }, this.title, this.status, this.pin, this.action);
  private readonly banner = element("p", { id: "banner", class: "note", role: "status" }, "Open a datalog° program to see its results.");
  /** Folded, they take one line, and leave the room to the results. */
  private readonly notes = element("details", { id: "notes", class: "note", hidden: "" });

  constructor(container: HTMLElement, post: (message: FromWebview) => void) {
    this.link = new Link(post);
    this.results = new Results(this.link);
    container.append(this.header, this.results.root, element("footer", {}, this.banner, this.notes));
    post({ type: "ready" });
  }

  receive(message: ToWebview): void {
    switch (message.type) {
      case "program":
        this.title.textContent = message.name;
        this.results.turnTo(message.uri);
        this.showState([]);
        this.showNotes();
        break;
      case "pinned":
        this.pin.hidden = false;
        this.pin.ariaPressed = String(message.isPinned);
        this.pin.textContent = message.isPinned ? "Pinned" : "Pin";
        break;
      case "evaluating":
      case "halted":
        this.wait(message);
        break;
      case "results":
        this.results.update(message.evaluation, message.subject);
        this.showRun(message.evaluation.run);
        break;
      case "bounds":
        this.results.setBounds(message.bounds);
        break;
      case "choose":
        this.results.follow(message.subject);
        break;
      case "why":
        this.results.askWhy(message.atom);
        this.results.focusWhy();
        break;
      case "widenWhy":
        this.results.why.widen();
        break;
      case "followWhy":
        this.results.why.tree.follow();
        break;
      case "answer":
      case "refusal":
        this.link.receive(message);
        break;
    }
  }

  private wait(delay: Delay): void {
    if (delay.type === "halted") {
      const label = this.results.evaluation ? "Out of date" : "Not evaluated";
      this.showState([strong(label, delay.isError ? "failed" : "undecided")], delay.reason, delay.isError);
      this.action.classList.add("primary");
      this.results.markOutdated();
      return;
    }
    this.progress = delay.progress ?? "";
    if (this.isBusy) {
      this.showBusy();
    } else if (delay.progress === undefined) {
      clearTimeout(this.quiet);
      this.quiet = window.setTimeout(this.showBusy.bind(this), QUIET_MS);
    }
  }

  private showBusy(): void {
    const progress = element("span", { class: "muted", "aria-hidden": "true" }, ` ${this.progress}`);
    this.showState([strong("Evaluating…", "muted"), progress]);
    this.isBusy = true;
    this.header.classList.add("evaluating");
    this.action.textContent = "Cancel";
    this.results.markOutdated();
  }

  private showRun(run: Run): void {
    const [label, tone] = run.refusal ? ["Has errors", "failed"] : STATUSES[run.status];
    const detail = !run.refusal && element("span", { class: "muted" }, effort(run));
    this.showState([strong(label, tone), detail], run.refusal ?? "", true);
    this.showNotes();
  }

  private showState(status: Child[], reason = "", isError = false): void {
    clearTimeout(this.quiet);
    this.isBusy = false;
    this.header.classList.remove("evaluating");
    this.action.classList.remove("primary");
    this.action.textContent = "Evaluate";
    replace(this.status, ...status);
    replace(this.banner, ...prose(reason));
    this.banner.classList.toggle("error", isError);
  }

  private showNotes(): void {
    const notes = this.results.evaluation?.run.notes ?? [];
    const first = element("span", {}, ...prose(sentence(notes[0] ?? "")));
    const summary = element("summary", {}, element("strong", {}, counted(notes.length, "note")), " ", first);
    this.notes.hidden = notes.length === 0;
    replace(this.notes, summary, ...notes.map((note) => element("p", {}, ...prose(sentence(note)))));
  }
}

function strong(label: string, tone: string): HTMLElement {
  return element("strong", { class: tone }, label);
}

function effort({ strata }: Run): string {
  const [only] = strata;
  if (strata.length > 1) return ` · ${grouped(strata.length)} strata`;
  return typeof only?.steps === "number" ? ` · ${counted(only.steps, "step")}` : "";
}
