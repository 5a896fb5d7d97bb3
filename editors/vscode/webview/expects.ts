// The `expect`s, with the failed ones first.

import type { Expect } from "./catalog";
import { button, type Child, element } from "./dom";
import { grouped, shortened } from "./words";

const MAX_FOUND_LENGTH = 200;
const VERDICTS = [
  { holds: false, name: "failed", sign: "✗", word: "fail" },
  { holds: null, name: "undecided", sign: "?", word: "no answer" },
  { holds: true, name: "passed", sign: "✓", word: "pass" },
] as const;

/** How many have each verdict. One that is out of date has none. */
export function tally(expects: Expect[]): Child[] {
  return VERDICTS.map(({ holds, name, sign }) => {
    const count = grouped(expects.filter((it) => (it.isOutdated ? null : it.holds) === holds).length);
    return count !== "0" && element("span", { class: name, "aria-label": `, ${count} ${name}` }, ` ${sign}${count}`);
  });
}

export function list(expects: Expect[], reveal: (line: number) => void): HTMLElement {
  if (expects.length === 0) return element("p", { class: "muted" }, "This program has no ", element("code", {}, "expect"), ".");
  const items = VERDICTS.flatMap((verdict) => expects.filter((it) => it.holds === verdict.holds).map((it) => item(it, verdict, reveal)));
  return element("ul", {}, ...items);
}

function item(expect: Expect, { name, sign, word }: (typeof VERDICTS)[number], reveal: (line: number) => void): HTMLElement {
  const found = expect.found.map((value) => shortened(value, MAX_FOUND_LENGTH)).join(" and ");
  return element(
    "li",
    {},
    element("span", { class: expect.isOutdated ? "muted" : name }, `${sign} ${word}`),
    button(expect.text, { class: "link", title: `Go to line ${expect.line}` }, () => {
      reveal(expect.line);
    }),
    found && element("span", { class: "muted" }, `found ${found}`),
    expect.isOutdated && element("span", { class: "undecided" }, "out of date"),
  );
}
