// The graph on the screen. Only this file and `look.ts` know Cytoscape.

import cytoscape, { type Core, type ElementDefinition, type SingularElementReturnValue } from "cytoscape";

import { element } from "../dom";
import { FONT_SIZE, look } from "./look";
import { place, type Point } from "./placement";
import type { Graph, GraphEdge, GraphNode } from "./protocol";
import { edgeLabel, isWhole, nodeLabel, type Spot } from "./wording";

/** More labels would cover each other, so then only the edges that matter have one. */
const MAX_LABELLED_EDGES = 30;
const MAX_FITTED_ZOOM = 1.25;
/** With fewer of its old nodes, a part is another picture. */
const MIN_NODES_TO_KEEP = 3;
const MARGIN = 16;
/** Without an element of this id, Cytoscape adds a stylesheet, which the page's policy forbids. */
const STYLESHEET_ID = "__________cytoscape_stylesheet";

export interface Pointer {
  hover(spot: Spot | undefined): void;
  click(spot: Spot): void;
  doubleClick(spot: Spot): void;
}

export class Canvas {
  private readonly cy: Core;
  /** Of the nodes that have been drawn, by key. A node that comes back returns to its place, if that is free. */
  private readonly places = new Map<string, Point>();
  private graph: Graph | undefined;
  /** Until the user pans or zooms, the view follows the graph. */
  private isFitted = true;

  constructor(
    private readonly container: HTMLElement,
    pointer: Pointer,
  ) {
    if (!document.getElementById(STYLESHEET_ID)) document.head.append(element("meta", { id: STYLESHEET_ID }));
    const options = { minZoom: 0.1, maxZoom: 4, autounselectify: true, boxSelectionEnabled: false };
    const cy = (this.cy = cytoscape({ container, style: look(container), ...options }));
    const on = (events: string, listener: (spot: Spot) => void) =>
      cy.on(events, "node, edge", ({ target }) => {
        listener((target as SingularElementReturnValue).data("spot") as Spot);
      });
    on("mouseover", pointer.hover.bind(pointer));
    on("mouseout", pointer.hover.bind(pointer, undefined));
    on("onetap", pointer.click.bind(pointer));
    on("dbltap", pointer.doubleClick.bind(pointer));
    on("dragfree", ({ index }) => this.places.set(this.graph?.nodes[index]?.key ?? "", this.point(index)));
    cy.on("dragpan scrollzoom pinchzoom", () => (this.isFitted = false));

    new ResizeObserver(() => {
      cy.resize();
      if (this.isFitted) this.fit();
    }).observe(container);
    const restyle = () => cy.style(look(container));
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", restyle);
    const theme = new MutationObserver(restyle);
    for (const themed of [document.documentElement, document.body]) theme.observe(themed, { attributes: true });
  }

  /** The next graph is laid out afresh. */
  forgetPlaces(): void {
    this.places.clear();
    this.isFitted = true;
  }

  draw(graph: Graph): void {
    const known = this.knownPlaces(graph);
    const points = place(known, graph.edges, this.container.clientWidth / Math.max(1, this.container.clientHeight));
    this.graph = graph;
    const marks = (it: GraphNode | GraphEdge) => [it.lit && graph.light, it.before !== null && "changed"];
    const nodes = graph.nodes.map((node, index) => {
      const [label, position] = [nodeLabel(node, graph.nodes), points[index] ?? { x: 0, y: 0 }];
      this.places.set(node.key, position);
      const made = definition({ kind: "node", index }, { label, ...size(label) }, [
        ...marks(node),
        node.selected && "selected",
      ]);
      return { ...made, position: { ...position } };
    });
    const edges = graph.edges.map((edge, index) => {
      const ends = { source: id({ kind: "node", index: edge.from }), target: id({ kind: "node", index: edge.to }) };
      const isLabelled = graph.edges.length <= MAX_LABELLED_EDGES || marks(edge).some(Boolean);
      return definition({ kind: "edge", index }, { label: edgeLabel(edge), ...ends }, [
        ...marks(edge),
        isLabelled && "labelled",
      ]);
    });
    this.cy.batch(() => {
      this.cy.elements().remove();
      this.cy.add([...nodes, ...edges]);
    });
    if (this.isFitted && (known.includes(undefined) || !this.isInView(this.cy.nodes()))) this.fit();
  }

