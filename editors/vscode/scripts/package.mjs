// Builds a .vsix for this platform that holds the server.
//   --server PATH   a binary to pack, in place of a release build
//   --out PATH      where to write the .vsix
import { spawnSync } from "node:child_process";
import { chmodSync, copyFileSync, mkdirSync, statSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import process from "node:process";
import { fileURLToPath, URL } from "node:url";
import { parseArgs } from "node:util";

const root = fileURLToPath(new URL("..", import.meta.url));

function run(command, parameters, stdout = "inherit") {
  const options = { cwd: root, encoding: "utf8", maxBuffer: Infinity, stdio: ["ignore", stdout, "inherit"] };
  const result = spawnSync(command, parameters, options);
  if (result.status !== 0) throw new Error(`${command} failed: ${result.error?.message ?? "see above"}`);
  return result.stdout;
}

/** Cargo says where the binary is, since its target folder can be anywhere. */
function buildServer() {
  const flags = ["--release", "--locked", "--package=datalogo", "--message-format=json-render-diagnostics"];
  const messages = run("cargo", ["build", ...flags], "pipe").trim().split("\n");
  return messages.map((line) => JSON.parse(line)).findLast((message) => message.executable).executable;
}

/** VS Code's name for this platform. */
function platform() {
  const isMusl = process.platform === "linux" && !process.report.getReport().header.glibcVersionRuntime;
  return `${isMusl ? "alpine" : process.platform}-${process.arch === "arm" ? "armhf" : process.arch}`;
}

function main() {
  const { values } = parseArgs({ options: { server: { type: "string" }, out: { type: "string" } } });
  // npm runs scripts in the package's folder, but users mean paths from their own.
  const typed = (path) => resolve(process.env.INIT_CWD ?? ".", path);
  const server = values.server === undefined ? buildServer() : typed(values.server);
  if (!statSync(server, { throwIfNoEntry: false })?.isFile()) throw new Error(`there is no server at ${server}`);

  run(process.execPath, ["scripts/build.mjs"]);
  const packed = join(root, "dist", "server", process.platform === "win32" ? "datalogo.exe" : "datalogo");
  mkdirSync(join(packed, ".."));
  copyFileSync(server, packed);
  chmodSync(packed, 0o755);
  writeFileSync(join(packed, "..", "THIRD-PARTY-NOTICES"), run(process.execPath, ["scripts/notices.mjs"], "pipe"));
  for (const name of ["LICENSE-APACHE", "LICENSE-MIT"]) copyFileSync(join(root, "..", "..", name), join(root, "dist", name));

  const flags = ["--no-dependencies", "--allow-missing-repository", "--skip-license", "--target", platform()];
  const out = typed(values.out ?? "datalogo.vsix");
  run(process.execPath, ["node_modules/@vscode/vsce/vsce", "package", ...flags, "--out", out]);
}

try {
  main();
} catch (error) {
  process.stderr.write(`error: ${error.message}\n`);
  process.exitCode = 1;
}
