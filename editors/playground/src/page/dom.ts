export { button, type Child, element, enable, replace } from "../../../vscode/webview/dom";

/** An element of index.html. */
export function find(id: string): HTMLElement {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

export function onClick(id: string, act: () => unknown): void {
  const control = find(id);
  control.addEventListener("click", () => {
    if (control.ariaDisabled !== "true") act();
  });
}
