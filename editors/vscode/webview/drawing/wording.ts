// The labels in the drawing, and the sentences that say the same to those who cannot see it.

import { counted, grouped, shortened } from "../words";
import type { Graph, GraphEdge, GraphNode, Picture, Tuple } from "./protocol";

const MAX_NAME_LENGTH = 16;
const MAX_VALUE_LENGTH = 10;

/** A node or an edge, by its index. */
export interface Spot {
  kind: "node" | "edge";
  index: number;
}

export function atom({ relation, key }: Tuple): string {
  return `${relation}(${key.join(", ")})`;
}

/** A long number is rounded, since cutting it short would hide its size. */
export function brief(value: string): string {
  const isLongNumber = value.length > MAX_VALUE_LENGTH && Number.isFinite(Number(value)) && Number(value) !== 0;
  return isLongNumber ? `≈${Number(value).toPrecision(4)}` : shortened(value, MAX_NAME_LENGTH);
}

/** Its name; and its key too, if another node has that name. */
export function title(node: GraphNode, nodes: GraphNode[]): string {
  if (node.name === null) return shortened(node.key, MAX_NAME_LENGTH);
  const isShared = nodes.some((it) => it !== node && it.name === node.name);
  return shortened(node.name, MAX_NAME_LENGTH) + (isShared ? ` (${shortened(node.key, MAX_NAME_LENGTH)})` : "");
}

export function nodeLabel(node: GraphNode, nodes: GraphNode[]): string {
  const name = title(node, nodes).replace(/\s/g, " ");
  const lines = [name, node.value !== null && brief(node.value), node.before !== null && `was ${brief(node.before)}`];
  return lines.filter(Boolean).join("\n");
}

export function edgeLabel({ label, before }: GraphEdge): string {
  return label === "" || before === null ? brief(label) : `${brief(before)} → ${brief(label)}`;
}

/** The tuple that a spot stands for. A node stands for none unless the nodes have values. */
export function tupleAt({ edges, values, graph }: Picture, { kind, index }: Spot): Tuple | undefined {
  const [relation, key] = kind === "edge" ? [edges, graph.edges[index]?.key] : [values, graph.nodes[index]?.key];
  return relation === null || key === undefined ? undefined : { relation, key: [key].flat() };
}

export function describe(picture: Picture, spot: Spot): string {
  const { graph } = picture;
  const tuple = tupleAt(picture, spot);
  const named = (index: number) => graph.nodes[index]?.name ?? graph.nodes[index]?.key ?? "";
  const states = ({ before, lit }: GraphNode | GraphEdge) => [
    before !== null && `It was ${before}.`,
    lit && (graph.light === "cycle" ? "On the cycle." : "On the route."),
  ];
  const [node, edge] = [graph.nodes[spot.index], graph.edges[spot.index]];
  let parts: (string | false)[] = [];
  if (spot.kind === "edge" && edge && tuple) {
    const label = edge.label === "" ? "" : `, ${edge.label}`;
    parts = [`${named(edge.from)} to ${named(edge.to)}${label}: ${atom(tuple)}.`, ...states(edge)];
  } else if (spot.kind === "node" && node) {
    const drawn = graph.edges.filter((it) => it.from === spot.index || it.to === spot.index).length;
    const value = tuple && `${atom(tuple)} ${node.value === null ? "is not listed" : `= ${node.value}`}`;
    const detail = value ?? (node.name === null ? undefined : `key ${node.key}`);
    const edges = `${counted(node.degree, "edge")}${drawn < node.degree ? `, ${grouped(drawn)} drawn` : ""}.`;
    parts = [`${named(spot.index)}${detail ? `: ${detail}` : ""}.`, ...states(node), edges];
  }
  return parts.filter(Boolean).join(" ");
}

export function isWhole({ nodes, edges, totalNodes, totalEdges }: Graph): boolean {
  return nodes.length === totalNodes && edges.length === totalEdges;
}

/** How much is drawn, and what its marks mean. */
export function caption({ edges, graph }: Picture, step: number | undefined, asked: string | undefined): string {
  if (edges === null) return "There is no graph here. Pick a relation of two key columns for the edges.";
  const part = (drawn: number, total: number, noun: string) =>
    `${drawn < total ? `${grouped(drawn)} of ` : ""}${counted(total, noun)}`;
  const marked = [...graph.nodes, ...graph.edges].filter((it) => it.before !== null).length;
  const light = graph.light === "cycle" ? "Dashed: the cycle that never settles" : `Bold: why ${asked ?? ""}`;
  return [
    `${part(graph.nodes.length, graph.totalNodes, "node")}, ${part(graph.edges.length, graph.totalEdges, "edge")}.`,
    graph.light !== null && `${light}${graph.lightIsCut ? ", in part" : ""}.`,
    step !== undefined && graph.changed > 0 && `Doubled: ${part(marked, graph.changed, "change")} of step ${step}.`,
  ]
    .filter(Boolean)
    .join(" ");
}
