import assert from "node:assert/strict";
import type { Page } from "playwright-core";

import { browserTest, PHONE, screenshot } from "./harness";
import { editorText, FIRST_ROWS, see, seeRows, seeText } from "./playground";

async function overflow(page: Page): Promise<number> {
  return page.locator("#mdbook-content").evaluate((it) => it.scrollWidth - it.clientWidth);
}

browserTest("a program of the manual opens with its table, and gives results", async ({ page, url }) => {
  await page.goto(`${url}docs/tutorial.html`);
  const program = page.locator(".program", { hasText: 'from "roads.csv"' }).first();
  await see(program.locator(".dlo-keyword").first(), /^pops$/);
  const text = await program.locator("code").textContent();
  await program.scrollIntoViewIfNeeded();
  await screenshot(page, "manual");

  await program.getByRole("link", { name: "Open in the playground" }).click();
  await seeRows(page, FIRST_ROWS);
  assert.equal(await editorText(page), text);
  await see(page.locator("#file-list"), /roads\.csv/);
  await screenshot(page, "manual-opened");
});

browserTest("links lead from the manual to an example and to the playground", async ({ page, url }) => {
  await page.goto(`${url}docs/examples.html`);
  await page.getByRole("link", { name: "Example 4.1: The two shortest paths" }).click();
  await seeText(page, /^\/\/ Example 4\.1: The two shortest paths/);
  await seeRows(page, ["a {0, 3}", "b {1, 4}", "c {4, 5}", "d {8, 9}"]);

  await page.goto(`${url}docs/`);
  await page.locator('main a[href$="#example=shortest-paths"]').first().click();
  await seeRows(page, FIRST_ROWS);

  // A page with Rust in it, for which mdBook could call on another host.
  await page.goto(`${url}docs/library.html`);
  await page.getByRole("link", { name: "Playground", exact: true }).click();
  await page.locator(".cm-content").waitFor();
});

browserTest("the manual can be searched", async ({ page, url }) => {
  await page.goto(`${url}docs/`);
  await page.getByRole("button", { name: "Toggle Searchbar" }).click();
  await page.getByRole("searchbox").pressSequentially("argmin");
  await page.locator('#mdbook-searchresults a[href^="arithmetic.html"]').first().click();
  await see(page.locator("main h1"), /Arithmetic/);
});

browserTest(
  "the manual fits a phone, and follows its dark mode",
  async ({ page, url }) => {
    for (const name of ["index", "installing", "language", "tutorial"]) {
      await page.goto(`${url}docs/${name}.html`);
      assert.equal(await overflow(page), 0, name);
    }
    assert.equal(await page.locator("html").evaluate((it) => getComputedStyle(it).colorScheme), "dark");
    await screenshot(page, "manual-phone");
    await page.locator("#mdbook-sidebar-toggle").tap();
    await page.locator("#mdbook-sidebar").getByRole("link", { name: "Installing" }).tap();
    await page.waitForURL(`${url}docs/installing.html`);
  },
  { ...PHONE, colorScheme: "dark" },
);
