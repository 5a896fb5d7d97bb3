// Runs in the browser, for measure.ts: one evaluation, asked for as the results view asks.

import type { Page } from "../../vscode/src/panel/messages";
import { download } from "../src/analysis/download";
import { Lane, type Program } from "../src/analysis/lane";
import { PROGRAM_URI } from "../src/analysis/types";

export type Stopwatch = typeof evaluate;

export async function evaluate(work: { module: string; worker: string; opening: string; text: string; tables: string[] }) {
  const module = await download(new URL(work.module));
  const files = new Map<string, Uint8Array>();
  for (const name of work.tables) files.set(name, new Uint8Array(await (await fetch(name)).arrayBuffer()));
  const lane = new Lane({ module: () => Promise.resolve(module), startWorker: () => new Worker(work.worker), onFailure: console.error });
  const run = (program: Program, command: string, argument: object) => {
    const request = { method: "command", command, argument: { ...argument, uri: PROGRAM_URI } };
    return lane.run({ program, request, signal: new AbortController().signal, graceMs: 0 });
  };
  // The page has evaluated its opening example before the user can give it another program.
  await run({ text: work.opening, files: new Map() }, "datalogo.evaluate", { maxRows: 0, live: true });
  const [program, start] = [{ text: work.text, files }, performance.now()];
  await run(program, "datalogo.evaluate", { maxRows: 0, live: true });
  const { rows } = (await run(program, "datalogo.rows", { relation: "Answer" })) as Page;
  return { seconds: (performance.now() - start) / 1000, answer: rows[0]?.value ?? "0" };
}
