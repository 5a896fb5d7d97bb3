// The user's own programs. What the browser will not store is held for as long as the tab lives.

import type { Files } from "../analysis/types";
import { changeBytes, readBytes } from "./database";
import type { Program } from "./program";
import { type ProgramRecord, readRecord, removeRecord, storedIds, type StoredFile, writeRecord } from "./records";

export interface ShelfListener {
  /** Storing the program, or some of its files, has begun to fail. */
  refused(program: Program, isFull: boolean, paths?: string[]): void;
  /** All is stored again. */
  recovered(): void;
  /** Files of a program that was opened are not in the storage. */
  lost(paths: string[]): void;
  /** Another tab had changed or deleted the program, so this version is now a program of its own. */
  forked(program: Program): void;
}

/** A program as this tab last read or wrote it. */
interface Seen {
  record: ProgramRecord;
  files: Files;
}

export class Shelf {
  private readonly seen = new WeakMap<Program, Seen>();
  private readonly withUnstoredText = new Set<Program>();
  private readonly withUnstoredFiles = new Set<Program>();
  private readonly unstoredBytes = new WeakSet<Uint8Array>();
  private pendingWrites = 0;

  constructor(private readonly listener: ShelfListener) {}

  /** Whether closing the tab would lose nothing. */
  get isSafe(): boolean {
    return this.pendingWrites === 0 && this.held.length === 0;
  }

  list(): { id: string; name: string }[] {
    const names = new Map(storedIds().map((id) => [id, readRecord(id)?.name]));
    for (const { id = "", name } of this.held) names.set(id, name);
    const listed = [...names].flatMap(([id, name]) => (name === undefined ? [] : { id, name }));
    return listed.sort((a, b) => a.name.localeCompare(b.name, undefined, { numeric: true }));
  }

  async open(id: string): Promise<Program | undefined> {
    const [held, record] = [this.held.find((it) => it.id === id), readRecord(id)];
    if (held || !record) return held;
    const read = await readBytes(record.files.map((it) => it.key)).catch(() => undefined);
    const files = new Map(record.files.flatMap(({ path }, index) => (read?.[index] ? [[path, read[index]]] : [])));
    const program = { id, name: record.name, text: record.text, files };
    // The next record forgets a file that is gone, but not one that only could not be read.
    const gone = read ? record.files.map(({ path }) => [path, new Uint8Array()] as const) : [];
    this.seen.set(program, { record, files: new Map([...gone, ...files]) });
    const lost = record.files.map((it) => it.path).filter((path) => !files.has(path));
    if (lost.length > 0) this.listener.lost(lost);
    return program;
  }

  /** Whether another tab has stored a newer version, which can take this one's place with no loss. */
  isBehind(program: Program): boolean {
    return program.id !== undefined && !this.held.includes(program) && readRecord(program.id) !== undefined && this.differs(program);
  }

  isDeletedElsewhere(program: Program): boolean {
    return program.id !== undefined && this.seen.has(program) && readRecord(program.id) === undefined;
  }

  /** Makes a program the user's own, if it is not yet, and stores it. It never writes over what another tab stored. */
  keep(program: Program): void {
    const isFork = this.differs(program);
    if (program.id === undefined || isFork) {
      program.name = this.freeName(program.name);
      [program.id, program.fragment] = [newKey(), undefined];
      this.seen.delete(program);
    }
    this.store(program.id, program);
    if (isFork) this.listener.forked(program);
  }

  remove(program: Program): void {
    if (program.id === undefined) return;
    const keys = readRecord(program.id)?.files.map((it) => it.key) ?? [];
    removeRecord(program.id);
    this.seen.delete(program);
    this.release(this.withUnstoredText, program);
    this.release(this.withUnstoredFiles, program);
    void this.change(new Map(), keys).catch(() => undefined);
  }

  freeName(wanted: string): string {
    const taken = new Set(this.list().map((it) => it.name));
    let name = wanted;
    for (let number = 2; taken.has(name); number++) name = `${wanted.replace(/ \(\d+\)$/, "")} (${number})`;
    return name;
  }

  private get held(): Program[] {
    return [...this.withUnstoredText, ...this.withUnstoredFiles];
  }

  private differs(program: Program): boolean {
    return program.id !== undefined && JSON.stringify(readRecord(program.id)) !== JSON.stringify(this.seen.get(program)?.record);
  }

  private store(id: string, program: Program): void {
    const { name, text, files } = program;
    const seen = this.seen.get(program);
    const stays = ({ path }: StoredFile) => files.get(path) === seen?.files.get(path);
    const old = seen?.record.files ?? [];
    const fresh = [...files].filter(([path, bytes]) => bytes !== seen?.files.get(path)).map(([path, bytes]) => ({ path, bytes, key: newKey() }));
    const record: ProgramRecord = { version: 1, name, text, files: [...old.filter(stays), ...fresh.map(({ path, key }) => ({ path, key }))] };
    try {
      writeRecord(id, record);
    } catch (error) {
      if (!this.withUnstoredText.has(program)) this.listener.refused(program, isFull(error));
      this.withUnstoredText.add(program);
      return;
    }
    this.seen.set(program, { record, files });
    this.release(this.withUnstoredText, program);
    if (![...files.values()].some((it) => this.unstoredBytes.has(it))) this.release(this.withUnstoredFiles, program);
    const removed = old.filter((it) => !stays(it)).map((it) => it.key);
    this.change(new Map(fresh.map((it) => [it.key, it.bytes])), removed).catch((error: unknown) => {
      if (fresh.length === 0) return;
      for (const { bytes } of fresh) this.unstoredBytes.add(bytes);
      this.withUnstoredFiles.add(program);
      this.listener.refused(program, isFull(error), fresh.map((it) => it.path));
    });
  }

  private async change(added: Map<string, Uint8Array>, removed: string[]): Promise<void> {
    this.pendingWrites++;
    await changeBytes(added, removed).finally(() => this.pendingWrites--);
  }

  private release(held: Set<Program>, program: Program): void {
    if (held.delete(program) && this.held.length === 0) this.listener.recovered();
  }
}

function isFull(error: unknown): boolean {
  return error instanceof DOMException && error.name === "QuotaExceededError";
}

/** `randomUUID` is missing where the page is served over plain HTTP. */
function newKey(): string {
  return Array.from(crypto.getRandomValues(new Uint32Array(3)), (part) => part.toString(36)).join("");
}
