// The built site under a sub-path, and a Chromium to see it with: $CHROMIUM, or else the one on the PATH.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium } from "playwright-core";

import { serve, type Server } from "./server";

const BASE = "/some/sub-path/";

export async function browseSite(): Promise<[Server, Browser]> {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const candidates = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) => folders.map((it) => join(it, name)));
  const executablePath = process.env.CHROMIUM ?? candidates.find((it) => existsSync(it));
  if (executablePath === undefined) throw new Error("there is no Chromium on the PATH: install it, or set CHROMIUM");
  const server = await serve(0, BASE);
  try {
    return [server, await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] })];
  } catch (error) {
    server.close();
    throw error;
  }
}
