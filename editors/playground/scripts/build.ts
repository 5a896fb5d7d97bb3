// Builds the site into dist/. With $DATALOGO_WASM, that file is the WebAssembly module, and Rust is not compiled.
//   --page-only   leaves out the manual

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { build, type BuildOptions } from "esbuild";

import { bundledLicences } from "../../vscode/scripts/licences.mjs";
import { messageOf } from "../../vscode/src/panel/host";
import type { Built } from "../src/built";
import { readExamples } from "./examples";
import { DIST, PLAYGROUND, REPOSITORY } from "./folders";
import { buildManual } from "./manual";

const bundled: string[] = [];

function output(command: string, ...parameters: string[]): string {
  return execFileSync(command, parameters, { cwd: REPOSITORY, encoding: "utf8", maxBuffer: Infinity, stdio: ["ignore", "pipe", "inherit"] });
}

function webAssembly(): Buffer {
  // npm runs scripts in the package's folder, but users mean paths from their own.
  const { DATALOGO_WASM: given, INIT_CWD: here = "." } = process.env;
  return readFileSync(given ? resolve(here, given) : resolve(REPOSITORY, output("bash", "scripts/webassembly").trim()));
}

/** It takes ten seconds, so the result is kept. The page's decoder knows this check, and allocates the dictionary. */
function xz(content: Buffer): Buffer {
  const parameters = ["--check=crc32", "--threads=1", "--lzma2=preset=9e,dict=16MiB,pb=0"];
  const kept = join(PLAYGROUND, "node_modules", `.datalogo-${digest(content)}.xz`);
  try {
    if (!existsSync(kept)) writeFileSync(kept, execFileSync("xz", parameters, { input: content, maxBuffer: Infinity }));
  } catch (cause) {
    throw new Error("`xz` could not compress the module. Install XZ Utils, which Debian calls xz-utils.", { cause });
  }
  return readFileSync(kept);
}

function digest(content: Uint8Array): string {
  return createHash("sha256").update(content).digest("hex");
}

/** Gives the file's address. Its name holds a hash, so that a host's cache never mixes two versions. */
function publish(name: string, content: Uint8Array): string {
  const address = `assets/${name.replace(".", `-${digest(content).slice(0, 8)}.`)}`;
  writeFileSync(join(DIST, address), content);
  return address;
}

/** Gives the address of the entry's file, whose name holds a hash too. */
async function bundle(name: string, entry: string, options: BuildOptions = {}): Promise<string> {
  const { metafile } = await build({
    ...options,
    absWorkingDir: PLAYGROUND,
    entryPoints: [entry],
    outdir: join(DIST, "assets"),
    entryNames: `${name}-[hash]`,
    bundle: true,
    minify: true,
    target: "es2022",
    metafile: true,
  });
  bundled.push(...Object.keys(metafile.inputs).map((file) => join(PLAYGROUND, file)));
  const [file = ""] = Object.entries(metafile.outputs).find(([, it]) => it.entryPoint === entry) ?? [];
  return `assets/${basename(file)}`;
}

async function buildPage(module: Buffer): Promise<void> {
  const assets = {
    module: publish("datalogo.wasm.xz", xz(module)),
    worker: await bundle("worker", "src/analysis/worker.ts"),
    resultsScript: await bundle("results", "src/results/frame.ts", { format: "esm", splitting: true }),
    resultsStyle: await bundle("results", "src/results/frame.css"),
  };
  const built: Built = { assets, examples: readExamples() };
  const addresses = {
    script: await bundle("page", "src/main.ts", { define: { BUILT: JSON.stringify(built) } }),
    style: await bundle("page", "src/style/index.css"),
    icon: publish("icon.svg", readFileSync(join(REPOSITORY, "editors/vscode/file-icon.svg"))),
  };
  const template = readFileSync(join(PLAYGROUND, "src/index.html"), "utf8");
  writeFileSync(join(DIST, "index.html"), template.replace(/\{\{(\w+)\}\}/g, (_, name: keyof typeof addresses) => addresses[name]));
}

function writeLicences(): void {
  const flags = ["--manifest-path=crates/playground/Cargo.toml", "--filter-platform=wasm32-unknown-unknown"];
  const crates = output(process.execPath, "editors/vscode/scripts/notices.mjs", ...flags);
  writeFileSync(join(DIST, "third-party-licences.txt"), `${bundledLicences(bundled)}\n\n${crates}`);
  for (const name of ["LICENSE-APACHE", "LICENSE-MIT"]) copyFileSync(join(REPOSITORY, name), join(DIST, name));
}

try {
  const { values } = parseArgs({ options: { "page-only": { type: "boolean" } } });
  const module = webAssembly();
  rmSync(DIST, { recursive: true, force: true });
  mkdirSync(join(DIST, "assets"), { recursive: true });
  await buildPage(module);
  writeLicences();
  if (!values["page-only"]) await buildManual(DIST);
  console.log(`Built ${DIST}. To see it: npm --prefix editors/playground run serve`);
} catch (error) {
  console.error(`error: ${messageOf(error)}`);
  process.exitCode = 1;
}
