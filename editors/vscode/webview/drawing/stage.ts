// A picture that the user can explore, by pointer or by keyboard. A line under it says what is in focus.

import { button, element } from "../dom";
import type { Canvas, Pointer } from "./canvas";
import { DIRECTIONS, type Focus, KEYS, moved, spotOf } from "./keyboard";
import type { Picture, Tuple } from "./protocol";
import { atom, describe, type Spot, tupleAt } from "./wording";

const ZOOM_STEP = 1.25;
const PAN_STEP = 60;

export interface Actions {
  /** The keys of a node, or of an edge's ends; and the tuple that it stands for. */
  select(keys: string[], tuple: Tuple | undefined): void;
  why(atom: string): void;
}

export class Stage {
  private picture: Picture | undefined;
  private focus: Focus = { node: 0 };
  /** Made when it is first seen, since it measures its container. */
  private canvas: Canvas | undefined;
  private Canvas: typeof Canvas | undefined;

  private readonly surface = element("div", {
    id: "drawing",
    tabindex: 0,
    role: "application",
    "aria-label": "Graph",
    "aria-describedby": "drawing-keys",
  });
  private readonly line = element("span", { id: "drawing-focus", class: "grow", "aria-live": "polite" });
  private readonly whyButton = button("Why?", { id: "drawing-why" }, () => {
    this.askWhy(spotOf(this.focus));
  });
  private readonly tools = element(
    "div",
    { class: "tools" },
    this.tool("+", "Zoom in", "+"),
    this.tool("−", "Zoom out", "-"),
    this.tool("Fit", "Fit the graph to the view", "0"),
    button("Arrange", { title: "Lay the graph out afresh" }, () => {
      if (this.picture) this.show(this.picture, true);
    }),
  );
  /** It lies over the graph, so it shows only from the moment that Tab gets there to the first key. */
  private readonly help = element("p", { id: "drawing-keys", class: "muted", hidden: "" }, KEYS);
  readonly root = element(
    "div",
    { class: "stage", hidden: "" },
    this.surface,
    this.help,
    element("div", { class: "bar" }, this.line, this.whyButton, this.tools),
  );

  constructor(private readonly actions: Actions) {
    this.surface.addEventListener("keydown", (event) => {
      this.help.hidden = true;
      if (!event.ctrlKey && !event.metaKey && !event.altKey && this.press(event.key, event.shiftKey)) {
        event.preventDefault();
      }
    });
    this.surface.addEventListener("keyup", ({ key }) => {
      if (key === "Tab") this.help.hidden = false;
    });
    for (const change of ["focus", "blur"]) {
      this.surface.addEventListener(change, () => {
        this.help.hidden = true;
        this.showFocus();
      });
    }
  }

  /** Call it before the first picture. Cytoscape is most of the view's size, and a host may fetch it only now. */
  async load(): Promise<void> {
    this.Canvas ??= (await import("./canvas")).Canvas;
  }

  /** The focus follows a new selection, and otherwise stays on its node. */
  show(picture: Picture | undefined, afresh: boolean): void {
    const selected = (it: Picture | undefined) => it?.graph.nodes.find((node) => node.selected)?.key;
    const [old, isNewSelection] = [this.picture, selected(picture) !== selected(this.picture)];
    this.picture = picture;
    this.root.hidden = !picture?.graph.nodes.length;
    if (!picture || this.root.hidden || !this.Canvas) return;
    const { nodes, edges } = picture.graph;
    const edgeKey = old?.graph.edges[this.focus.edge ?? -1]?.key.join();
    const edge = edges.findIndex((it) => it.key.join() === edgeKey);
    const key = (isNewSelection && selected(picture)) || (!afresh && old?.graph.nodes[this.focus.node]?.key);
    const node = nodes.findIndex((it) => it.key === key);
    const isOnEdge = edges[edge]?.from === node || edges[edge]?.to === node;
    this.focus = { node: Math.max(0, node), edge: isOnEdge ? edge : undefined };

    const canvas = (this.canvas ??= new this.Canvas(this.surface, this.pointer()));
    if (afresh) canvas.forgetPlaces();
    canvas.draw(picture.graph);
    if (isNewSelection) canvas.reveal(spotOf(this.focus));
    this.showFocus();
  }

  private pointer(): Pointer {
    return {
      hover: (spot) => {
        this.say(spot ?? spotOf(this.focus));
      },
      click: (spot) => {
        const from = this.picture?.graph.edges[spot.index]?.from ?? 0;
        this.focus = spot.kind === "node" ? { node: spot.index } : { node: from, edge: spot.index };
        this.surface.focus({ preventScroll: true });
        this.showFocus();
        this.select(spot);
      },
      doubleClick: (spot) => {
        this.askWhy(spot);
      },
    };
  }

  private tool(text: string, label: string, key: string): HTMLElement {
    return button(text, { title: label, "aria-label": label }, () => this.press(key, false));
  }

  /** Whether the key means something here. */
  private press(key: string, withShift: boolean): boolean {
    const { canvas, picture } = this;
    if (!canvas || !picture) return false;
    const direction = DIRECTIONS.get(key);
    if (withShift && direction) canvas.pan({ x: -PAN_STEP * direction.x, y: -PAN_STEP * direction.y });
    else if (key === "+" || key === "=") canvas.zoom(ZOOM_STEP);
    else if (key === "-") canvas.zoom(1 / ZOOM_STEP);
    else if (key === "0") canvas.fit();
    else if (key === "Enter" || key === " ") this.select(spotOf(this.focus));
    else if (key.toLowerCase() === "w") this.askWhy(spotOf(this.focus));
    else {
      const focus = moved(this.focus, key, picture.graph, canvas.points());
      if (!focus) return false;
      this.focus = focus;
      this.showFocus();
    }
    return true;
  }

  private select(spot: Spot): void {
    if (!this.picture) return;
    const { nodes, edges } = this.picture.graph;
    const edge = edges[spot.index];
    const ends = spot.kind === "edge" && edge ? [edge.from, edge.to] : [spot.index];
    this.actions.select(
      ends.flatMap((index) => nodes[index]?.key ?? []),
      tupleAt(this.picture, spot),
    );
  }

  private askWhy(spot: Spot): void {
    const tuple = this.picture && tupleAt(this.picture, spot);
    if (tuple) this.actions.why(atom(tuple));
  }

  private showFocus(): void {
    const spot = spotOf(this.focus);
    this.canvas?.focus(document.activeElement === this.surface ? spot : undefined);
    this.whyButton.hidden = !this.picture || !tupleAt(this.picture, spot);
    this.say(spot);
  }

  /** Writing the same text again would have a screen reader repeat it. */
  private say(spot: Spot): void {
    const text = this.picture ? describe(this.picture, spot) : "";
    if (text !== this.line.textContent) this.line.textContent = this.line.title = text;
  }
}
