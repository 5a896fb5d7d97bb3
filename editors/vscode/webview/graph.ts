// The strata as a graph.

import type { Dependency, Run } from "../src/panel/messages";
import { type Child, element, shape } from "./dom";
import { arrange, type Box, type Layout, nearest, type Point } from "./layout";
import { counted, grouped, shortened } from "./words";

/** More could not be read, and would be slow to lay out. */
const MAX_NODES = 24;
const MAX_EDGES = 80;
/** A wide graph shrinks this far, and then scrolls. */
const MIN_SCALE = 0.75;
const MAX_NAME_LENGTH = 28;
const LEGEND =
  "An arrow leads to the relation that reads it. A dashed one, marked ¬, is negative: under not, or in a comparison that can turn false. A frame holds one stratum.";

export function graph(run: Run, dependencies: Dependency[], current: string, onPick: (name: string) => void): Child[] {
  const strata = run.strata.map((it) => it.relations);
  const all = [...new Set([...dependencies.map((it) => it.used), ...strata.flat()])];
  if (strata.length === 0) return [];
  const centre = all.includes(current) ? current : (all[0] ?? "");
  let [shown, room] = [new Set<string>(), MAX_NODES];
  do {
    shown = nearest(all, dependencies, centre, room);
    room = Math.floor(room * 0.75);
  } while (dependencies.filter((it) => shown.has(it.head) && shown.has(it.used)).length > MAX_EDGES);

  const stratumOf = (name: string) => strata.findIndex((members) => members.includes(name));
  const caption = (name: string) => {
    const index = stratumOf(name);
    return index < 0 ? "input" : `stratum ${index + 1} · ${counted(run.relations[name]?.count ?? 0, "row")}`;
  };
  const width = (name: string) => 20 + Math.max(8 * shortened(name, MAX_NAME_LENGTH).length, 6 * caption(name).length);
  const layout = arrange(new Map([...shown].map((name) => [name, width(name)])), strata, dependencies);

  const svg = shape("svg", {
    id: "graph",
    width: layout.width,
    height: layout.height,
    role: "group",
    "aria-label": "Strata",
  });
  svg.setAttribute("viewBox", `0 0 ${layout.width} ${layout.height}`);
  svg.style.minWidth = `${layout.width * MIN_SCALE}px`;
  svg.append(shape("defs", {}, arrow("positive"), arrow("negative")));
  for (const frame of layout.frames) svg.append(rectangle(frame, "frame"));
  for (const it of layout.edges) svg.append(edge(it, layout));
  for (const [name, box] of layout.nodes) {
    const drawn = node(name, caption(name), box);
    drawn.classList.toggle("current", name === current);
    makeButton(drawn, name, onPick);
    svg.append(drawn);
  }
  const part = `These are the ${grouped(shown.size)} of ${counted(all.length, "relation")} nearest to ${centre}.`;
  return [
    shown.size < all.length && element("p", {}, part),
    scroller(svg),
    element("p", { class: "muted" }, LEGEND),
  ];
}

/** Once it is on the page, it brings the chosen relation to its middle. */
function scroller(svg: SVGElement): HTMLElement {
  const view = element("div", { class: "wide" }, svg);
  requestAnimationFrame(() => {
    const [outer, inner] = [view.getBoundingClientRect(), svg.querySelector(".current")?.getBoundingClientRect()];
    if (!inner) return;
    view.scrollBy(
      inner.x - outer.x - (outer.width - inner.width) / 2,
      inner.y - outer.y - (outer.height - inner.height) / 2,
    );
  });
  return view;
}

function arrow(sign: string): SVGElement {
  const size = { viewBox: "0 0 8 8", refX: 8, refY: 4, markerWidth: 8, markerHeight: 8, markerUnits: "userSpaceOnUse" };
  return shape("marker", { id: sign, class: sign, orient: "auto", ...size }, shape("path", { d: "M0 0L8 4L0 8z" }));
}

function rectangle({ x, y, width, height }: Box, kind: string): SVGElement {
  return shape("rect", { class: kind, x: x - width / 2, y: y - height / 2, width, height, rx: 4 });
}

function node(name: string, caption: string, box: Box): SVGElement {
  return shape(
    "g",
    { class: "node" },
    shape("title", {}, `${name}: ${caption}`),
    rectangle(box, "box"),
    shape("text", { class: "name", x: box.x, y: box.y - 2 }, shortened(name, MAX_NAME_LENGTH)),
    shape("text", { x: box.x, y: box.y + 13 }, caption),
  );
}

function makeButton(drawn: SVGElement, name: string, onPick: (name: string) => void): void {
  drawn.role = "button";
  drawn.tabIndex = 0;
  drawn.addEventListener("click", () => {
    onPick(name);
  });
  drawn.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    onPick(name);
  });
}

function edge({ head, used, negative, points }: Layout["edges"][number], layout: Layout): SVGElement {
  const box = layout.nodes.get(head);
  const { d, middle } = head === used && box ? loop(box) : curve(points);
  const sign = negative ? "negative" : "positive";
  return shape(
    "g",
    { class: `edge ${sign}` },
    shape("title", {}, `${head} reads ${used}${negative ? " negatively" : ""}`),
    shape("path", { d, "marker-end": `url(#${sign})` }),
    negative && shape("circle", { cx: middle.x, cy: middle.y, r: 7 }),
    negative && shape("text", { x: middle.x, y: middle.y + 4 }, "¬"),
  );
}

function loop({ x, y, width }: Box): { d: string; middle: Point } {
  const right = x + width / 2;
  return { d: `M${right} ${y - 10}c28 -14 28 34 0 20`, middle: { x: right + 21, y } };
}

/** Rounds the corners between the points. */
function curve(points: Point[]): { d: string; middle: Point } {
  const pieces = points.map(({ x, y }, index) => {
    const next = points[index + 1];
    if (index === 0 || !next) return `${index === 0 ? "M" : "L"}${x} ${y}`;
    return `Q${x} ${y} ${(x + next.x) / 2} ${(y + next.y) / 2}`;
  });
  return { d: pieces.join(""), middle: points[Math.floor(points.length / 2)] ?? { x: 0, y: 0 } };
}
