// The menu of examples and of the user's programs, and what can be done with the open one.

import { linkToExample } from "../links";
import { tidyName } from "../work/program";
import type { Workspace } from "../work/workspace";
import { ask } from "./dialog";
import { element, enable, find, onClick, replace } from "./dom";
import { download } from "./export";
import { tell, warn } from "./notices";

export class Menu {
  private readonly select = find("menu") as HTMLSelectElement;
  /** Drawing again would close the list under the user's hand. */
  private drawn = "";

  constructor(
    private readonly workspace: Workspace,
    focusEditor: () => void,
  ) {
    this.select.addEventListener("change", () => void workspace.choose(this.select.value));
    onClick("new", () => {
      workspace.create({ name: "untitled", text: "", files: new Map() });
      focusEditor();
    });
    onClick("rename", () => this.rename());
    onClick("delete", () => this.remove());
    onClick("download", () => {
      download(`${workspace.current.name.replace(/\.dlo$/, "")}.dlo`, workspace.current.text);
    });
    attachPopover(find("more"), find("more-actions"));
  }

  draw(): void {
    const { current, examples, linked, shelf } = this.workspace;
    const own = new Map(shelf.list().map(({ id, name }) => [id, name]));
    // Another tab may have deleted it.
    if (current.id !== undefined) own.set(current.id, current.name);
    const groups = new Map([["Your programs", [...own]]]);
    if (linked?.fragment !== undefined) groups.set("From a link", [[linked.fragment, linked.name]]);
    for (const { group, name, title } of examples) groups.set(group, [...(groups.get(group) ?? []), [linkToExample(name), title]]);

    const shown = [...groups].filter(([, options]) => options.length > 0);
    if (JSON.stringify(shown) !== this.drawn) {
      const option = ([value, label]: [string, string]) => element("option", { value }, label);
      replace(this.select, ...shown.map(([label, options]) => element("optgroup", { label }, ...options.map(option))));
      this.drawn = JSON.stringify(shown);
    }
    this.select.value = current.id ?? current.fragment ?? "";
    enable(find("delete"), current.id !== undefined);
    document.title = `${this.select.selectedOptions[0]?.label ?? current.name} · datalog° playground`;
  }

  private async rename(): Promise<void> {
    const { current, shelf } = this.workspace;
    const field = element("input", { type: "text", value: current.name, required: "", pattern: ".*\\S.*", autocomplete: "off" });
    const isAgreed = await ask({ title: "Rename the program", content: [element("label", {}, "Name", field)], action: "Rename" });
    const name = tidyName(field.value);
    if (isAgreed && name !== "" && name !== current.name && this.isOpen(current.id)) this.workspace.change({ name: shelf.freeName(name) });
  }

  private async remove(): Promise<void> {
    const { id, name, files } = this.workspace.current;
    const content = [element("p", {}, `“${name}”${files.size > 0 ? " and its files" : ""} will be gone from this browser for good.`)];
    if (!(await ask({ title: "Delete the program?", content, action: "Delete", isGrave: true })) || !this.isOpen(id)) return;
    if (this.workspace.shelf.isBehind(this.workspace.current)) {
      await this.workspace.catchUp();
      warn("tabs", `“${name}” was not deleted, since another tab had changed it. This is that version.`);
    } else {
      await this.workspace.removeCurrent();
      tell(`Deleted “${name}”.`);
    }
  }

  /** The browser's Back may have opened another program behind a dialog. */
  private isOpen(id: string | undefined): boolean {
    return this.workspace.current.id === id;
  }
}

function attachPopover(opener: HTMLElement, popover: HTMLElement): void {
  popover.addEventListener("beforetoggle", () => {
    const { bottom, right } = opener.getBoundingClientRect();
    popover.style.inset = `${bottom + 4}px ${document.documentElement.clientWidth - right}px auto auto`;
  });
  // It closes before its button acts, so that a dialog gives the focus back to the opener.
  const close = () => {
    popover.hidePopover();
    opener.focus();
  };
  popover.addEventListener("click", close, { capture: true });
}
