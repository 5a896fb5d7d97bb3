import type { Files } from "../analysis/types";
import { button, element, find, replace } from "./dom";

/** The files of the open program, and the tables that it reads but lacks. */
export class FileList {
  private drawn = "";

  constructor(private readonly remove: (path: string) => void) {}

  draw(files: Files, tables: string[]): void {
    const present = [...files].map(([path, bytes]) => [path, size(bytes.length)] as const).sort();
    const missing = tables.filter((path) => !files.has(path));
    const drawn = JSON.stringify([present, missing]);
    if (drawn === this.drawn) return;
    this.drawn = drawn;
    replace(
      find("file-list"),
      ...present.map(([path, size]) => element("li", {}, name(path), element("small", {}, size), this.remover(path))),
      ...missing.map((path) => element("li", { class: "missing" }, name(path), element("small", {}, "missing"))),
    );
  }

  private remover(path: string): HTMLElement {
    return button("×", { class: "quiet", "aria-label": `Remove ${path}`, title: "Remove" }, () => {
      this.remove(path);
      find("add-files").focus();
    });
  }
}

function name(path: string): HTMLElement {
  return element("bdi", { title: path }, path);
}

function size(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`;
  return bytes < 999_500 ? `${Math.round(bytes / 1000)} kB` : `${(bytes / 1_000_000).toFixed(1)} MB`;
}
