// The program's editor: all that the page knows of CodeMirror.

import { isolateHistory } from "@codemirror/commands";
import { EditorState, type Extension, type Text } from "@codemirror/state";
import { EditorView, keymap, type ViewUpdate } from "@codemirror/view";

import type { Analysis } from "../analysis/types";
import { actions, showActions } from "./actions";
import { basics } from "./basics";
import { completion } from "./completion";
import { definition } from "./definition";
import { format, formatting } from "./formatting";
import { highlighting } from "./highlighting";
import { hints } from "./hints";
import { found, host, hostOf, type Listeners, type Position } from "./host";
import { hover } from "./hover";
import { indentation } from "./indentation";
import { lenses } from "./lenses";
import { popups } from "./popup";
import { problemList, showProblemList } from "./problem-list";
import { problemMarks } from "./problem-marks";
import { problemNavigation } from "./problem-navigation";
import { dataChanged } from "./results";
import { select } from "./select";
import { signatureHelp } from "./signature";
import { why } from "./why";

export type { Listeners, Position };

export class Editor {
  readonly #view: EditorView;
  readonly #extensions: Extension;

  constructor(parent: Element, analysis: Analysis, listeners: Listeners) {
    this.#extensions = [
      host.of({ analysis, listeners }),
      EditorView.updateListener.of(report),
      keymap.of([{ key: "Mod-Enter", run: evaluate }]),
      // An earlier feature has the first claim on a key, so Escape closes these in this order.
      [completion, signatureHelp, popups, problemList],
      [highlighting, problemMarks, hints, lenses],
      [hover, actions, problemNavigation, definition, formatting, indentation, why],
      basics,
    ];
    this.#view = new EditorView({ parent, extensions: this.#extensions });
    analysis.onFindings((findings) => {
      this.#view.dispatch({ effects: found.of(findings) });
    });
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  /** Starts afresh with another program, so that no undo brings the last one back. */
  open(text: string): void {
    this.#view.setState(EditorState.create({ doc: text, extensions: this.#extensions }));
    this.#view.scrollDOM.scrollTop = 0;
    hostOf(this.#view.state).analysis.setText(this.text);
  }

  /** One step of undo. The cursor goes below the new text, so that its results show and typing goes on after it. */
  insertAtTop(text: string): void {
    this.#view.dispatch({
      changes: { from: 0, insert: text },
      selection: { anchor: text.length },
      effects: EditorView.scrollIntoView(0),
      annotations: isolateHistory.of("full"),
    });
  }

  /** For a change of the program's files, which the editor does not see. */
  dimResults(): void {
    this.#view.dispatch({ effects: dataChanged.of(null) });
  }

  reveal(range: { start: Position; end: Position }): void {
    const { doc } = this.#view.state;
    select(this.#view, { from: offsetAt(doc, range.start), to: offsetAt(doc, range.end) });
  }

  format(): void {
    void format(this.#view);
  }

  showProblems(): void {
    showProblemList(this.#view);
  }

  showFixes(): void {
    void showActions(this.#view);
  }

  focus(): void {
    this.#view.focus();
  }
}

function report({ state, docChanged, selectionSet }: ViewUpdate): void {
  const { analysis, listeners } = hostOf(state);
  if (docChanged) {
    const text = state.doc.toString();
    analysis.setText(text);
    listeners.onChange(text);
  }
  if (docChanged || selectionSet) {
    const { head } = state.selection.main;
    const line = state.doc.lineAt(head);
    listeners.onCursor({ line: line.number - 1, character: head - line.from });
  }
}

function evaluate(view: EditorView): boolean {
  hostOf(view.state).listeners.onEvaluate();
  return true;
}

/** The results may name a place in an older text, which this one lacks. */
function offsetAt(doc: Text, position: Position): number {
  if (position.line >= doc.lines) return doc.length;
  const line = doc.line(position.line + 1);
  return Math.min(line.from + position.character, line.to);
}
