// The results panel, as far as VS Code is concerned.

import { posix } from "node:path";
import * as vscode from "vscode";

import { isProgram, LANGUAGE } from "../client";
import { showError } from "../notifications";
import { FORMATS, type Host, type Send } from "./host";
import { html } from "./html";
import type { FromWebview, Location, Subject, ToWebview } from "./messages";
import { Session } from "./session";

const VIEW_TYPE = "datalogo.results";
/** How often a visible panel asks whether its results are still current. */
const CHECK_EVERY_MS = 500;

export class ResultsPanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private session: Session | undefined;
  private isReady = false;
  /** A question that came before the page had loaded. */
  private firstWhy: string | undefined;
  private isPinned = false;
  /** A hidden panel evaluates nothing, and catches up when it is shown. */
  private isBehind = false;
  /** Where a link of the panel put the cursor. Following it there would replace what the user is reading. */
  private revealed: vscode.Location | undefined;
  private isRevealing = false;
  private readonly dist: vscode.Uri;
  private readonly listeners: vscode.Disposable;

  constructor(
    extensionUri: vscode.Uri,
    private readonly send: Send,
  ) {
    this.dist = vscode.Uri.joinPath(extensionUri, "dist");
    const follow = () => {
      this.follow();
    };
    this.listeners = vscode.Disposable.from(
      vscode.window.onDidChangeActiveTextEditor(follow),
      vscode.window.onDidChangeVisibleTextEditors(follow),
      vscode.window.onDidChangeTextEditorSelection(follow),
      // A buffer that becomes a program is opened anew.
      vscode.workspace.onDidOpenTextDocument(follow),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (contentChanges.length > 0 && this.shows(document.uri)) this.refresh();
      }),
      vscode.workspace.onDidChangeConfiguration((change) => {
        if (change.affectsConfiguration(LANGUAGE)) this.refresh();
      }),
      vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, {
        deserializeWebviewPanel: (panel) => {
          if (this.panel) panel.dispose();
          else this.adopt(panel);
          this.follow();
          return Promise.resolve();
        },
      }),
    );
  }

  /** The program whose results are shown. */
  get program(): vscode.Uri | undefined {
    return this.session && vscode.Uri.parse(this.session.uri);
  }

  /** Evaluates a document, and shows the results or the error beside the editor. */
  async evaluate(document: vscode.Uri, subject?: Subject): Promise<void> {
    const panel = this.panel ?? this.open();
    if (!panel.visible) panel.reveal(undefined, true);
    const session = this.turnTo(document);
    this.isBehind = false;
    await session.evaluate(subject);
  }

  /** The panel takes the focus, so that the keys work in the tree. */
  why(document: vscode.Uri, atom: string): void {
    if (!this.shows(document) || this.isBehind || !this.session?.hasOrAwaitsResults) void this.evaluate(document);
    this.panel?.reveal();
    if (this.isReady) this.post({ type: "why", atom });
    else this.firstWhy = atom;
  }

  togglePin(): void {
    if (!this.panel) return;
    this.isPinned = !this.isPinned;
    this.post({ type: "pinned", isPinned: this.isPinned });
    if (this.isPinned) this.session?.moveCursor(undefined);
    else this.follow();
  }

  refresh(): void {
    this.isBehind = !this.panel?.visible;
    if (this.isBehind) this.session?.suspend();
    else this.session?.refresh();
  }

  post(message: ToWebview): void {
    if (this.isReady) void this.panel?.webview.postMessage(message);
  }

  dispose(): void {
    this.listeners.dispose();
    this.session?.dispose();
  }

  private open(): vscode.WebviewPanel {
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    return this.adopt(vscode.window.createWebviewPanel(VIEW_TYPE, "Results", place, { retainContextWhenHidden: true }));
  }

  private adopt(panel: vscode.WebviewPanel): vscode.WebviewPanel {
    const timer = setInterval(() => {
      if (panel.visible) void this.session?.checkFreshness();
    }, CHECK_EVERY_MS);
    const listeners = vscode.Disposable.from(
      panel.webview.onDidReceiveMessage((message: FromWebview) => {
        this.receive(message).catch(showError);
      }),
      panel.onDidChangeViewState(() => {
        if (panel.visible && this.isBehind) this.refresh();
        this.follow();
      }),
    );
    panel.onDidDispose(() => {
      clearInterval(timer);
      listeners.dispose();
      this.session?.dispose();
      this.panel = this.session = this.firstWhy = undefined;
      this.isReady = this.isPinned = false;
    });
    const address = (file: string) => panel.webview.asWebviewUri(vscode.Uri.joinPath(this.dist, file)).toString();
    panel.webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [this.dist] };
    panel.webview.html = html(address("webview.js"), address("webview.css"));
    return (this.panel = panel);
  }

  private shows(document: vscode.Uri): boolean {
    return this.session?.uri === document.toString();
  }

  /** Turns to the program and the statement that the user is at. A data file leaves the panel as it is. */
  private follow(): void {
    const { activeTextEditor, visibleTextEditors } = vscode.window;
    // A panel that comes back with its window may have the focus itself.
    const editor = activeTextEditor ?? visibleTextEditors.find((it) => !this.session && isProgram(it.document));
    if (!this.panel?.visible || this.isPinned || this.isRevealing || !editor || !isProgram(editor.document)) return;
    const { uri } = editor.document;
    if (this.revealed?.uri.toString() === uri.toString() && this.revealed.range.isEqual(editor.selection)) return;
    this.revealed = undefined;
    const isAnother = !this.shows(uri);
    this.turnTo(uri);
    if (isAnother) this.refresh();
  }

  private turnTo(document: vscode.Uri): Session {
    if (!this.session || !this.shows(document)) {
      const name = posix.basename(document.path);
      if (this.panel) this.panel.title = `Results: ${name}`;
      this.session?.dispose();
      this.session = new Session(this.host(document), document.toString(), name);
    }
    if (!this.isPinned) this.session.moveCursor(editorOf(document)?.selection.active);
    return this.session;
  }

  private host(document: vscode.Uri): Host {
    return {
      send: async (...request) => {
        await keepOpen(document);
        return this.send(...request);
      },
      post: (message) => {
        this.post(message);
      },
      evaluatesAsYouType: () => vscode.workspace.getConfiguration(LANGUAGE).get("evaluateAsYouType") !== false,
      copy: (text) => vscode.env.clipboard.writeText(text),
      chooseFile: (name) => chooseFile(document, name),
      showError,
    };
  }

  private async receive(message: FromWebview): Promise<void> {
    switch (message.type) {
      case "ready":
        this.isReady = true;
        this.post({ type: "pinned", isPinned: this.isPinned });
        this.session?.replay();
        if (this.firstWhy !== undefined) this.post({ type: "why", atom: this.firstWhy });
        this.firstWhy = undefined;
        break;
      case "evaluate":
        await this.session?.evaluate();
        break;
      case "cancel":
        this.session?.cancel();
        break;
      case "pin":
        this.togglePin();
        break;
      case "reveal":
        await this.reveal(message.location);
        break;
      case "request":
        await this.session?.requests.answer(message.ticket, message.request);
        break;
      case "abandon":
        this.session?.requests.abandon(message.ticket);
        break;
    }
  }

  private async reveal({ uri, range: { start, end } }: Location): Promise<void> {
    const document = await vscode.workspace.openTextDocument(vscode.Uri.parse(uri));
    const selection = document.validateRange(new vscode.Range(start.line, start.character, end.line, end.character));
    // Never in the panel's own group, where it would hide the panel.
    const other = this.panel?.viewColumn === vscode.ViewColumn.One ? vscode.ViewColumn.Two : vscode.ViewColumn.One;
    const viewColumn = editorOf(document.uri)?.viewColumn ?? other;
    this.revealed = new vscode.Location(document.uri, selection);
    this.isRevealing = true;
    try {
      await vscode.window.showTextDocument(document, { viewColumn, selection });
    } finally {
      this.isRevealing = false;
    }
  }
}

function editorOf(uri: vscode.Uri): vscode.TextEditor | undefined {
  const { activeTextEditor, visibleTextEditors } = vscode.window;
  return [activeTextEditor, ...visibleTextEditors].find((it) => it?.document.uri.toString() === uri.toString());
}

/** The server knows only open documents, and the panel may outlast its program's tab. */
async function keepOpen(uri: vscode.Uri): Promise<void> {
  if (vscode.workspace.textDocuments.some((it) => it.uri.toString() === uri.toString())) return;
  if (uri.scheme === "untitled") throw new Error("This buffer has been closed.");
  await vscode.workspace.openTextDocument(uri);
}

async function chooseFile(program: vscode.Uri, name: string): Promise<string | undefined> {
  const folder = program.scheme === "file" ? vscode.Uri.joinPath(program, "..") : vscode.workspace.workspaceFolders?.[0]?.uri;
  const defaultUri = folder && vscode.Uri.joinPath(folder, `${name}.csv`);
  return (await vscode.window.showSaveDialog({ title: `Save ${name}`, defaultUri, filters: FORMATS }))?.toString();
}
