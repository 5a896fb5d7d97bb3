// What the page may ask of the analysis. An offset counts UTF-16 units of the program's text, as CodeMirror does.

import type { Send } from "../../../vscode/src/panel/host";

/** What the results view calls the program. Another file is `file:///` and its path. */
export const PROGRAM_URI = "file:///program.dlo";

export interface Range {
  from: number;
  to: number;
}

/** Tables, imports and datalogo.toml, by their paths from the program's folder. */
export type Files = ReadonlyMap<string, Uint8Array>;

export interface Problem extends Range {
  code: string;
  severity: "error" | "warning" | "note";
  /** Plain text: a title, then a line for each note and help. */
  message: string;
  /** `range` is there for a place in the program, and `file` for one elsewhere. Lines count from 1. */
  related: { message: string; line: number; range?: Range; file?: string }[];
}

export type TokenKind =
  | "relation"
  | "function"
  | "headVariable"
  | "variable"
  | "key"
  | "column"
  | "space"
  | "value"
  | "string"
  | "keyword"
  | "operator"
  | "comment";

export interface Token extends Range {
  kind: TokenKind;
}

/** A result, for the end of a statement. */
export interface Hint {
  at: number;
  label: string;
  /** Markdown. */
  tooltip: string;
}

/** The bound of a recursion, for the line above its first rule. */
export interface Lens {
  at: number;
  title: string;
}

/** News of the latest text. Each field replaces what that field gave before, and a missing one says nothing. */
export interface Findings {
  tokens?: Token[];
  problems?: Problem[];
  hints?: Hint[];
  lenses?: Lens[];
  /** The paths of the tables that the program reads, whether they are there or not. */
  tables?: string[];
}

export interface Hover extends Range {
  markdown: string;
}

export interface Completion {
  label: string;
  kind: "keyword" | "relation" | "function" | "variable" | "key" | "column" | "value" | "space" | "code" | "file" | "folder";
  detail: string | null;
  /** Markdown. */
  documentation: string | null;
  /** What the typed text is matched with. */
  filter: string;
  text: string;
  /** In place of `text`, with LSP's tab stops and escapes. */
  snippet: string | null;
}

/** The likeliest come first. Each replaces the range. */
export interface Completions extends Range {
  items: Completion[];
  isIncomplete: boolean;
}

export interface Signature {
  label: string;
  /** Ranges of the label. */
  parameters: Range[];
  active: number;
}

export interface Edit extends Range {
  insert: string;
}

export interface Fix {
  title: string;
  edits: Edit[];
  /** The problem that it mends, if any. */
  problem: (Range & { code: string }) | null;
}

/** A request is about the latest text. If that changes first, or the request fails, it gives nothing. */
export interface Analysis {
  /** Work on the text before is stopped. */
  setText(text: string): void;
  setFiles(files: Files): void;
  onFindings(listener: (findings: Findings) => void): void;
  /** Hears why the analysis could not be fetched, or crashed. It starts afresh at the next request. */
  onFailure(listener: (message: string) => void): void;
  /** Hears that the results were lost with their worker, so that they must be evaluated again. */
  onResultsLost(listener: () => void): void;
  /** Ends all evaluation and all work on bounds at once. */
  stop(): void;

  hover(offset: number): Promise<Hover | undefined>;
  /** `trigger` is the character that was just typed, if it is `(`, `"` or `/`. */
  complete(offset: number, trigger?: string): Promise<Completions | undefined>;
  signature(offset: number): Promise<Signature | undefined>;
  definition(offset: number): Promise<Range | undefined>;
  /** For the problems on the lines of a range, and for the data file whose path it starts in. */
  fixes(range: Range): Promise<Fix[] | undefined>;
  format(): Promise<Edit[] | undefined>;
  /** The ground atom at an offset, for `why`. */
  atomAt(offset: number): Promise<string | undefined>;
  /** The page of a diagnostic's code, as Markdown. */
  explain(code: string): Promise<string | undefined>;
  /** A `rel` statement for each table in one of the files, under a name that is free. It rejects if the file is no table. */
  declare(path: string): Promise<string[]>;

  /** Runs the server's commands for the results view. `datalogo.save` gives the file as `bytes`, beside `count` and `notes`. */
  readonly send: Send;
}
