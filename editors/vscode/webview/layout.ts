// Where the relations, the strata and the edges of the graph go.

import { graphlib, layout } from "@dagrejs/dagre";

import type { Dependency } from "../src/panel/messages";

export interface Point {
  x: number;
  y: number;
}

/** Its point is its centre. */
export interface Box extends Point {
  width: number;
  height: number;
}

export interface Layout {
  width: number;
  height: number;
  nodes: Map<string, Box>;
  /** Round each stratum of several relations. */
  frames: Box[];
  /** An edge from a relation to itself has no points. */
  edges: (Dependency & { points: Point[] })[];
}

const NODE_HEIGHT = 40;
/** Leaves room for a loop. */
const NODE_GAP = 34;
const PORT_LENGTH = 12;

/** Up to `room` relations, those nearest to `centre` first. */
export function nearest(names: string[], dependencies: Dependency[], centre: string, room: number): Set<string> {
  if (names.length <= room) return new Set(names);
  const found = new Set([centre]);
  for (const name of found) {
    for (const { head, used } of dependencies) {
      if (found.size < room && (head === name || used === name)) found.add(head === name ? used : head);
    }
  }
  return found;
}

/** An edge leaves a box upright, by its top or bottom, so that it does not cut through the boxes beside it. */
function port(box: Box, towards: Point): Point[] {
  const reach = box.width / 2 - 10;
  const x = box.x + reach * Math.tanh((towards.x - box.x) / box.width);
  return [0, PORT_LENGTH].map((out) => ({ x, y: box.y + Math.sign(towards.y - box.y) * (box.height / 2 + out) }));
}

/** Data flows down. Two edges between the same relations become one, which is negative. */
export function arrange(widths: Map<string, number>, strata: string[][], dependencies: Dependency[]): Layout {
  // The library keeps nodes in plain objects, where a name such as `constructor` would be found twice.
  const ids = new Map([...widths.keys()].map((name, index) => [name, `node${index}`]));
  const graph = new graphlib.Graph({ compound: true });
  const size = { width: 0, height: 0, nodesep: NODE_GAP, ranksep: 44, marginx: 30, marginy: 6 };
  graph.setGraph(size);

  const nodes = new Map([...widths].map(([name, width]) => [name, { x: 0, y: 0, width, height: NODE_HEIGHT }]));
  for (const [name, id] of ids) graph.setNode(id, nodes.get(name));
  const groups = strata.map((members) => members.flatMap((name) => ids.get(name) ?? []));
  const frames = groups
    .filter((members) => members.length > 1)
    .map((members, index) => {
      const frame = { x: 0, y: 0, width: 0, height: 0 };
      graph.setNode(`frame${index}`, frame);
      for (const id of members) graph.setParent(id, `frame${index}`);
      return frame;
    });

  const edges = new Map<string, Layout["edges"][number]>();
  for (const dependency of dependencies) {
    const [from, to] = [ids.get(dependency.used), ids.get(dependency.head)];
    if (from === undefined || to === undefined || edges.get(from + to)?.negative) continue;
    const edge = { ...dependency, points: [] };
    edges.set(from + to, edge);
    if (from !== to) graph.setEdge(from, to, edge);
  }
  layout(graph);
  for (const { head, used, points } of edges.values()) {
    const [from, to] = [nodes.get(used), nodes.get(head)];
    if (!from || !to || from === to) continue;
    points.splice(0, 1, ...port(from, points[1] ?? to));
    points.splice(-1, 1, ...port(to, points.at(-2) ?? from).reverse());
  }
  return { width: size.width, height: size.height, nodes, frames, edges: [...edges.values()] };
}
