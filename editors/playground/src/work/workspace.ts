// Which program is open.

import type { Example } from "../built";
import { BadLink, linkToExample, readLink } from "../links";
import { addressedId, leaveAddress, setAddress, succeedAddress } from "./address";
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

  async followAddress(): Promise<void> {
    const turn = ++this.turn;
    const id = addressedId(!this.hasOpened);
    let program = id === undefined ? undefined : await this.shelf.open(id);
    try {
      program ??= await this.fromFragment(location.hash);
    } catch (error) {
      if (!(error instanceof BadLink)) throw error;
      if (turn === this.turn && this.hasOpened) setAddress(this.current, this.current.fragment ?? "");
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
    else if (turn === this.turn) this.goTo(program);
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
    this.goTo(program);
  }

  change(change: Partial<Pick<Program, "name" | "text" | "files">>): void {
    const { id, name } = this.current;
    this.shelf.keep(Object.assign(this.current, change));
    // Browsers limit how often the address may be set.
    if (id !== this.current.id || location.hash !== "") succeedAddress(this.current);
    setLastId(this.current);
    if (id !== this.current.id || name !== this.current.name) this.listener.renamed();
  }

  async removeCurrent(): Promise<void> {
    this.shelf.remove(this.current);
    await this.openLast(++this.turn);
  }

  private goTo(program: Program): void {
    if (this.hasOpened) leaveAddress(this.current);
    this.open(program);
  }

  private open(program: Program, fragment = program.fragment ?? ""): void {
    [this.current, this.hasOpened] = [program, true];
    setAddress(program, fragment);
    setLastId(program);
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
