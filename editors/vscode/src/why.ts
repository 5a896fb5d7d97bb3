// How a tuple got its value: a read-only document whose lines lead to their rules and facts.
import * as vscode from "vscode";
import { type Location, LSPErrorCodes, ResponseError } from "vscode-languageclient/node";
import { PROGRAMS, WHY } from "./client";
import { showError } from "./notifications";

type Send = (command: string, argument: unknown, token?: vscode.CancellationToken) => Promise<unknown>;

interface Line {
  text: string;
  location?: Location | null;
}

interface Answer {
  atom: string;
  lines: Line[];
  cut: { depth: boolean; width: boolean };
  notes: string[];
}

const PAGE = vscode.Uri.from({ scheme: "datalogo-why", path: "/Why" });
const DEFAULT_WIDTH = 5;
const ATOM = /[\p{L}_][\p{L}\p{N}_]*\((?:"(?:[^"\\]|\\.)*"|[^()"])*\)/u;

export class WhyView implements vscode.Disposable {
  private lines: Line[] = [];
  private asked: { program: vscode.Uri; atom: string; width: number } | undefined;
  private isStale = false;
  private running: vscode.CancellationTokenSource | undefined;
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  private readonly parts: vscode.Disposable;

  constructor(private readonly send: Send) {
    const selector = { scheme: PAGE.scheme };
    this.parts = vscode.Disposable.from(
      this.changed,
      vscode.workspace.registerTextDocumentContentProvider(PAGE.scheme, {
        onDidChange: this.changed.event,
        provideTextDocumentContent: () => this.lines.map((line) => line.text).join("\n"),
      }),
      vscode.languages.registerDocumentLinkProvider(selector, { provideDocumentLinks: () => this.links() }),
      vscode.commands.registerCommand("datalogo.askWhy", () => this.ask()),
      vscode.commands.registerCommand("datalogo.followWhy", (line: unknown) => this.follow(line)),
      vscode.commands.registerCommand("datalogo.widenWhy", async () => {
        if (this.asked) await this.show(this.asked.program, this.asked.atom, this.asked.width * 4);
      }),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (contentChanges.length > 0) this.markIfSource(document.uri.toString());
      }),
    );
  }

  async show(program: vscode.Uri, atom: string, width = DEFAULT_WIDTH): Promise<void> {
    const answer = await this.request(program, atom, width);
    if (answer === undefined) return;
    const remarks = [...answer.notes];
    if (answer.cut.width) remarks.push("Show More, in the title bar, shows more of what … stands for.");
    if (answer.cut.depth) remarks.push("To go deeper, ask why of a tuple that is not expanded.");
    const heading = `Why ${answer.atom}?  Enter goes to a line's place.`;
    const prose = (texts: string[]) => texts.map((text) => ({ text }));
    this.lines = [...prose([heading, ""]), ...answer.lines, ...prose(["", ...remarks])];
    this.asked = { program, atom, width };
    this.isStale = false;
    this.changed.fire(PAGE);
    // Its language turns off wrapping, which would break the tree.
    await vscode.languages.setTextDocumentLanguage(await vscode.workspace.openTextDocument(PAGE), PAGE.scheme);
    const viewColumn = columnOf(PAGE) ?? vscode.ViewColumn.Beside;
    await vscode.window.showTextDocument(PAGE, { viewColumn, preview: false, selection: new vscode.Range(2, 0, 2, 0) });
    // The last answer's tab may lie behind another, such as the results panel.
    const { tabGroups } = vscode.window;
    await tabGroups.close(tabGroups.all.flatMap((group) => group.tabs).filter((tab) => isPage(tab) && !tab.isActive), true);
  }

  dispose(): void {
    this.running?.cancel();
    this.parts.dispose();
  }

  /** A new question cancels the last. The server's own progress has the button to cancel. */
  private async request(program: vscode.Uri, atom: string, width: number): Promise<Answer | undefined> {
    this.running?.cancel();
    const { token } = (this.running = new vscode.CancellationTokenSource());
    try {
      // The server knows only open documents, and this one may have been closed.
      await vscode.workspace.openTextDocument(program);
      const answer = (await this.send(WHY, { uri: program.toString(), atom, width }, token)) as Answer;
      return token.isCancellationRequested ? undefined : answer;
    } catch (error) {
      const isCancelled = error instanceof ResponseError && error.code === LSPErrorCodes.RequestCancelled;
      if (!isCancelled && !token.isCancellationRequested) showError(error);
      return undefined;
    }
  }

  private async ask(): Promise<void> {
    const editor = vscode.window.activeTextEditor;
    const isProgram = editor !== undefined && vscode.languages.match(PROGRAMS, editor.document) > 0;
    const program = isProgram ? editor.document.uri : this.asked?.program;
    if (program === undefined) {
      void vscode.window.showInformationMessage("Open a datalog° program (a .dlo file) to ask why.");
      return;
    }
    const atom = await vscode.window.showInputBox({
      title: "Why does this tuple have its value?",
      placeHolder: 'A relation and its keys, such as Dist("New York")',
      value: editor && (await atomAtCursor(editor, isProgram)),
    });
    if (atom?.trim()) await this.show(program, atom);
  }

  private links(): vscode.DocumentLink[] {
    return this.lines.flatMap(({ text, location }, line) => {
      if (!location) return [];
      const range = new vscode.Range(line, text.lastIndexOf("  ") + 2, line, text.length);
      const target = vscode.Uri.from({ scheme: "command", path: "datalogo.followWhy", query: `[${String(line)}]` });
      return [Object.assign(new vscode.DocumentLink(range, target), { tooltip: "Go there" })];
    });
  }

  private async follow(line: unknown): Promise<void> {
    const index = typeof line === "number" ? line : vscode.window.activeTextEditor?.selection.active.line;
    const location = index === undefined ? undefined : this.lines[index]?.location;
    if (!location) return;
    const { start, end } = location.range;
    const uri = vscode.Uri.parse(location.uri);
    const selection = new vscode.Range(start.line, start.character, end.line, end.character);
    await vscode.window.showTextDocument(uri, { viewColumn: columnOf(uri) ?? vscode.ViewColumn.One, selection });
  }

  private markIfSource(edited: string): void {
    if (this.isStale || this.asked === undefined) return;
    const isShown = ({ location }: Line) => location && vscode.Uri.parse(location.uri).toString() === edited;
    if (this.asked.program.toString() !== edited && !this.lines.some(isShown)) return;
    this.isStale = true;
    this.lines[0] = { text: "Out of date: the program or its data has changed since." };
    this.changed.fire(PAGE);
  }
}

function isPage({ input }: vscode.Tab): boolean {
  return input instanceof vscode.TabInputText && input.uri.scheme === PAGE.scheme;
}

function columnOf(uri: vscode.Uri): vscode.ViewColumn | undefined {
  return vscode.window.visibleTextEditors.find((it) => it.document.uri.toString() === uri.toString())?.viewColumn;
}

/** The selection, else the tuple that the server sees there, else an atom for the user to fill in. */
async function atomAtCursor({ document, selection }: vscode.TextEditor, isProgram: boolean): Promise<string> {
  if (!selection.isEmpty && selection.isSingleLine) return document.getText(selection);
  if (!isProgram) {
    return document.uri.scheme === PAGE.scheme ? (ATOM.exec(document.lineAt(selection.active).text)?.[0] ?? "") : "";
  }
  const provider = "vscode.executeCodeActionProvider";
  const actions = await vscode.commands.executeCommand<vscode.CodeAction[]>(provider, document.uri, selection);
  const argument = actions.find((it) => it.command?.command === WHY)?.command?.arguments?.[0] as Answer | undefined;
  const range = document.getWordRangeAtPosition(selection.active, ATOM);
  return argument?.atom ?? (range ? document.getText(range) : "");
}
