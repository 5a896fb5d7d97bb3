// Programs in localStorage, whose writes are done when they return: a reload right after a keystroke loses nothing.
// What is stored here must open in every later release. A record that this release cannot read is left alone.

import { isRecord } from "../json";

const PREFIX = "datalogo.program.";
const LAST = "datalogo.last";

export interface StoredFile {
  path: string;
  /** Of its bytes, in the database. New bytes get a new key. */
  key: string;
}

export interface ProgramRecord {
  version: 1;
  name: string;
  text: string;
  files: StoredFile[];
}

export function isProgramKey(key: string | null): boolean {
  return key === null || key.startsWith(PREFIX);
}

export function storedIds(): string[] {
  const keys = ifAllowed(() => Object.keys(localStorage)) ?? [];
  return keys.filter(isProgramKey).map((key) => key.slice(PREFIX.length));
}

export function readRecord(id: string): ProgramRecord | undefined {
  const record = ifAllowed((): unknown => JSON.parse(localStorage.getItem(PREFIX + id) ?? "null"));
  return isProgramRecord(record) ? record : undefined;
}

/** It throws if the storage is denied or full. */
export function writeRecord(id: string, record: ProgramRecord): void {
  localStorage.setItem(PREFIX + id, JSON.stringify(record));
}

export function removeRecord(id: string): void {
  ifAllowed(() => {
    localStorage.removeItem(PREFIX + id);
  });
}

/** The program that a new tab opens. */
export function lastId(): string | undefined {
  return ifAllowed(() => localStorage.getItem(LAST)) ?? undefined;
}

export function setLastId({ id }: { id?: string }): void {
  ifAllowed(() => {
    if (id !== undefined) localStorage.setItem(LAST, id);
  });
}

/** Even naming a storage throws where it is denied. */
export function ifAllowed<T>(use: () => T): T | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}

function isProgramRecord(it: unknown): it is ProgramRecord {
  if (!isRecord(it) || it.version !== 1 || typeof it.name !== "string" || typeof it.text !== "string") return false;
  return Array.isArray(it.files) && it.files.every((file) => isRecord(file) && typeof file.path === "string" && typeof file.key === "string");
}
