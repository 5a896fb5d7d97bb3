// The user's work survives reloads, examples, links, other tabs and a storage that fails.

import assert from "node:assert/strict";

import { linkTo, readLink } from "../src/links";
import { browserTest, eventually, screenshot } from "./harness";
import { append, clipboard, downloaded, editorText, FIRST_ROWS, more, openProgram, ownPrograms, pick, see, seeRows, seeText } from "./playground";

const MARKUP = '<img src=x onerror="throw 1">';
const READS_TABLE = 'rel T(k): nat from "t.csv".\n?- T(K).\n';

browserTest("an edited example becomes the user's own, which nothing overwrites", async ({ page, url }) => {
  await page.goto(url);
  await append(page, "// mine");
  await page.reload();
  await seeText(page, /\/\/ mine$/);

  await page.locator("#menu").selectOption("#example=shortest-paths");
  await seeText(page, /= 8\.\n$/);
  await append(page, "// second");
  await openProgram(page, url, "Linked(1).");
  await seeText(page, /^Linked\(1\)\.$/);
  assert.deepEqual(await ownPrograms(page), ["shortest-paths", "shortest-paths (2)"]);
  await append(page, " // edited");
  await page.reload();
  await seeText(page, /^Linked\(1\)\. \/\/ edited$/);
  await page.goBack();
  await seeText(page, /\/\/ second$/);
  await page.locator("#menu").selectOption({ label: "shortest-paths" });
  await seeText(page, /\/\/ mine$/);
  await page.goBack();
  await seeText(page, /\/\/ second$/);
  await page.goForward();
  await seeText(page, /\/\/ mine$/);

  for (const [fragment, message] of [[(await linkTo({ text: "A(1)." })).slice(0, -5), /cut short/], ["#example=none", /does not have/]] as const) {
    await page.goto(url + fragment);
    await see(page.getByRole("alert"), message);
    await seeText(page, /\/\/ mine$/);
  }
  await page.goto("about:blank");
  await page.goto(`${url}#program=1.AAAA`);
  await see(page.getByRole("alert"), /damaged/);
  await seeText(page, /\/\/ mine$/);
  assert.deepEqual(await ownPrograms(page), ["linked", "shortest-paths", "shortest-paths (2)"]);
});

browserTest("Back from a new program returns to the example that the page opened on", async ({ page, url }) => {
  await page.goto(url);
  await seeText(page, /^\/\/ Shortest/);
  await page.getByRole("button", { name: "New" }).click();
  await seeText(page, /^$/);
  await page.goBack();
  await seeText(page, /^\/\/ Shortest/);
});

browserTest("a program is made, renamed, downloaded and deleted", async ({ page, url }) => {
  await page.goto(url);
  await page.getByRole("button", { name: "New" }).click();
  await page.keyboard.insertText("A(1).");
  await more(page, "Rename");
  await page.keyboard.insertText("routes");
  await page.keyboard.press("Enter");
  await see(page.locator("#menu :checked"), /^routes$/);
  assert.deepEqual(await downloaded(page, () => more(page, "Download")), { name: "routes.dlo", content: Buffer.from("A(1).") });

  await more(page, "Delete");
  await page.keyboard.press("Enter");
  assert.deepEqual(await ownPrograms(page), ["routes"]);
  await more(page, "Delete");
  await screenshot(page, "delete");
  await page.getByRole("dialog").getByRole("button", { name: "Delete" }).click();
  await seeText(page, /^\/\/ Shortest paths/);
  assert.deepEqual(await ownPrograms(page), []);
});

browserTest("what the first release stored still opens, and what a later one stored is left alone", async ({ page, url }) => {
  const [first, later] = [
    String.raw`{"version":1,"name":"old","text":"rel T(k): nat from \"t.csv\".\n?- T(K).\n","files":[{"path":"t.csv","key":"k1"}]}`,
    '{"version":2}',
  ];
  await page.goto(`${url}third-party-licences.txt`);
  await page.evaluate(`new Promise((resolve) => {
    localStorage.setItem("datalogo.program.p1", ${JSON.stringify(first)});
    localStorage.setItem("datalogo.program.p2", ${JSON.stringify(later)});
    localStorage.setItem("datalogo.last", "p1");
    const request = indexedDB.open("datalogo", 1);
    request.onupgradeneeded = () => request.result.createObjectStore("files").put(new TextEncoder().encode("k,n\\na,7\\n"), "k1");
    request.onsuccess = () => resolve();
  })`);
  await page.goto(url);
  await seeRows(page, ["a 7"]);
  await append(page, " ");
  assert.deepEqual(await ownPrograms(page), ["old"]);
  assert.equal(await page.evaluate(() => localStorage.getItem("datalogo.program.p2")), later);
});

