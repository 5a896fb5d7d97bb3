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
  /** The first error, if the program has any. What they touch is then missing. */
  refusal?: string | null;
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

export interface Position {
  line: number;
  character: number;
}

export interface Location {
  uri: string;
  range: { start: Position; end: Position };
}

/** A table: a query's answer, or else a relation. */
export interface Subject {
  relation?: string;
  query?: number;
}

export interface Declared {
  name: string;
  columns: string[];
  pops: string;
  input: boolean;
  rows?: number | null;
}

export interface Subjects {
  relations: Declared[];
  statements: { range: Location["range"]; relation?: string | null; query?: number | null }[];
}

/** One evaluation, which the server keeps under its `id`. */
export interface Evaluation {
  id: number;
  run: Run;
  dependencies: Dependency[];
  relations: Declared[];
  /** Missing until the server has worked them out. */
  bounds?: Bound[];
}

export interface WhyNode {
  kind: string;
  text: string;
  relation?: string;
  count?: number;
  location: Location | null;
  children: WhyNode[];
  route?: WhyNode[];
}

export interface Why {
  atom: string;
  tree: WhyNode | null;
  cut: { depth: boolean; width: boolean };
  notes: string[];
}

export interface Selection extends Subject {
  step?: number;
  changedOnly?: boolean;
  filter?: string;
  filters?: { column: number; text: string }[];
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

/** The codes of LSP's errors. */
export const [INVALID_PARAMS, CANCELLED, CONTENT_MODIFIED, REQUEST_FAILED] = [-32602, -32800, -32801, -32803];

/** What the page may ask of the server. None of them changes anything. */
export const READ_ONLY_COMMANDS = ["rows", "steps", "why", "drawing", "names"].map((name) => `datalogo.${name}`);

/** What the page waits for. Copying and saving answer with a note for the user. */
export type Request =
  | { kind: "command"; command: string; argument: object }
  | { kind: "copy"; id: number; selection: Selection; withValue: boolean }
  | { kind: "save"; id: number; selection: Selection; name: string };

/** Why the last results, if there are any, may not be those of the program as it is. */
export type Delay = { type: "evaluating"; progress?: string } | { type: "halted"; reason: string; isError: boolean };

export type ToWebview =
  | Delay
  | { type: "program"; uri: string; name: string }
  | { type: "pinned"; isPinned: boolean }
  | { type: "results"; evaluation: Evaluation; subject?: Subject }
  | { type: "bounds"; bounds: Bound[] }
  | { type: "choose"; subject: Subject }
  | { type: "why"; atom: string }
  | { type: "widenWhy" }
  | { type: "followWhy" }
  | { type: "answer"; ticket: number; result: unknown }
  | { type: "refusal"; ticket: number; code?: number; message: string };

export type FromWebview =
  | { type: "ready" }
  | { type: "evaluate" }
  | { type: "cancel" }
  | { type: "pin" }
  | { type: "reveal"; location: Location }
  | { type: "request"; ticket: number; request: Request }
  | { type: "abandon"; ticket: number };
