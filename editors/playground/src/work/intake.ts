// What becomes of files that are dropped or picked: new programs, or files of the open one.

import { messageOf } from "../../../vscode/src/panel/host";
import type { Files } from "../analysis/types";
import { CONFIGURATION, fileName, isProgram, reachedPaths } from "../paths";
import { filesIn } from "./folder";
import { tidyName } from "./program";
import type { Workspace } from "./workspace";

/** Each worker holds a copy, in a memory of 32-bit addresses. */
const MAX_MEGABYTES = { table: 200, program: 4 };

export type Arrival = File | FileSystemDirectoryEntry;

export interface IntakeHost {
  /** The paths of the tables that the open program reads, as far as the analysis has said. */
  tables(): string[];
  setFiles(files: Files): void;
  /** The statements that would read a file, if the program had these files. */
  declare(path: string, files: Files): Promise<string[]>;
  insert(statements: string): void;
  report(added: string[], refusals: string[]): void;
}

export class Intake {
  private queue = Promise.resolve();
  private refusals: string[] = [];

  constructor(
    private readonly workspace: Workspace,
    private readonly host: IntakeHost,
  ) {}

  /** One batch follows another, since each may change the text that the next is matched with. */
  take(arrivals: Arrival[]): void {
    this.queue = this.queue.then(() => this.takeBatch(arrivals)).catch(reportError);
  }

  private async takeBatch(arrivals: Arrival[]): Promise<void> {
    this.refusals = [];
    const dropped = await this.readAll(arrivals);
    const added = this.openPrograms(dropped);
    const { current } = this.workspace;
    for (const [name, bytes] of dropped) {
      if (added.has(name)) continue;
      await this.attempt(name, async () => {
        await this.place(name, bytes, dropped, () => {
          if (this.workspace.current !== current) throw new Error("Another program was opened meanwhile.");
        });
        added.add(name);
      });
    }
    this.host.report([...added], this.refusals);
  }

  /** Files find their places by name, so of two with one name neither is taken: it might go to the other's place. */
  private async readAll(arrivals: Arrival[]): Promise<Files> {
    const files: File[] = [];
    for (const arrival of arrivals) {
      files.push(...("createReader" in arrival ? ((await this.attempt(arrival.name, () => filesIn(arrival))) ?? []) : [arrival]));
    }
    const dropped = new Map<string, Uint8Array>();
    for (const [name, file] of new Map(files.map((it) => [it.name, it]))) {
      await this.attempt(name, async () => {
        if (files.some((it) => it !== file && it.name === name)) throw new Error("several files have this name. Add them one by one.");
        dropped.set(name, await read(file));
      });
    }
    return dropped;
  }

  /** Opens each program that no other imports, with the files that it names. Gives the names of all that it used. */
  private openPrograms(dropped: Files): Set<string> {
    const { text: openText, files: openFiles } = this.workspace.current;
    const find = (path: string) => dropped.get(fileName(path)) ?? openFiles.get(path) ?? openFiles.get(fileName(path));
    const reached = (text: string) => reachedPaths(text, (path) => decode(find(path)));
    const programs = [...dropped.keys()].filter(isProgram).map((name) => {
      const text = decode(dropped.get(name)) ?? "";
      return { name, text, paths: reached(text) };
    });
    const [imported, used] = [new Set(reached(openText).map(fileName)), new Set<string>()];
    // A program reaches all that its imports do, so it comes before them.
    for (const { name, text, paths } of programs.sort((a, b) => b.paths.length - a.paths.length)) {
      if (imported.has(name) || used.has(name)) continue;
      const wanted = dropped.has(CONFIGURATION) ? [...paths, CONFIGURATION] : paths;
      const files = new Map<string, Uint8Array>();
      for (const path of wanted) {
        const bytes = find(path);
        // `2023/t.csv` and `2024/t.csv` are two files, so one `t.csv` does not stand for both.
        if (bytes && ![...files.values()].includes(bytes)) files.set(path, bytes);
      }
      this.workspace.create({ name: tidyName(name.slice(0, -".dlo".length)) || "untitled", text, files });
      for (const path of [name, ...wanted]) if (dropped.has(fileName(path))) used.add(fileName(path));
    }
    return used;
  }

  private async place(name: string, bytes: Uint8Array, dropped: Files, checkProgram: () => void): Promise<void> {
    checkProgram();
    const { current } = this.workspace;
    const named = reachedPaths(current.text, (path) => decode(dropped.get(fileName(path)) ?? current.files.get(path)));
    const places = [...this.host.tables(), ...named, CONFIGURATION].filter((path) => fileName(path) === name);
    const path = places.find((it) => !current.files.has(it)) ?? places[0] ?? name;
    const files = () => new Map(current.files).set(path, bytes);
    const statements = places.length > 0 || isProgram(name) ? [] : await this.host.declare(path, files());
    checkProgram();
    this.host.setFiles(files());
    if (statements.length > 0) this.host.insert(`${statements.join("\n")}\n\n`);
  }

  private async attempt<T>(name: string, step: () => Promise<T>): Promise<T | undefined> {
    try {
      return await step();
    } catch (error) {
      this.refusals.push(`${name} was not added: ${messageOf(error)}`);
      return undefined;
    }
  }
}

async function read(file: File): Promise<Uint8Array> {
  const limit = MAX_MEGABYTES[isProgram(file.name) ? "program" : "table"];
  if (file.size > limit * 1_000_000) throw new Error(`it is over ${limit} MB. The command line reads larger files.`);
  const buffer = await file.arrayBuffer().catch(() => {
    throw new Error("it cannot be read.");
  });
  const bytes = new Uint8Array(buffer);
  if (isProgram(file.name) && decode(bytes) === undefined) throw new Error("it is not text in UTF-8.");
  return bytes;
}

function decode(bytes: Uint8Array | undefined): string | undefined {
  try {
    return bytes && new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}
