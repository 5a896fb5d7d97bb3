// The editor, on the real analysis. Astral text stands before each place that is probed, so a miscounted offset shows.

import assert from "node:assert/strict";
import type { Locator, Page } from "playwright-core";

import { EditorDriver } from "./editor-driver";
import { browserTest, eventually, PHONE, screenshot } from "./harness";

const RULE = "Dist(𝒳) :- /* 😀 */ Dist(Via) * Road(Via, 𝒳).";
const ROADS = `// Größe 😀😀.
pops trop.

/// The length of a road.
rel Road(from, to).
Road("😀é", park) = 1.   Road(park, shop) = 3.

Dist("😀é") = 0.
${RULE}

?- Dist(shop).
`;
const MISTAKEN = ROADS.replace(") * ", ") + ");
const CURRENT_HINT = ".cm-hint[data-status=current]";

async function isFocused(locator: Locator): Promise<void> {
  await eventually(async () => {
    assert.ok(await locator.evaluate((it) => it === document.activeElement));
  });
}

async function fitsScreen(page: Page, selector: string): Promise<void> {
  await eventually(async () => {
    const [box, screen] = [await page.locator(selector).boundingBox(), page.viewportSize()];
    assert.ok(box && screen && box.x >= 0 && box.y >= 0, JSON.stringify(box));
    assert.ok(box.x + box.width <= screen.width && box.y + box.height <= screen.height, JSON.stringify(box));
  });
}

browserTest("the editor shows colours, results, bounds and hovers", async (visit) => {
  const { page } = visit;
  const editor = await EditorDriver.open(visit, ROADS);
  await editor.shows(".token-comment", "// Größe 😀😀.", "/// The length of a road.", "/* 😀 */");
  await editor.shows(".token-headVariable", "𝒳", "𝒳");
  await editor.shows(CURRENT_HINT, /park: 1.*3 steps/, "= 4");
  await editor.shows(".cm-line:has(.cm-hint)", /Via, 𝒳\)\..*3 steps$/u, "?- Dist(shop).= 4");
  await editor.shows(".cm-lens", "Converges in at most 3 steps on this data");

  await editor.pointAt("*/ D‸ist");
  await editor.shows(".cm-hover", /rel Dist.*at most 3 steps/s);
  await screenshot(page, "editor-hover");
  await page.locator(".cm-hint").first().hover();
  await editor.shows(".cm-hover td", "park", "1", "shop", "4", '"😀é"', "0");
  await screenshot(page, "editor-result");

  await editor.clickAt("* Road‸(Via");
  await editor.press("Control+i");
  await editor.shows(".cm-hover", /rel Road.*The length of a road/s);
  await editor.shows(".cm-announced", /The length of a road/);
  await editor.press("Escape");
  await editor.shows(".cm-hover");

  await editor.press("F12");
  await eventually(async () => {
    assert.equal(await page.evaluate(() => getSelection()?.toString()), "Road");
  });
  await editor.shows(".cm-activeLine", "rel Road(from, to).");

  await editor.clickAt("?- Dist(‸shop");
  await editor.press("Control+Shift+Enter");
  await page.frameLocator("#results iframe").getByText("Why Dist(shop)?").waitFor();
});

browserTest("an edit dims the results at once, and no line jumps", async (visit) => {
  const { page } = visit;
  const editor = await EditorDriver.open(visit, ROADS);
  await editor.shows(CURRENT_HINT, /3 steps/, "= 4");
  const lastLine = () => page.locator(".cm-line").last().boundingBox();
  const before = await lastLine();

  // This looks before any worker can have answered.
  await editor.clickAt("= ‸3.");
  const justAfter = await editor.content.evaluate(async (content) => {
    const changed = new Promise((resolve) => {
      new MutationObserver(resolve).observe(content, { subtree: true, attributeFilter: ["data-status"] });
    });
    content.dispatchEvent(new KeyboardEvent("keydown", { key: "Delete", bubbles: true }));
    await changed;
    const statuses = [...content.querySelectorAll<HTMLElement>(".cm-hint, .cm-lens")].map((it) => it.dataset.status);
    return { statuses, variables: [...content.querySelectorAll(".token-headVariable")].map((it) => it.textContent) };
  });
  assert.deepEqual(justAfter, { statuses: ["stale", "stale", "stale"], variables: ["𝒳", "𝒳"] });
  await page.keyboard.type("7");
  await editor.shows(CURRENT_HINT, /shop: 8/, "= 8");

  await editor.clickAt("Dist(Via) ‸*");
  await page.keyboard.type("*");
  await editor.shows(".cm-lens[data-status=vacant]", /Converges/);
  await editor.shows(CURRENT_HINT);
  assert.deepEqual(await lastLine(), before);
  await editor.press("Backspace");
  await editor.shows(CURRENT_HINT, /shop: 8/, "= 8");
  await editor.shows(".cm-lens", /Converges/);
  assert.deepEqual(await lastLine(), before);
});

