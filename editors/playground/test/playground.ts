// What a user does with the page, and sees in it.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import type { FrameLocator, Locator, Page } from "playwright-core";

import { linkTo } from "../src/links";
import { eventually } from "./harness";

export const FIRST_ROWS = ["home 0", "park 1", "shop 4", "work 8"];

export function results(page: Page): FrameLocator {
  return page.frameLocator("#results iframe");
}

export async function openProgram(page: Page, url: string, text: string): Promise<void> {
  await page.goto(url + (await linkTo({ name: "linked", text })));
}

/** The lines in view, without the results and bounds between them. */
export function editorText(page: Page): Promise<string> {
  return page.locator(".cm-line").evaluateAll((lines) =>
    lines
      .map((line) => {
        const copy = line.cloneNode(true) as Element;
        for (const widget of copy.querySelectorAll("[contenteditable=false]")) widget.remove();
        return copy.textContent;
      })
      .join("\n"),
  );
}

export async function seeText(page: Page, expected: RegExp): Promise<void> {
  await eventually(async () => {
    assert.match(await editorText(page), expected);
  });
}

export async function seeRows(page: Page, expected: string[]): Promise<void> {
  await eventually(async () => {
    const rows = await results(page).locator("main:not(.outdated) tbody tr").allInnerTexts();
    assert.deepEqual(rows.map((it) => it.trim().replace(/\s+/g, " ")), expected);
  });
}

export async function see(place: Locator, expected: RegExp): Promise<void> {
  await eventually(async () => {
    assert.match((await place.allTextContents()).join("\n"), expected);
  });
}

export async function append(page: Page, text: string): Promise<void> {
  await page.locator("#program:not([inert]) .cm-content").focus();
  await page.keyboard.press("ControlOrMeta+End");
  await page.keyboard.insertText(text);
}

export function ownPrograms(page: Page): Promise<string[]> {
  return page.locator('#menu optgroup[label="Your programs"] option').allTextContents();
}

/** An action behind the ⋯ button. */
export async function more(page: Page, action: string): Promise<void> {
  await page.getByRole("button", { name: "More actions" }).click();
  await page.locator("#more-actions").getByRole("button", { name: action }).click();
}

export async function pick(page: Page, files: Record<string, string | Buffer>): Promise<void> {
  const chooser = page.waitForEvent("filechooser");
  await page.getByRole("button", { name: "Add files…" }).click();
  const payloads = Object.entries(files).map(([name, content]) => ({ name, mimeType: "", buffer: Buffer.from(content) }));
  await (await chooser).setFiles(payloads);
}

/** A drag of files from outside the browser, to the middle of an element. */
export async function drop(page: Page, selector: string, files: string[]): Promise<void> {
  const box = await page.locator(selector).boundingBox();
  assert.ok(box);
  const place = { x: box.x + box.width / 2, y: box.y + box.height / 2, data: { items: [], files, dragOperationsMask: 1 } };
  const browser = await page.context().newCDPSession(page);
  for (const type of ["dragEnter", "dragOver", "drop"] as const) await browser.send("Input.dispatchDragEvent", { type, ...place });
}

export async function downloaded(page: Page, act: () => Promise<void>): Promise<{ name: string; content: Buffer }> {
  const [download] = await Promise.all([page.waitForEvent("download"), act()]);
  return { name: download.suggestedFilename(), content: readFileSync(await download.path()) };
}

export function clipboard(page: Page): Promise<string> {
  return page.evaluate(() => navigator.clipboard.readText());
}
