// The analysis, in three workers that each hold the whole program: one checks its text, one studies its data for the
// bounds, and one evaluates. So typing waits for neither of the last two, and results do not wait for bounds.

import type { Send } from "../../../vscode/src/panel/host";
import { CANCELLED, CONTENT_MODIFIED, REQUEST_FAILED } from "../../../vscode/src/panel/messages";
import { Refusal } from "../../../vscode/webview/link";
import { download } from "./download";
import { Lane, type Program, type Workshop } from "./lane";
import { Revision } from "./revision";
import type { Analysis, Completions, Edit, Files, Findings, Fix, Hover, Range, Signature } from "./types";

/** How long unwanted work may go on: after a change, and where ending its worker would cost more than it saves. */
const [BRIEF_GRACE_MS, LONG_GRACE_MS] = [400, 3000];
/** Typing must rest this long before the data is studied. */
const REST_MS = 100;
/** A hover waits this long for the bound on this data. */
const WAIT_FOR_STUDY_MS = 500;
/** Each worker counts its evaluations from 1, so the page sees them shifted by this much for each worker before. */
const IDS_PER_WORKER = 2 ** 32;

export function startAnalysis(urls: { worker: URL; module: URL }): Analysis {
  return new InWorkers(urls);
}

class InWorkers implements Analysis {
  private readonly listeners = {
    findings: [] as ((findings: Findings) => void)[],
    failure: [] as ((message: string) => void)[],
    resultsLost: [] as (() => void)[],
  };
  private readonly checker: Lane;
  private readonly student: Lane;
  private readonly engine: Lane;
  private revision: Revision;
  private study: Promise<void> = Promise.resolve();
  private stops = 0;

  constructor(urls: { worker: URL; module: URL }) {
    let module: Promise<WebAssembly.Module> | undefined;
    const workshop: Workshop = {
      module: () =>
        (module ??= download(urls.module).catch((error: unknown) => {
          module = undefined;
          throw error;
        })),
      startWorker: () => new Worker(urls.worker),
      onFailure: (message) => {
        for (const listener of this.listeners.failure) listener(message);
      },
    };
    // The first job tries again, and reports a failure.
    workshop.module().catch(() => undefined);
    [this.checker, this.student] = [new Lane(workshop), new Lane(workshop)];
    this.engine = new Lane(workshop, () => {
      if (!this.revision.isEvaluated) return;
      this.revision.isEvaluated = false;
      for (const listener of this.listeners.resultsLost) listener();
    });
    this.revision = new Revision({ text: "", files: new Map() }, () => undefined);
  }

  setText(text: string): void {
    this.revise({ ...this.revision.program, text });
  }

  setFiles(files: Files): void {
    this.revise({ ...this.revision.program, files: new Map(files) });
  }

  onFindings(listener: (findings: Findings) => void): void {
    this.listeners.findings.push(listener);
  }

  onFailure(listener: (message: string) => void): void {
    this.listeners.failure.push(listener);
  }

  onResultsLost(listener: () => void): void {
    this.listeners.resultsLost.push(listener);
  }

  stop(): void {
    this.stops++;
    this.student.stop();
    this.engine.stop();
  }

  async hover(offset: number): Promise<Hover | undefined> {
    const { revision } = this;
    await Promise.race([this.study, sleep(WAIT_FOR_STUDY_MS)]);
    return revision === this.revision ? this.ask({ kind: "hover", offset }) : undefined;
  }

  complete(offset: number, trigger?: string): Promise<Completions | undefined> {
    return this.ask({ kind: "complete", offset, trigger });
  }

  signature(offset: number): Promise<Signature | undefined> {
    return this.ask({ kind: "signature", offset });
  }

  definition(offset: number): Promise<Range | undefined> {
    return this.ask({ kind: "definition", offset });
  }

  /** Only the worker that evaluated knows what a failed `expect` found. */
  async fixes({ from, to }: Range): Promise<Fix[] | undefined> {
    const question = { kind: "fixes", from, to };
    const [fixes, ofResults = []] = await Promise.all([
      this.ask<Fix[]>(question),
      this.revision.failures?.length && this.engine.isIdle ? this.ask<Fix[]>(question, this.engine) : [],
    ]);
    return fixes && [...ofResults.filter((it) => it.problem?.code === "failed-expect"), ...fixes];
  }

