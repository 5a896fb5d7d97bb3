// Lines that fold, as an ARIA tree. It keeps the focus, the folds and the selection while its lines are replaced.

import type { Location } from "../../src/panel/messages";
import { button, type Child, element, prose, replace } from "../dom";
import { keyName, type NameOf } from "../keys";
import { type Line, placeName, type Tuple } from "./outline";

export interface TreeHost {
  nameOf: NameOf;
  reveal(location: Location): void;
  /** The user wants what the server left out: the tree of a tuple, or more of the lines that "…" stands for. */
  explain(atom: string): void;
  widen(): void;
}

interface Shown {
  line: Line;
  parent: Shown | undefined;
  item: HTMLElement;
}

export class Tree {
  private top: Line | undefined;
  private shown: Shown[] = [];
  private selected: string | undefined;
  private readonly folded = new Set<string>();
  readonly root = element("div", { id: "why-tree", role: "tree", tabindex: 0, "aria-label": "Why" });

  constructor(private readonly host: TreeHost) {
    this.root.addEventListener("keydown", (event) => {
      if (!event.ctrlKey && !event.metaKey && !event.altKey && this.press(event.key)) event.preventDefault();
    });
  }

  show(top: Line | undefined): void {
    if (top?.id !== this.top?.id) {
      this.folded.clear();
      this.selected = undefined;
      this.root.scrollTo(0, 0);
    }
    this.top = top;
    this.draw();
  }

  draw(): void {
    this.shown = [];
    if (this.top) this.add([this.top], undefined, 1);
    replace(this.root, ...this.shown.map((it) => it.item));
    this.mark();
  }

  /** Goes to the selected line's place, or fetches what it stands for. */
  follow(line = this.current()?.line): void {
    if (line?.location) this.host.reveal(line.location);
    else if (line?.kind.startsWith("more-")) this.host.widen();
    else if (line?.kind === "too-deep" && line.tuple) this.host.explain(line.tuple.atom);
    else if (line) this.toggle(line);
  }

  private add(lines: Line[], parent: Shown | undefined, level: number): void {
    lines.forEach((line, index) => {
      const place = { "aria-level": level, "aria-posinset": index + 1, "aria-setsize": lines.length };
      const item = element("div", { id: `why-${this.shown.length}`, role: "treeitem", "data-kind": line.kind, ...place });
      const isOpen = !this.folded.has(line.id);
      if (line.children.length > 0) item.ariaExpanded = String(isOpen);
      item.style.setProperty("--depth", String(level - 1));
      const twisty = element("span", { class: "twisty", "aria-hidden": "true" });
      replace(item, twisty, element("span", { class: "claim" }, ...this.words(line)), this.action(line));
      item.addEventListener("click", ({ target }) => {
        this.selected = line.id;
        if (target === twisty) this.toggle(line);
        else this.mark();
      });
      const shown = { line, parent, item };
      this.shown.push(shown);
      if (isOpen) this.add(line.children, shown, level + 1);
    });
  }

  private words({ number, tuple, text, remark }: Line): Child[] {
    const isValue = tuple !== undefined && text.startsWith(" = ");
    return [
      number !== undefined && element("span", { class: "muted" }, `${number}. `),
      ...(tuple ? this.atom(tuple) : []),
      ...(isValue ? [" = ", element("span", { class: "value" }, text.slice(" = ".length))] : prose(text)),
      remark && element("span", { class: "remark" }, ` ${remark}`),
    ];
  }

  private atom({ relation, keys, atom }: Tuple): Child[] {
    const each = keys.flatMap((key, column) => [
      column > 0 && ", ",
      element("span", { class: "key" }, key),
      keyName(this.host.nameOf(key, relation, column)),
    ]);
    return [element("span", { class: "relation" }, relation), ...(atom === relation ? [] : ["(", ...each, ")"])];
  }

  private action(line: Line): Child {
    const more = line.kind.startsWith("more-") ? "show more" : line.kind === "too-deep" && line.tuple && "why?";
    const label = line.location ? placeName(line.location) : more;
    return label && button(label, { class: "link place", tabindex: -1 }, () => {
      this.root.focus({ preventScroll: true });
      this.follow(line);
    });
  }

  /** Whether the key is one of the tree's. */
  private press(key: string): boolean {
    const current = this.current();
    if (!current) return false;
    const { line, parent } = current;
    const index = this.shown.indexOf(current);
    const [isFolded, isParent] = [this.folded.has(line.id), line.children.length > 0];
    if (key === "Enter") this.follow(line);
    else if (key === " " || (isParent && key === (isFolded ? "ArrowRight" : "ArrowLeft"))) this.toggle(line);
    else if (key === "ArrowLeft") this.select(parent);
    else if (key === "ArrowRight") this.select(isParent ? this.shown[index + 1] : current);
    else if (key === "ArrowDown") this.select(this.shown[index + 1]);
    else if (key === "ArrowUp") this.select(this.shown[index - 1]);
    else if (key === "Home") this.select(this.shown[0]);
    else if (key === "End") this.select(this.shown.at(-1));
    else if (key.toLowerCase() === "w" && line.tuple) this.host.explain(line.tuple.atom);
    else return false;
    return true;
  }

  private toggle({ id, children }: Line): void {
    if (children.length > 0 && !this.folded.delete(id)) this.folded.add(id);
    this.draw();
  }

  private select(shown: Shown | undefined): void {
    if (!shown) return;
    this.selected = shown.line.id;
    this.mark();
    shown.item.scrollIntoView({ block: "nearest" });
  }

  private current(): Shown | undefined {
    return this.shown.find((it) => it.line.id === this.selected) ?? this.shown[0];
  }

  private mark(): void {
    const current = this.current();
    for (const it of this.shown) it.item.ariaSelected = String(it === current);
    this.root.setAttribute("aria-activedescendant", current?.item.id ?? "");
  }
}
