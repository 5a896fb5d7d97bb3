import { spawnSync } from "node:child_process";
import { join } from "node:path";

import { REPOSITORY } from "../folders";

const VERSION = "0.5.2";
const FITTING = /^mdbook v0\.5\./;

/** The command for mdBook. Unless that on the PATH fits, one is installed under target/. */
export function findMdBook(): string {
  const root = join(REPOSITORY, "target", `mdbook-${VERSION}`);
  const own = join(root, "bin", "mdbook");
  const found = ["mdbook", own].find(fits);
  if (found !== undefined) return found;
  const installers = {
    micromamba: ["create", "--quiet", "--yes", "--prefix", root, "--override-channels", "--channel=conda-forge", `mdbook=${VERSION}`],
    cargo: ["install", "--locked", "--debug", "--root", root, `mdbook@${VERSION}`],
  };
  for (const [command, parameters] of Object.entries(installers)) {
    spawnSync(command, parameters, { stdio: "inherit" });
    if (fits(own)) return own;
  }
  throw new Error(`mdBook ${VERSION} could not be installed. Put it on the PATH, or leave the manual out with --page-only.`);
}

function fits(command: string): boolean {
  const { status, stdout } = spawnSync(command, ["--version"], { encoding: "utf8" });
  return status === 0 && FITTING.test(stdout);
}
