// Plots by step: the tuples changed, against the predicted bound; and the size of the change, against the tolerance.

import { shape } from "./dom";
import { type Bar, bars, decades, extent, ticks } from "./scale";
import { counted, grouped, shortened } from "./words";

interface View {
  step: number | undefined;
  width: number;
  onPick: (step: number) => void;
}

export interface Plot extends View {
  changes: number[];
  bound: bigint | undefined;
}

export interface Movements {
  relation: string;
  /** The furthest that each step moved a value; `null` is infinitely far. */
  movements: (number | null)[];
  tolerance: number;
}

const [HEIGHT, TOP, BASE, RIGHT] = [160, 26, 126, 12];
const [DIGIT_WIDTH, MIN_BAR_WIDTH, MAX_BAR_WIDTH] = [7, 3, 40];

/** The axes, and a place to click for each step. Step t fills the axis from t − 1 to t. */
class Chart {
  readonly svg: SVGElement;
  readonly left: number;
  readonly span: number;

  /** `levels` are the heights of the grid's lines, with their labels. */
  constructor(
    private readonly view: View,
    private readonly last: number,
    levels: [number, string][],
    { id, title, description }: Record<"id" | "title" | "description", string>,
  ) {
    const { width } = view;
    this.left = 10 + DIGIT_WIDTH * Math.max(...levels.map(([, text]) => text.length));
    this.span = Math.max(50, width - this.left - RIGHT);
    this.svg = shape("svg", { id, class: "plot", width, height: HEIGHT, role: "img", "aria-label": description });
    this.label(title, 0, 12, "start");
    this.label("step", this.left + this.span / 2, HEIGHT - 3, "middle");
    for (const [y, text] of levels) {
      this.level(y, "grid");
      this.label(text, this.left - 6, y + 4, "end");
    }
    for (const at of ticks(last, this.span / (24 + DIGIT_WIDTH * grouped(last).length))) {
      const text = grouped(at);
      this.label(text, Math.min(this.x(at - 0.5), width - (DIGIT_WIDTH * text.length) / 2), BASE + 15, "middle");
    }
  }

  x(at: number): number {
    return this.left + (this.span * at) / this.last;
  }

  label(text: string, x: number, y: number, anchor: string, kind = ""): void {
    this.svg.append(shape("text", { x, y, "text-anchor": anchor, class: kind }, text));
  }

  level(y: number, kind: string): void {
    this.svg.append(shape("path", { class: kind, d: `M${this.left} ${y}h${this.span}` }));
  }

  /** Steps share a mark where there is no room for one each. */
  marks(values: number[], says: (most: number) => string, mark: (bar: Bar) => SVGElement | false): void {
    const { step, onPick } = this.view;
    for (const bar of bars(values, Math.max(1, (this.x(values.length) - this.left) / MIN_BAR_WIDTH))) {
      const [from, to] = [this.x(bar.first - 1), this.x(bar.last)];
      const isCurrent = step !== undefined && bar.first <= step && step <= bar.last;
      const steps =
        bar.first === bar.last
          ? `Step ${grouped(bar.first)}:`
          : `Steps ${grouped(bar.first)}–${grouped(bar.last)}: up to`;
      const group = shape(
        "g",
        { class: isCurrent ? "step current" : "step" },
        shape("title", {}, `${steps} ${says(bar.most)}`),
        shape("rect", { class: "target", x: from, y: TOP, width: to - from, height: BASE - TOP }),
        mark(bar),
      );
      group.addEventListener("click", () => {
        onPick(bar.first);
      });
      this.svg.append(group);
    }
  }
}

export function plot({ changes, bound, ...view }: Plot): SVGElement {
  const { last, showsBound } = extent(changes.length, bound);
  const most = changes.reduce((a, b) => Math.max(a, b), 1);
  const y = (count: number) => BASE - ((BASE - TOP) * count) / most;
  const description = `Tuples changed in each of ${counted(changes.length, "step")}: at most ${grouped(most)}`;
  const levels = [0, ...ticks(most, 4)].map((count): [number, string] => [y(count), grouped(count)]);
  const chart = new Chart(view, last, levels, { id: "plot", title: "tuples changed", description });
  const column = (bar: Bar) => {
    const [from, to] = [chart.x(bar.first - 1), chart.x(bar.last)];
    const width = Math.min(MAX_BAR_WIDTH, (to - from) * 0.8);
    const height = bar.most === 0 ? 0 : Math.max(1.5, BASE - y(bar.most));
    return shape("rect", { class: "column", x: (from + to - width) / 2, y: BASE - height, width, height });
  };
  chart.marks(changes, (count) => `${counted(count, "tuple")} changed`, column);
  if (bound !== undefined) {
    // The bound stands just after the last bar that it allows.
    const at = chart.x(showsBound ? Number(bound) : last);
    const text = `bound: ${counted(bound, "step")}${showsBound ? "" : ", off the scale →"}`;
    if (showsBound) chart.svg.append(shape("path", { class: "bound", d: `M${at} ${TOP - 9}V${BASE}` }));
    chart.label(text, Math.max(at, view.width / 2), 12, "end", "bound-label");
  }
  return chart.svg;
}

/** On a log scale, so a steady rate is a straight line. A change of 0 has no dot, and an infinite one is hollow. */
export function movementPlot({ relation, movements, tolerance }: Movements, view: View): SVGElement {
  const sizes = movements.map((it) => it ?? Infinity);
  const onScale = [...sizes, tolerance].filter((it) => it > 0 && it < Infinity);
  const exponents = decades(onScale.length > 0 ? onScale : [1], 4);
  const [least = 0, most = 1] = [exponents[0], exponents.at(-1)];
  const level = (exponent: number) => BASE - ((BASE - TOP) * (exponent - least)) / (most - least);
  const y = (size: number) => Math.max(TOP, level(Math.log10(size)));
  const figure = (size: number) => (size === Infinity ? "inf" : String(Number(size.toPrecision(3))));

  const range = `from ${figure(sizes[0] ?? 0)} to ${figure(sizes.at(-1) ?? 0)}`;
  const description = `Largest change in each of ${counted(sizes.length, "step")}: ${range}. The tolerance is ${tolerance}`;
  const levels = exponents.map((it): [number, string] => [level(it), it === 0 ? "1" : `1e${it}`]);
  const names = { id: "movements", title: `largest change of ${shortened(relation, 20)} (log scale)`, description };
  const chart = new Chart(view, Math.max(1, sizes.length), levels, names);
  const dot = ({ first, last, most: size }: Bar) => {
    const centre = { cx: chart.x((first - 1 + last) / 2), cy: y(size) };
    return size > 0 && shape("circle", { class: size === Infinity ? "endless" : "column", r: 2.5, ...centre });
  };
  chart.marks(sizes, (size) => `a change of ${figure(size)}`, dot);
  if (tolerance > 0) chart.level(y(tolerance), "bound");
  chart.label(`dashed: within ${tolerance}`, chart.left + chart.span, 12, "end", "bound-label");
  return chart.svg;
}
