// Completion. The analysis filters and orders the items, so it is asked again at each letter.

import {
  acceptCompletion,
  autocompletion,
  type Completion as Option,
  type CompletionContext,
  type CompletionResult,
  snippet,
} from "@codemirror/autocomplete";
import { Prec } from "@codemirror/state";
import { keymap } from "@codemirror/view";

import type { Completion } from "../analysis/types";
import { proseAt } from "./highlighting";
import { hostOf } from "./host";
import { markdown } from "./markdown";
import { toTemplate } from "./snippet";

const TRIGGERS = ["(", '"', "/"];
const NAME_AT_END = /(?<!\p{XID_Continue})[\p{XID_Start}_]\p{XID_Continue}*$/u;

export const completion = [
  autocompletion({
    override: [complete],
    activateOnTypingDelay: 40,
    activateOnCompletion: (option) => option.type === "folder",
  }),
  // This comes before the Tab that goes to a snippet's next stop.
  Prec.highest(keymap.of([{ key: "Tab", run: acceptCompletion }])),
];

async function complete(context: CompletionContext): Promise<CompletionResult | null> {
  const { state, pos, explicit } = context;
  const before = state.sliceDoc(state.doc.lineAt(pos).from, pos).slice(-200);
  const trigger = explicit ? undefined : TRIGGERS.find((it) => before.endsWith(it));
  if (!explicit && !trigger && !NAME_AT_END.test(before) && proseAt(state, pos) !== "string") return null;

  context.addEventListener("abort", () => undefined, { onDocChange: true });
  const found = await hostOf(state).analysis.complete(pos, trigger);
  if (!found) return null;
  const typed = state.sliceDoc(found.from, pos).toLowerCase();
  return {
    from: found.from,
    to: found.to,
    options: found.items.map(toOption),
    filter: false,
    getMatch: ({ label }) => (typed && label.toLowerCase().startsWith(typed) ? [0, typed.length] : []),
  };
}

function toOption({ label, kind, detail, documentation, text, snippet: withStops }: Completion): Option {
  return {
    label,
    type: kind,
    detail: detail ?? undefined,
    info: documentation ? () => markdown(documentation) : undefined,
    apply: withStops ? snippet(toTemplate(withStops)) : text,
  };
}
