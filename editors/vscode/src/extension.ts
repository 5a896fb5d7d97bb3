import * as vscode from "vscode";
import { PROGRAMS } from "./client";
import { ResultsPanel } from "./panel";
import { PATH_SETTING, RESTART, Server, SHOW_LOG } from "./server";
import { WhyView } from "./why";

let active: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const server: Server = new Server(context.extensionPath, {
    evaluate: (document) => panel.show(document),
    why: (document, atom) => why.show(document, atom),
  });
  const why = new WhyView((...request) => server.send(...request));
  const panel = new ResultsPanel(context.extensionUri, (...request) => server.send(...request));
  context.subscriptions.push(
    panel,
    why,
    // `datalogo.evaluate` is the server's, and exists only while that runs.
    vscode.commands.registerCommand("datalogo.evaluateProgram", (target: unknown) => evaluate(panel, target)),
    vscode.commands.registerCommand(RESTART.command, () => server.restart()),
    vscode.commands.registerCommand(SHOW_LOG.command, () => {
      server.log.show();
    }),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration(PATH_SETTING)) void server.restart();
    }),
  );
  active = server;
  void server.restart();
}

export async function deactivate(): Promise<void> {
  await active?.dispose();
}

/** The title bar's button names its own editor's document, which need not be the active one. */
async function evaluate(panel: ResultsPanel, target: unknown): Promise<void> {
  const document =
    target instanceof vscode.Uri
      ? await vscode.workspace.openTextDocument(target)
      : vscode.window.activeTextEditor?.document;
  if (document !== undefined && vscode.languages.match(PROGRAMS, document) > 0) {
    await panel.show(document.uri);
  } else {
    void vscode.window.showInformationMessage("Open a datalog° program (a .dlo file) to evaluate it.");
  }
}
