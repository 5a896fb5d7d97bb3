// The module against the binary, on every case and example. With 32 bits to an index, and without threads or the
// system's arithmetic, it must still refuse the same programs, and give the same bounds and rows.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { test } from "node:test";

import { DIST, REPOSITORY } from "../scripts/folders";
import { Instance } from "../src/analysis/module";
import { PROGRAM_URI } from "../src/analysis/types";

const BINARY = process.env.DATALOGO ?? join(REPOSITORY, "target/debug/datalogo");

interface Run {
  status: string;
  relations: unknown;
  queries: unknown;
  expects: unknown;
}

async function start(): Promise<Instance> {
  const name = readdirSync(join(DIST, "assets")).find((it) => it.endsWith(".wasm.xz")) ?? "";
  const bytes = execFileSync("xz", ["--decompress", "--stdout", join(DIST, "assets", name)], { maxBuffer: Infinity });
  return Instance.of(await WebAssembly.compile(new Uint8Array(bytes)), () => undefined);
}

function native(folder: string, ...words: string[]): unknown {
  const { stdout, error } = spawnSync(BINARY, [...words, "--format=json"], { cwd: folder, encoding: "utf8", maxBuffer: Infinity });
  if (error) throw new Error(`${BINARY} could not be run: build it, or set DATALOGO`, { cause: error });
  return stdout === "" ? undefined : JSON.parse(stdout);
}

function command(instance: Instance, name: string, argument = {}): unknown {
  const reply = instance.call({ method: "command", command: `datalogo.${name}`, argument: { ...argument, uri: PROGRAM_URI } });
  return "result" in reply ? reply.result : undefined;
}

/** With doubles the values are set apart, since the system's `exp` and the like may differ from the module's in the last bit. */
function outcome(run: Run | undefined, hasDoubles: boolean): { exact: unknown; doubles: number[] } {
  const doubles: number[] = [];
  const setApart = (key: string, value: unknown) =>
    hasDoubles && key === "value" && Number.isFinite(Number(value)) ? doubles.push(Number(value)) : value;
  return { exact: run && JSON.parse(JSON.stringify([run.status, run.relations, run.queries, run.expects], setApart)), doubles };
}

function verdicts(bounds: unknown): unknown {
  const strata = (bounds as { strata: { any_data: unknown; this_data: { verdict: string; steps: unknown } }[] }).strata;
  return strata.map((it) => [it.any_data, it.this_data.verdict, it.this_data.steps]);
}

const instance = await start();
for (const folder of ["tests/cases", "examples", "examples/paper"].map((it) => join(REPOSITORY, it))) {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((it) => it.isFile());
  const paths = entries.map((it) => relative(folder, join(it.parentPath, it.name)));
  const files = new Map(paths.map((path) => [path, readFileSync(join(folder, path))]));
  for (const name of paths.filter((it) => /^[^/]+\.dlo$/.test(it))) {
    const text = readFileSync(join(folder, name), "utf8");
    // These may run until a limit, and how far they get depends on the machine.
    if (["//= status limit", "//~ unbounded-keys"].some((mark) => text.includes(mark))) continue;
    test(`${relative(REPOSITORY, folder)}/${name}`, () => {
      instance.change({ files, text });
      const [expected, hasDoubles] = [native(folder, "run", name) as Run | undefined, text.includes("numbers float")];
      const found = command(instance, "evaluate", { engine: "auto" }) as Run | undefined;
      const [own, theirs] = [outcome(found, hasDoubles), outcome(expected, hasDoubles)];
      assert.deepEqual(own.exact, theirs.exact);
      const isClose = (value: number, index: number) => Math.abs(value - (theirs.doubles[index] ?? NaN)) <= 1e-10 * (1 + Math.abs(value));
      assert.deepEqual(own.doubles.filter((value, index) => !isClose(value, index)), []);
      if (expected) assert.deepEqual(verdicts(command(instance, "bounds")), verdicts(native(folder, "bounds", name)));
    });
  }
}
