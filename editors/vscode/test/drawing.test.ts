import assert from "node:assert/strict";
import { test } from "node:test";
import { setImmediate } from "node:timers/promises";

import { moved } from "../webview/drawing/keyboard";
import { Names } from "../webview/drawing/names";
import { place } from "../webview/drawing/placement";
import type { Graph, GraphNode, Picture } from "../webview/drawing/protocol";
import { routeOf } from "../webview/drawing/route";
import { brief, caption, describe, nodeLabel } from "../webview/drawing/wording";
import { decades } from "../webview/scale";

const plain = { name: null, value: null, before: null, lit: false, selected: false, degree: 1 };
const akl: GraphNode = { ...plain, key: "63", name: "AKL", value: "7558", before: "7600", lit: true, degree: 130 };
const graph: Graph = {
  nodes: [akl, { ...plain, key: "65", name: "WLG" }, { ...plain, key: "66" }],
  edges: [1, 2].map((to) => ({ key: ["63", String(64 + to)], from: 0, to, label: "298", before: null, lit: to === 1 })),
  totalNodes: 3476,
  totalEdges: 50637,
  changed: 963,
  light: "why",
  lightIsCut: false,
};
const offers = { edges: [], values: [], names: [] };
const picture: Picture = { edges: "Leg", values: "Miles", names: null, offers, graph };

test("nodes keep their places, and new ones cover none", () => {
  const star = (count: number) => Array.from({ length: count }, (_, index) => ({ from: 0, to: index, lit: false }));
  const first = place(Array<undefined>(8).fill(undefined), star(8), 1.5);
  assert.deepEqual(place(Array<undefined>(8).fill(undefined), star(8), 1.5), first);
  const second = place([...first, ...Array<undefined>(12).fill(undefined)], star(18), 1.5);
  assert.deepEqual(second.slice(0, 8), first);
  for (const a of second) assert.ok(second.every((b) => a === b || Math.hypot(a.x - b.x, a.y - b.y) > 60));
});

test("keys reach every node and edge", () => {
  const points = [0, 100, 40].map((x) => ({ x, y: x === 40 ? 90 : 0 }));
  const after = (key: string, node: number, edge?: number) => moved({ node, edge }, key, graph, points);
  assert.deepEqual([after("ArrowRight", 0), after("ArrowDown", 0)], [{ node: 1 }, { node: 2 }]);
  assert.deepEqual([after("ArrowLeft", 0), after("PageUp", 0)], [{ node: 0 }, { node: 2 }]);
  assert.deepEqual([after("e", 0)?.edge, after("e", 0, 0)?.edge, after("e", 0, 1)?.edge], [0, 1, undefined]);
  assert.equal(after("Tab", 0), undefined);
});

test("what is drawn is said in words too", () => {
  const said = (kind: "node" | "edge", index: number) => describe(picture, { kind, index });
  assert.equal(said("node", 0), "AKL: Miles(63) = 7558. It was 7600. On the route. 130 edges, 2 drawn.");
  assert.equal(said("node", 1), "WLG: Miles(65) is not listed. 1 edge.");
  assert.equal(said("edge", 0), "AKL to WLG, 298: Leg(63, 65). On the route.");
  assert.equal(
    caption(picture, 3, "Miles(65)"),
    "3 of 3,476 nodes, 2 of 50,637 edges. Bold: why Miles(65). Doubled: 1 of 963 changes of step 3.",
  );
});

test("a short label does not mislead", () => {
  assert.deepEqual(["0.000000000123456", "123456789012345", "7856"].map(brief), ["≈1.235e-10", "≈1.235e+14", "7856"]);
  assert.equal(nodeLabel(akl, [akl, { ...akl, key: "9" }]), "AKL (63)\n7558\nwas 7600");
});

test("the middle of a long route is asked for", async () => {
  const step = (key: string) => ({ kind: "derived", relation: "D", key_text: [key], children: [] });
  const answer = (middle: object) => ({ atom: "D(3)", tree: { ...step("3"), route: [middle, step("1")] } });
  const route = await routeOf(answer({ kind: "more-steps", children: [] }), () => Promise.resolve(answer(step("2"))));
  assert.deepEqual([route.tuples.flatMap((it) => it.key), route.isCut], [["3", "2", "1"], false]);
});

test("names are fetched together and once, and only for their columns", async () => {
  const asked: object[] = [];
  let changes = 0;
  const ask = (_: string, argument: object) => {
    asked.push(argument);
    return Promise.resolve({ columns: { Routes: [0] }, names: ["WLG", null] });
  };
  const names = new Names(ask, () => changes++);
  names.setQuestion({ id: 1 });
  const look = () => [names.of("65", "Routes", 0), names.of("65", "Routes", 1), names.of("7", "Routes", 0)];
  look();
  await setImmediate();
  assert.deepEqual(look(), ["WLG", undefined, undefined]);
  await setImmediate();
  assert.deepEqual([asked, changes], [[{ id: 1, keys: ["65", "7"] }], 1]);
});

test("a log scale spans its sizes", () => {
  assert.deepEqual(decades([0.2, 9e-10], 4), [-12, -9, -6, -3, 0]);
  assert.deepEqual(decades([1], 4), [0, 1]);
});
