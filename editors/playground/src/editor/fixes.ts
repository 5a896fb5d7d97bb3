// Quick fixes, each bound to the text that it was made for.

import { isolateHistory } from "@codemirror/commands";
import { EditorView } from "@codemirror/view";

import type { Fix, Range } from "../analysis/types";
import { ask } from "./host";

export async function fixesAt(view: EditorView, { from, to }: Range): Promise<(Fix & { run: () => void })[]> {
  const { doc } = view.state;
  const fixes = (await ask(view, (analysis) => analysis.fixes({ from, to }))) ?? [];
  return fixes.map((fix) => ({
    ...fix,
    run() {
      if (view.state.doc !== doc) return;
      view.dispatch({
        changes: fix.edits,
        annotations: isolateHistory.of("full"),
        effects: EditorView.announce.of(`Applied: ${fix.title}`),
      });
      view.focus();
    },
  }));
}
