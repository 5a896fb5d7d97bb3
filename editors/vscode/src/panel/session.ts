// Keeps the page's results of one program current. It knows nothing of VS Code.

import { Cursor } from "./cursor";
import { codeOf, describe, type Host } from "./host";
import {
  type Bound,
  CONTENT_MODIFIED,
  type Delay,
  type Dependency,
  type Evaluation,
  type Position,
  REQUEST_FAILED,
  type Run,
  type Subject,
  type Subjects,
} from "./messages";
import { Requests } from "./requests";

/** Typing must rest this long before it is evaluated. */
export const REST_MS = 150;
/** Bounds that come this soon are shown with their results, so that the page changes only once. */
const WAIT_FOR_BOUNDS_MS = 100;

export class Session {
  readonly requests: Requests;
  private readonly cursor = new Cursor();
  /** The latest evaluation, from the edit that calls for it to its bounds. */
  private work = new AbortController();
  private evaluation: Evaluation | undefined;
  private statements: Subjects["statements"] = [];
  /** Missing while `evaluation` is current. */
  private delay: Delay | undefined;
  private isChecking = false;

  constructor(
    private readonly host: Host,
    readonly uri: string,
    private readonly name: string,
  ) {
    this.requests = new Requests(host, uri);
    this.replay();
  }

  get hasOrAwaitsResults(): boolean {
    return this.delay?.type !== "halted";
  }

  /** Evaluates because the user asked. It ends when the results, or the reason for none, are posted. */
  evaluate(subject?: Subject): Promise<void> {
    this.cursor.demand(subject);
    return this.run(this.supersede({ type: "evaluating" }), false);
  }

  /** The program may have other results now. */
  refresh(): void {
    if (!this.host.evaluatesAsYouType()) {
      const reason = "Evaluating as you type is turned off. Evaluate to see the results of the program as it is.";
      this.supersede({ type: "halted", reason, isError: false });
      return;
    }
    const signal = this.supersede({ type: "evaluating" });
    setTimeout(() => void (signal.aborted || this.run(signal, true)), this.evaluation ? REST_MS : 0);
  }

  /** Only the server knows of all the imports and data files, so it is asked whether they have changed. */
  async checkFreshness(ifStale = this.refresh.bind(this)): Promise<void> {
    if (this.delay || !this.evaluation || this.isChecking) return;
    const [{ id }, { signal }] = [this.evaluation, this.work];
    this.isChecking = true;
    const kept = await this.keptId(signal).catch(() => undefined);
    this.isChecking = false;
    if (kept !== id && !signal.aborted) ifStale();
  }

  /** The program has changed, but nobody is looking: `refresh` will follow. */
  suspend(): void {
    this.supersede({ type: "evaluating" });
  }

  cancel(reason = "The evaluation was cancelled."): void {
    this.supersede({ type: "halted", reason, isError: false });
  }

  /** While the text is ahead of the results, the move waits for them. */
  moveCursor(position: Position | undefined): void {
    this.cursor.moveTo(position);
    const subject = this.delay || !this.evaluation ? undefined : this.cursor.nextSubject(this.statements);
    if (subject) this.host.post({ type: "choose", subject });
  }

  /** Posts all that a new page needs. */
  replay(): void {
    this.host.post({ type: "program", uri: this.uri, name: this.name });
    if (this.evaluation) this.host.post({ type: "results", evaluation: this.evaluation, subject: this.cursor.latest });
    if (this.delay) this.host.post(this.delay);
  }

  dispose(): void {
    this.work.abort();
    this.requests.dispose();
  }

  private supersede(delay: Delay): AbortSignal {
    this.work.abort();
    this.work = new AbortController();
    this.announce(delay);
    return this.work.signal;
  }

  private async run(signal: AbortSignal, live: boolean): Promise<void> {
    const ask = (command: string) => this.host.send(command, this.uri, signal);
    const report = (progress: string) => {
      if (!signal.aborted) this.announce({ type: "evaluating", progress });
    };
    try {
      const argument = { uri: this.uri, maxRows: 0, live };
      const run = (await this.host.send("datalogo.evaluate", argument, signal, report)) as Run;
      const bounding = this.bounds(signal);
      const [dependencies, { relations, statements }, bounds] = await Promise.all([
        ask("datalogo.dependencies") as Promise<Dependency[]>,
        ask("datalogo.subjects") as Promise<Subjects>,
        Promise.race([bounding, new Promise<undefined>((resolve) => setTimeout(resolve, WAIT_FOR_BOUNDS_MS, undefined))]),
      ]);
      // Asked last: if the results are still kept, then all these answers are about one text.
      const id = await this.keptId(signal);
      if (signal.aborted) return;
      if (id === undefined) this.refresh();
      else this.publish({ id, run, dependencies, relations, bounds }, statements, bounding);
    } catch (error) {
      if (signal.aborted) return;
      if (codeOf(error) === CONTENT_MODIFIED) this.refresh();
      // A program with errors is refused, but a live evaluation gives what they do not touch.
      else if (codeOf(error) === REQUEST_FAILED && !live) await this.run(signal, true);
      else this.announce({ type: "halted", reason: describe(error), isError: true });
    }
  }

  private publish(evaluation: Evaluation, statements: Subjects["statements"], bounding: Promise<Bound[]>): void {
    const { signal } = this.work;
    [this.evaluation, this.statements, this.delay] = [evaluation, statements, undefined];
    this.host.post({ type: "results", evaluation, subject: this.cursor.nextSubject(statements) });
    if (evaluation.bounds) return;
    void bounding.then((bounds) => {
      if (signal.aborted) return;
      this.evaluation = { ...evaluation, bounds };
      this.host.post({ type: "bounds", bounds });
    });
  }

  private async bounds(signal: AbortSignal): Promise<Bound[]> {
    const answer = await this.host.send("datalogo.bounds", this.uri, signal).catch(() => null);
    return (answer as { strata: Bound[] } | null)?.strata ?? [];
  }

  private async keptId(signal: AbortSignal): Promise<number | undefined> {
    return ((await this.host.send("datalogo.results", this.uri, signal)) as { id: number } | null)?.id;
  }

  private announce(delay: Delay): void {
    this.delay = delay;
    this.host.post(delay);
  }
}
