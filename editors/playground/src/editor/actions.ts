// All that can be done at the cursor. A keyboard or a finger reaches here what a mouse finds in the tooltips.

import { type EditorView, keymap } from "@codemirror/view";

import type { Problem } from "../analysis/types";
import { explain } from "./explanation";
import { fixesAt } from "./fixes";
import { ask, command, hostOf } from "./host";
import { describeCursor } from "./hover";
import { type Entry, showMenu } from "./menu";
import { notify } from "./notice";
import { goToNextProblem } from "./problem-navigation";
import { problems, problemsAt } from "./problems";
import { select } from "./select";

const MAX_RELATED = 5;

export const actions = keymap.of([{ key: "Mod-.", run: command(showActions) }]);

export async function showActions(view: EditorView): Promise<void> {
  const { doc, selection } = view.state;
  const { head } = selection.main;
  const [fixes, atom, meaning, definition] = await Promise.all([
    fixesAt(view, selection.main),
    ask(view, (analysis) => analysis.atomAt(head)),
    ask(view, (analysis) => analysis.hover(head)),
    ask(view, (analysis) => analysis.definition(head)),
  ]);
  if (view.state.doc !== doc || !view.state.selection.eq(selection)) return;

  const others: Entry[] = [];
  const add = (title: string, run: () => void) => others.push({ title, run });
  if (atom) {
    add(`Why \`${atom}\`?`, () => {
      hostOf(view.state).listeners.onWhy(atom);
    });
  }
  if (meaning) add("Describe this", () => void describeCursor(view));
  if (definition) {
    add("Go to the definition", () => {
      select(view, definition);
    });
  }
  const here = problemsAt(view.state, doc.lineAt(head));
  if (view.state.field(problems).length > here.length) add("Go to the next problem", () => goToNextProblem(view));

  const groups = [fixes, aboutProblems(view, here), others];
  if (groups.flat().length > 0) showMenu(view, "Actions", groups);
  else notify(view, "There is nothing to fix here.");
}

function aboutProblems(view: EditorView, here: Problem[]): Entry[] {
  const codes = [...new Set(here.map((it) => it.code))];
  const pages = codes.map((code) => ({ title: `Explain \`${code}\``, run: () => void explain(view, code) }));
  const places = here
    .flatMap((it) => it.related)
    .flatMap(({ range, line, message }) => {
      if (!range || line === view.state.doc.lineAt(view.state.selection.main.head).number) return [];
      const run = () => {
        select(view, range);
      };
      return [{ title: `Go to line ${line}: ${message}`, run }];
    });
  return [...pages, ...places.slice(0, MAX_RELATED)];
}
