// The packaged extension in real VS Code. The tests share one window, and each opens the file that it needs.
import assert from "node:assert/strict";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { type CodeServer, startCodeServer } from "./code-server.ts";
import { eventually, Workbench } from "./workbench.ts";

const FILES = {
  "misspelt.dlo": `pops trop.
Road(a, b) = 1.   Road(b, c) = 3.   Road(a, c) = 5.   Road(c, d) = 4.
Dist(X) :- [X = a] + sum Z { Dist(Z) * Raod(Z, X) }.
?- Dist(X).
`,
  "fares.dlo": 'pops nat.\nrel Fare(to) from "fares.csv" value price.\nTotal() :- sum To { Fare(To) }.\n?- Total().\n',
  "fares.csv": "to,price\nrome,30\noslo,12\n",
  "notes.md": "```datalogo\nexpect Dist(a) = 0.\n```\n",
  "squares.dlo": "pops nat.\nSquare(N) :- N * N, N in 4..5.\n",
  "draft.dlo": "Junction(york).\nStop(X):-Ju.\n",
  // The naive engine would derive 20 billion tuples.
  "chain.dlo": "pops trop.\nNext(I, J) :- I in 1..200000, J = I + 1.\nFar(J) :- [J = 1] + Far(I) * Next(I, J) * 2.\n?- Far(3).\n",
  "small.dlo": "pops nat.\nx :- 6 * 7.\n?- x.\n",
};

let server: CodeServer;
let code: Workbench;
const cleanups: (() => Promise<void>)[] = [];

before(async () => {
  server = await startCodeServer();
  cleanups.unshift(server.stop);
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(server.workspace, name), text);
  code = await Workbench.launch(server.url);
  cleanups.unshift(() => code.close());
  await code.page.locator(".explorer-item", { hasText: "small.dlo" }).waitFor();
  await code.command("View: Toggle Primary Side Bar Visibility");
});

after(async () => {
  for (const cleanup of cleanups) await cleanup();
});

/** A test that leaves a screenshot, whether it passes or not. */
function scenario(name: string, body: () => Promise<void>): void {
  test(name, async () => {
    try {
      await body();
    } finally {
      await code.screenshot(name.replace(/\W+/g, "-"));
    }
  });
}

async function panelShows(...expected: string[]): Promise<void> {
  await eventually(async () => {
    assert.deepEqual((await code.rows()).map((cells) => cells.join(" ").trim()), expected);
  });
}

scenario("the title bar's button evaluates an example", async () => {
  await code.open("shortest-paths.dlo");
  await code.editor.locator(".editor-actions").getByRole("button", { name: /^Evaluate/ }).click();
  await panelShows("home 0", "park 1", "shop 4", "work 8");
  await code.line(/^\?- Dist\(Place\)\..*home\D+0.*park\D+1.*shop\D+4.*work\D+8/);
  await code.editor.locator(".codelens-decoration", { hasText: /at most 4 steps/ }).waitFor();
});

// Its screenshot is the README's.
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

scenario("a link in a user's text stays text in a notification", async () => {
  const config = join(server.workspace, "datalogo.toml");
  writeFileSync(config, '[levels]\n"[a](command:b)" = "allow"\n');
  await code.open("small.dlo");
  const message = code.notification("unknown code `[a] (command:b)`");
  await message.waitFor();
  assert.equal(await message.locator(".notification-list-item-message a").count(), 0);
  rmSync(config);
  await code.command("Notifications: Clear All Notifications");
});

scenario("why answers from the cursor and from a row, and its lines lead to their places", async () => {
  const view = code.page.locator('.monaco-editor[data-uri^="datalogo-why"]');
  await code.open("fares.dlo");
  await code.goTo(4, 5);
  await code.command("datalog°: Why…");
  await eventually(async () => {
    assert.equal(await code.page.locator(".quick-input-widget input[type=text]").inputValue(), "Total()");
  });
  await code.page.keyboard.press("Enter");
  await view.locator(".view-line", { hasText: /Fare\(oslo\)\s=\s12\s+fares.csv:3/ }).click({ position: { x: 40, y: 5 } });
  await code.page.keyboard.press("Enter");
  await code.line(/^oslo,12/);
  await code.page.locator(".statusbar-item", { hasText: "Ln 3, Col 1" }).waitFor();

  await code.open("shortest-paths.dlo");
  await code.page.keyboard.press("Control+Enter");
  await code.panel.getByRole("button", { name: "Why Dist(work)?" }).click();
  await view.locator(".view-line", { hasText: /Road\(shop,\swork\)\s=\s4/ }).waitFor();
  await view.locator(".detected-link").first().click({ modifiers: ["Control"] });
  await code.editor.locator(".monaco-editor.focused .selected-text").first().waitFor();
  await code.screenshot("why");
  await code.page.getByRole("tab", { name: /^Why/ }).click({ button: "middle" });
});

