// Builds the site into dist/. With $DATALOGO_WASM, that file is the WebAssembly module, and Rust is not compiled.
//   --page-only   leaves out the manual

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";

import { bundledLicences } from "../../vscode/scripts/licences.mjs";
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

/** Gives the file's address. Its name holds a hash, so that a host's cache never mixes two versions. */
function publish(name: string, content: Uint8Array): string {
  const hash = createHash("sha256").update(content).digest("hex").slice(0, 12);
  const address = `assets/${name.replace(".", `-${hash}.`)}`;
  writeFileSync(join(DIST, address), content);
  return address;
}

async function bundle(name: string, entry: string, define: Record<string, string> = {}): Promise<string> {
  const options = { absWorkingDir: PLAYGROUND, bundle: true, minify: true, target: "es2022", charset: "utf8" } as const;
  const { outputFiles, metafile } = await build({ ...options, entryPoints: [entry], define, metafile: true, write: false });
  bundled.push(...Object.keys(metafile.inputs).map((file) => join(PLAYGROUND, file)));
  return publish(name, Buffer.concat(outputFiles.map((it) => it.contents)));
}

async function buildPage(module: Buffer): Promise<void> {
  const assets = {
    module: publish("datalogo.wasm.gz", gzipSync(module, { level: 9, memLevel: 9 })),
    worker: await bundle("worker.js", "src/analysis/worker.ts"),
    resultsScript: await bundle("results.js", "src/results/frame.ts"),
    resultsStyle: await bundle("results.css", "src/results/frame.css"),
  };
  const built: Built = { assets, examples: readExamples() };
  const addresses = {
    script: await bundle("page.js", "src/main.ts", { BUILT: JSON.stringify(built) }),
    style: await bundle("page.css", "src/style/index.css"),
    icon: publish("icon.svg", readFileSync(join(REPOSITORY, "editors/vscode/file-icon.svg"))),
  };
  const template = readFileSync(join(PLAYGROUND, "src/index.html"), "utf8");
  writeFileSync(join(DIST, "index.html"), template.replace(/\{\{(\w+)\}\}/g, (_, name: keyof typeof addresses) => addresses[name]));
}

function writeLicences(): void {
  const crates = output(process.execPath, "editors/vscode/scripts/notices.mjs", "--filter-platform=wasm32-unknown-unknown");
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
  console.error(`error: ${error instanceof Error ? error.message : String(error)}`);
  process.exitCode = 1;
}
