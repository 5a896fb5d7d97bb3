// The results panel, as far as VS Code is concerned.

import { posix } from "node:path";
import * as vscode from "vscode";

import { WHY } from "../client";
import { showError } from "../notifications";
import { html } from "./html";
import type { FromWebview } from "./messages";
import { type Host, Session } from "./session";

type Send = (command: string, argument: unknown, token?: vscode.CancellationToken) => Promise<unknown>;

/** How often a visible panel asks whether its results are still current. */
const CHECK_EVERY_MS = 500;

export class ResultsPanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private session: Session | undefined;
  private isReady = false;

  constructor(
    private readonly extensionUri: vscode.Uri,
    private readonly send: Send,
  ) {}

  /** Evaluates a document, and shows the results or the error beside the editor. */
  async show(document: vscode.Uri): Promise<void> {
    const panel = (this.panel ??= this.open());
    const name = posix.basename(document.path);
    panel.title = `Results: ${name}`;
    if (!panel.visible) panel.reveal(undefined, true);
    const isAnotherProgram = this.session?.uri !== document.toString();
    this.session?.dispose();
    this.session = new Session(this.host(panel.webview), document.toString());
    await this.session.evaluate(name, isAnotherProgram);
  }

  dispose(): void {
    this.panel?.dispose();
  }

  private open(): vscode.WebviewPanel {
    const dist = vscode.Uri.joinPath(this.extensionUri, "dist");
    const panel = vscode.window.createWebviewPanel(
      "datalogo.results",
      "Results",
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, enableForms: false, retainContextWhenHidden: true, localResourceRoots: [dist] },
    );
    const listener = panel.webview.onDidReceiveMessage((message: FromWebview) => {
      this.receive(message).catch(showError);
    });
    const timer = setInterval(() => {
      if (panel.visible) void this.session?.checkFreshness();
    }, CHECK_EVERY_MS);
    panel.onDidDispose(() => {
      clearInterval(timer);
      listener.dispose();
      this.session?.dispose();
      this.panel = this.session = undefined;
      this.isReady = false;
    });
    const address = (file: string) => panel.webview.asWebviewUri(vscode.Uri.joinPath(dist, file)).toString();
    panel.webview.html = html(address("webview.js"), address("webview.css"));
    return panel;
  }

  private host(webview: vscode.Webview): Host {
    return {
      post: (message) => {
        if (this.isReady) void webview.postMessage(message);
      },
      copy: (text) => vscode.env.clipboard.writeText(text),
      send: async (command, argument, signal) => {
        signal.throwIfAborted();
        const source = new vscode.CancellationTokenSource();
        const cancel = () => {
          source.cancel();
        };
        signal.addEventListener("abort", cancel);
        try {
          return await this.send(command, argument, source.token);
        } finally {
          signal.removeEventListener("abort", cancel);
          source.dispose();
        }
      },
    };
  }

  private async receive(message: FromWebview): Promise<void> {
    const { session } = this;
    if (!session) return;
    const uri = vscode.Uri.parse(session.uri);
    switch (message.type) {
      case "ready":
        this.isReady = true;
        session.replay();
        break;
      case "evaluate":
        // The server knows only open documents, and this one may have been closed.
        await vscode.workspace.openTextDocument(uri);
        await this.show(uri);
        break;
      case "cancel":
        session.cancel();
        break;
      case "reveal":
        await reveal(uri, message.line - 1);
        break;
      case "why":
        await vscode.commands.executeCommand(WHY, { uri: session.uri, atom: message.atom });
        break;
      case "page":
        await session.page(message);
        break;
      case "count":
        await session.countSteps(message.relation);
        break;
      case "copy":
        await session.copy(message.selection, message.withValue);
        break;
    }
  }
}

async function reveal(uri: vscode.Uri, line: number): Promise<void> {
  const editor = vscode.window.visibleTextEditors.find((it) => it.document.uri.toString() === uri.toString());
  const viewColumn = editor?.viewColumn ?? vscode.ViewColumn.One;
  await vscode.window.showTextDocument(uri, { viewColumn, selection: new vscode.Range(line, 0, line, 0) });
}
