// How a feature reaches the analysis and the page.

import { type EditorState, Facet, StateEffect, type Transaction } from "@codemirror/state";
import type { EditorView } from "@codemirror/view";

import type { Analysis, Findings } from "../analysis/types";

/** Both count from 0, as in LSP. */
export interface Position {
  line: number;
  character: number;
}

export interface Listeners {
  /** Hears each edit, but not `open`. The analysis has the text already. */
  onChange(text: string): void;
  onCursor(position: Position): void;
  onEvaluate(): void;
  onWhy(atom: string): void;
}

interface Host {
  analysis: Analysis;
  listeners: Listeners;
}

export const host = Facet.define<Host, Host | undefined>({ combine: (hosts) => hosts[0] });

export function hostOf(state: EditorState): Host {
  const found = state.facet(host);
  if (!found) throw new Error("The editor has no host.");
  return found;
}

/** Gives nothing if the text has changed meanwhile, so that no offset is used in another text. */
export async function ask<T>(view: EditorView, request: (analysis: Analysis) => Promise<T>): Promise<T | undefined> {
  const { state } = view;
  const answer = await request(hostOf(state).analysis);
  return view.state.doc === state.doc ? answer : undefined;
}

export const found = StateEffect.define<Findings>();

export function findingsIn(transaction: Transaction): Findings {
  return transaction.effects.find((effect) => effect.is(found))?.value ?? {};
}

/** Makes a key's command of work that ends later. */
export function command(work: (view: EditorView) => Promise<void>): (view: EditorView) => boolean {
  return (view) => {
    void work(view);
    return true;
  };
}
