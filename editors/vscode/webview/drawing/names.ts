// The names of keys, for the parts of the page that show keys as text. They are fetched when first wanted.

import type { Ask, Named } from "./protocol";

export class Names {
  private question: object | undefined;
  /** Those of an earlier evaluation stand until the new ones come, so that nothing flickers. */
  private names = new Map<string, string | null>();
  private columns = new Map<string, number[]>();
  private readonly asked = new Set<string>();
  private waiting: string[] = [];

  constructor(
    private readonly ask: Ask,
    private readonly onChange: () => void,
  ) {}

  /** The argument of `datalogo.names`, without the keys. */
  setQuestion(question: object | undefined): void {
    if (JSON.stringify(question) === JSON.stringify(this.question)) return;
    this.question = question;
    this.asked.clear();
    if (this.names.size > 0) queueMicrotask(this.onChange);
  }

  forget(): void {
    this.names = new Map();
    this.columns = new Map();
    this.asked.clear();
  }

  of(key: string, relation: string, column: number): string | undefined {
    if (this.question && !this.asked.has(key)) {
      this.asked.add(key);
      if (this.waiting.push(key) === 1) queueMicrotask(() => void this.fetch());
    }
    return this.columns.get(relation)?.includes(column) ? (this.names.get(key) ?? undefined) : undefined;
  }

  private async fetch(): Promise<void> {
    const [keys, { question }] = [this.waiting, this];
    this.waiting = [];
    // A failure means that the evaluation is gone, and the next one asks again.
    const named = (await this.ask("datalogo.names", { ...question, keys }).catch(() => null)) as Named | null;
    if (!named || question !== this.question) return;
    const columns = Object.entries(named.columns);
    const isNew =
      JSON.stringify(columns) !== JSON.stringify([...this.columns]) ||
      keys.some((key, index) => (this.names.get(key) ?? null) !== named.names[index]);
    this.columns = new Map(columns);
    keys.forEach((key, index) => this.names.set(key, named.names[index] ?? null));
    if (isNew) this.onChange();
  }
}
