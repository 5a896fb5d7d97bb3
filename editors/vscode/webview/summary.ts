// What stands above the tables: the notes and the `expect`s.

import type { Run } from "../src/panel/messages";
import { button, type Child, element, prose } from "./dom";
import { grouped, sentence, shortened } from "./words";

type Expect = Run["expects"][number];

const OPEN_UP_TO = 3;
const MAX_FOUND_LENGTH = 200;

export function summary(run: Run, reveal: (line: number) => void): Child[] {
  const notes = run.notes.map((note) => element("p", { class: "note" }, ...prose(sentence(note))));
  return [...notes, run.expects.length > 0 && expects(run.expects, reveal)];
}

function expects(all: Expect[], reveal: (line: number) => void): HTMLElement {
  const groups = [false, null, true].map((holds) => all.filter((it) => it.holds === holds));
  const tally = groups.flatMap((group) => {
    const name = group[0] && verdict(group[0]);
    return name ? [" ", element("span", { class: name }, `${grouped(group.length)} ${name}`)] : [];
  });
  const details = element("details", { id: "expects" }, element("summary", {}, element("h2", {}, "Expects"), ...tally));
  details.append(element("ul", {}, ...groups.flat().map((it) => item(it, reveal))));
  details.open = all.length <= OPEN_UP_TO || all.some((it) => it.holds !== true);
  return details;
}

function verdict({ holds }: Expect): "passed" | "failed" | "undecided" {
  if (holds === null) return "undecided";
  return holds ? "passed" : "failed";
}

function item(expect: Expect, reveal: (line: number) => void): HTMLElement {
  const name = verdict(expect);
  const found = expect.found.map((value) => shortened(value, MAX_FOUND_LENGTH)).join(" and ");
  return element(
    "li",
    {},
    element("span", { class: name }, { passed: "✓ pass", failed: "✗ fail", undecided: "? no answer" }[name]),
    button(expect.text, { class: "link", title: `Go to line ${expect.line}` }, () => {
      reveal(expect.line);
    }),
    found && element("span", { class: "muted" }, `found ${found}`),
  );
}
