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

interface Spring {
  source: number;
  target: number;
  lit: boolean;
}

const FEW_NODES = 10;
/** Forces can leave a tangle, so a small graph gets the best of several starts. */
const [MAX_NODES_TO_RETRY, ATTEMPTS] = [32, 6];
const EDGE_LENGTH = 90;
const NODE_RADIUS = 42;
const REPULSION = -420;
const MAX_SQUEEZE = 1.6;
const TICKS = 300;
/** Successive multiples of it point in well-spread directions. */
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/** A node that has a place keeps it. The others spread out to a shape that is `aspect` times as wide as it is high. */
export function place(known: (Point | undefined)[], edges: Link[], aspect: number): Point[] {
  if (known.every((it) => it !== undefined)) return known;
  const links = new Map<string, Spring>();
  for (const { from, to, lit } of edges) {
    const [source, target] = [Math.min(from, to), Math.max(from, to)];
    const pair = `${source} ${target}`;
    if (source !== target && !links.get(pair)?.lit) links.set(pair, { source, target, lit });
  }
  const springs = [...links.values()];
  const attempts = known.length <= MAX_NODES_TO_RETRY ? ATTEMPTS : 1;
  let best = { points: [] as Point[], faults: Infinity };
  for (let attempt = 1; attempt <= attempts && best.faults > 0; attempt++) {
    const points = settle(start(known, springs, attempt), springs, aspect);
    const faults = attempts > 1 ? tangles(points, springs) : 0;
    if (faults < best.faults) best = { points, faults };
  }
  return best.points;
}

function settle(bodies: Body[], springs: Spring[], aspect: number): Point[] {
  const stretch = Math.min(2.5, Math.max(1 / 2.5, aspect));
  // A few nodes leave room for long edges, and so for their labels.
  const room = bodies.length <= FEW_NODES ? 1.7 : 1;
  const degree = (node: number) => springs.filter((it) => it.source === node || it.target === node).length;
  const links = springs.map(({ source, target, lit }) => {
    const aroundHub = Math.min(2.2, Math.max(degree(source), degree(target)) / 9);
    const alongRoute = lit && bodies.length <= MAX_NODES_TO_RETRY ? 1.5 : 1;
    return { source, target, length: EDGE_LENGTH * Math.max(room, aroundHub, alongRoute) };
  });
  const pull = forceLink<Body, (typeof links)[number]>(links).distance((it) => it.length);
  const simulation = forceSimulation(bodies).stop();
  simulation.force("edges", pull);
  simulation.force("apart", forceManyBody().strength(REPULSION * room ** 2));
  // Nodes must pass through each other to untangle, so they collide only afterwards.
  simulation.tick(TICKS / 3).alpha(0.6);
  simulation.force("x", forceX().strength(0.07 / stretch)).force("y", forceY().strength(0.07 * stretch));
  simulation.force("overlap", forceCollide(NODE_RADIUS)).tick(TICKS);
  // Edges of one length keep a star round, and in a wide view that makes it small.
  const extent = (axis: "x" | "y") => 2 * NODE_RADIUS + 2 * Math.max(...bodies.map((it) => Math.abs(it[axis])));
  const squeeze = Math.min(MAX_SQUEEZE, Math.sqrt((stretch * extent("y")) / extent("x")));
  if (squeeze > 1 && bodies.length > FEW_NODES && bodies.every((it) => it.fx === undefined)) {
    for (const body of bodies) [body.x, body.y] = [body.x * squeeze, body.y / squeeze];
    for (const force of ["edges", "apart", "x", "y"]) simulation.force(force, null);
    simulation.tick(TICKS / 10);
  }
  return bodies.map(({ x, y }) => ({ x, y }));
}

/** How often edges cross. One that passes under a node counts more, since it seems to end there. */
function tangles(points: Point[], springs: Spring[]): number {
  const lines = springs.map((it) => [points[it.source], points[it.target]] as [Point, Point]);
  const side = ([a, b]: [Point, Point], { x, y }: Point) => (b.x - a.x) * (y - a.y) - (b.y - a.y) * (x - a.x);
  const parts = (line: [Point, Point], [c, d]: [Point, Point]) => side(line, c) * side(line, d) < 0;
  const covers = ([a, b]: [Point, Point], it: Point) =>
    (it.x - a.x) * (it.x - b.x) + (it.y - a.y) * (it.y - b.y) < 0 &&
    Math.abs(side([a, b], it)) < 0.7 * NODE_RADIUS * Math.hypot(b.x - a.x, b.y - a.y);
  const faults = lines.map(
    (line) =>
      lines.filter((other) => parts(line, other) && parts(other, line)).length +
      6 * points.filter((point) => covers(line, point)).length,
  );
  return faults.reduce((a, b) => a + b, 0);
}

/** Each new node starts one edge away from a neighbour, further out than that. */
function start(known: (Point | undefined)[], links: Spring[], attempt: number): Body[] {
  const neighbours = known.map((): number[] => []);
  for (const { source, target } of links) {
    neighbours[source]?.push(target);
    neighbours[target]?.push(source);
  }
  const bodies = new Map<number, Body>();
  known.forEach((it, index) => it && bodies.set(index, { ...it, fx: it.x, fy: it.y }));
  const beside = ({ x, y }: Point, index: number): Point => {
    const angle =
      Math.atan2(y, x) + Math.sin(index * attempt * GOLDEN_ANGLE) * (Math.hypot(x, y) > EDGE_LENGTH ? 1 : Math.PI);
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
