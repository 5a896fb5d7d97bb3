// Rows as tab-separated text that a spreadsheet takes for plain data.

import type { Row } from "./messages";

const NUMBER = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i;
/** Starts a formula, or a quoted cell that could hold one. */
const ACTIVE = /^\s*[=+\-@"'＝＋－＠]/;
/** A spreadsheet would turn `007` or `1E5` into another number. */
const NUMBER_LIKE = /^\s*[\d.,]+(e[+-]?\d+)?\s*$/i;

/** A key or a value, given as it would be typed. Text loses its quotes; its tabs and line breaks stay escaped. */
export function cell(typed: string): string {
  if (NUMBER.test(typed)) return typed;
  const text = typed.startsWith('"') ? typed.slice(1, -1).replace(/\\(["\\])/g, "$1") : typed;
  return ACTIVE.test(text) || NUMBER_LIKE.test(text) ? `'${text}` : text;
}

export function headerLine(columns: string[], withValue: boolean): string {
  return line(withValue ? [...columns, "value"] : columns);
}

export function rowLine({ key, value }: Row, withValue: boolean): string {
  return line(withValue ? [...key, value] : key);
}

function line(cells: string[]): string {
  return `${cells.map(cell).join("\t")}\n`;
}
