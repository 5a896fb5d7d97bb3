// Squiggles in the text and signs in the gutter.

import { type EditorState, RangeSet } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, gutter, GutterMarker, WidgetType } from "@codemirror/view";

import { element } from "../../../vscode/webview/dom";
import type { Problem } from "../analysis/types";
import { severitySign } from "./problem-card";
import { goToProblem } from "./problem-navigation";
import { problems, problemsAt } from "./problems";

/** For a problem with no text to underline, such as a missing full stop. */
class Point extends WidgetType {
  constructor(readonly severity: Problem["severity"]) {
    super();
  }

  override eq(other: Point): boolean {
    return other.severity === this.severity;
  }

  override toDOM(): HTMLElement {
    return element("span", { class: `cm-problem-point cm-${this.severity}` });
  }
}

class Sign extends GutterMarker {
  constructor(readonly severity: Problem["severity"]) {
    super();
  }

  override eq(other: Sign): boolean {
    return other.severity === this.severity;
  }

  override toDOM(): HTMLElement {
    return severitySign(this.severity);
  }
}

export const problemMarks = [
  problems,
  // An outer decoration is not cut at each token, so its wave is unbroken.
  EditorView.outerDecorations.compute([problems], squiggles),
  gutter({
    class: "cm-problem-gutter",
    lineMarker(view, line) {
      const problem = gravestFrom(view.state, line.from);
      return problem ? new Sign(problem.severity) : null;
    },
    lineMarkerChange: ({ state, startState }) => state.field(problems) !== startState.field(problems),
    domEventHandlers: {
      click(view, line) {
        const problem = gravestFrom(view.state, line.from);
        if (problem) goToProblem(view, problem);
        return problem !== undefined;
      },
    },
  }),
];

function squiggles(state: EditorState): DecorationSet {
  const marks = state.field(problems).map(({ from, to, severity }) => {
    if (!state.sliceDoc(from, to).trim()) return Decoration.widget({ widget: new Point(severity) }).range(from);
    return Decoration.mark({ class: `cm-squiggle cm-${severity}` }).range(from, to);
  });
  return RangeSet.of(marks, true);
}

/** Of the problems that start on an offset's line. */
function gravestFrom(state: EditorState, offset: number): Problem | undefined {
  const line = state.doc.lineAt(offset);
  return problemsAt(state, line).find((it) => it.from >= line.from);
}
