// Which program is open, and the tab's address, which says so across a reload.

import type { Example } from "../built";
import { isRecord } from "../json";
import { BadLink, linkToExample, readLink } from "../links";
import { fromLink, type Program } from "./program";
import { lastId, setLastId } from "./records";
import type { Shelf } from "./shelf";

const FIRST_EXAMPLE = "shortest-paths";

export interface WorkspaceListener {
  opened(program: Program): void;
  /** The open program has a new name, or has become the user's own. */
  renamed(): void;
  badLink(message: string): void;
}

export class Workspace {
  /** Until `followAddress` has opened one, it is empty. */
  current: Program = { name: "untitled", text: "", files: new Map() };
  /** The last link that was opened, as it came. */
  linked: Program | undefined;
  /** Opening takes a moment, and only the latest counts. */
  private turn = 0;
  private hasOpened = false;

  constructor(
    readonly shelf: Shelf,
    readonly examples: Example[],
    private readonly listener: WorkspaceListener,
  ) {}

  /** An entry of the history holds the id of the user's program, or else its fragment names what to open. */
  async followAddress(): Promise<void> {
    const turn = ++this.turn;
    const state: unknown = history.state;
    let program = isRecord(state) && typeof state.id === "string" ? await this.shelf.open(state.id) : undefined;
    try {
      program ??= await this.fromFragment(location.hash);
    } catch (error) {
      if (!(error instanceof BadLink)) throw error;
      if (turn === this.turn && this.hasOpened) this.setAddress();
      else await this.openLast(turn);
      this.listener.badLink(error.message);
      return;
    }
    if (!program) await this.openLast(turn);
    else if (turn === this.turn) this.open(program);
  }

  /** A program of the user's by its id, or another by its fragment. */
  async choose(key: string): Promise<void> {
    const turn = ++this.turn;
    const program = key.startsWith("#") ? await this.fromFragment(key) : await this.shelf.open(key);
    if (!program) await this.openLast(turn);
    else if (turn === this.turn) this.open(program);
  }

  /** Takes up what another tab has made of the open program. */
  async catchUp(): Promise<void> {
    const { current } = this;
    if (current.id === undefined || !this.shelf.isBehind(current)) return;
    const [id, turn] = [current.id, this.turn];
    const newer = await this.shelf.open(id);
    // A keystroke meanwhile has made this version a program of its own.
    if (newer && turn === this.turn && current.id === id) this.open(newer);
  }

  create(program: Omit<Program, "id" | "fragment">): void {
    this.turn++;
    this.shelf.keep(program);
    this.open(program);
  }

  change(change: Partial<Pick<Program, "name" | "text" | "files">>): void {
    const { id, name } = this.current;
    this.shelf.keep(Object.assign(this.current, change));
    // Browsers limit how often the address may be set.
    if (id !== this.current.id || location.hash !== "") this.setAddress();
    if (id !== this.current.id || name !== this.current.name) this.listener.renamed();
  }

  async removeCurrent(): Promise<void> {
    this.shelf.remove(this.current);
    await this.openLast(++this.turn);
  }

  /** A reload still opens the user's own program, whatever the fragment. */
  setAddress(fragment = this.current.fragment ?? ""): void {
    const { id } = this.current;
    history.replaceState({ id }, "", location.pathname + location.search + fragment);
    if (id !== undefined) setLastId(id);
  }

  private open(program: Program, fragment?: string): void {
    [this.current, this.hasOpened] = [program, true];
    this.setAddress(fragment);
    this.listener.opened(program);
  }

  private async openLast(turn: number): Promise<void> {
    const last = (await this.shelf.open(lastId() ?? "")) ?? (await this.shelf.open(this.shelf.list()[0]?.id ?? ""));
    if (turn === this.turn) this.open(last ?? this.example(FIRST_EXAMPLE), "");
  }

  private async fromFragment(fragment: string): Promise<Program | undefined> {
    const link = await readLink(fragment);
    if (!link) return undefined;
    if ("example" in link) return this.example(link.example);
    this.linked = fromLink(link.program, fragment);
    return { ...this.linked };
  }

  private example(name: string): Program {
    const example = this.examples.find((it) => it.name === name);
    if (!example) throw new BadLink("This link names an example that this playground does not have.");
    return fromLink(example, linkToExample(name));
  }
}
