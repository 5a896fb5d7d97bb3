import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

import { PLAYGROUND_ADDRESS } from "./programs";

// In text, `<` is escaped, so these match only tags.
const REFERENCE = /<(\w+)\s(?:[^<>]*\s)?(?:href|src)="([^"]*)"/g;
const ANCHOR = /<\w+\s(?:[^<>]*\s)?id="([^"]*)"/g;

/** A line for each address in the built pages that leads nowhere, depends on the site's path, or loads from another host. */
export function brokenLinks(site: string): string[] {
  const names = readdirSync(site).filter((it) => it.endsWith(".html"));
  const pages = new Map(names.map((name) => [name, readFileSync(join(site, name), "utf8")]));
  const anchors = new Set([...pages].flatMap(([name, html]) => [...html.matchAll(ANCHOR)].map(([, id = ""]) => `${name}#${id}`)));

  function fault(page: string, tag: string, address: string): string | undefined {
    if (/^([a-z]+:|\/\/)/.test(address)) return tag === "a" ? undefined : "is on another host";
    const [path = "", anchor] = decodeURI(address).split("#");
    if (path === PLAYGROUND_ADDRESS) return undefined;
    if (/^(\/|\.\.)/.test(path)) return "leaves the manual";
    if (!existsSync(join(site, path))) return "is no file";
    return anchor === undefined || anchors.has(`${path || page}#${anchor}`) ? undefined : "is no heading";
  }

  return [...pages].flatMap(([page, html]) =>
    [...html.matchAll(REFERENCE)].flatMap(([, tag = "", address = ""]) => {
      const found = fault(page, tag, address);
      return found === undefined ? [] : `${page}: ${address} ${found}`;
    }),
  );
}
