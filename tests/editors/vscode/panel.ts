// The results panel.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { code, panelShows, scenario, server } from "./window.ts";
import { eventually } from "./workbench.ts";

async function treeShows(...expected: string[]): Promise<void> {
  await eventually(async () => {
    assert.deepEqual(await code.panel.locator("[role=treeitem] .claim").allTextContents(), expected);
  });
}

scenario("the title bar's button evaluates an example", async () => {
  await code.open("shortest-paths.dlo");
  await code.editor.locator(".editor-actions").getByRole("button", { name: /^Evaluate/ }).click();
  await code.panel.getByRole("slider").press("End");
  await panelShows("home 0", "park 1", "shop 4", "work 8");
  await code.line(/^\?- Dist\(Place\)\..*home\D+0.*park\D+1.*shop\D+4.*work\D+8/);
  await code.editor.locator(".codelens-decoration", { hasText: /at most 4 steps/ }).waitFor();
});

scenario("the panel steps back through the iteration", async () => {
  await code.open("shortest-paths.dlo");
  await code.page.keyboard.press("Control+Enter");
  await panelShows("home 0", "park 1", "shop 4", "work 8");
  await code.widenEditor(940);
  await eventually(async () => {
    await code.panel.getByRole("slider").fill("3");
    assert.equal(await code.panel.locator("#step-label").textContent(), "J(3)");
  });
  await panelShows("home 0", "park 1", "shop 4 was 5", "work 9 was inf");
  await code.open("shortest-paths.dlo");
  await code.goTo(14, 8);
  await code.summon("Control+K Control+I", ".monaco-hover", "The last evaluation took 4");
});

scenario("auto takes over from the naive engine, and the slider still works", async () => {
  await code.open("chain.dlo");
  await code.page.keyboard.press("Control+Enter");
  await code.panel.locator(".note", { hasText: "The auto engine took over" }).waitFor();
  await panelShows("3 4");
  await code.panel.getByRole("slider").fill("3");
  await panelShows("3 4 was inf");
  await code.panel.locator("#convergence", { hasText: "after 200,001 steps" }).waitFor();
});

scenario("a lens opens its own query, whose rows are filtered, sorted and saved", async () => {
  await code.open("live.dlo");
  await panelShows("7");
  await code.editor.locator(".codelens-decoration a", { hasText: "Evaluate" }).nth(1).click();
  await code.panel.locator("#range", { hasText: "1–100 of 300 rows" }).waitFor();
  await code.panel.getByLabel("Filter value").fill(">2,980");
  await code.panel.locator("#notice.failed", { hasText: "2,980" }).waitFor();
  await code.panel.getByLabel("Filter value").fill(">2980");
  await panelShows("299 2990", "300 3000");
  await code.panel.getByRole("button", { name: "N", exact: true }).dblclick();
  await panelShows("300 3000", "299 2990");

  await code.panel.getByRole("button", { name: "Save…" }).click();
  await eventually(async () => {
    assert.match(await code.page.locator(".quick-input-widget input[type=text]").inputValue(), /examples.Cost\.csv$/);
  });
  await code.page.locator(".quick-input-widget").getByRole("button", { name: "OK" }).click();
  await code.panel.locator("#notice", { hasText: "Saved 2 rows to Cost.csv." }).waitFor();
  assert.equal(readFileSync(join(server.workspace, "Cost.csv"), "utf8"), "N,value\n300,3000\n299,2990\n");
  await code.panel.locator("#table").selectOption({ index: 0 });
  await panelShows("7");
  assert.equal(await code.panel.locator("#notice").textContent(), "");
});

scenario("the panel follows the cursor and the typing, and outlasts an error", async () => {
  await code.open("live.dlo");
  await code.goTo(2, 12);
  await panelShows("10");
  await code.panel.locator("#table").selectOption({ label: "Cost — 300 rows" });
  await code.panel.getByLabel("Filter N").fill("=2");
  await panelShows("2 20");
  await code.open("live.dlo");
  await code.page.keyboard.type("0");
  await panelShows("2 200");

  await code.goTo(3, 22);
  await code.page.keyboard.type(" *");
  await code.panel.locator("#banner", { hasText: "Line 3" }).waitFor();
  await code.panel.locator("#space", { hasText: "out of date" }).waitFor();
  await panelShows("2 200");
  await code.screenshot("out-of-date");
  await code.page.keyboard.type(" 3");
  await panelShows("2 600");
  assert.equal(await code.panel.locator("#banner").textContent(), "");

  await code.page.keyboard.press("Control+End");
  await code.page.keyboard.type("Last(N) :- Cost(N), N > 299.", { delay: 50 });
  await panelShows("300 90000");
});

scenario("a pinned panel stays, and follows its data on the disk", async () => {
  await code.open("legs.dlo");
  await code.goTo(2, 1);
  await panelShows('"<b>rome</b>" 30', "oslo 12");
  await code.command("datalog°: Pin or Unpin Results");
  await code.panel.getByRole("button", { name: "Pinned" }).waitFor();
  await code.open("small.dlo");
  writeFileSync(join(server.workspace, "legs.csv"), "to,miles\nbern,5\n");
  await panelShows("bern 5");
  writeFileSync(join(server.workspace, "legs.csv"), "to,miles\nbern,far\n");
  await code.panel.locator("#space", { hasText: "out of date" }).waitFor();
  await panelShows("bern 5");
  await code.panel.getByRole("button", { name: "Pinned" }).click();
  await code.open("small.dlo");
  await panelShows("42");
});

scenario("a slow evaluation is cancelled", async () => {
  await code.open("endless.dlo");
  await code.panel.locator("#evaluate", { hasText: "Cancel" }).click();
  await code.panel.locator("#banner", { hasText: "The evaluation was cancelled." }).waitFor();
});

scenario("why is a tree that folds by keyboard, and leads to its places", async () => {
  await code.open("fares.dlo");
  await code.goTo(4, 5);
  await code.command("datalog°: Why…");
  await eventually(async () => {
    assert.equal(await code.page.locator(".quick-input-widget input[type=text]").inputValue(), "Total()");
  });
  await code.page.keyboard.press("Enter");
  const lines = ["Total() = 42 ⊕ of 2 terms", "Fare(rome) = 30", "Fare(oslo) = 12"];
  await treeShows(...lines);
  await code.page.keyboard.press("ArrowLeft");
  await treeShows(...lines.slice(0, 1));
  await code.page.keyboard.press("ArrowRight");
  await treeShows(...lines);
  for (const key of ["End", "Enter"]) await code.page.keyboard.press(key);
  await code.line(/^oslo,12/);
  await code.page.locator(".statusbar-item", { hasText: "Ln 3, Col 1" }).waitFor();
});

scenario("why answers from a row, and the graph shares its route", async () => {
  await code.open("shortest-paths.dlo");
  await code.goTo(12, 1);
  await code.panel.getByRole("slider").press("End");
  await panelShows("home 0", "park 1", "shop 4", "work 8");
  await code.panel.getByRole("grid").press("End");
  await code.page.keyboard.press("Enter");
  await code.panel.getByRole("treeitem", { name: /Road\(shop, work\) = 4/ }).getByRole("button").click();
  await code.editor.locator(".monaco-editor.focused .selected-text").first().waitFor();
  await panelShows("home 0", "park 1", "shop 4", "work 8");
  await code.panel.getByRole("tab", { name: "Graph" }).click();
  await code.panel.locator("#drawing-caption", { hasText: "Dist(work)" }).waitFor();
  await code.screenshot("route");
  await code.panel.getByRole("tab", { name: "Table" }).click();
});