  points(): Point[] {
    return this.graph?.nodes.map((_, index) => this.point(index)) ?? [];
  }

  /** Marks the keyboard's focus, and brings it into view. */
  focus(spot: Spot | undefined): void {
    this.cy.elements(".focused").removeClass("focused");
    if (spot) this.reveal(spot).addClass("focused");
  }

  reveal(spot: Spot): cytoscape.Collection {
    const drawn = this.cy.getElementById(id(spot));
    if (!this.isInView(drawn)) this.cy.center(drawn);
    return drawn;
  }

  zoom(factor: number): void {
    this.isFitted = false;
    const focused = this.cy.nodes(".focused");
    const middle = { x: this.cy.width() / 2, y: this.cy.height() / 2 };
    this.cy.zoom({
      level: this.cy.zoom() * factor,
      renderedPosition: focused.empty() ? middle : focused.first().renderedPosition(),
    });
  }

  pan(by: Point): void {
    this.isFitted = false;
    this.cy.panBy(by);
  }

  fit(): void {
    this.isFitted = true;
    this.cy.fit(undefined, MARGIN);
    if (this.cy.zoom() > MAX_FITTED_ZOOM) this.cy.zoom(MAX_FITTED_ZOOM).center();
  }

  /** In a part of a graph, a node that has none of its old edges would only drag the new ones across the picture. */
  private knownPlaces(graph: Graph): (Point | undefined)[] {
    const ends = ({ nodes, edges }: Graph) => edges.map(({ from, to }) => [nodes[from]?.key, nodes[to]?.key]);
    const old = new Set(this.graph && ends(this.graph).map(String));
    const held = new Set(ends(graph).flatMap((pair) => (old.has(String(pair)) ? pair : [])));
    const shown = new Set(this.graph?.nodes.map((it) => it.key));
    const stays = ({ key, selected }: GraphNode) => shown.has(key) && (selected || held.has(key) || isWhole(graph));
    const taken = graph.nodes.filter(stays).flatMap(({ key }) => this.places.get(key) ?? []);
    if (!isWhole(graph) && taken.length < MIN_NODES_TO_KEEP) return graph.nodes.map(() => undefined);
    return graph.nodes.map((node) => {
      const point = this.places.get(node.key);
      if (!point || stays(node)) return point;
      const isTaken = taken.some(({ x, y }) => Math.hypot(x - point.x, y - point.y) < 5 * FONT_SIZE);
      if (isTaken || !isWhole(graph)) return undefined;
      taken.push(point);
      return point;
    });
  }

  private point(index: number): Point {
    return { ...this.cy.getElementById(id({ kind: "node", index })).position() };
  }

  private isInView(drawn: Pick<cytoscape.Collection, "boundingBox">): boolean {
    const [box, view] = [drawn.boundingBox(), this.cy.extent()];
    return box.x1 >= view.x1 && box.x2 <= view.x2 && box.y1 >= view.y1 && box.y2 <= view.y2;
  }
}

function id({ kind, index }: Spot): string {
  return `${kind}${index}`;
}

function definition(spot: Spot, data: object, classes: (string | false | null)[]): ElementDefinition {
  return { data: { id: id(spot), spot, ...data }, classes: classes.filter(Boolean).join(" ") };
}

const ruler = document.createElement("canvas").getContext("2d");

function size(label: string): { width: number; height: number } {
  if (ruler) ruler.font = `bold ${FONT_SIZE}px monospace`;
  const widths = label.split("\n").map((line) => ruler?.measureText(line).width ?? line.length * FONT_SIZE);
  return { width: 18 + Math.max(...widths), height: 12 + 1.15 * FONT_SIZE * widths.length };
}
