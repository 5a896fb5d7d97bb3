// What the server sends, and what the extension and the webview say to each other.

export interface RelationSummary {
  pops: string;
  columns: string[];
  /** A query's variables, where they are not the columns' names. */
  headings?: string[];
  count: number;
  /** The value of every tuple, if there are no rows. */
  unlisted?: string;
  fixpoint: boolean;
}

export interface StratumRun {
  relations: string[];
  engine: string;
  steps: number | null;
  ending: "fixpoint" | "tolerance" | "diverged" | "limit" | "blocked";
  reason: string | null;
  changes?: number[];
}

/** The steps of a stratum whose engine took none. */
export interface Counted {
  steps: number;
  changes: number[];
}

/** The JSON of `run`. Its rows are not read, since a number among their keys would be rounded. */
export interface Run {
  status: "converged" | "approximate" | "diverged" | "limit";
  strata: StratumRun[];
  relations: Record<string, RelationSummary>;
  queries: { line: number; text: string; relation: string; answer: RelationSummary | null }[];
  expects: { line: number; text: string; holds: boolean | null; found: string[] }[];
  notes: string[];
}

export interface Bound {
  relations: string[];
  recursive: boolean;
  any_data: { verdict: "converges" | "may-diverge" | "unknown"; formula: string | null; reason: string };
  this_data: { verdict: "converges" | "diverges" | "unknown"; steps_text: string | null; reason: string };
}

export interface Dependency {
  head: string;
  used: string;
  negative: boolean;
}

export interface Selection {
  relation?: string;
  query?: number;
  step?: number;
  changedOnly?: boolean;
  filter?: string;
  sort?: number;
  descending?: boolean;
}

export interface Row {
  key: string[];
  value: string;
  before: string | null;
}

export interface Page {
  columns: string[];
  total: number;
  changed: number;
  count: number;
  rows: Row[];
}

export type ToWebview =
  | { type: "evaluating"; name: string; isAnotherProgram: boolean }
  | { type: "failed"; message: string }
  | { type: "results"; run: Run; dependencies: Dependency[] }
  | { type: "bounds"; bounds: Bound[] }
  | { type: "counted"; relation: string; outcome: Counted | string }
  | { type: "stale" }
  | { type: "page"; ticket: number; page: Page }
  | { type: "noPage"; ticket: number; message: string }
  | { type: "copied"; message: string };

export type FromWebview =
  | { type: "ready" }
  | { type: "evaluate" }
  | { type: "cancel" }
  | { type: "count"; relation: string }
  | { type: "why"; atom: string }
  | { type: "reveal"; line: number }
  | { type: "page"; ticket: number; selection: Selection; offset: number; limit: number }
  | { type: "copy"; selection: Selection; withValue: boolean };