scenario("a diagnostic is fixed, and the bound and the values follow", async () => {
  await code.open("misspelt.dlo");
  const squiggle = code.editor.locator(".squiggly-error");
  await squiggle.waitFor();
  await code.goTo(3, 41);
  await code.summon("Control+K Control+I", ".monaco-hover", /Raod.*undefined-relation/s);
  await code.summon("Control+.", ".action-widget .monaco-list-row.focused", "Road");
  await code.screenshot("quick-fix");
  await code.page.keyboard.press("Enter");
  await code.line(/\* Road\(Z, X\)/);
  await squiggle.waitFor({ state: "detached" });

  await code.goTo(3, 2);
  await code.summon("Control+K Control+I", ".monaco-hover", "Converges in at most 4 steps");
  await code.screenshot("hover");
  await code.page.keyboard.press("Escape");
  await code.editor.locator(".codelens-decoration a", { hasText: "Evaluate" }).first().click();
  await panelShows("a 0", "b 1", "c 4", "d 8");
  await code.line(/^\?- Dist\(X\)\..*a\D+0.*b\D+1.*c\D+4.*d\D+8/);
});

scenario("an unsaved data file counts", async () => {
  await code.open("fares.dlo");
  await code.line(/^\?- Total\(\)\..*42/);
  await code.open("fares.csv");
  await code.page.keyboard.press("Control+End");
  await code.page.keyboard.insertText("bern,100");
  await code.open("fares.dlo");
  await code.line(/^\?- Total\(\)\..*142/);
  assert.equal(readFileSync(join(server.workspace, "fares.csv"), "utf8"), FILES["fares.csv"]);
});

scenario("the key evaluates an untitled buffer", async () => {
  await code.command("File: New Untitled Text File");
  await code.editor.locator('.monaco-editor.focused[data-uri^="untitled"]').waitFor();
  await code.command("Change Language Mode");
  await code.pick("datalog", "datalog°");
  await code.page.locator(".statusbar-item", { hasText: "datalog°" }).waitFor();
  await code.page.keyboard.insertText("pops nat. Cube(N) :- N * N * N, N in 2..3.");
  await code.page.keyboard.press("Control+Enter");
  await panelShows("2 8", "3 27");
});

scenario("the code action evaluates", async () => {
  await code.open("squares.dlo");
  await code.summon("Control+.", ".action-widget .monaco-list-row.focused", "Evaluate");
  await code.page.keyboard.press("Enter");
  await panelShows("4 16", "5 25");
});

scenario("a program is completed and formatted", async () => {
  await code.open("draft.dlo");
  await code.goTo(2, 12);
  await code.summon("Control+Space", ".suggest-widget .monaco-list-row.focused", "Junction");
  await code.page.keyboard.press("Enter");
  await code.page.keyboard.type("X");
  await code.line(/^Stop\(X\):-Junction\(X\)\./);
  await code.command("Format Document");
  await code.line(/^Stop\(X\) :- Junction\(X\)\..*york/);
});

scenario("a Markdown fence is highlighted", async () => {
  await code.open("notes.md");
  // Without the grammar, the line would be a single token.
  await code.editor.locator(".view-line span span", { hasText: /^Dist$/ }).waitFor();
});

scenario("a setting turns off evaluating as you type", async () => {
  await code.open("small.dlo");
  await code.line(/^\?- x\..*42/);
  server.configure({ "datalogo.evaluateAsYouType": false });
  await code.line(/^\?- x\.$/);
  server.configure({});
  await code.line(/^\?- x\..*42/);
});

scenario("a missing server is reported, and a corrected setting starts it", async () => {
  server.configure({ "datalogo.server.path": "/nowhere/datalogo" });
  await code.open("small.dlo");
  const message = code.notification("The datalog° server cannot start: /nowhere/datalogo does not exist");
  await message.getByRole("button", { name: "Open Settings" }).waitFor();
  await code.screenshot("missing-server");
  assert.equal(await code.notification(/datalog|server/).count(), 1);
  await code.line(/^\?- x\.$/);
  server.configure({});
  await code.line(/^\?- x\..*42/);
  await code.command("Notifications: Clear All Notifications");
});

scenario("a crash is reported, and its button restarts the server", async () => {
  const [wrapper, pid] = [join(server.scratch, "wrapper"), join(server.scratch, "pid")];
  const bundled = `"${server.scratch}"/extensions/datalogo.*/dist/server/datalogo`;
  writeFileSync(wrapper, `#!/bin/sh\n[ "$1" = lsp ] && echo $$ >"${pid}"\nexec ${bundled} "$@"\n`, { mode: 0o755 });
  server.configure({ "datalogo.server.path": wrapper });
  await code.open("small.dlo");
  await eventually(() => {
    assert.match(readFileSync(pid, "utf8"), /^\d+\n$/);
  });
  await code.line(/^\?- x\..*42/);
  process.kill(Number(readFileSync(pid, "utf8")), "SIGKILL");
  const message = code.notification("The datalog° server stopped unexpectedly (signal SIGKILL)");
  await message.waitFor();
  await code.line(/^\?- x\.$/);
  await code.screenshot("crashed-server");
  await message.getByRole("button", { name: "Restart Server" }).click();
  await code.line(/^\?- x\..*42/);
});
