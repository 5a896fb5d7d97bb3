// Runs tests on the built site, and watches for what must never happen in any of them.

import assert from "node:assert/strict";
import { join } from "node:path";
import { after, test } from "node:test";
import type { Browser, BrowserContext, BrowserContextOptions, Page } from "playwright-core";

import { browseSite } from "../scripts/chromium";
import { REPOSITORY } from "../scripts/folders";
import type { Server } from "../scripts/server";

const PATIENCE_MS = 30_000;

export const PHONE = { viewport: { width: 360, height: 740 }, deviceScaleFactor: 2, hasTouch: true, isMobile: true };

export interface Visit {
  /** A blank tab, in a profile of its own. */
  page: Page;
  context: BrowserContext;
  /** The playground's address. It ends in a slash. */
  url: string;
  /** Uncaught errors, breaches of the page's policy, missing files and requests to other hosts. One that is left fails the test. */
  faults: string[];
}

let started: Promise<[Server, Browser]> | undefined;

after(async () => {
  const [server, browser] = (await started) ?? [];
  server?.close();
  await browser?.close();
});

export function browserTest(name: string, body: (visit: Visit) => Promise<void>, options: BrowserContextOptions = {}): void {
  test(name, async () => {
    const [{ url }, browser] = await (started ??= browseSite());
    const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, ...options });
    context.setDefaultTimeout(PATIENCE_MS);
    const faults = watch(context, url);
    try {
      await body({ page: await context.newPage(), context, url, faults });
      assert.deepEqual(faults, []);
    } catch (error) {
      for (const page of context.pages().slice(-1)) await screenshot(page, `failed-${name.replace(/\W+/g, "-")}`);
      if (faults.length > 0) console.error(faults.join("\n"));
      throw error;
    } finally {
      await context.close();
    }
  });
}

/** Writes target/screenshots/playground-NAME.png. */
export async function screenshot(page: Page, name: string): Promise<void> {
  await page.screenshot({ path: join(REPOSITORY, "target", "screenshots", `playground-${name}.png`) });
}

/** Tries an assertion until it holds. */
export async function eventually(check: () => Promise<void> | void): Promise<void> {
  for (const deadline = Date.now() + PATIENCE_MS; ; ) {
    try {
      await check();
      return;
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await new Promise((resolve) => setTimeout(resolve, 40));
    }
  }
}

function watch(context: BrowserContext, url: string): string[] {
  const faults: string[] = [];
  context.on("weberror", (it) => faults.push(it.error().stack ?? it.error().message));
  context.on("console", (it) => it.text().includes("Content Security Policy") && faults.push(it.text()));
  context.on("request", (it) => it.url().startsWith("http") && !it.url().startsWith(url) && faults.push(`asked for ${it.url()}`));
  context.on("response", (it) => it.status() === 404 && faults.push(`missing: ${it.url()}`));
  return faults;
}
