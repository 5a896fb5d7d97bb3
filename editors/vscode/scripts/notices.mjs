// Prints the licences of the crates that are linked into the server on this platform, for the .vsix and the archive.
// Its arguments go to `cargo metadata`, and may pick another package or platform, as the wheel and the playground do.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import process from "node:process";
import { URL } from "node:url";

const LICENCE_FILE = /^(licen[cs]e|copying|notice|unlicense)/i;

function output(command, ...parameters) {
  const options = { cwd: new URL("../../..", import.meta.url), encoding: "utf8", maxBuffer: Infinity };
  return execFileSync(command, parameters, options).trim();
}

/** Build scripts' and tests' dependencies have a kind, and are not linked. */
function linkedCrates({ packages, resolve }) {
  const dependencies = new Map(resolve.nodes.map((node) => [node.id, node.deps]));
  const linked = new Set([resolve.root]);
  for (const id of linked) {
    for (const used of dependencies.get(id)) if (used.dep_kinds.some(({ kind }) => kind === null)) linked.add(used.pkg);
  }
  return packages.filter((crate) => linked.has(crate.id) && crate.source !== null);
}

function licences(crate) {
  const folder = dirname(crate.manifest_path);
  const files = readdirSync(folder, { withFileTypes: true }).filter((it) => it.isFile() && LICENCE_FILE.test(it.name));
  const texts = files.map((file) => readFileSync(join(folder, file.name), "utf8").trim());
  return texts.length > 0 ? texts : [`Licensed under ${crate.license}.`];
}

const flags = ["--locked", "--format-version=1", ...process.argv.slice(2)];
if (!flags.some((it) => it.startsWith("--filter-platform"))) flags.push(`--filter-platform=${output("rustc", "--print", "host-tuple")}`);
const metadata = output("cargo", "metadata", ...flags);
const holders = new Map();
for (const crate of linkedCrates(JSON.parse(metadata))) {
  for (const text of licences(crate)) holders.set(text, [...(holders.get(text) ?? []), `${crate.name} ${crate.version}`]);
}
for (const [text, names] of holders) process.stdout.write(`${"=".repeat(80)}\n${names.join(", ")}\n\n${text}\n\n`);
