// Changes per step, against the predicted bound.

import { shape } from "./dom";
import { bars, extent, ticks } from "./scale";
import { counted, grouped } from "./words";

export interface Plot {
  changes: number[];
  bound: bigint | undefined;
  step: number | undefined;
  width: number;
  onPick: (step: number) => void;
}

const [HEIGHT, TOP, BASE, RIGHT] = [160, 26, 126, 12];
const [DIGIT_WIDTH, MIN_BAR_WIDTH, MAX_BAR_WIDTH] = [7, 3, 40];

export function plot({ changes, bound, step, width, onPick }: Plot): SVGElement {
  const { last, showsBound } = extent(changes.length, bound);
  const most = changes.reduce((a, b) => Math.max(a, b), 1);
  const left = 10 + DIGIT_WIDTH * grouped(most).length;
  const span = Math.max(50, width - left - RIGHT);
  // Step t fills the axis from t − 1 to t, so the bound stands just after the last bar that it allows.
  const x = (at: number) => left + (span * at) / last;
  const y = (count: number) => BASE - ((BASE - TOP) * count) / most;
  const label = (text: string, atX: number, atY: number, anchor: string, kind = "") =>
    shape("text", { x: atX, y: atY, "text-anchor": anchor, class: kind }, text);

  const description = `Tuples changed in each of ${counted(changes.length, "step")}: at most ${grouped(most)}`;
  const svg = shape("svg", { id: "plot", width, height: HEIGHT, role: "img", "aria-label": description });
  svg.append(label("tuples changed", 0, 12, "start"), label("step", left + span / 2, HEIGHT - 3, "middle"));
  for (const count of [0, ...ticks(most, 4)]) {
    svg.append(shape("path", { class: "grid", d: `M${left} ${y(count)}h${span}` }));
    svg.append(label(grouped(count), left - 6, y(count) + 4, "end"));
  }
  for (const at of ticks(last, span / (24 + DIGIT_WIDTH * grouped(last).length))) {
    const text = grouped(at);
    svg.append(label(text, Math.min(x(at - 0.5), width - (DIGIT_WIDTH * text.length) / 2), BASE + 15, "middle"));
  }
  for (const bar of bars(changes, Math.max(1, (x(changes.length) - left) / MIN_BAR_WIDTH))) {
    const [from, to] = [x(bar.first - 1), x(bar.last)];
    const thickness = Math.min(MAX_BAR_WIDTH, (to - from) * 0.8);
    const height = bar.most === 0 ? 0 : Math.max(1.5, BASE - y(bar.most));
    const isCurrent = step !== undefined && bar.first <= step && step <= bar.last;
    const steps =
      bar.first === bar.last
        ? `Step ${grouped(bar.first)}:`
        : `Steps ${grouped(bar.first)}–${grouped(bar.last)}: up to`;
    const group = shape(
      "g",
      { class: isCurrent ? "step current" : "step" },
      shape("title", {}, `${steps} ${counted(bar.most, "tuple")} changed`),
      shape("rect", { class: "target", x: from, y: TOP, width: to - from, height: BASE - TOP }),
      shape("rect", { class: "column", x: (from + to - thickness) / 2, y: BASE - height, width: thickness, height }),
    );
    group.addEventListener("click", () => {
      onPick(bar.first);
    });
    svg.append(group);
  }
  if (bound !== undefined) {
    const at = showsBound ? x(Number(bound)) : left + span;
    const text = `bound: ${counted(bound, "step")}${showsBound ? "" : ", off the scale →"}`;
    if (showsBound) svg.append(shape("path", { class: "bound", d: `M${at} ${TOP - 9}V${BASE}` }));
    svg.append(label(text, Math.max(at, width / 2), 12, "end", "bound-label"));
  }
  return svg;
}
