// What a user does and sees in VS Code's window.
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { chromium, type FrameLocator, type Locator, type Page } from "playwright-core";
import { given } from "./code-server.ts";

const PATIENCE_MS = 90_000;

/** Tries until nothing is thrown. */
export async function eventually(attempt: () => Promise<void> | void): Promise<void> {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    try {
      await attempt();
      return;
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await setTimeout(100);
    }
  }
}

export class Workbench {
  readonly page: Page;
  readonly editor: Locator;
  readonly panel: FrameLocator;

  private constructor(page: Page) {
    this.page = page;
    this.editor = page.locator(".editor-group-container").first();
    this.panel = page.frameLocator("iframe.webview").frameLocator("#active-frame");
  }

  static async launch(url: string): Promise<Workbench> {
    // Only loopback resolves. Unlike routing requests, this leaves the webviews' service worker alone.
    const args = ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];
    const browser = await chromium.launch({ executablePath: given("CHROMIUM"), args });
    const page = await browser.newPage({ viewport: { width: 1440, height: 760 }, colorScheme: "dark" });
    page.setDefaultTimeout(PATIENCE_MS);
    await page.goto(url);
    return new Workbench(page);
  }

  async close(): Promise<void> {
    await this.page.context().browser()?.close();
  }

  async command(title: string): Promise<void> {
    await this.pick(`>${title}`, title);
  }

  async open(file: string): Promise<void> {
    if (await this.editor.locator(".tab").count()) await this.command("View: Focus First Editor Group");
    await this.pick(file, file);
    await this.editor.locator(`.monaco-editor.focused[data-uri$="/${file}"] .view-line`).first().waitFor();
  }

  async goTo(line: number, column: number): Promise<void> {
    await this.pick(`:${line}:${column}`, `line ${line}`);
  }

  /** Drags the border between the editor and the panel. */
  async widenEditor(width: number): Promise<void> {
    const box = await this.editor.boundingBox();
    if (box === null) throw new Error("the editor is hidden");
    const middle = box.y + box.height / 2;
    await this.page.mouse.move(box.x + box.width, middle);
    await this.page.mouse.down();
    await this.page.mouse.move(box.x + width, middle);
    await this.page.mouse.up();
  }

  /** Chooses from the box at the top of the window. */
  async pick(typed: string, label: string): Promise<void> {
    const box = this.page.locator(".quick-input-widget");
    await eventually(async () => {
      if (!(await box.isVisible())) await this.page.locator(".command-center-center").click();
      await box.locator("input[type=text]").fill(typed, { timeout: 5000 });
      await box.locator(".monaco-list-row", { hasText: label }).first().click({ timeout: 5000 });
    });
  }

  /** Repeats a key until its widget shows the text, since such a widget does not update once it is open. */
  async summon(key: string, widget: string, text: string | RegExp): Promise<Locator> {
    const found = this.page.locator(widget, { hasText: text }).filter({ visible: true }).first();
    await eventually(async () => {
      await this.page.keyboard.press("Escape");
      for (const stroke of key.split(" ")) await this.page.keyboard.press(stroke);
      await found.waitFor({ timeout: 5000 });
    });
    return found;
  }

  /** Waits for a line of the editor, as it is shown: with its inlay hints. */
  async line(pattern: RegExp): Promise<void> {
    await eventually(async () => {
      const lines = (await this.editor.locator(".view-line").allTextContents()).map((it) => it.replace(/\s/g, " "));
      if (!lines.some((it) => pattern.test(it))) throw new Error(`no line matches ${pattern.source}:\n${lines.join("\n")}`);
    });
  }

  /** The cells of the panel's tables. */
  async rows(): Promise<string[][]> {
    const rows = this.panel.locator("tbody tr").filter({ visible: true });
    return rows.evaluateAll((all) => all.map((row) => Array.from(row.children, (cell) => cell.textContent)));
  }

  notification(text: string | RegExp): Locator {
    return this.page.locator(".notification-toast", { hasText: text });
  }

  async screenshot(name: string): Promise<void> {
    await this.page.screenshot({ path: join(given("OUTPUT"), `${name}.png`), animations: "disabled" });
  }
}
