// Where a key moves the focus in the drawing.

import { nearestToward, type Point } from "./placement";
import type { Graph } from "./protocol";
import type { Spot } from "./wording";

export const KEYS =
  "Arrows and Page Down move among the nodes, and E among a node's edges. Enter selects, and W asks why. Plus, minus and 0 zoom. Shift with an arrow pans.";

export const DIRECTIONS = new Map<string, Point>([
  ["ArrowLeft", { x: -1, y: 0 }],
  ["ArrowRight", { x: 1, y: 0 }],
  ["ArrowUp", { x: 0, y: -1 }],
  ["ArrowDown", { x: 0, y: 1 }],
]);

/** A node, and perhaps one of its edges. */
export interface Focus {
  node: number;
  edge?: number | undefined;
}

export function spotOf({ node, edge }: Focus): Spot {
  return edge === undefined ? { kind: "node", index: node } : { kind: "edge", index: edge };
}

/** `undefined` if the key is not one that moves. */
export function moved(focus: Focus, key: string, graph: Graph, points: Point[]): Focus | undefined {
  const [direction, here, count] = [DIRECTIONS.get(key), points[focus.node], graph.nodes.length];
  if (direction && here) return { node: nearestToward(here, direction, points) ?? focus.node };
  switch (key) {
    case "PageDown":
      return { node: (focus.node + 1) % count };
    case "PageUp":
      return { node: (focus.node + count - 1) % count };
    case "Home":
      return { node: 0 };
    case "e":
    case "E": {
      const later = graph.edges.findIndex(
        ({ from, to }, index) => index > (focus.edge ?? -1) && (from === focus.node || to === focus.node),
      );
      return { node: focus.node, edge: later < 0 ? undefined : later };
    }
    default:
      return undefined;
  }
}
