/** Moves the focus among a list's buttons, if the key is one that does. */
export function followArrows(list: HTMLElement, event: KeyboardEvent): void {
  const buttons = [...list.querySelectorAll("button")];
  const at = buttons.findIndex((it) => it === document.activeElement);
  const next = { ArrowDown: at + 1, ArrowUp: Math.max(at, 0) - 1, Home: 0, End: -1 }[event.key];
  if (next === undefined) return;
  event.preventDefault();
  buttons.at(next % buttons.length)?.focus();
}
