// Runs in the browser, for measure.ts: one evaluation, asked for as the results view asks.

import type { Page } from "../../vscode/src/panel/messages";
import { download } from "../src/analysis/download";
import { Lane } from "../src/analysis/lane";
import { PROGRAM_URI } from "../src/analysis/types";

export type Stopwatch = typeof evaluate;

export async function evaluate(work: { module: string; worker: string; text: string; tables: string[] }) {
  const module = await download(new URL(work.module));
  const files = new Map<string, Uint8Array>();
  for (const name of work.tables) files.set(name, new Uint8Array(await (await fetch(name)).arrayBuffer()));
  const lane = new Lane({ module: () => Promise.resolve(module), startWorker: () => new Worker(work.worker), onFailure: console.error });
  const run = (command: string, argument: object) => {
    const request = { method: "command", command, argument: { ...argument, uri: PROGRAM_URI } };
    return lane.run({ program: { text: work.text, files }, request, signal: new AbortController().signal, graceMs: 0 });
  };
  const start = performance.now();
  await run("datalogo.evaluate", { maxRows: 0, live: true });
  const { rows } = (await run("datalogo.rows", { relation: "Answer" })) as Page;
  return { seconds: (performance.now() - start) / 1000, answer: rows[0]?.value ?? "0" };
}
