import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { after, test } from "node:test";

import { DIST, REPOSITORY } from "../scripts/folders";
import { brokenLinks } from "../scripts/manual/broken-links";
import { blocks } from "../scripts/manual/markdown";
import { writeSources } from "../scripts/manual/sources";
import { readLink } from "../src/links";

const scratch = mkdtempSync(join(tmpdir(), "datalogo-manual-"));
after(() => {
  rmSync(scratch, { recursive: true });
});

function folderOf(files: Record<string, string>): string {
  const folder = mkdtempSync(join(scratch, "folder-"));
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return folder;
}

/** Reads mdBook's sources for a repository whose README lists one page. */
async function sourcesOf(page: string, others: Record<string, string> = {}): Promise<(name: string) => string> {
  const readme = "# Tool\n\n## Documentation\n\n### Start\n\n- [A page](docs/page.md): all of it.\n\n## Licence\n";
  const sources = folderOf({});
  await writeSources(folderOf({ "README.md": readme, "docs/page.md": page, ...others }), sources);
  return (name) => readFileSync(join(sources, name), "utf8");
}

async function linkedPrograms(html: string) {
  const links = await Promise.all([...html.matchAll(/href="\.\.\/(#program=[^"]+)"/g)].map(([, fragment = ""]) => readLink(fragment)));
  return links.flatMap((link) => (link && "program" in link ? link.program : []));
}

const fenced = (language: string, text: string) => `\n\n\`\`\`${language}\n${text}\n\`\`\`\n\n`;

test("the contents are the README's list, and then whatever else is linked to", async () => {
  const page = "[up](../README.md#licence) [deep](../a/README.md) [x](../examples/x.dlo) `[code](no.md)` [web](https://example.org)";
  const others = { "a/README.md": "# Deep\n\n[terms](../LICENSE)", LICENSE: "Be kind.", "examples/x.dlo": "" };
  const read = await sourcesOf(page, others);
  const summary = "[Overview](index.md)\n\n# Start\n\n- [A page](page.md)\n\n# More\n\n- [Deep](a.md)\n- [LICENSE](LICENSE.md)\n";
  assert.equal(read("SUMMARY.md"), summary);
  assert.equal(read("page.md"), "[up](index.md#licence) [deep](a.md) [x](../#example=x) `[code](no.md)` [web](https://example.org)");
  assert.match(read("LICENSE.md"), /Be kind\./);
});

test("a link to a missing file stops the build, and names its page", async () => {
  await assert.rejects(sourcesOf("[gone](gone.md)"), /docs\/page\.md links to gone\.md/);
});

test("a program's link carries the files that it reads, from its section or from examples/", async () => {
  const reader = fenced("datalogo", 'import "lib.dlo".\nrel B(x) from "b.csv".');
  const page = [
    `\`lib.dlo\`:${fenced("datalogo", 'rel A(x) from "a.csv".')}`,
    `\`a.csv\`:${fenced("csv", "1")}\`unread.csv\`:${fenced("csv", "2")}\`datalogo.toml\`:${fenced("toml", "[levels]")}`,
    `Then:${reader}## Another section${reader}`,
  ];
  const read = await sourcesOf(page.join(""), { "examples/b.csv": "3\n" });
  const [library, first, second] = await linkedPrograms(read("page.md"));
  assert.equal(library?.name, "lib");
  assert.deepEqual(first?.files, { "lib.dlo": library.text, "a.csv": "1\n", "b.csv": "3\n", "datalogo.toml": "[levels]\n" });
  assert.deepEqual(second?.files, { "b.csv": "3\n" });
});

test("a program's text stays text, and a program in a list stays in it", async () => {
  const read = await sourcesOf('- An item:\n\n  ```dlo\n  A("<b>&").\n\n  B(x).\n  ```\n');
  assert.match(read("page.md"), /^ {2}<div class="program">.*&lt;b&gt;&amp;.*&#10;&#10;.*<\/div>$/m);
  assert.equal((await linkedPrograms(read("page.md")))[0]?.text, 'A("<b>&").\n\nB(x).\n');
});

test("finds each kind of broken link", () => {
  const good = ["b.html#there", "#here", "../#example=x", "https://example.org"];
  const links = [...good, "c.html", "b.html#here", "/b.html"].map((it) => `<a href="${it}">link</a>`);
  const page = `<h1 id="here">A</h1>${links.join("")}<img alt="" src="https://example.org/x.png"> &lt;a href="text"&gt;`;
  assert.deepEqual(brokenLinks(folderOf({ "a.html": page, "b.html": '<h2 id="there">B</h2>' })), [
    "a.html: c.html is no file",
    "a.html: b.html#here is no heading",
    "a.html: /b.html leaves the manual",
    "a.html: https://example.org/x.png is on another host",
  ]);
});

test("each page of docs/ is on the built site, with a link to the playground and one for each of its programs", async () => {
  for (const name of readdirSync(join(REPOSITORY, "docs")).filter((it) => it.endsWith(".md"))) {
    const html = readFileSync(join(DIST, "docs", name.replace(/md$/, "html")), "utf8");
    const written = blocks(readFileSync(join(REPOSITORY, "docs", name), "utf8")).filter((it) => /^(datalogo|dlo)$/.test(it.language));
    const linked = await linkedPrograms(html);
    assert.deepEqual(linked.map((it) => it.text), written.map((it) => it.text), name);
    assert.match(html, /<a class="to-playground" href="\.\.\/">/, name);
  }
});
