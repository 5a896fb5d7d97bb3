import assert from "node:assert/strict";
import { test } from "node:test";

import { cell } from "../src/panel/clipboard";
import { html } from "../src/panel/html";
import type { Page, ToWebview } from "../src/panel/messages";
import { Session } from "../src/panel/session";

type Answer = (argument: unknown, signal: AbortSignal) => unknown;

function start(answers: Record<string, Answer> = {}) {
  const all: Record<string, Answer> = { results: () => ({ id: 1 }), bounds: () => ({ strata: [] }), ...answers };
  const seen = { posted: [] as ToWebview[], clipboard: "" };
  const session = new Session(
    {
      send: async (command, argument, signal) => await all[command.replace("datalogo.", "")]?.(argument, signal),
      post: (message) => seen.posted.push(message),
      copy: (text) => Promise.resolve(void (seen.clipboard = text)),
    },
    "file:///a.dlo",
  );
  const types = () => seen.posted.map((it) => it.type).filter((type) => type !== "bounds");
  return { session, seen, types };
}

const untilCancelled: Answer = (_, signal) =>
  new Promise((_, reject) => {
    signal.addEventListener("abort", reject);
  });

test("copied text is never a formula, and numbers keep every digit", () => {
  const cases = [
    ['"=1+1"', "'=1+1"],
    ['"  @SUM(A1)"', "'  @SUM(A1)"],
    ['"-2+3"', "'-2+3"],
    ['"+x"', "'+x"],
    ['"\\"=1\\""', '\'"=1"'],
    ['"a\\t=1\\n=2"', "a\\t=1\\n=2"],
    ['"007"', "'007"],
    ['"JFK"', "JFK"],
    ["-inf", "'-inf"],
    ["{0, 3}", "{0, 3}"],
    ["-12345678901234567890.000000000001", "-12345678901234567890.000000000001"],
  ] as const;
  for (const [typed, copied] of cases) assert.equal(cell(typed), copied);
});

test("the page allows only what carries its nonce, which is new each time", () => {
  const page = html("a.js", "a.css");
  const nonce = /<script nonce="([^"]{16,})"/.exec(page)?.[1] ?? assert.fail("no nonce");
  assert.ok(page.includes("default-src 'none'") && page.includes(`script-src 'nonce-${nonce}';`));
  assert.ok(!html("a.js", "a.css").includes(nonce));
});

test("results become stale once, when the server keeps others", async () => {
  let id = 1;
  const { session, types } = start({ results: () => ({ id }) });
  await session.evaluate("a.dlo", true);
  await session.checkFreshness();
  assert.deepEqual(types(), ["evaluating", "results"]);
  id = 2;
  await session.checkFreshness();
  await session.checkFreshness();
  assert.deepEqual(types(), ["evaluating", "results", "stale"]);
});

test("a page that the server no longer has makes the results stale", async () => {
  const { session, types } = start({ rows: () => Promise.reject(Object.assign(new Error(), { code: -32801 })) });
  await session.evaluate("a.dlo", true);
  await session.page({ type: "page", ticket: 1, selection: { query: 0 }, offset: 0, limit: 1 });
  assert.deepEqual(types(), ["evaluating", "results", "stale", "noPage"]);
});

test("steps are counted for the results that are shown, or the reason is given", async () => {
  const steps: Answer = (argument) => {
    assert.deepEqual(argument, { relation: "R", uri: "file:///a.dlo", id: 1 });
    return { steps: 1, changes: [5] };
  };
  const costly = () => Promise.reject(new Error("the steps are too costly to count"));
  for (const [answer, outcome] of [
    [steps, { steps: 1, changes: [5] }],
    [costly, "The steps are too costly to count."],
  ] as const) {
    const { session, seen } = start({ steps: answer });
    await session.evaluate("a.dlo", true);
    await session.countSteps("R");
    assert.deepEqual(seen.posted.find((it) => it.type === "counted"), { type: "counted", relation: "R", outcome });
  }
});

test("a cancelled evaluation says so, and a replaced one says nothing", async () => {
  const [cancelled, replaced] = [start({ evaluate: untilCancelled }), start({ evaluate: untilCancelled })];
  const both = [cancelled, replaced].map((it) => it.session.evaluate("a.dlo", true));
  cancelled.session.cancel();
  replaced.session.dispose();
  await Promise.all(both);
  assert.deepEqual(cancelled.seen.posted.at(-1), { type: "failed", message: "The evaluation was cancelled." });
  assert.deepEqual(replaced.types(), ["evaluating"]);
});

test("copying gathers every page", async () => {
  const count = 45_000;
  const rows = (argument: unknown): Page => {
    const { offset, limit } = argument as { offset: number; limit: number };
    const row = (_: unknown, index: number) => ({ key: [String(offset + index)], value: "1", before: null });
    const page = Array.from({ length: Math.min(limit, count - offset) }, row);
    return { columns: ["X"], total: count, changed: 0, count, rows: page };
  };
  const { session, seen } = start({ rows });
  await session.evaluate("a.dlo", true);
  await session.copy({ relation: "R" }, true);
  assert.equal(seen.clipboard, `X\tvalue\n${Array.from({ length: count }, (_, key) => `${key}\t1\n`).join("")}`);
  assert.deepEqual(seen.posted.at(-1), { type: "copied", message: "Copied 45,000 rows." });
});
