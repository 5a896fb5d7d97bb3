// What hints and lenses share: each stays in place through edits, and shows whether it is still true.

import { StateEffect, StateField, type Transaction } from "@codemirror/state";
import { WidgetType } from "@codemirror/view";

import type { Findings } from "../analysis/types";
import { findingsIn } from "./host";
import { problems } from "./problems";

/**
 * A `stale` result is of an earlier text. A `vacant` one is gone because of an error, as is usual in the midst of typing.
 * It keeps its room, so that the lines do not jump when it goes and again when it returns.
 */
type Status = "current" | "stale" | "vacant";

export type Shown<T> = T & { status: Status };

/** Outdates the results as an edit does. */
export const dataChanged = StateEffect.define();

export function resultField<T extends { at: number }>(
  pick: (findings: Findings) => T[] | undefined,
): StateField<readonly Shown<T>[]> {
  return StateField.define<readonly Shown<T>[]>({
    create: () => [],
    update(old, transaction) {
      const fresh = pick(findingsIn(transaction));
      if (fresh) return [...fresh.map((it) => ({ ...it, status: "current" as const })), ...vacated(old, fresh, transaction)];
      const isOutdated = transaction.docChanged || transaction.effects.some((effect) => effect.is(dataChanged));
      return isOutdated ? old.flatMap((it) => outdated(it, transaction)) : old;
    },
  });
}

function outdated<T extends { at: number }>(result: Shown<T>, { startState, changes, newDoc }: Transaction): Shown<T>[] {
  const line = startState.doc.lineAt(result.at);
  if (changes.touchesRange(line.from + 1, line.to - 1) === "cover") return [];
  // It moves along with what is typed at its place, but a line break after a statement leaves it behind.
  const isAtStart = !startState.sliceDoc(line.from, result.at).trim();
  const limit = isAtStart ? newDoc.length : newDoc.lineAt(changes.mapPos(result.at, -1)).to;
  const at = Math.min(changes.mapPos(result.at, 1), limit);
  return [{ ...result, at, status: result.status === "vacant" ? "vacant" : "stale" }];
}

function vacated<T extends { at: number }>(old: readonly Shown<T>[], fresh: T[], { state }: Transaction): Shown<T>[] {
  if (!state.field(problems).some((it) => it.severity === "error")) return [];
  const lineOf = ({ at }: T) => state.doc.lineAt(at).number;
  const taken = new Set(fresh.map(lineOf));
  const gone = old.filter((it) => !taken.has(lineOf(it)));
  return gone.slice(0, Math.max(0, old.length - fresh.length)).map((it) => ({ ...it, status: "vacant" }));
}

export class ResultWidget extends WidgetType {
  constructor(
    readonly kind: "hint" | "lens",
    readonly text: string,
    readonly status: Status,
  ) {
    super();
  }

  override eq(other: ResultWidget): boolean {
    return other.kind === this.kind && other.text === this.text && other.status === this.status;
  }

  override toDOM(): HTMLElement {
    const dom = document.createElement(this.kind === "lens" ? "div" : "span");
    dom.className = `cm-${this.kind}`;
    this.updateDOM(dom);
    return dom;
  }

  /** The element is kept, so that it can fade. */
  override updateDOM(dom: HTMLElement): boolean {
    if (!dom.classList.contains(`cm-${this.kind}`)) return false;
    dom.textContent = this.text;
    dom.dataset.status = this.status;
    dom.ariaHidden = String(this.status !== "current");
    return true;
  }

  override ignoreEvent(): boolean {
    return false;
  }
}
