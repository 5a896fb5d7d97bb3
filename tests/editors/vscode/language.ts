// The language's features in the editor, and the server's process.
import assert from "node:assert/strict";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { code, FILES, panelShows, scenario, server } from "./window.ts";
import { eventually } from "./workbench.ts";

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
  await code.page.keyboard.press("Control+End");
  // The results of an evaluation in the panel stand in the text until an edit.
  await eventually(async () => {
    await code.page.keyboard.type(" ");
    await code.editor.locator(".view-line", { hasText: /^\?-\sx\.$/ }).waitFor({ timeout: 2000 });
  });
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
