import assert from "node:assert/strict";
import { test } from "node:test";
import { deflateSync } from "node:zlib";

import { linkTo, readLink } from "../src/links";
import { reachedPaths } from "../src/paths";

const SAMPLE = { name: "größe", text: 'rel E(a) from "e.csv".\n?- E(X). // ° 😀\n', files: { "e.csv": "a\n1\n" } };

function packed(json: string): string {
  return `#program=1.${deflateSync(json).toString("base64url")}`;
}

test("links of the first release still open", async () => {
  const fragment = "#program=1.eJyrVspLzE1VslJKLzq87fD8VCUdpZLUihIlK6Wi1BwFV41ETYW0ovxchRilVL3k4rIYJb2YPHtdBVeNCE09BX19hUMbFD7Mn9EQk6eko5SWmZNarGRVDVGqZKWUGJNnGJOnVFsLAPHsIg4";
  assert.deepEqual(await readLink(fragment), { program: SAMPLE });
  assert.deepEqual(await readLink("#example=k-means"), { example: "k-means" });
});

test("a link gives back its program, and needs no escapes", async () => {
  const fragment = await linkTo(SAMPLE);
  assert.match(fragment, /^#program=1\.[\w-]+$/);
  assert.deepEqual(await readLink(fragment), { program: SAMPLE });
});

test("a link that is cut or changed anywhere gives no other program", async () => {
  const fragment = await linkTo(SAMPLE);
  for (let length = 2; length < fragment.length; length++) {
    await assert.rejects(readLink(fragment.slice(0, length)), /damaged or cut short/);
  }
  // The last character has spare bits.
  for (let at = "#program=1.".length; at < fragment.length - 1; at++) {
    const changed = fragment.slice(0, at) + (fragment[at] === "A" ? "B" : "A") + fragment.slice(at + 1);
    const link = await readLink(changed).catch(() => undefined);
    if (link) assert.deepEqual(link, { program: SAMPLE });
  }
});

test("a link of another shape, version or size is refused", async () => {
  for (const json of ["null", "[]", '{"text":1}', '{"text":"","name":{}}', '{"text":"","files":{"a":1}}']) {
    await assert.rejects(readLink(packed(json)), /damaged/);
  }
  await assert.rejects(readLink("#program=2.abc"), /newer playground/);
  await assert.rejects(readLink(packed(`{"text":"${"a".repeat(20_000_000)}"}`)), /more than 2 MB/);
  await assert.rejects(linkTo({ text: "a".repeat(2_000_000) }), /at most 2 MB/);
});

test("paths are followed through imports, and not into comments or facts", () => {
  const text = 'import "lib/a.dlo". // from "no.csv"\n% from "no.csv"\nFile("no.csv"). rel E(from, to) from "./e.csv".';
  const read = (path: string) => (path === "lib/a.dlo" ? 'import "a.dlo". rel F(x) from "../data/f.csv".' : undefined);
  assert.deepEqual(reachedPaths(text, read), ["lib/a.dlo", "e.csv", "data/f.csv"]);
});
