// One evaluation of one program, between the server and the webview. It knows nothing of VS Code.

import { headerLine, rowLine } from "./clipboard";
import type { Bound, Counted, Dependency, FromWebview, Page, Run, Selection, ToWebview } from "./messages";

export interface Host {
  send(command: string, argument: unknown, signal: AbortSignal): Promise<unknown>;
  post(message: ToWebview): void;
  copy(text: string): PromiseLike<void>;
}

const CONTENT_MODIFIED = -32801;
const COPY_CHUNK = 20_000;
/** What a spreadsheet holds below a header. */
const MAX_COPIED_ROWS = 1_048_575;
const MAX_COPIED_CHARACTERS = 100_000_000;

export class Session {
  /** All that a reloaded webview needs. */
  private readonly history: ToWebview[] = [];
  private readonly life = new AbortController();
  private readonly evaluation = new AbortController();
  private paging = new AbortController();
  private copying = new AbortController();
  /** Of the server's results, while they are current. */
  private id: number | undefined;
  private isChecking = false;

  constructor(
    private readonly host: Host,
    readonly uri: string,
  ) {}

  /** Ends when the results, or the reason for none, are posted. */
  async evaluate(name: string, isAnotherProgram: boolean): Promise<void> {
    this.announce({ type: "evaluating", name, isAnotherProgram });
    try {
      const { signal } = this.evaluation;
      const run = (await this.host.send("datalogo.evaluate", { uri: this.uri, maxRows: 0 }, signal)) as Run;
      const dependencies = (await this.ask("datalogo.dependencies")) as Dependency[];
      this.id = await this.keptId();
      this.announce({ type: "results", run, dependencies });
      if (this.id === undefined) this.announce({ type: "stale" });
      else void this.fetchBounds();
    } catch (error) {
      const message = this.evaluation.signal.aborted ? "The evaluation was cancelled." : describe(error);
      this.announce({ type: "failed", message });
    }
  }

  replay(): void {
    for (const message of this.history) this.post(message);
  }

  cancel(): void {
    this.evaluation.abort();
  }

  /** Only the server knows of all the imports and data files, so it is asked. */
  async checkFreshness(): Promise<void> {
    if (this.id === undefined || this.isChecking) return;
    this.isChecking = true;
    const kept = await this.keptId().catch(() => undefined);
    this.isChecking = false;
    if (kept !== this.id) this.markStale();
  }

  /** A newer request cancels the one before. */
  async page({ ticket, selection, offset, limit }: Extract<FromWebview, { type: "page" }>): Promise<void> {
    this.paging.abort();
    this.paging = new AbortController();
    try {
      this.post({ type: "page", ticket, page: await this.rows(selection, offset, limit, this.paging.signal) });
    } catch (error) {
      this.post({ type: "noPage", ticket, message: describe(error) });
    }
  }

  async countSteps(relation: string): Promise<void> {
    const counting = this.askOfResults("datalogo.steps", { relation }, this.life.signal) as Promise<Counted>;
    this.post({ type: "counted", relation, outcome: await counting.catch(describe) });
  }

  async copy(selection: Selection, withValue: boolean): Promise<void> {
    this.copying.abort();
    const { signal } = (this.copying = new AbortController());
    try {
      let [text, copied] = ["", 0];
      let page: Page;
      do {
        page = await this.rows(selection, copied, Math.min(COPY_CHUNK, MAX_COPIED_ROWS - copied), signal);
        text += page.rows.map((row) => rowLine(row, withValue)).join("");
        copied += page.rows.length;
      } while (copied < Math.min(page.count, MAX_COPIED_ROWS) && text.length < MAX_COPIED_CHARACTERS);
      await this.host.copy(headerLine(page.columns, withValue) + text);
      const rows = `${copied.toLocaleString("en")} ${copied === 1 ? "row" : "rows"}`;
      const message =
        copied < page.count ? `Copied only the first ${rows}; datalogo run writes all.` : `Copied ${rows}.`;
      this.post({ type: "copied", message });
    } catch (error) {
      if (!signal.aborted) this.post({ type: "copied", message: `Not copied. ${describe(error)}` });
    }
  }

  dispose(): void {
    for (const work of [this.life, this.evaluation, this.paging, this.copying]) work.abort();
  }

  private rows(selection: Selection, offset: number, limit: number, signal: AbortSignal): Promise<Page> {
    return this.askOfResults("datalogo.rows", { ...selection, offset, limit }, signal) as Promise<Page>;
  }

  private async askOfResults(command: string, argument: object, signal: AbortSignal): Promise<unknown> {
    const gone = new Error("These rows are no longer kept. Evaluate again to see them.");
    if (this.id === undefined) throw gone;
    try {
      return await this.host.send(command, { ...argument, uri: this.uri, id: this.id }, signal);
    } catch (error) {
      if (!(error instanceof Object && "code" in error && error.code === CONTENT_MODIFIED)) throw error;
      this.markStale();
      throw gone;
    }
  }

  private async fetchBounds(): Promise<void> {
    const answer = (await this.ask("datalogo.bounds").catch(() => null)) as { strata: Bound[] } | null;
    this.announce({ type: "bounds", bounds: answer?.strata ?? [] });
  }

  private async keptId(): Promise<number | undefined> {
    return ((await this.ask("datalogo.results")) as { id: number } | null)?.id;
  }

  private ask(command: string): Promise<unknown> {
    return this.host.send(command, this.uri, this.life.signal);
  }

  private markStale(): void {
    if (this.id !== undefined) this.announce({ type: "stale" });
    this.id = undefined;
  }

  private announce(message: ToWebview): void {
    this.history.push(message);
    this.post(message);
  }

  private post(message: ToWebview): void {
    if (!this.life.signal.aborted) this.host.post(message);
  }
}

function describe(error: unknown): string {
  const text = error instanceof Error ? error.message : String(error);
  return text.startsWith("the") ? `T${text.slice(1)}.` : text;
}
