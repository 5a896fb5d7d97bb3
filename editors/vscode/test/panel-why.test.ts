import assert from "node:assert/strict";
import { test } from "node:test";

import type { WhyNode } from "../src/panel/messages";
import { outline, placeName, tupleAt } from "../webview/why/outline";

const tuple = (text: string, rest: Partial<WhyNode> = {}): WhyNode => ({
  kind: "derived",
  text,
  relation: "D",
  location: null,
  children: [],
  ...rest,
});

test("a route is numbered from its start, past the steps that are left out", () => {
  const gap = { kind: "more-steps", text: "… 7 more steps", count: 7, location: null, children: [] };
  const route = outline(tuple("D(z) = 9", { route: [gap, tuple("D(a) = 0  (an earlier value)")] }));
  assert.deepEqual([route.kind, route.text, route.remark], ["route", " = 9", "in 9 steps"]);
  assert.deepEqual(
    route.children.map((it) => [it.number, it.tuple?.atom, it.text, it.remark]),
    [
      [1, "D(a)", " = 0", "an earlier value"],
      [undefined, undefined, "… 7 more steps", ""],
      [9, "D(z)", " = 9", ""],
    ],
  );
});

test("a line keeps its identity when its value changes, and shares it with no other", () => {
  const ids = (value: number) => {
    const fact = tuple(`D(b) = ${value}`);
    const { id, children } = outline(tuple(`D(a) = ${2 * value}`, { children: [fact, fact] }));
    return [id, ...children.map((it) => it.id)];
  };
  assert.deepEqual(ids(1), ids(2));
  assert.equal(new Set(ids(1)).size, 3);
});

test("keys are read as they were typed, and an atom that was cut short is none", () => {
  const keys = ['"a, \\"b\\")…"', "(1, [2, 3])", "12345678901234567890.5"];
  assert.deepEqual(tupleAt(`D(${keys.join(", ")}) = (1, 2)`, "D")?.keys, keys);
  assert.deepEqual(tupleAt("D = 1", "D"), { relation: "D", keys: [], atom: "D" });
  for (const cut of ['D("long… = (1, 2)', "D((1, 2… = {(1))}", "Di…"]) assert.equal(tupleAt(cut, cut.startsWith("Di") ? "Dist" : "D"), undefined);
});

test("a place is named by its file and line", () => {
  const start = { line: 2, character: 0 };
  const names = ["file:///a/my%20data.csv", "untitled:Untitled-1"].map((uri) => placeName({ uri, range: { start, end: start } }));
  assert.deepEqual(names, ["my data.csv:3", "Untitled-1:3"]);
});
