// Where the nodes go. The same graph always gets the same places.

import { forceCollide, forceLink, forceManyBody, forceSimulation, forceX, forceY } from "d3-force";

export interface Point {
  x: number;
  y: number;
}

interface Body extends Point {
  fx?: number;
  fy?: number;
}

export interface Link {
  from: number;
  to: number;
  lit: boolean;
}

const EDGE_LENGTH = 95;
const NODE_RADIUS = 42;
const REPULSION = -420;
const TICKS = 300;
/** Successive multiples of it point in well-spread directions. */
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/** A node that has a place keeps it. The others spread out to a shape that is `aspect` times as wide as it is high. */
export function place(known: (Point | undefined)[], edges: Link[], aspect: number): Point[] {
  if (known.every((it) => it !== undefined)) return known;
  const links = new Map<string, { source: number; target: number; lit: boolean }>();
  for (const { from, to, lit } of edges) {
    const [source, target] = [Math.min(from, to), Math.max(from, to)];
    const pair = `${source} ${target}`;
    if (source !== target && !links.get(pair)?.lit) links.set(pair, { source, target, lit });
  }
  const bodies = start(known, [...links.values()]);
  const stretch = Math.min(3, Math.max(1 / 3, aspect));
  const springs = forceLink([...links.values()]).distance((it) => EDGE_LENGTH * (it.lit ? 1.6 : 1));
  const simulation = forceSimulation(bodies).stop();
  simulation.force("edges", springs).force("apart", forceManyBody().strength(REPULSION));
  // Nodes must pass through each other to untangle, so they collide only afterwards.
  simulation.tick(TICKS / 3).alpha(0.6);
  simulation.force("x", forceX().strength(0.06 / stretch)).force("y", forceY().strength(0.06 * stretch));
  simulation.force("overlap", forceCollide(NODE_RADIUS)).tick(TICKS);
  return bodies.map(({ x, y }) => ({ x, y }));
}

/** Each new node starts one edge away from a neighbour, further out than that. */
function start(known: (Point | undefined)[], links: { source: number; target: number }[]): Body[] {
  const neighbours = known.map((): number[] => []);
  for (const { source, target } of links) {
    neighbours[source]?.push(target);
    neighbours[target]?.push(source);
  }
  const bodies = new Map<number, Body>();
  known.forEach((it, index) => it && bodies.set(index, { ...it, fx: it.x, fy: it.y }));
  const beside = ({ x, y }: Point, index: number): Point => {
    const angle = Math.atan2(y, x) + Math.sin(index * GOLDEN_ANGLE) * (Math.hypot(x, y) > EDGE_LENGTH ? 1 : Math.PI);
    return { x: x + EDGE_LENGTH * Math.cos(angle), y: y + EDGE_LENGTH * Math.sin(angle) };
  };
  const spread = (queue: [number, Point][]) => {
    for (const [index, point] of queue) {
      for (const next of neighbours[index] ?? []) {
        if (bodies.has(next)) continue;
        const body = beside(point, next);
        bodies.set(next, body);
        queue.push([next, body]);
      }
    }
  };
  spread([...bodies]);
  return known.map((_, index) => {
    const placed = bodies.get(index);
    if (placed) return placed;
    const [radius, angle] = [NODE_RADIUS * Math.sqrt(bodies.size), index * GOLDEN_ANGLE];
    const body = { x: radius * Math.cos(angle), y: radius * Math.sin(angle) };
    bodies.set(index, body);
    spread([[index, body]]);
    return body;
  });
}

/** The nearest point in a direction, where straying to the side counts double. */
export function nearestToward(from: Point, direction: Point, points: Point[]): number | undefined {
  let [best, least]: [number | undefined, number] = [undefined, Infinity];
  points.forEach(({ x, y }, index) => {
    const ahead = (x - from.x) * direction.x + (y - from.y) * direction.y;
    const aside = Math.abs((x - from.x) * direction.y - (y - from.y) * direction.x);
    if (ahead > 0 && ahead + 2 * aside < least) [best, least] = [index, ahead + 2 * aside];
  });
  return best;
}
