// Runaway programs, and workers that crash or never come.

import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import type { Page } from "playwright-core";

import { browserTest, screenshot } from "./harness";
import { append, FIRST_ROWS, openProgram, results, see, seeRows, seeText } from "./playground";

/** Ten billion pairs to try, in little memory. */
const RUNAWAY = "pops nat.\nrel N(x): bool.\nN(X) :- X in 1..100000.\nPairs() :- N(X), N(Y), X * X + Y * Y = 7 * X * Y + 3.\n";

/** Several times as long as the page rests before it evaluates. */
async function staysHalted(page: Page, reason: RegExp): Promise<void> {
  await see(results(page).locator("#banner"), reason);
  await setTimeout(1000);
  assert.match(await results(page).locator("#banner").innerText(), reason);
  assert.equal(await page.locator("#stop").getAttribute("aria-disabled"), "true");
}

browserTest("a runaway leaves the page usable, and stays stopped", async ({ page, url }) => {
  const view = results(page);
  await openProgram(page, url, RUNAWAY);
  await see(page.locator("#problems"), /problem/);
  await see(view.locator("#status"), /Evaluating/);
  await append(page, "// typed meanwhile");
  await screenshot(page, "runaway");
  await page.getByRole("button", { name: "Stop" }).click();
  await staysHalted(page, /stopped/);

  await page.reload();
  await seeText(page, /typed meanwhile$/);
  await view.getByRole("button", { name: "Cancel" }).click();
  await staysHalted(page, /stopped/);
  await view.getByRole("button", { name: "Evaluate" }).click();
  await see(view.locator("#status"), /Evaluating/);
  await page.locator("#menu").selectOption("#example=shortest-paths");
  await seeRows(page, FIRST_ROWS);
});

browserTest("a crash of the workers loses no text, and waits for the user", async ({ page, url }) => {
  await page.goto(url);
  await append(page, "// kept");
  await seeRows(page, FIRST_ROWS);
  for (const worker of page.workers()) await worker.evaluate(`setTimeout(() => { throw new Error("a crash"); })`).catch(() => undefined);
  await see(page.getByRole("alert"), /Your text is safe/);
  await staysHalted(page, /results were lost|analysis stopped/);
  await screenshot(page, "crash");
  await seeText(page, /\/\/ kept$/);
  await results(page).getByRole("button", { name: "Evaluate" }).click();
  await seeRows(page, FIRST_ROWS);
  assert.equal(await page.locator(".warning").count(), 0);
});

browserTest("the editor works while the engine loads, and a failed download can be tried again", async ({ page, context, url }) => {
  let fail: () => void = () => undefined;
  const failing = new Promise<void>((resolve) => (fail = resolve));
  await context.route("**/*.wasm.xz", (route) => failing.then(() => route.abort()));
  await page.goto(url);
  await append(page, "// early");
  assert.ok(await page.getByText("Loading the engine").isVisible());
  await screenshot(page, "loading");
  fail();
  await see(page.getByRole("alert"), /Your text is safe/);
  await staysHalted(page, /could not be loaded/);
  await context.unrouteAll();
  await results(page).getByRole("button", { name: "Evaluate" }).click();
  await seeRows(page, FIRST_ROWS);
  await seeText(page, /\/\/ early$/);
});

browserTest("a program that is opened does not inherit the last one's problems", async ({ page, url }) => {
  await openProgram(page, url, "A(");
  await see(page.locator("#problems"), /\d problem/);
  const atOnce = await page.evaluate(() => {
    document.getElementById("new")?.click();
    return document.getElementById("problems")?.textContent;
  });
  assert.equal(atOnce, "Problems");
  await see(page.locator("#problems"), /No problems/);
});
