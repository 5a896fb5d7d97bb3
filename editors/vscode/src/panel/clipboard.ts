// Rows as tab-separated text that a spreadsheet takes for plain data.

import type { Page, Row } from "./messages";

const CHUNK = 20_000;
/** What a spreadsheet holds below a header. */
const MAX_ROWS = 1_048_575;
const MAX_CHARACTERS = 100_000_000;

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

/** Gathers the pages of a table, as far as a spreadsheet could hold them. */
export async function tableText(
  fetch: (offset: number, limit: number) => Promise<Page>,
  withValue: boolean,
): Promise<{ text: string; copied: number; count: number }> {
  let [text, copied] = ["", 0];
  let page: Page;
  do {
    page = await fetch(copied, Math.min(CHUNK, MAX_ROWS - copied));
    text += page.rows.map((row) => rowLine(row, withValue)).join("");
    copied += page.rows.length;
  } while (copied < Math.min(page.count, MAX_ROWS) && text.length < MAX_CHARACTERS);
  return { text: headerLine(page.columns, withValue) + text, copied, count: page.count };
}

function headerLine(columns: string[], withValue: boolean): string {
  return line(withValue ? [...columns, "value"] : columns);
}

function rowLine({ key, value }: Row, withValue: boolean): string {
  return line(withValue ? [...key, value] : key);
}

function line(cells: string[]): string {
  return `${cells.map(cell).join("\t")}\n`;
}
