// Reads a page's links and fenced blocks, and rewrites them in place. All else is left for mdBook, as it was written.

import MarkdownIt from "markdown-it";

const parser = new MarkdownIt({ html: true });

export const { escapeHtml } = parser.utils;

export interface Block {
  language: string;
  text: string;
  /** The lines from the opening fence to just past the closing one, from 0. */
  lines: [number, number];
  /** How many `##` headings stand above it. */
  section: number;
  /** The file that it is, if the prose above it ends in "`NAME.EXTENSION`:". */
  fileName: string | undefined;
}

export function blocks(page: string): Block[] {
  const found: Block[] = [];
  let [section, introduction] = [0, ""];
  for (const { type, tag, content, info, map } of parser.parse(page, {})) {
    if (type === "heading_open" && tag === "h2") section += 1;
    if (type === "inline") introduction = content;
    if (type !== "fence" || map === null) continue;
    const fileName = /`([\p{L}\d_.-]+\.\w+)`:$/u.exec(introduction)?.[1];
    found.push({ language: info.trim().split(/[ ,]/)[0] ?? "", text: content, lines: map, section, fileName });
    introduction = "";
  }
  return found;
}

/** Those of its links and images. */
export function addresses(page: string): string[] {
  const spans = parser.parse(page, {}).flatMap((it) => it.children ?? []);
  return spans.flatMap((it) => it.attrGet("href") ?? it.attrGet("src") ?? []).map((it) => decodeURI(String(it)));
}

/** `replaced` has the new text of some blocks, and `moved` the new form of some addresses. */
export function rewrite(page: string, replaced: Map<Block, string | undefined>, moved: Map<string, string>): string {
  const lines = page.split(/(?<=\n)/);
  const prose = (from: number, to?: number) =>
    lines
      .slice(from, to)
      .join("")
      .replace(/(?<=\]\()[^()\s]+(?=[) ])/g, (address) => moved.get(address) ?? address);
  let [result, next] = ["", 0];
  for (const [block, replacement] of replaced) {
    const [start, end] = block.lines;
    // A block in a list item stays in it.
    const indent = /^ */.exec(lines[start] ?? "")?.[0] ?? "";
    result += prose(next, start) + (replacement?.replace(/^(?=.)/gm, indent) ?? lines.slice(start, end).join(""));
    next = end;
  }
  return result + prose(next);
}