browserTest("two tabs that change one program keep both versions", async ({ page, context, url }) => {
  await openProgram(page, url, READS_TABLE);
  await pick(page, { "t.csv": "k,n\na,7\n" });
  await seeRows(page, ["a 7"]);
  const other = await context.newPage();
  await other.goto(url);
  await append(other, "// other");
  await eventually(async () => {
    assert.match(await page.evaluate(() => JSON.stringify(localStorage)), /other/);
  });
  await append(page, "// first");
  await see(page.getByRole("alert"), /Another tab.*“linked \(2\)”/);
  await other.reload();
  await seeText(other, /\n\/\/ other$/);
  await more(other, "Delete");
  await other.getByRole("dialog").getByRole("button", { name: "Delete" }).click();
  await seeText(other, /\n\/\/ first$/);
  await seeRows(other, ["a 7"]);

  await append(other, " and more");
  await eventually(async () => {
    // A headless tab is never hidden, so it is told that it has come back.
    await page.evaluate(() => document.dispatchEvent(new Event("visibilitychange")));
    assert.match(await editorText(page), /first and more$/);
  });

  await more(other, "Delete");
  await append(page, " still");
  await eventually(async () => {
    assert.match(await other.evaluate(() => JSON.stringify(localStorage)), /still/);
  });
  await other.getByRole("dialog").getByRole("button", { name: "Delete" }).click();
  await see(other.getByRole("alert"), /not deleted/);
  await seeText(other, /still$/);
  await more(other, "Delete");
  await other.getByRole("dialog").getByRole("button", { name: "Delete" }).click();
  await see(page.getByRole("alert"), /Another tab has deleted/);
});

browserTest("without storage the page says so, and holds the work while it is open", async ({ page, url }) => {
  await page.addInitScript(`for (const name of ["localStorage", "indexedDB"]) {
    Object.defineProperty(window, name, { get() { throw new DOMException("denied", "SecurityError"); } });
  }`);
  await openProgram(page, url, READS_TABLE);
  await pick(page, { "t.csv": "k,n\na,7\n" });
  await see(page.getByRole("alert"), /does not let this page store/);
  await page.locator("#menu").selectOption("#example=shortest-paths");
  await seeRows(page, FIRST_ROWS);
  await page.locator("#menu").selectOption({ label: "linked" });
  await seeRows(page, ["a 7"]);
});

browserTest("a full storage is reported, for text and for files", async ({ page, url }) => {
  await page.addInitScript(`IDBObjectStore.prototype.put = () => { throw new DOMException("full", "QuotaExceededError"); };`);
  await openProgram(page, url, READS_TABLE);
  await pick(page, { "t.csv": "k,n\na,7\n" });
  await see(page.getByRole("alert"), /full, so a reload will lose t\.csv/);
  await seeRows(page, ["a 7"]);
  page.once("dialog", (question) => void question.accept());
  await page.reload();
  await see(page.getByRole("alert"), /did not keep t\.csv/);

  await page.evaluate(`for (let size = 2 ** 23; size >= 1; size /= 2) try { localStorage.setItem(size, "x".repeat(size)); } catch {}`);
  await append(page, `// ${"long ".repeat(40)}`);
  await see(page.getByRole("alert"), /full, so a reload will lose your changes/);
  await screenshot(page, "warning");
  await page.evaluate(`localStorage.removeItem(2 ** 22)`);
  await append(page, "end");
  await see(page.getByRole("alert"), /^(?!.*full)/s);
  await page.reload();
  await seeText(page, /long end$/);
});

browserTest(
  "Share copies a link that holds the text as text, and no data",
  async ({ page, url }) => {
    const text = `${READS_TABLE}// ${MARKUP}`;
    await page.goto(url + (await linkTo({ name: MARKUP, text })));
    await pick(page, { "t.csv": "k,n\nsecret,7\n" });
    await seeRows(page, ["secret 7"]);
    await page.getByRole("button", { name: "Share" }).click();
    await see(page.locator("#toast"), /Link copied/);
    await see(page.getByRole("alert"), /no files.*t\.csv/);
    const link = await clipboard(page);
    assert.deepEqual(await readLink(link.slice(url.length)), { program: { name: MARKUP, text } });
    assert.equal(page.url(), link);
    await page.reload();
    await seeRows(page, ["secret 7"]);

    await page.goto("about:blank");
    await page.goto(link);
    await see(page.locator("#file-list"), /^t\.csvmissing$/);
    assert.equal(await editorText(page), text);
    assert.equal(await page.locator("#menu :checked").textContent(), MARKUP);

    await page.evaluate(`navigator.clipboard.writeText = () => Promise.reject(new Error("refused")); 0`);
    await page.getByRole("button", { name: "Share" }).click();
    assert.equal(await page.getByRole("dialog").getByRole("textbox").inputValue(), link);
  },
  { permissions: ["clipboard-read", "clipboard-write"] },
);
