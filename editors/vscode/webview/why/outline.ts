// The server's explanation as the lines of a tree.

import type { Location, WhyNode } from "../../src/panel/messages";
import { counted } from "../words";

export interface Tuple {
  relation: string;
  /** As they would be typed. */
  keys: string[];
  atom: string;
}

export interface Line {
  /** The same from one answer to the next, where the line is about the same thing. */
  id: string;
  /** A node's, or `route`. */
  kind: string;
  /** Its place in a route, from 1. */
  number?: number;
  tuple: Tuple | undefined;
  /** What follows the tuple, or all the text if there is none. */
  text: string;
  remark: string;
  location: Location | null;
  children: Line[];
}

const REMARK = / {2}\(([^()"]*)\)$/;
const TOKEN = /"(?:[^"\\]|\\.)*"|[^]/g;

/** A route becomes a heading over its steps, from the first to the tuple that it explains. */
export function outline(node: WhyNode, parent = ""): Line {
  if (!node.route?.length) return step(node, parent);
  const heading = { ...step({ ...node, children: [] }, parent), kind: "route", location: null };
  let number = 0;
  const children = [...node.route.toReversed(), node].map((it) => {
    number += it.relation === undefined ? (it.count ?? 1) : 1;
    return { ...step(it, heading.id), number: it.relation === undefined ? undefined : number };
  });
  return { ...heading, remark: `in ${counted(number, "step")}`, children: distinct(children) };
}

function step(node: WhyNode, parent: string): Line {
  const { kind, relation, location } = node;
  const remark = relation === undefined ? null : REMARK.exec(node.text);
  const claim = node.text.slice(0, remark?.index);
  const tuple = relation === undefined ? undefined : tupleAt(claim, relation);
  const id = `${parent}/${tuple?.atom ?? claim}`;
  const children = distinct(node.children.map((it) => outline(it, id)));
  return { id, kind, tuple, text: claim.slice(tuple?.atom.length), remark: remark?.[1] ?? "", location, children };
}

/** Two facts may list one tuple, and each must fold alone. */
function distinct(lines: Line[]): Line[] {
  const seen = new Map<string, number>();
  const renamed = (line: Line, suffix: string): Line => ({
    ...line,
    id: line.id + suffix,
    children: line.children.map((it) => renamed(it, suffix)),
  });
  return lines.map((line) => {
    const count = seen.get(line.id) ?? 0;
    seen.set(line.id, count + 1);
    return count === 0 ? line : renamed(line, `#${count}`);
  });
}

/** The atom that starts a text, unless it was cut short. The JSON's own keys are no use here: numbers in them are rounded. */
export function tupleAt(text: string, relation: string): Tuple | undefined {
  if (!text.startsWith(relation)) return undefined;
  if (text[relation.length] !== "(") return { relation, keys: [], atom: relation };
  const keys = [];
  let [depth, start] = [0, relation.length + 1];
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    if (token === '"' || token === "…") return undefined;
    if ("([{".includes(token)) depth++;
    if (")]}".includes(token)) depth--;
    const isEnd = depth === 0 && token === ")";
    if (!isEnd && !(depth === 1 && token === ",")) continue;
    if (index > start) keys.push(text.slice(start, index).trim());
    if (isEnd) return { relation, keys, atom: text.slice(0, index + 1) };
    start = index + 1;
  }
  return undefined;
}

export function placeName({ uri, range }: Location): string {
  return `${decodeURIComponent(uri.replace(/^.*[/]|^untitled:/, ""))}:${range.start.line + 1}`;
}