browserTest(
  "a problem is shown, explained and fixed, by mouse and by keyboard",
  async (visit) => {
    const { page } = visit;
    const editor = await EditorDriver.open(visit, MISTAKEN);
    await editor.shows(".cm-squiggle.cm-error", "𝒳");
    await editor.shows(".cm-problem-gutter .cm-error", "");

    await editor.pointAt("Dist(‸𝒳)");
    await editor.shows(".cm-tooltip", /nothing binds 𝒳.*Line 9: this \+ is min.*help: to add the weights/su);
    await editor.shows(".cm-hover > .cm-markdown", /𝒳/u);
    await page.locator(".cm-fix").first().waitFor();
    await screenshot(page, "editor-problem-dark");
    await page.getByRole("button", { name: "Explain domain-dependent" }).click();
    await editor.shows("dialog h3", "Example", "Mended");
    await screenshot(page, "editor-explanation-dark");
    await editor.press("Escape");
    await isFocused(editor.content);

    await editor.pointAt("Dist(‸𝒳)");
    await page.locator(".cm-fix").first().click();
    await editor.has(ROADS);
    await editor.shows(".cm-squiggle");
    await page.mouse.move(0, 0);
    await editor.press("Control+z", "Control+Home");
    await editor.has(MISTAKEN);

    await editor.press("Control+Shift+M");
    await editor.shows(".cm-problem-list li", /nothing binds 𝒳.*domain-dependent, line 9/u);
    await editor.press("ArrowDown", "Enter");
    await editor.shows(".cm-problem-title", /nothing binds/);
    await editor.press("Control+.");
    await isFocused(page.getByRole("menuitem").first());
    await screenshot(page, "editor-actions-dark");
    await editor.press("ArrowUp");
    await isFocused(page.getByRole("menuitem").last());
    await editor.press("ArrowDown", "Enter");
    await editor.has(ROADS);
    await editor.shows(".cm-problem-list h2", "No problems");

    // A fix that was offered for another text does nothing.
    await editor.press("Control+z");
    await editor.shows(".cm-squiggle", "𝒳");
    await editor.press("F8");
    const offered = await page.locator(".cm-fix").first().elementHandle();
    await editor.press("Control+Home", "Enter");
    await editor.shows(".cm-fix");
    await offered.evaluate((it: HTMLElement) => {
      it.click();
    });
    await editor.has(`\n${MISTAKEN}`);
  },
  { colorScheme: "dark" },
);

browserTest("typing is helped by completion, signatures, brackets and indentation", async (visit) => {
  const { page } = visit;
  const editor = await EditorDriver.open(visit, ROADS);
  await editor.press("Control+End");
  await page.keyboard.type("Near(Ä) :-\nRo");
  await editor.shows(".cm-tooltip-autocomplete [aria-selected] .cm-completionLabel", "Road");
  await editor.shows(".cm-completionInfo", /The length of a road/);
  await screenshot(page, "editor-completion");
  // CodeMirror ignores keys for a moment after the list opens.
  await page.waitForTimeout(100);
  await editor.press("Tab");
  await editor.has(`${ROADS}Near(Ä) :-\n    Road(From, To)`);
  await editor.shows(".cm-signature strong", "from");
  await page.keyboard.type("1");
  await editor.press("Tab");
  await editor.shows(".cm-signature strong", "to");
  await screenshot(page, "editor-signature");
  await page.keyboard.type("Ä");
  await editor.press("End");
  await editor.shows(".cm-signature");
  await page.keyboard.type(", exists B {\nB = 1");
  await editor.press("Control+End");
  await page.keyboard.type(".\n/// 😀");
  await editor.shows(".cm-activeLine .token-comment", "/// 😀");
  await page.keyboard.type(" (");
  await editor.press("ArrowLeft", "Enter");
  await editor.has(`${ROADS}Near(Ä) :-\n    Road(1, Ä), exists B {\n        B = 1\n    }.\n/// 😀 \n/// (`);
});

