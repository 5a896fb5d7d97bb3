// The choice of the edges, the nodes' values and the keys' names.

import { element, replace } from "../dom";
import type { Choices, Naming, Picture } from "./protocol";

class Picker<T> {
  private options: T[] = [];
  private labels = "";
  private readonly select: HTMLSelectElement;
  readonly root: HTMLElement;

  constructor(label: string, onPick: (option: T) => void) {
    this.select = element("select", { id: `drawing-${label.toLowerCase()}` });
    this.root = element("label", {}, label, this.select);
    this.select.addEventListener("change", () => {
      onPick(this.options[this.select.selectedIndex] as T);
    });
  }

  /** Options that are as they were are left alone, since the list may be open. */
  show(options: [string, T][], chosen: T): void {
    const labels = options.map(([label]) => label);
    if (labels.join("\n") !== this.labels) replace(this.select, ...labels.map((it) => element("option", {}, it)));
    this.labels = labels.join("\n");
    this.options = options.map(([, option]) => option);
    this.select.selectedIndex = this.options.findIndex((it) => JSON.stringify(it) === JSON.stringify(chosen));
  }
}

export class Pickers {
  private readonly edges: Picker<string | null>;
  private readonly values: Picker<string | null>;
  private readonly names: Picker<Naming | null>;
  readonly roots: HTMLElement[];

  constructor(onPick: (choices: Choices) => void) {
    this.edges = new Picker("Edges", (edges) => {
      onPick({ edges });
    });
    this.values = new Picker("Values", (values) => {
      onPick({ values });
    });
    this.names = new Picker("Names", (names) => {
      onPick({ names });
    });
    this.roots = [this.edges.root, this.values.root, this.names.root];
  }

  show({ offers, edges, values, names }: Picture): void {
    const none: [string, null] = ["none", null];
    const relations = (all: string[]) => all.map((it): [string, string] => [it, it]);
    const plain = ({ relation, key, name }: Naming) => ({ relation, key, name });
    this.edges.show([...(edges === null ? [none] : []), ...relations(offers.edges)], edges);
    this.values.show([none, ...relations(offers.values)], values);
    this.names.show(
      [none, ...offers.names.map((it): [string, Naming] => [it.label, plain(it)])],
      names && plain(names),
    );
  }
}
