import assert from "node:assert/strict";
import { test } from "node:test";

import { arrange, nearest } from "../webview/layout";
import { bars, extent, ticks } from "../webview/scale";
import { prediction } from "../webview/words";

const reads = (head: string, used: string, negative = false) => ({ head, used, negative });

test("the axis reaches the bound unless that would hide the bars", () => {
  assert.deepEqual(extent(4, 10n), { last: 10, showsBound: true });
  assert.deepEqual(extent(14, 3462n), { last: 14, showsBound: false });
  assert.deepEqual(extent(0, undefined), { last: 1, showsBound: false });
});

test("many steps share a bar, which keeps their peak", () => {
  assert.deepEqual(bars([1, 9, 2, 3, 4], 2), [
    { first: 1, last: 3, most: 9 },
    { first: 4, last: 5, most: 4 },
  ]);
});

test("ticks are round and whole", () => {
  assert.deepEqual(ticks(2, 4), [1, 2]);
  assert.deepEqual(ticks(1700, 4), [500, 1000, 1500]);
});

test("a bound past 2⁵³ keeps its digits", () => {
  const text = prediction({
    relations: ["R"],
    recursive: true,
    any_data: { verdict: "converges", formula: "N", reason: "trop is 0-stable" },
    this_data: { verdict: "converges", steps_text: "9007199254740993", reason: "" },
  });
  assert.match(text, /at most 9,007,199,254,740,993 steps/);
});

test("data flows down, a stratum is framed, and a negative edge wins", () => {
  const widths = new Map(["constructor", "A", "B"].map((name) => [name, 60]));
  const edges = [reads("A", "constructor", true), reads("A", "constructor"), reads("A", "B"), reads("B", "A")];
  const layout = arrange(widths, [["A", "B"]], edges);
  const [input, a, b] = layout.nodes.values();
  const [frame] = layout.frames;
  assert.ok(input && a && b && frame);
  assert.ok(input.y < a.y && a.y < layout.height && a.x < layout.width);
  assert.deepEqual(
    [input, a, b].map((it) => Math.abs(it.y - frame.y) < frame.height / 2),
    [false, true, true],
  );
  assert.deepEqual(
    layout.edges.map((it) => [it.negative, it.points.length > 1]),
    [
      [true, true],
      [false, true],
      [false, true],
    ],
  );
});

test("a large graph is cut down to the neighbours", () => {
  const chain = [reads("B", "A"), reads("C", "B"), reads("D", "C"), reads("E", "D")];
  assert.deepEqual([...nearest(["A", "B", "C", "D", "E"], chain, "D", 3)], ["D", "C", "E"]);
});
