// The page as it opens, its examples and its results view.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import type { Page } from "playwright-core";

import { readExamples } from "../scripts/examples";
import { DIST } from "../scripts/folders";
import { linkToExample } from "../src/links";
import { browserTest, eventually, PHONE, screenshot } from "./harness";
import { append, clipboard, downloaded, FIRST_ROWS, more, ownPrograms, pick, results, see, seeRows, seeText } from "./playground";

async function screenshots(page: Page, name: string): Promise<void> {
  for (const colorScheme of ["dark", "light"] as const) {
    await page.emulateMedia({ colorScheme });
    await screenshot(page, `${name}-${colorScheme}`);
  }
}

browserTest(
  "it opens on shortest paths, and the results view works",
  async ({ page, url }) => {
    const view = results(page);
    await page.goto(url);
    await seeRows(page, FIRST_ROWS);
    await see(page.locator(".cm-lens"), /steps/);
    await see(view.locator("#convergence"), /steps/);
    assert.equal(await view.locator("#pin").isVisible(), false);
    await screenshots(page, "first");

    await view.locator("#copy").click();
    await see(view.locator("#notice"), /Copied 4 rows/);
    assert.equal(await clipboard(page), "Place\tvalue\nhome\t0\npark\t1\nshop\t4\nwork\t8\n");
    for (const [format, start] of [["csv", /^\w+,value\r?\nhome,0/], ["jsonl", /^\{"\w+": ?"home"/], ["parquet", /^PAR1/]] as const) {
      await view.locator("#save").click();
      await page.getByLabel("Format").selectOption(format);
      const { name, content } = await downloaded(page, () => page.getByRole("dialog").getByText("Download").click());
      assert.equal(name, `Dist.${format}`);
      assert.match(content.toString(), start);
    }

    await view.getByRole("slider").press("Home");
    await view.getByRole("slider").press("ArrowRight");
    await seeRows(page, ["home 0 was inf"]);
    await view.getByRole("slider").press("End");
    await view.locator("tbody tr", { hasText: "work" }).click();
    await page.keyboard.press("Enter");
    await see(view.locator("#why-tree"), /Road\(shop, work\)/);
    await view.getByRole("tab", { name: "Graph" }).click();
    await see(view.locator("#drawing-caption"), /4 nodes, 5 edges.*why Dist\(work\)/);
    await screenshots(page, "graph");

    await view.getByRole("treeitem", { name: "Road(shop, work)" }).last().click();
    await page.keyboard.press("Enter");
    await eventually(async () => {
      assert.match(await page.evaluate(() => String(getSelection())), /^Road\(shop, work\) = 4/);
    });
    assert.deepEqual(await ownPrograms(page), []);
  },
  { permissions: ["clipboard-read", "clipboard-write"] },
);

browserTest("every example of the menu gives its results", async ({ page, url }) => {
  const view = results(page);
  await page.goto(url);
  await seeRows(page, FIRST_ROWS);
  const examples = readExamples();
  assert.deepEqual(await page.locator("#menu option").allTextContents(), examples.map((it) => it.title));
  for (const { name, title, text } of examples) {
    // Only the next results can fill it again.
    await view.locator("#status").evaluate((status) => (status.textContent = ""));
    await page.locator("#menu").selectOption(linkToExample(name));
    await view.locator("#status", { hasText: /Converged|Approximate|Diverged|limit|errors|Not evaluated/ }).waitFor();
    const expected = title.endsWith("(refused)") ? /^Has errors/ : title.endsWith("(diverges)") ? /^(Diverged|Stopped)/ : /^(Converged|Approximate)/;
    assert.match(await view.locator("#status").innerText(), expected, title);
    assert.equal(await page.locator(".cm-line").first().textContent(), text.split("\n")[0]);
    if (!title.endsWith("(refused)")) await see(view.locator("#range"), /\d rows?/);
    if (!title.endsWith(")")) assert.equal(await view.getByRole("tab", { name: "Expects" }).locator(".failed").count(), 0, title);
  }
  assert.deepEqual(await ownPrograms(page), []);
});

browserTest("the keyboard reaches the editor, the results and the list of keys", async ({ page, url }) => {
  const focused = () => page.evaluate(() => document.activeElement?.ariaLabel ?? (document.activeElement?.id || document.activeElement?.localName));
  await page.goto(url);
  await seeRows(page, FIRST_ROWS);
  const stops = [];
  while (stops.at(-1) !== "iframe" && stops.length < 20) stops.push(await page.keyboard.press("Tab").then(focused));
  const header = ["Examples and your programs", "new", "More actions", "manual", "share"];
  assert.deepEqual(stops, [...header, "problems", "fix", "format", "stop", "Program", "add-files", "Width of the editor", "iframe"]);
  await page.keyboard.press("F6");
  assert.equal(await focused(), "Program");
  await page.keyboard.press("F6");
  assert.equal(await results(page).locator(":focus").innerText(), "Evaluate");

  await append(page, "?- Dist(shop)");
  await page.keyboard.type(".");
  await seeRows(page, ["shop 4"]);
  await page.keyboard.press("ArrowLeft+ArrowLeft+ArrowLeft");
  await page.keyboard.press("ControlOrMeta+Shift+Enter");
  await see(results(page).locator("#why-tree:focus-within"), /Road\(park, shop\)/);

  await more(page, "Keys");
  await see(page.getByRole("dialog"), /F6/);
  await screenshot(page, "keys");
  await page.keyboard.press("Escape");
  assert.equal(await focused(), "More actions");
});

browserTest(
  "a phone shows both panes, with large buttons and no sideways scroll",
  async ({ page, url }) => {
    await page.goto(url);
    await seeRows(page, FIRST_ROWS);
    await see(page.locator(".cm-lens"), /steps/);
    await screenshots(page, "phone");
    await pick(page, { [`${"long-name-".repeat(8)}.csv`]: "a,b\nx,1\n" });
    await seeText(page, /^rel Long/);
    await page.locator("#results").scrollIntoViewIfNeeded();
    await screenshot(page, "phone-results");
    for (const frame of page.frames()) {
      assert.equal(await frame.evaluate(() => document.documentElement.scrollWidth), PHONE.viewport.width);
      for (const control of await frame.locator(":is(header, .tools, .bar) :is(button, select, a):visible").all()) {
        const { width = 0, height = 0 } = (await control.boundingBox()) ?? {};
        assert.ok(Math.min(width, height) >= 40, `${await control.innerText()} is ${width} by ${height}`);
      }
    }
  },
  PHONE,
);

browserTest("opened as a file, the page says how to serve it", async ({ page }) => {
  await page.goto(pathToFileURL(join(DIST, "index.html")).href);
  await see(page.getByRole("alert"), /cannot run from a file.*run serve/);
});

test("assets are named by their content, and come with their licences", () => {
  for (const name of readdirSync(join(DIST, "assets"))) assert.match(name, /-\w{8}\./);
  const licences = readFileSync(join(DIST, "third-party-licences.txt"), "utf8");
  for (const name of ["@codemirror/view", "cytoscape", "serde_json"]) assert.ok(licences.includes(name), name);
});
