// Files come by a drop anywhere, or from the button.

import type { Arrival } from "../work/intake";
import { find, onClick } from "./dom";

/** A drag says that it goes on at least this often. It does not always say that it has ended. */
const DRAG_MS = 600;

let fading: number | undefined;

export function acceptPicks(take: (files: File[]) => void): void {
  const picker = find("file-picker") as HTMLInputElement;
  onClick("add-files", picker.click.bind(picker));
  picker.addEventListener("change", () => {
    take([...(picker.files ?? [])]);
    // Or else picking the same file again would be no change.
    picker.value = "";
  });
}

/** It hears a drop before the editor does, which would paste the file. */
export function acceptDrops(view: Window, take: (arrivals: Arrival[]) => void): void {
  const target = find("drop-target");
  const intercept = (event: DragEvent) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    clearTimeout(fading);
    target.hidden = event.type === "drop";
    if (event.type === "drop") take([...event.dataTransfer.items].flatMap(arrivalOf));
    else fading = window.setTimeout(() => (target.hidden = true), DRAG_MS);
  };
  for (const type of ["dragenter", "dragover", "drop"] as const) view.addEventListener(type, intercept, { capture: true });
}

function arrivalOf(item: DataTransferItem): Arrival | [] {
  const entry = item.webkitGetAsEntry();
  return entry?.isDirectory ? (entry as FileSystemDirectoryEntry) : (item.getAsFile() ?? []);
}
