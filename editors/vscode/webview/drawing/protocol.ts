// What `datalogo.drawing` and `datalogo.names` take and give. Keys and values read as they would be typed.

export type Ask = (command: string, argument: object) => Promise<unknown>;

/** Two columns of a relation: the keys, and their names. */
export interface Naming {
  relation: string;
  key: number;
  name: number;
}

/** The server guesses what is absent. `null` is none. */
export interface Choices {
  edges?: string | null;
  values?: string | null;
  names?: Naming | null;
}

export interface Tuple {
  relation: string;
  key: string[];
}

export interface GraphNode {
  key: string;
  name: string | null;
  value: string | null;
  /** The value one step earlier, if it was another. */
  before: string | null;
  lit: boolean;
  selected: boolean;
  /** How many edges it has in the whole graph. */
  degree: number;
}

export interface GraphEdge {
  key: string[];
  /** Indexes into the nodes. */
  from: number;
  to: number;
  label: string;
  before: string | null;
  lit: boolean;
}

export interface Picture extends Required<Choices> {
  offers: { edges: string[]; values: string[]; names: (Naming & { label: string })[] };
  graph: Graph;
}

export interface Graph {
  nodes: GraphNode[];
  edges: GraphEdge[];
  totalNodes: number;
  totalEdges: number;
  /** How many tuples of the whole graph the step changed. */
  changed: number;
  light: "why" | "cycle" | null;
  /** Whether some of the route or the cycle is left out. */
  lightIsCut: boolean;
}

export interface Named {
  /** For each relation, its columns that hold the named keys. */
  columns: Record<string, number[]>;
  names: (string | null)[];
}
