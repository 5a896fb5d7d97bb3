// How nodes and edges look. A canvas cannot read the page's CSS, so this hands it the theme's colours.

import type { StylesheetJson } from "cytoscape";

export const FONT_SIZE = 13;

export function look(container: HTMLElement): StylesheetJson {
  const colour = (name: string) => {
    container.style.color = `var(--${name})`;
    return getComputedStyle(container).color;
  };
  const [ink, paper, muted] = [colour("ink"), colour("paper"), colour("muted")];
  const [route, cycle, changed] = [colour("accent"), colour("error"), colour("changed")];
  const font = { "font-family": getComputedStyle(container).fontFamily.replaceAll(/["']/g, ""), color: ink };
  const line = (tone: string) => ({ "line-color": tone, "target-arrow-color": tone, "line-opacity": 1, "z-index": 1 });
  const frame = (tone: string) => ({ "border-color": tone, "border-opacity": 1, "font-weight": "bold" }) as const;
  return [
    {
      selector: "node",
      style: {
        ...font,
        "font-size": FONT_SIZE,
        label: "data(label)",
        width: "data(width)",
        height: "data(height)",
        shape: "round-rectangle",
        "text-wrap": "wrap",
        "text-valign": "center",
        "line-height": 1.15,
        "background-color": paper,
        "border-color": muted,
        "border-width": 1,
      },
    },
    {
      selector: "edge",
      style: {
        ...font,
        ...line(muted),
        "font-size": FONT_SIZE - 1,
        width: 1,
        "z-index": 0,
        "line-opacity": 0.7,
        "curve-style": "bezier",
        "control-point-step-size": 32,
        "target-arrow-shape": "triangle",
        "text-background-color": paper,
        "text-background-opacity": 1,
        "text-background-padding": "2px",
      },
    },
    { selector: "edge.labelled, edge.focused", style: { label: "data(label)" } },
    { selector: "edge.labelled", style: { "control-point-step-size": 64 } },
    { selector: "node.why", style: { ...frame(route), "border-width": 4 } },
    { selector: "edge.why", style: { ...line(route), width: 4, "font-weight": "bold" } },
    { selector: "node.cycle", style: { ...frame(cycle), "border-width": 3, "border-style": "dashed" } },
    { selector: "edge.cycle", style: { ...line(cycle), width: 4, "line-style": "dashed", "font-weight": "bold" } },
    { selector: "node.changed", style: { ...frame(changed), "border-width": 6, "border-style": "double" } },
    {
      selector: "edge.changed",
      style: {
        "line-outline-width": 3,
        "line-outline-color": changed,
        ...line(changed),
        "line-color": paper,
        width: 2,
      },
    },
    { selector: "node.selected", style: { "background-color": ink, color: paper } },
    {
      selector: "node.focused",
      style: { "outline-color": ink, "outline-width": 2, "outline-offset": 4, "outline-style": "dotted" },
    },
    { selector: "edge.focused", style: { ...line(ink), width: 3, "line-style": "dotted" } },
  ];
}
