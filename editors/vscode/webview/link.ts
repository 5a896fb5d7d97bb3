// The page's side of its talk with the host.

import { CANCELLED, CONTENT_MODIFIED, type FromWebview, type Request, type ToWebview } from "../src/panel/messages";

export class Refusal extends Error {
  constructor(
    message: string,
    readonly code?: number,
  ) {
    super(message);
  }

  /** A newer request, or a newer evaluation, is on its way, so there is nothing to report. */
  get isOvertaken(): boolean {
    return this.code === CANCELLED || this.code === CONTENT_MODIFIED;
  }
}

type Reply = ToWebview & { type: "answer" | "refusal" };

export class Link {
  private lastTicket = 0;
  private readonly waiting = new Map<number, (reply: Reply) => void>();

  constructor(readonly post: (message: FromWebview) => void) {}

  /** It fails with a `Refusal`. */
  request(request: Request, signal?: AbortSignal): Promise<unknown> {
    const ticket = ++this.lastTicket;
    signal?.addEventListener("abort", () => {
      if (!this.waiting.has(ticket)) return;
      this.post({ type: "abandon", ticket });
      this.receive({ type: "refusal", ticket, code: CANCELLED, message: "It was cancelled." });
    });
    return new Promise((resolve, reject) => {
      this.waiting.set(ticket, (reply) => {
        if (reply.type === "answer") resolve(reply.result);
        else reject(new Refusal(reply.message, reply.code));
      });
      this.post({ type: "request", ticket, request });
    });
  }

  /** Runs a command of the server, and gives its result or its refusal. */
  async ask<T>(command: string, argument: object, signal?: AbortSignal): Promise<T | Refusal> {
    return (await this.request({ kind: "command", command, argument }, signal).catch((it: unknown) => it)) as T | Refusal;
  }

  receive(reply: Reply): void {
    this.waiting.get(reply.ticket)?.(reply);
    this.waiting.delete(reply.ticket);
  }
}

/** Work of which only the newest counts. */
export class Latest {
  private work = new AbortController();

  get signal(): AbortSignal {
    return this.work.signal;
  }

  /** Cancels what came before. */
  next(): AbortSignal {
    this.work.abort();
    return (this.work = new AbortController()).signal;
  }
}
