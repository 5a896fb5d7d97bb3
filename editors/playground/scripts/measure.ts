// Measures the built site in Chromium, for benchmarks/playground. It prints JSON.
//   size              each file that is fetched before the first result, with its bytes under gzip
//   evaluate PROGRAM  the seconds from handing a worker the program and its tables to the rows of `Answer`, and its value

import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import type { Page } from "playwright-core";

import { browseSite } from "./chromium";
import { DIST, PLAYGROUND, REPOSITORY } from "./folders";
import type { Stopwatch } from "./stopwatch";

declare const stopwatch: { evaluate: Stopwatch };

async function size(page: Page, url: string): Promise<Record<string, number>> {
  const fetched = new Set<string>();
  page.context().on("request", (it) => it.url().startsWith(url) && fetched.add(it.url().slice(url.length) || "index.html"));
  await page.goto(url);
  await page.frameLocator("#results iframe").locator("tbody tr").first().waitFor();
  return Object.fromEntries([...fetched].map((path) => [path, gzipSync(readFileSync(join(DIST, path))).length]));
}

async function evaluate(page: Page, url: string, program: string): Promise<unknown> {
  const text = readFileSync(program, "utf8");
  const tables = readdirSync(dirname(program)).filter((name) => text.includes(`"${name}"`));
  for (const name of tables) await page.route(url + name, (route) => route.fulfill({ path: join(dirname(program), name) }));
  // Any page of the site will do that starts no analysis of its own.
  await page.goto(`${url}third-party-licences.txt`);
  const entryPoints = [join(PLAYGROUND, "scripts/stopwatch.ts")];
  const { outputFiles } = await build({ entryPoints, bundle: true, write: false, globalName: "stopwatch" });
  await page.addScriptTag({ content: outputFiles[0]?.text });
  const asset = (start: string) => `${url}assets/${readdirSync(join(DIST, "assets")).find((it) => it.startsWith(start)) ?? ""}`;
  const opening = readFileSync(join(REPOSITORY, "examples/shortest-paths.dlo"), "utf8");
  const work = { module: asset("datalogo"), worker: asset("worker"), opening, text, tables };
  return page.evaluate((it) => stopwatch.evaluate(it), work);
}

const [what, program = ""] = process.argv.slice(2);
const [server, browser] = await browseSite();
try {
  const page = await browser.newPage();
  console.log(JSON.stringify(await (what === "size" ? size(page, server.url) : evaluate(page, server.url, program))));
} finally {
  server.close();
  await browser.close();
}
