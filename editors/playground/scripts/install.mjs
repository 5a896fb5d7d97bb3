// Installs the packages of the playground and of the results view, where they are not as the lock file says.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import process from "node:process";
import { URL } from "node:url";

function packages(lock) {
  return existsSync(lock) ? JSON.parse(readFileSync(lock, "utf8")).packages : {};
}

for (const folder of [new URL("..", import.meta.url), new URL("../../vscode/", import.meta.url)]) {
  const installed = packages(new URL("node_modules/.package-lock.json", folder));
  const wanted = Object.entries(packages(new URL("package-lock.json", folder)));
  if (wanted.every(([path, { version, optional }]) => path === "" || optional || installed[path]?.version === version)) continue;
  // `--prefix` overrides that of the npm which runs this script.
  const flags = ["--prefix=.", "--include=dev", "--prefer-offline", "--ignore-scripts", "--no-audit", "--no-fund"];
  const { status } = spawnSync(process.execPath, [process.env.npm_execpath, "ci", ...flags], { cwd: folder, stdio: "inherit" });
  if (status !== 0) process.exit(1);
}
