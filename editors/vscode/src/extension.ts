import * as vscode from "vscode";
import { isProgram } from "./client";
import { ResultsPanel } from "./panel";
import { PATH_SETTING, RESTART, Server, SHOW_LOG } from "./server";
import { askWhy } from "./why";

let active: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const panel: ResultsPanel = new ResultsPanel(context.extensionUri, (...request) => server.send(...request));
  const server = new Server(context.extensionPath, panel);
  context.subscriptions.push(
    panel,
    // `datalogo.evaluate` is the server's, and exists only while that runs.
    vscode.commands.registerCommand("datalogo.evaluateProgram", (target: unknown) => evaluate(panel, target)),
    vscode.commands.registerCommand("datalogo.pinResults", () => {
      panel.togglePin();
    }),
    vscode.commands.registerCommand("datalogo.askWhy", () => askWhy(panel)),
    ...(["widenWhy", "followWhy"] as const).map((type) =>
      vscode.commands.registerCommand(`datalogo.${type}`, () => {
        panel.post({ type });
      }),
    ),
    vscode.commands.registerCommand(RESTART.command, () => server.restart()),
    vscode.commands.registerCommand(SHOW_LOG.command, () => {
      server.log.show();
    }),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration(PATH_SETTING)) void server.restart();
    }),
    // The server learns of trust only when it starts.
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restart()),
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
  if (isProgram(document)) {
    await panel.evaluate(document.uri);
  } else {
    void vscode.window.showInformationMessage("Open a datalog° program (a .dlo file) to evaluate it.");
  }
}
