// The programs of a page, each with a link that opens it in the playground.

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";

import { type Linked, linkTo } from "../../src/links";
import { CONFIGURATION, reachedPaths } from "../../src/paths";
import { highlight } from "./highlight";
import type { Block } from "./markdown";

/** From any page: they all lie in one folder. */
export const PLAYGROUND_ADDRESS = "../";

/**
 * The block's program, if it is one. As in tests/cli/manual.rs, it can read the files that stand before it in its section.
 * Any others are looked for in the folder `examples`.
 */
export function programOf(block: Block, page: Block[], examples: string): Linked | undefined {
  if (!["datalogo", "dlo"].includes(block.language)) return undefined;
  const earlier = page.slice(0, page.indexOf(block)).filter((it) => it.section === block.section);
  const read = (path: string) => {
    const example = join(examples, path);
    return earlier.findLast((it) => it.fileName === path)?.text ?? (existsSync(example) ? readFileSync(example, "utf8") : undefined);
  };
  const files: Record<string, string> = {};
  for (const path of [...reachedPaths(block.text, read), CONFIGURATION]) {
    const text = read(path);
    if (text !== undefined) files[path] = text;
  }
  return { name: block.fileName?.replace(/\.dlo$/, ""), text: block.text, files };
}

/** HTML, as a block of Markdown. */
export async function renderProgram(program: Linked): Promise<string> {
  // On one line, because an empty one would end the HTML.
  const code = `<pre><code class="nohighlight">${highlight(program.text).join("&#10;")}</code></pre>`;
  const link = `<a href="${PLAYGROUND_ADDRESS}${await linkTo(program)}">Open in the playground</a>`;
  return `\n<div class="program">${code}${link}</div>\n\n`;
}
