// A row of tabs, each with its panel.

import { button, type Child, element, replace } from "./dom";

export class Tabs<Name extends string> {
  /** Missing while they are folded away. */
  current: Name | undefined;
  readonly strip: HTMLElement;
  readonly panels: HTMLElement[] = [];
  private readonly tabs = new Map<Name, { tab: HTMLElement; panel: HTMLElement }>();

  /** If they `canFold`, the chosen tab closes its own panel. */
  constructor(
    label: string,
    contents: Record<Name, HTMLElement>,
    private readonly onChange: () => void,
    canFold = false,
  ) {
    this.strip = element("div", { role: "tablist", "aria-label": label });
    for (const [name, content] of Object.entries(contents) as [Name, HTMLElement][]) {
      const id = name.toLowerCase();
      const tab = button(name, { id: `${id}-tab`, role: "tab", "aria-controls": `${id}-panel` }, () => {
        this.choose(canFold && name === this.current ? undefined : name);
      });
      tab.addEventListener("keydown", (event) => {
        this.press(event, name);
      });
      const panel = element("div", { id: `${id}-panel`, role: "tabpanel", "aria-labelledby": tab.id }, content);
      this.tabs.set(name, { tab, panel });
      this.strip.append(tab);
      this.panels.push(panel);
      this.current ??= name;
    }
    this.draw();
  }

  choose(name: Name | undefined): void {
    this.current = name;
    this.draw();
    this.onChange();
  }

  focus(): void {
    if (this.current) this.tabs.get(this.current)?.tab.focus();
  }

  /** What follows a tab's name. */
  annotate(name: Name, ...children: Child[]): void {
    const tab = this.tabs.get(name)?.tab;
    if (tab) replace(tab, name, ...children);
  }

  private press(event: KeyboardEvent, name: Name): void {
    const names = [...this.tabs.keys()];
    const index = names.indexOf(name);
    const target = { ArrowLeft: index - 1, ArrowRight: (index + 1) % names.length, Home: 0, End: -1 }[event.key];
    const next = target === undefined ? undefined : names.at(target);
    if (next === undefined) return;
    event.preventDefault();
    this.choose(next);
    this.focus();
  }

  private draw(): void {
    const reachable = this.current ?? [...this.tabs.keys()][0];
    for (const [name, { tab, panel }] of this.tabs) {
      tab.ariaSelected = String(name === this.current);
      tab.tabIndex = name === reachable ? 0 : -1;
      panel.hidden = name !== this.current;
    }
  }
}
