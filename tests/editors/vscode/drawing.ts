// The graph and the plot of the results panel, in real VS Code.
import assert from "node:assert/strict";
import { code, scenario } from "./window.ts";

const says = (id: string, text: string) => code.panel.locator(id, { hasText: text }).waitFor();

scenario("the graph is explored by keyboard, and lights up a route and a step", async () => {
  const refusals: string[] = [];
  code.page.on("console", (message) => {
    if (message.text().includes("style-src 'nonce-")) refusals.push(message.text());
  });
  await code.open("shortest-paths.dlo");
  await code.editor.locator(".editor-actions").getByRole("button", { name: /^Evaluate/ }).click();
  await code.panel.getByRole("tab", { name: "Graph" }).click();
  await says("#drawing-caption", "4 nodes, 5 edges.");
  await code.panel.locator("#drawing").press("PageUp");
  await says("#drawing-focus", "work: Dist(work) = 8.");
  await code.page.keyboard.press("w");
  await says("#drawing-focus", "Dist(work) = 8. On the route.");
  await code.panel.locator("#step").fill("3");
  await says("#drawing-focus", "Dist(work) = 9. It was inf.");
  assert.deepEqual(refusals, []);
});

scenario("an iteration to a tolerance plots the size of its changes", async () => {
  await code.panel.getByRole("tab", { name: "Table" }).click();
  await code.panel.getByRole("tab", { name: "Steps" }).click();
  await code.open("pagerank.dlo");
  await code.goTo(21, 1);
  await code.panel.getByRole("img", { name: /^Largest change.* to [\d.]+e-10\. The tolerance is 1e-9/ }).waitFor();
});
