// The program between two changes, and what the workers have found of it so far.

import { CONTENT_MODIFIED } from "../../../vscode/src/panel/messages";
import { Refusal } from "../../../vscode/webview/link";
import type { Program } from "./lane";
import type { Findings, Problem } from "./types";

/** What the data tells would blink at each keystroke, so the problems of the text alone wait this long for it. */
const PATIENCE_MS = 400;

export class Revision {
  /** Whether the results of this program are in a worker. */
  isEvaluated = false;
  /** The failed `expect`s, once they are known. */
  failures: Problem[] | undefined;
  private readonly life = new AbortController();
  private ofText: Findings | undefined;
  private ofStudy: Findings | undefined;
  private isOverdue = false;
  private readonly awaitsFailures: boolean;

  constructor(
    readonly program: Program,
    private readonly tell: (findings: Findings) => void,
    previous?: Revision,
  ) {
    this.awaitsFailures = previous?.failures ? previous.failures.length > 0 : (previous?.awaitsFailures ?? false);
    previous?.life.abort(new Refusal("the program or its data changed meanwhile", CONTENT_MODIFIED));
    setTimeout(() => {
      if (!this.isComplete) this.update(() => (this.isOverdue = true));
    }, PATIENCE_MS);
  }

  get signal(): AbortSignal {
    return this.life.signal;
  }

  noteText(found: Findings): void {
    this.update(() => (this.ofText = found), { tokens: found.tokens, tables: found.tables });
  }

  noteStudy(found: Findings): void {
    this.update(() => (this.ofStudy = found));
  }

  noteResults({ hints = [], problems = [] }: Findings): void {
    this.update(() => (this.failures = problems), { hints });
  }

  private get isComplete(): boolean {
    return this.ofStudy !== undefined && (this.failures !== undefined || !this.awaitsFailures);
  }

  private update(change: () => unknown, news: Findings = {}): void {
    if (this.signal.aborted) return;
    change();
    const best = this.ofStudy ?? this.ofText;
    const isRipe = this.isComplete || this.isOverdue || best?.problems?.some((it) => it.severity === "error");
    if (!best || !isRipe) this.tell(news);
    else this.tell({ ...news, problems: [...(best.problems ?? []), ...(this.failures ?? [])], lenses: best.lenses });
  }
}
