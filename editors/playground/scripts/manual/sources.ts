// Writes mdBook's sources: the README, the pages that its Documentation section lists, and all that those link to.

import { copyFileSync, existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join, posix } from "node:path";

import { linkToExample } from "../../src/links";
import { isProgram } from "../../src/paths";
import { exampleName, readExamples } from "../examples";
import { addresses, blocks, escapeHtml, rewrite } from "./markdown";
import { PLAYGROUND_ADDRESS, programOf, renderProgram } from "./programs";

const [README, EXAMPLES] = ["README.md", "examples"];
/** These are served as they are. Any other file is shown as text in a page, since a host may only offer to save it. */
const SERVED = /\.(png|jpe?g|gif|svg|webp|ipynb)$/;
const ELSEWHERE = /^([a-z]+:|#)/;

interface Chapter {
  /** In the repository. */
  path: string;
  title: string;
  group: string;
}

export async function writeSources(repository: string, folder: string): Promise<void> {
  mkdirSync(folder, { recursive: true });
  const read = (path: string) => readFileSync(join(repository, path), "utf8");
  const chapters = [{ path: README, title: "Overview", group: "" }, ...listedChapters(read(README))];

  /** The address on the site. What it leads to joins the site. */
  function follow(address: string, page: string): string {
    const [relative = "", anchor] = address.split("#");
    const path = posix.join(posix.dirname(page), relative).replace(/\/$/, "");
    const found = statSync(join(repository, path), { throwIfNoEntry: false });
    if (found === undefined || path.startsWith("..")) throw new Error(`${page} links to ${address}, which is not in the repository`);
    const isExample = path.split("/")[0] === EXAMPLES;
    if (isExample && isProgram(path)) return PLAYGROUND_ADDRESS + linkToExample(exampleName(path));
    if (found.isDirectory() && !isExample) {
      if (!existsSync(join(repository, path, README))) throw new Error(`${page} links to ${address}, a folder without a ${README}`);
      return follow(posix.join(relative, README), page);
    }
    if (SERVED.test(path)) {
      copyFileSync(join(repository, path), join(folder, flatName(path)));
      return flatName(path);
    }
    const chapter = found.isDirectory() ? EXAMPLES : path;
    if (!chapters.some((it) => it.path === chapter)) chapters.push({ path: chapter, title: titleOf(chapter), group: "More" });
    return sourceName(chapter) + (anchor === undefined ? "" : `#${anchor}`);
  }

  function titleOf(path: string): string {
    return /^# (.+)/m.exec(markdownOf(path))?.[1] ?? path;
  }

  function markdownOf(path: string): string {
    if (path === EXAMPLES) return examplesPage();
    return path.endsWith(".md") ? read(path) : `# ${path}\n\n\`\`\`\`${posix.extname(path).slice(1)}\n${read(path).trimEnd()}\n\`\`\`\`\n`;
  }

  // The list grows as links are followed.
  for (const { path } of chapters) {
    const page = markdownOf(path);
    const moved = new Map(addresses(page).flatMap((it) => (ELSEWHERE.test(it) ? [] : [[it, follow(it, path)] as const])));
    const fenced = blocks(page);
    const replaced = fenced.map(async (block) => {
      const program = programOf(block, fenced, join(repository, EXAMPLES));
      return [block, program && (await renderProgram(program))] as const;
    });
    writeFileSync(join(folder, sourceName(path)), rewrite(page, new Map(await Promise.all(replaced)), moved), { flag: "wx" });
  }
  writeFileSync(join(folder, "SUMMARY.md"), summary(chapters));
}

/** Each `###` heading of the Documentation section is a group, and the first link of each item below it a chapter. */
function listedChapters(readme: string): Chapter[] {
  const section = readme.split(/^## /m).find((it) => it.startsWith("Documentation\n")) ?? "";
  const chapters = section.split(/^### /m).flatMap((part) => {
    const [group = ""] = part.split("\n");
    return [...part.matchAll(/^[-|] \[(.+?)\]\(([^)#]+\.md)\)/gm)].map(([, title = "", path = ""]) => ({ path, title, group }));
  });
  if (chapters.length === 0) throw new Error(`${README} has no Documentation section that lists the pages`);
  return chapters;
}

function summary(chapters: Chapter[]): string {
  const lines = chapters.map(({ path, title, group }, index) => {
    const link = `[${title}](${sourceName(path)})\n`;
    if (group === "") return link;
    return group === chapters[index - 1]?.group ? `- ${link}` : `\n# ${group}\n\n- ${link}`;
  });
  return lines.join("");
}

function examplesPage(): string {
  const items = readExamples().map(({ name, title, group }, index, all) => {
    const item = `- <a href="${PLAYGROUND_ADDRESS}${linkToExample(name)}">${escapeHtml(title)}</a>\n`;
    return group === all[index - 1]?.group ? item : `\n## ${group}\n\n${item}`;
  });
  return `# Examples\n\nEach link opens a program in the playground.\n${items.join("")}`;
}

function sourceName(path: string): string {
  return path === README ? "index.md" : `${flatName(path.replace(/(\/README)?\.md$/, ""))}.md`;
}

/** So docs/cli.md is cli.html, and every page has the same way to the playground. */
function flatName(path: string): string {
  return path.replace(/^docs\//, "").replaceAll("/", "-");
}
