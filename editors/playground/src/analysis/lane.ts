// One worker and its queue.
//
// A busy worker hears no message, and memory that threads share needs headers that a static host may not send. So the
// only way to stop work is to end the worker. The next job starts another, and tells it the program again.

import { messageOf } from "../../../vscode/src/panel/host";
import { CANCELLED } from "../../../vscode/src/panel/messages";
import { Refusal } from "../../../vscode/webview/link";
import type { Files } from "./types";
import type { Order, Report } from "./worker";

/** Quick work then shows no progress, and a thousand quick strata do not each redraw it. */
const PROGRESS_DELAY_MS = 200;

export interface Program {
  text: string;
  files: Files;
}

export interface Job {
  program: Program;
  request: object;
  /** The job fails with its reason. */
  signal: AbortSignal;
  /** How long a job that is no longer wanted may go on, since ending the worker loses what it has read and kept. */
  graceMs: number;
  onProgress?: (words: string) => void;
}

export interface Workshop {
  module(): Promise<WebAssembly.Module>;
  startWorker(): Worker;
  onFailure(message: string): void;
}

interface Entry extends Job {
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

export class Lane {
  /** Counts the workers that were started. */
  generation = 0;
  private worker: Worker | undefined;
  /** What the worker has been told. */
  private known: Partial<Program> = {};
  private queue: Entry[] = [];
  private running: Entry | undefined;
  private deadline: ReturnType<typeof setTimeout> | undefined;
  /** The latest words that the job has yet to hear. */
  private progress: { words: string; timer: ReturnType<typeof setTimeout> } | undefined;

  /** `onOverdue` hears that a worker was ended because a job outlasted its grace. */
  constructor(
    private readonly workshop: Workshop,
    private readonly onOverdue?: () => void,
  ) {}

  get isIdle(): boolean {
    return this.worker !== undefined && !this.running;
  }

  run(job: Job): Promise<unknown> {
    return new Promise((resolve, reject) => {
      job.signal.throwIfAborted();
      const entry = { ...job, resolve, reject };
      job.signal.addEventListener("abort", () => {
        this.abandon(entry);
      });
      this.queue.push(entry);
      this.advance();
    });
  }

  /** An idle worker stays, with its results. */
  stop(): void {
    if (this.running) this.fail(new Refusal("It was stopped.", CANCELLED));
  }

  private abandon(entry: Entry): void {
    entry.reject(entry.signal.reason);
    this.queue = this.queue.filter((it) => it !== entry);
    if (entry !== this.running) return;
    this.deadline = setTimeout(() => {
      this.endWorker();
      this.onOverdue?.();
      this.advance();
    }, entry.graceMs);
  }

  private advance(): void {
    const entry = this.running ? undefined : (this.running = this.queue.shift());
    if (!entry) return;
    this.workshop
      .module()
      .then((module) => {
        if (entry === this.running) this.begin(entry, module);
      })
      .catch((error: unknown) => {
        if (entry === this.running) this.crash(`The analysis could not be loaded: ${messageOf(error)}.`);
      });
  }

  private begin({ program, request }: Entry, module: WebAssembly.Module): void {
    const worker = (this.worker ??= this.startWorker());
    const changes = {
      text: program.text === this.known.text ? undefined : program.text,
      files: program.files === this.known.files ? undefined : program.files,
    };
    this.known = program;
    worker.postMessage({ module, changes, request } satisfies Order);
  }

  private startWorker(): Worker {
    const worker = this.workshop.startWorker();
    this.generation++;
    worker.addEventListener("message", ({ data }: MessageEvent<Report>) => {
      if (worker === this.worker) this.hear(data);
    });
    worker.addEventListener("error", (event) => {
      event.preventDefault();
      // A script that could not be fetched gives an event without a message.
      if (worker === this.worker) this.hear({ crash: event.message || "its worker could not be started" });
    });
    return worker;
  }

  private hear(report: Report): void {
    if ("progress" in report) this.noteProgress(report.progress);
    else if ("crash" in report) this.crash(`The analysis stopped: ${report.crash}.`);
    else {
      const { reply } = report;
      if ("error" in reply) this.running?.reject(new Refusal(reply.error.message, reply.error.code));
      else this.running?.resolve(reply.bytes ? { ...(reply.result as object), bytes: reply.bytes } : reply.result);
      this.release();
      this.advance();
    }
  }

  private noteProgress(words: string): void {
    const pass = () => {
      if (this.progress) this.running?.onProgress?.(this.progress.words);
      this.progress = undefined;
    };
    this.progress = { words, timer: this.progress?.timer ?? setTimeout(pass, PROGRESS_DELAY_MS) };
  }

  /** The jobs that wait may be about a later text, which does no harm. */
  private crash(message: string): void {
    const entry = this.running;
    this.endWorker();
    entry?.reject(new Error(message));
    if (!entry?.signal.aborted) this.workshop.onFailure(message);
    this.advance();
  }

  private fail(error: Error): void {
    for (const entry of [this.running, ...this.queue.splice(0)]) entry?.reject(error);
    this.endWorker();
  }

  private endWorker(): void {
    this.worker?.terminate();
    [this.worker, this.known] = [undefined, {}];
    this.release();
  }

  private release(): void {
    clearTimeout(this.deadline);
    clearTimeout(this.progress?.timer);
    [this.running, this.progress] = [undefined, undefined];
  }
}
