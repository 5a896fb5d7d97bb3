// Answers what the page asks about one program.

import { tableText } from "./clipboard";
import { codeOf, describe, type Host } from "./host";
import { type Page, READ_ONLY_COMMANDS, type Request } from "./messages";

export class Requests {
  private readonly pending = new Map<number, AbortController>();

  constructor(
    private readonly host: Host,
    private readonly uri: string,
  ) {}

  async answer(ticket: number, request: Request): Promise<void> {
    const work = new AbortController();
    this.pending.set(ticket, work);
    try {
      this.host.post({ type: "answer", ticket, result: await this.perform(request, work.signal) });
    } catch (error) {
      this.host.post({ type: "refusal", ticket, code: codeOf(error), message: describe(error) });
    } finally {
      this.pending.delete(ticket);
    }
  }

  abandon(ticket: number): void {
    this.pending.get(ticket)?.abort();
  }

  dispose(): void {
    for (const work of this.pending.values()) work.abort();
  }

  private perform(request: Request, signal: AbortSignal): Promise<unknown> {
    if (request.kind === "copy") return this.copy(request, signal);
    if (request.kind === "save") return this.save(request);
    if (!READ_ONLY_COMMANDS.includes(request.command)) throw new Error(`The page may not run ${request.command}.`);
    return this.send(request.command, request.argument, signal);
  }

  private async copy({ id, selection, withValue }: Request & { kind: "copy" }, signal: AbortSignal): Promise<string> {
    const fetch = (offset: number, limit: number) =>
      this.send("datalogo.rows", { ...selection, id, offset, limit }, signal) as Promise<Page>;
    const { text, copied, count } = await tableText(fetch, withValue);
    await this.host.copy(text);
    return copied < count ? `Copied only the first ${rows(copied)}; Save writes all.` : `Copied ${rows(copied)}.`;
  }

  /** Turning to another table or program does not stop it. */
  private async save({ id, selection, name }: Request & { kind: "save" }): Promise<string> {
    const to = await this.host.chooseFile(name);
    if (to === undefined) return "";
    const file = decodeURIComponent(to.slice(to.lastIndexOf("/") + 1));
    try {
      const saving = this.send("datalogo.save", { ...selection, id, to }, new AbortController().signal);
      const { count, notes } = (await saving) as { count: number; notes: string[] };
      return [`Saved ${rows(count)} to ${file}.`, ...notes.map((note) => `Note: ${note}.`)].join(" ");
    } catch (error) {
      this.host.showError(`${file} was not saved. ${describe(error)}`);
      return "Not saved.";
    }
  }

  private send(command: string, argument: object, signal: AbortSignal): Promise<unknown> {
    return this.host.send(command, { ...argument, uri: this.uri }, signal);
  }
}

function rows(count: number): string {
  return `${count.toLocaleString("en")} ${count === 1 ? "row" : "rows"}`;
}