browserTest("formatting is one step of undo, and keeps the cursor", async (visit) => {
  const untidy = '// 😀\nA( "😀",b ).\nB(X):-A(X,  Yy),A(Yy,X).\n';
  const editor = await EditorDriver.open(visit, untidy);
  await editor.clickAt(",A(Y‸y");
  await editor.press("Shift+Alt+F");
  await editor.has('// 😀\nA("😀", b).\nB(X) :- A(X, Yy), A(Yy, X).\n');
  await editor.press("1");
  await editor.has('// 😀\nA("😀", b).\nB(X) :- A(X, Yy), A(Y1y, X).\n');
  await editor.press("Control+z", "Control+z");
  await editor.has(untidy);

  await editor.press("Control+/");
  await editor.has(untidy.replace("B(X)", "// B(X)"));
  await editor.press("Tab");
  assert.ok(await editor.content.evaluate((it) => it !== document.activeElement), "Tab leaves the editor");
});

browserTest("a stranger's comments and keys stay text", async (visit) => {
  const { page } = visit;
  const hostile = "<img src=x onerror=alert(1)> ![i](x.png) [a](javascript:alert(1)) <javascript:alert(1)> &lt;";
  const key = `"\`\`\` ${hostile}"`;
  const text = `/// 😀 ${hostile}\nrel A(x).\nA(${key}).\nB(X) :- A(X).\nexpect not B(${key}).\n`;
  const editor = await EditorDriver.open(visit, text);
  const showsText = async (selector: string) => {
    await page.locator(selector, { hasText: hostile }).first().waitFor();
    assert.equal(await page.locator(".cm-editor :is(a, img:not(.cm-widgetBuffer), [onerror])").count(), 0);
  };
  await editor.pointAt(":- ‸A(X)");
  await showsText(".cm-hover");
  await page.mouse.move(0, 0);
  await editor.shows(".cm-hover");
  await page.locator(CURRENT_HINT).first().hover();
  await showsText(".cm-hover td");
  await editor.clickAt("not ‸B(");
  await editor.press("Control+.");
  await showsText(".cm-menu");
  await editor.press("Escape", "Control+End");
  await page.keyboard.type('?- A("');
  await showsText(".cm-tooltip-autocomplete");
});

browserTest(
  "on a phone, lines wrap, tooltips fit, and a finger reaches the fixes",
  async (visit) => {
    const { page } = visit;
    const editor = await EditorDriver.open(visit, MISTAKEN);
    assert.equal(await page.evaluate(() => scrollY), 0, "opening a program leaves the header in view");
    await page.locator(".cm-problem-gutter .cm-sign").tap();
    await page.locator(".cm-fix").first().waitFor();
    await fitsScreen(page, ".cm-tooltip");
    await screenshot(page, "editor-phone-problem");
    await editor.press("Escape");
    await editor.shows(".cm-tooltip");
    await page.locator(".cm-squiggle").tap();
    await editor.shows(".cm-problem-title", /nothing binds/);
    await editor.press("Escape");
    await page.getByRole("button", { name: "Fix", exact: true }).tap();
    await fitsScreen(page, ".cm-menu");
    await screenshot(page, "editor-phone-actions");
    await page.getByRole("menuitem").first().tap();
    await editor.has(ROADS);

    await editor.shows(CURRENT_HINT, /3 steps/, "= 4");
    assert.ok(await page.locator(".cm-scroller").evaluate((it) => it.scrollWidth <= it.clientWidth));
    await screenshot(page, "editor-phone");
    await page.locator(".cm-lens").tap();
    await editor.shows(".cm-hover", /at most 3 steps/);
    await fitsScreen(page, ".cm-tooltip");
    await screenshot(page, "editor-phone-hover");
    await page.locator(".cm-hint").first().tap();
    await editor.shows(".cm-hover th", "𝒳", "value");

    // An on-screen keyboard pastes like this.
    await editor.press("Control+End");
    await page.keyboard.insertText("// 😀\r\n".repeat(3000));
    await editor.shows(".cm-lineNumbers .cm-activeLineGutter", "3012");
  },
  PHONE,
);
