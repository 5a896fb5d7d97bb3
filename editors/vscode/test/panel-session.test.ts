import assert from "node:assert/strict";
import { test, type TestContext } from "node:test";
import { setImmediate } from "node:timers/promises";

import { cell } from "../src/panel/clipboard";
import { html } from "../src/panel/html";
import { CONTENT_MODIFIED, type Page, REQUEST_FAILED, type Subjects, type ToWebview } from "../src/panel/messages";
import { REST_MS, Session } from "../src/panel/session";

type Answer = (argument: Record<string, unknown>, signal: AbortSignal) => unknown;

const uri = "file:///a.dlo";
const at = (line: number, character = 0) => ({ line, character });
const SUBJECTS: Subjects = {
  relations: [],
  statements: [
    { range: { start: at(0), end: at(0, 9) }, relation: "A" },
    { range: { start: at(0, 12), end: at(1, 5) }, relation: "B" },
    { range: { start: at(3), end: at(3, 8) }, relation: "B", query: 0 },
  ],
};

function start(context: TestContext, answers: Record<string, Answer> = {}, evaluatesAsYouType = true) {
  context.mock.timers.enable({ apis: ["setTimeout"] });
  const usual = { results: () => ({ id: 1 }), bounds: () => ({ strata: [] }), subjects: () => SUBJECTS };
  const all: Record<string, Answer> = { ...usual, ...answers };
  const seen = { posted: [] as ToWebview[], live: [] as unknown[], clipboard: "", errors: [] as string[] };
  const session = new Session(
    {
      send: async (command, sent, signal) => {
        const argument = sent as Record<string, unknown>;
        if (command === "datalogo.evaluate") seen.live.push(argument.live);
        return await all[command.replace("datalogo.", "")]?.(argument, signal);
      },
      post: (message) => seen.posted.push(message),
      evaluatesAsYouType: () => evaluatesAsYouType,
      copy: (text) => Promise.resolve(void (seen.clipboard = text)),
      chooseFile: (name) => Promise.resolve(name === "Declined" ? undefined : `file:///my%20${name}.csv`),
      showError: (message) => seen.errors.push(message),
    },
    uri,
    "a.dlo",
  );
  const types = () => seen.posted.slice(1).map((it) => it.type);
  const chosen = () => seen.posted.flatMap((it) => ("subject" in it && it.subject ? [it.subject] : []));
  const rest = async () => {
    context.mock.timers.tick(REST_MS);
    await setImmediate();
  };
  return { session, seen, types, chosen, rest };
}

const untilCancelled: Answer = (_, signal) =>
  new Promise((_, reject) => {
    signal.addEventListener("abort", reject);
  });

const refuse = (code: number, message = "") => Promise.reject(Object.assign(new Error(message), { code }));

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

test("a burst of edits is evaluated once, and supersedes what is running", async (context) => {
  const signals: AbortSignal[] = [];
  const evaluate: Answer = (argument, signal) => (signals.push(signal) === 1 ? untilCancelled(argument, signal) : {});
  const { session, seen, types, rest } = start(context, { evaluate });
  const first = session.evaluate();
  for (let edit = 0; edit < 3; edit++) session.refresh();
  await Promise.all([first, rest()]);
  assert.deepEqual(seen.live, [false, true]);
  assert.deepEqual(signals.map((it) => it.aborted), [true, false]);
  assert.deepEqual(types().filter((it) => it !== "evaluating"), ["results"]);
});

test("a change that only the server knows of is evaluated", async (context) => {
  let id = 1;
  const { session, seen, rest } = start(context, { results: () => ({ id }) });
  await session.evaluate();
  for (const next of [1, 2, 2]) {
    id = next;
    await session.checkFreshness();
    await rest();
  }
  assert.deepEqual(seen.posted.flatMap((it) => (it.type === "results" ? [it.evaluation.id] : [])), [1, 2]);
});

test("a change during the evaluation starts it again", async (context) => {
  let tries = 0;
  const { session, types, rest } = start(context, { evaluate: () => (++tries === 1 ? refuse(CONTENT_MODIFIED) : {}) });
  await session.evaluate();
  await rest();
  assert.deepEqual(types(), ["evaluating", "evaluating", "results"]);
});

test("with evaluating as you type turned off, an edit only marks the results", async (context) => {
  const { session, seen, types, rest } = start(context, {}, false);
  await session.evaluate();
  session.refresh();
  await rest();
  assert.deepEqual(seen.live, [false]);
  assert.deepEqual(types(), ["evaluating", "results", "halted"]);
});

test("Evaluate on a program with errors gives what they do not touch", async (context) => {
  const { session, seen, types } = start(context, { evaluate: ({ live }) => (live ? {} : refuse(REQUEST_FAILED)) });
  await session.evaluate();
  assert.deepEqual(seen.live, [false, true]);
  assert.deepEqual(types(), ["evaluating", "results"]);
});