  format(): Promise<Edit[] | undefined> {
    return this.ask({ kind: "format" });
  }

  atomAt(offset: number): Promise<string | undefined> {
    return this.ask({ kind: "atom", offset });
  }

  explain(code: string): Promise<string | undefined> {
    return this.ask({ kind: "explain", code });
  }

  /** Typing meanwhile does not cancel it, or a dropped file would go undeclared. */
  async declare(path: string): Promise<string[]> {
    const [{ program }, request] = [this.revision, { method: "ask", question: { kind: "declare", path } }];
    const { signal } = new AbortController();
    return (await this.checker.run({ program, request, signal, graceMs: LONG_GRACE_MS })) as string[];
  }

  readonly send: Send = async (command, argument, signal, onProgress) => {
    const { revision, engine } = this;
    const cancelled = new AbortController();
    const cancel = () => {
      cancelled.abort(new Refusal("It was cancelled.", CANCELLED));
    };
    if (signal.aborted) cancel();
    else signal.addEventListener("abort", cancel);
    const job = {
      program: revision.program,
      request: { method: "command", command, argument: this.withWorkersId(argument) },
      // An edit does not stop a save: the rows are those that the user saw when asking.
      signal: command === "datalogo.save" ? cancelled.signal : AbortSignal.any([cancelled.signal, revision.signal]),
      graceMs: BRIEF_GRACE_MS,
      onProgress,
    };
    if (command === "datalogo.bounds") return this.student.run(job);
    if (command === "datalogo.evaluate") return this.keepResults(revision, engine.run(job));
    const answer = await engine.run({ ...job, graceMs: LONG_GRACE_MS });
    if (command !== "datalogo.results" || !answer) return answer;
    return { id: (answer as { id: number }).id + engine.generation * IDS_PER_WORKER };
  };

  private withWorkersId(argument: unknown): unknown {
    const fields = argument as { id?: number };
    if (fields.id === undefined) return argument;
    const id = fields.id - this.engine.generation * IDS_PER_WORKER;
    if (id < 0) throw new Refusal("these results are not kept: evaluate the program as it is now", CONTENT_MODIFIED);
    return { ...fields, id };
  }

  private async keepResults(revision: Revision, evaluation: Promise<unknown>): Promise<unknown> {
    revision.isEvaluated = false;
    try {
      const run = await evaluation;
      revision.noteResults((await this.request(this.engine, { method: "results" }, revision)) as Findings);
      revision.isEvaluated = true;
      return run;
    } catch (error) {
      // What the editor still shows is of an earlier text.
      if (!revision.failures) revision.noteResults({});
      throw error;
    }
  }

  private revise(program: Program): void {
    const tell = (findings: Findings) => {
      for (const listener of this.listeners.findings) listener(findings);
    };
    const [revision, stops] = [new Revision(program, tell, this.revision), this.stops];
    this.revision = revision;
    const check = async () => {
      revision.noteText((await this.request(this.checker, { method: "check" }, revision)) as Findings);
    };
    const study = async () => {
      await sleep(REST_MS);
      if (stops !== this.stops) return;
      revision.noteStudy((await this.request(this.student, { method: "study" }, revision)) as Findings);
    };
    check().catch((error: unknown) => {
      // A program that cannot be checked at all, as when its datalogo.toml is broken.
      if (!(error instanceof Refusal && error.code === REQUEST_FAILED)) return;
      const problem = { from: 0, to: 0, code: "data", severity: "error" as const, message: error.message, related: [] };
      revision.noteText({ problems: [problem], lenses: [] });
    });
    this.study = study().catch(() => undefined);
  }

  /** The worker that studies has read the tables, so it knows more, if it is free. */
  private async ask<T>(question: object, lane = this.student.isIdle ? this.student : this.checker): Promise<T | undefined> {
    const answer = await this.request(lane, { method: "ask", question }, this.revision).catch(() => null);
    return (answer as T | null) ?? undefined;
  }

  private request(lane: Lane, request: object, { program, signal }: Revision): Promise<unknown> {
    return lane.run({ program, request, signal, graceMs: lane === this.checker ? LONG_GRACE_MS : BRIEF_GRACE_MS });
  }
}

function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}
