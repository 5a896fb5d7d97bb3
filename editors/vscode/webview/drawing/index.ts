// The data as a graph. The page mounts this, and tells it what is shown.

import type { Run } from "../../src/panel/messages";

/** The read-only commands that the drawing sends. The host adds `uri`. */
export const DRAWING_COMMANDS = ["datalogo.drawing", "datalogo.names"];

export interface DrawingHost {
  ask(command: string, argument: object): Promise<unknown>;
  /** The user chose a tuple. Its keys read as they would be typed. */
  select(relation: string, key: string[]): void;
  /** The user asked why of an atom, such as `Dist(65)`. */
  why(atom: string): void;
  /** `nameOf` has new answers. */
  namesChanged?(): void;
}

export interface Scene {
  /** The document's URI. The user's choices are kept for each. */
  program: string;
  /** The evaluation. */
  id: number;
  run: Run;
  /** The relation that is shown, or that the shown query asks of. */
  relation: string;
  /** The query that is shown, if one is. */
  query?: number | undefined;
  step?: number | undefined;
  /** The keys of the selected row. */
  selected?: string[] | undefined;
  /** The JSON of the last `datalogo.why`, while it is shown. */
  why?: unknown;
}

export class Drawing {
  private scene: Scene | undefined;
  private readonly names = new Map<string, string>();

  /** It fills the container, and asks for no graph while that is hidden. */
  constructor(
    readonly container: HTMLElement,
    readonly host: DrawingHost,
  ) {}

  /** Call it after any change, even while the container is hidden. `undefined` clears it. */
  show(scene: Scene | undefined): void {
    if (scene?.program !== this.scene?.program) this.names.clear();
    this.scene = scene;
  }

  /** A key's name, such as WLG for 65. One that is not yet known is fetched, and `namesChanged` follows. */
  nameOf(key: string): string | undefined {
    return this.names.get(key);
  }
}
