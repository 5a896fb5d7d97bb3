// The command that asks which tuple to explain. The results panel shows the answer.
import * as vscode from "vscode";
import { isProgram, WHY } from "./client";
import type { ResultsPanel } from "./panel";

const ATOM = /[\p{L}_][\p{L}\p{N}_]*\((?:"(?:[^"\\]|\\.)*"|[^()"])*\)/u;

export async function askWhy(panel: ResultsPanel): Promise<void> {
  const active = vscode.window.activeTextEditor;
  const editor = isProgram(active?.document) ? active : undefined;
  const program = editor?.document.uri ?? panel.program;
  if (program === undefined) {
    void vscode.window.showInformationMessage("Open a datalog° program (a .dlo file) to ask why.");
    return;
  }
  const atom = await vscode.window.showInputBox({
    title: "Why does this tuple have its value?",
    placeHolder: 'A relation and its keys, such as Dist("New York")',
    value: editor && (await atomAtCursor(editor)),
  });
  if (atom?.trim()) panel.why(program, atom);
}

/** The selection, else the tuple that the server sees there, else an atom for the user to fill in. */
async function atomAtCursor({ document, selection }: vscode.TextEditor): Promise<string> {
  if (!selection.isEmpty && selection.isSingleLine) return document.getText(selection);
  const provider = "vscode.executeCodeActionProvider";
  const actions = await vscode.commands.executeCommand<vscode.CodeAction[]>(provider, document.uri, selection);
  const why = actions.find((it) => it.command?.command === WHY)?.command;
  const range = document.getWordRangeAtPosition(selection.active, ATOM);
  return (why?.arguments?.[0] as { atom: string } | undefined)?.atom ?? (range ? document.getText(range) : "");
}
