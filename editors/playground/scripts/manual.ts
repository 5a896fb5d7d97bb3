// Builds the manual with mdBook, from the repository's own Markdown.

import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

import { REPOSITORY } from "./folders";
import { brokenLinks } from "./manual/broken-links";
import { findMdBook } from "./manual/mdbook";
import { PLAYGROUND_ADDRESS } from "./manual/programs";
import { writeSources } from "./manual/sources";

/** Writes `dist`/docs. It fails if a link or an anchor is broken. */
export async function buildManual(dist: string): Promise<void> {
  const [book, site] = [mkdtempSync(join(tmpdir(), "datalogo-manual-")), join(dist, "docs")];
  try {
    for (const name of ["book.toml", "manual.css"]) copyFileSync(join(import.meta.dirname, "manual", name), join(book, name));
    mkdirSync(join(book, "theme"));
    copyFileSync(join(REPOSITORY, "editors/vscode/file-icon.svg"), join(book, "theme/favicon.svg"));
    await writeSources(REPOSITORY, join(book, "src"));
    const env = { ...process.env, MDBOOK_LOG: "warn" };
    execFileSync(findMdBook(), ["build", book, "--dest-dir", site], { env, stdio: "inherit" });
  } finally {
    rmSync(book, { recursive: true });
  }
  linkToPlayground(site);
  const broken = brokenLinks(site);
  if (broken.length > 0) throw new Error(`the manual has broken links:\n${broken.join("\n")}`);
}

/** mdBook has no setting for a link in its menu bar, short of a copy of its whole template. */
function linkToPlayground(site: string): void {
  const link = `<a class="to-playground" href="${PLAYGROUND_ADDRESS}">Playground</a>`;
  for (const page of readdirSync(site).filter((it) => it.endsWith(".html"))) {
    writeFileSync(join(site, page), readFileSync(join(site, page), "utf8").replace('<div class="right-buttons">', `$&${link}`));
  }
}
