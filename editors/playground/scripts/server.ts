// A static host of dist/ on loopback. Like the plainest of hosts, it compresses nothing.

import { once } from "node:events";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";

import { DIST } from "./folders";

const TYPES = new Map([
  [".css", "text/css; charset=utf-8"],
  [".html", "text/html; charset=utf-8"],
  [".js", "text/javascript; charset=utf-8"],
  [".json", "application/json"],
  [".png", "image/png"],
  [".svg", "image/svg+xml"],
  [".txt", "text/plain; charset=utf-8"],
]);

export interface Server {
  /** Of the page. It ends in a slash. */
  url: string;
  close(): void;
}

/** `base` starts and ends with a slash. Port 0 is any that is free. */
export async function serve(port: number, base = "/"): Promise<Server> {
  if (!existsSync(join(DIST, "index.html"))) throw new Error("the page is not built: npm --prefix editors/playground run build");
  const server = createServer((request, response) => {
    read(request.url ?? "", base).then(
      ({ type, content }) => response.writeHead(200, { "content-type": type }).end(content),
      () => response.writeHead(404).end("Not found"),
    );
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${base}`,
    close() {
      server.close().closeAllConnections();
    },
  };
}

async function read(address: string, base: string): Promise<{ type: string; content: Buffer }> {
  const path = decodeURIComponent(address.replace(/\?.*/, "")).replace(/\/$/, "/index.html");
  if (!path.startsWith(base) || path.split(/[/\\]/).includes("..")) throw new Error("outside the site");
  const content = await readFile(join(DIST, path.slice(base.length)));
  return { type: TYPES.get(extname(path)) ?? "application/octet-stream", content };
}