test("a cancelled evaluation says so, and does not start again by itself", async (context) => {
  const { session, seen, rest } = start(context, { evaluate: untilCancelled, results: () => null });
  const evaluating = session.evaluate();
  session.cancel();
  await Promise.all([evaluating, session.checkFreshness(), rest()]);
  assert.deepEqual(seen.posted.at(-1), { type: "halted", reason: "The evaluation was cancelled.", isError: false });
  assert.equal(seen.live.length, 1);
});

test("late bounds follow their results", async (context) => {
  let finish: (answer: unknown) => void = () => assert.fail("not asked");
  const { session, types, rest } = start(context, { bounds: () => new Promise((resolve) => (finish = resolve)) });
  void session.evaluate();
  await rest();
  await rest();
  assert.deepEqual(types(), ["evaluating", "results"]);
  finish({ strata: [] });
  await rest();
  assert.deepEqual(types(), ["evaluating", "results", "bounds"]);
});

test("the cursor chooses a table only when it comes to another", async (context) => {
  const { session, chosen, rest } = start(context);
  session.moveCursor(at(0, 3));
  await session.evaluate();
  for (const position of [at(0, 10), at(0, 12), at(1, 40), at(2), at(1)]) session.moveCursor(position);
  session.refresh();
  session.moveCursor(at(3, 2));
  assert.deepEqual(chosen(), [{ relation: "A" }, { relation: "B" }]);
  await rest();
  assert.deepEqual(chosen().at(-1), { query: 0 });
});

test("a statement that was just written is chosen from the line below it, and an old one is not", async (context) => {
  let statements = SUBJECTS.statements.slice(0, 2);
  const { session, chosen, rest } = start(context, { subjects: () => ({ ...SUBJECTS, statements }) });
  session.moveCursor(at(2));
  await session.evaluate();
  session.refresh();
  await rest();
  assert.deepEqual(chosen(), []);
  statements = SUBJECTS.statements;
  session.refresh();
  session.moveCursor(at(4));
  await rest();
  assert.deepEqual(chosen(), [{ query: 0 }]);
});

test("a lens's query wins over the cursor, and stays", async (context) => {
  const { session, chosen } = start(context);
  session.moveCursor(at(0));
  await session.evaluate({ query: 0 });
  session.moveCursor(at(0, 1));
  assert.deepEqual(chosen(), [{ query: 0 }]);
});

test("the page's commands go to its own program, and only read", async (context) => {
  const { session, seen } = start(context, { rows: (argument) => argument, save: () => assert.fail("sent") });
  await session.requests.answer(1, { kind: "command", command: "datalogo.rows", argument: { uri: "other", id: 1 } });
  await session.requests.answer(2, { kind: "command", command: "datalogo.save", argument: {} });
  assert.deepEqual(seen.posted.slice(1), [
    { type: "answer", ticket: 1, result: { uri, id: 1 } },
    { type: "refusal", ticket: 2, code: undefined, message: "The page may not run datalogo.save." },
  ]);
});

test("saving passes on the server's notes, and a failure is shown outside the page", async (context) => {
  const save: Answer = ({ to }) =>
    to === "file:///my%20R.csv" ? { count: 1, notes: ["`007` will read back as 7"] } : refuse(REQUEST_FAILED, "the disk is full");
  const { session, seen } = start(context, { save });
  for (const name of ["R", "Declined", "S"]) await session.requests.answer(1, { kind: "save", id: 1, selection: {}, name });
  assert.deepEqual(
    seen.posted.flatMap((it) => (it.type === "answer" ? [it.result] : [])),
    ["Saved 1 row to my R.csv. Note: `007` will read back as 7.", "", "Not saved."],
  );
  assert.deepEqual(seen.errors, ["my S.csv was not saved. The disk is full."]);
});

test("copying gathers every page", async (context) => {
  const count = 45_000;
  const rows = (argument: unknown): Page => {
    const { offset, limit } = argument as { offset: number; limit: number };
    const row = (_: unknown, index: number) => ({ key: [String(offset + index)], value: "1", before: null });
    const page = Array.from({ length: Math.min(limit, count - offset) }, row);
    return { columns: ["X"], total: count, changed: 0, count, rows: page };
  };
  const { session, seen } = start(context, { rows });
  await session.requests.answer(1, { kind: "copy", id: 1, selection: { relation: "R" }, withValue: true });
  assert.equal(seen.clipboard, `X\tvalue\n${Array.from({ length: count }, (_, key) => `${key}\t1\n`).join("")}`);
  assert.deepEqual(seen.posted.at(-1), { type: "answer", ticket: 1, result: "Copied 45,000 rows." });
});
