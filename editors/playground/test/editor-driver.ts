// Uses the editor as a person would, and reads only what it shows.

import assert from "node:assert/strict";
import type { Locator, Page } from "playwright-core";

import { linkTo } from "../src/links";
import { eventually, type Visit } from "./harness";

export class EditorDriver {
  readonly content: Locator;

  private constructor(readonly page: Page) {
    this.content = page.getByRole("textbox", { name: "Program" });
  }

  static async open({ page, url }: Visit, text: string): Promise<EditorDriver> {
    await page.goto(url + (await linkTo({ text })));
    await page.locator(".cm-line [class^=token-]").first().waitFor();
    const editor = new EditorDriver(page);
    await editor.content.focus();
    return editor;
  }

  text(): Promise<string> {
    return this.content.evaluate((content) => {
      const copy = content.cloneNode(true) as Element;
      for (const hint of copy.querySelectorAll(".cm-hint")) hint.remove();
      return [...copy.querySelectorAll(".cm-line")].map((line) => line.textContent).join("\n");
    });
  }

  has(text: string): Promise<void> {
    return eventually(async () => {
      assert.equal(await this.text(), text);
    });
  }

  /** Waits until the elements have these texts. */
  shows(selector: string, ...texts: (string | RegExp)[]): Promise<void> {
    return eventually(async () => {
      const shown = await this.page.locator(`.cm-editor ${selector}`).allTextContents();
      const matched = shown.map((text, index) => (texts[index] instanceof RegExp && texts[index].test(text) ? texts[index] : text));
      assert.deepEqual(matched, texts);
    });
  }

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  /** A place is a piece of the text, with `‸` before the character that is meant. */
  async pointAt(place: string): Promise<void> {
    const { x, y } = await this.locate(place);
    await this.page.mouse.move(x, y);
  }

  async clickAt(place: string): Promise<void> {
    const { x, y } = await this.locate(place);
    await this.page.mouse.click(x, y);
    // A pointer that rests on the text would open a tooltip.
    await this.page.mouse.move(0, 0);
  }

  private locate(place: string): Promise<{ x: number; y: number }> {
    return this.content.evaluate((content, place) => {
      const walker = document.createTreeWalker(content, NodeFilter.SHOW_TEXT);
      const nodes: Text[] = [];
      while (walker.nextNode()) {
        if (!walker.currentNode.parentElement?.closest(".cm-hint, .cm-lens")) nodes.push(walker.currentNode as Text);
      }
      const start = nodes.map((it) => it.data).join("").indexOf(place.replace("‸", ""));
      let offset = start + place.indexOf("‸");
      for (const node of start < 0 ? [] : nodes) {
        if (offset < node.length) {
          const range = new Range();
          range.setStart(node, offset);
          range.setEnd(node, offset);
          const { x, y, height } = range.getBoundingClientRect();
          return { x: x + 2, y: y + height / 2 };
        }
        offset -= node.length;
      }
      throw new Error(`the editor does not show ${place}`);
    }, place);
  }
}
