// What a session needs of the editor that it runs in.

import type { ToWebview } from "./messages";

/** What a table can be saved as, with the extensions of each. */
export const FORMATS = { CSV: ["csv"], TSV: ["tsv"], "JSON lines": ["jsonl", "ndjson"], Parquet: ["parquet"] } satisfies Record<string, [string, ...string[]]>;

/** Runs one of the server's commands. */
export type Send = (
  command: string,
  argument: unknown,
  signal: AbortSignal,
  onProgress?: (message: string) => void,
) => Promise<unknown>;

export interface Host {
  send: Send;
  post(message: ToWebview): void;
  /** Whether the user wants results without asking for them. */
  evaluatesAsYouType(): boolean;
  copy(text: string): PromiseLike<void>;
  /** Asks where to save a table. It gives a URI, unless the user declines. */
  chooseFile(name: string): PromiseLike<string | undefined>;
  /** For what must be seen even if the page has moved on. */
  showError(message: string): void;
}

export function codeOf(error: unknown): number | undefined {
  return error instanceof Object && "code" in error && typeof error.code === "number" ? error.code : undefined;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function describe(error: unknown): string {
  const text = messageOf(error);
  return text.startsWith("the") ? `T${text.slice(1)}.` : text;
}
