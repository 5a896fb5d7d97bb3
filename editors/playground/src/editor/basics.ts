// What any code editor does, with the language's brackets and comments.

import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { highlightSelectionMatches, search, searchKeymap } from "@codemirror/search";
import { EditorState } from "@codemirror/state";
import {
  drawSelection,
  EditorView,
  highlightActiveLine,
  highlightActiveLineGutter,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  tooltips,
} from "@codemirror/view";

import { proseAt } from "./highlighting";

/** In pixels. The style sheet's widths leave room for it. */
const SCREEN_MARGIN = 6;

const CLOSED_BRACKETS = { code: ["(", "[", "{", '"'], string: ['"'], comment: [] };

export const basics = [
  lineNumbers(),
  highlightActiveLine(),
  highlightActiveLineGutter(),
  highlightSpecialChars(),
  highlightSelectionMatches(),
  drawSelection(),
  history(),
  bracketMatching(),
  closeBrackets(),
  search({ top: true }),
  tooltips({ tooltipSpace: visibleSpace }),
  EditorView.lineWrapping,
  EditorView.cursorScrollMargin.of({ x: 5, y: 24 }),
  EditorView.domEventHandlers({ beforeinput: insertLines }),
  EditorState.allowMultipleSelections.of(true),
  EditorView.clickAddsSelectionRange.of((event) => event.altKey),
  EditorView.contentAttributes.of({
    "aria-label": "Program",
    "aria-description": "F8 goes to the next problem. Control or Command and a full stop lists the actions at the cursor.",
  }),
  EditorState.languageData.of((state, offset) => [
    {
      commentTokens: { line: "//", block: { open: "/*", close: "*/" } },
      closeBrackets: { brackets: CLOSED_BRACKETS[proseAt(state, offset) ?? "code"], before: ".,;:|=)]}" },
    },
  ]),
  // Tab is left to the browser, so that it leaves the editor.
  keymap.of([...closeBracketsKeymap, ...searchKeymap, ...historyKeymap, ...defaultKeymap]),
];

/** An on-screen keyboard may paste by typing. Chromium would take minutes to type some thousand lines itself. */
function insertLines({ inputType, data, cancelable }: InputEvent, view: EditorView): boolean {
  if (inputType !== "insertText" || !cancelable || !data?.trim().includes("\n")) return false;
  view.dispatch(view.state.replaceSelection(data), { scrollIntoView: true, userEvent: "input.paste" });
  return true;
}

/** A phone's keyboard covers part of the window. */
function visibleSpace() {
  const { clientWidth, clientHeight } = document.documentElement;
  const { offsetLeft = 0, offsetTop = 0, width = clientWidth, height = clientHeight } = window.visualViewport ?? {};
  return {
    left: offsetLeft + SCREEN_MARGIN,
    right: offsetLeft + width - SCREEN_MARGIN,
    top: offsetTop + SCREEN_MARGIN,
    bottom: offsetTop + height - SCREEN_MARGIN,
  };
}
