// Error notifications, in which the text that they quote stays text.
import * as vscode from "vscode";

import { messageOf } from "./panel/host";

/** A notification makes `[label](command:…)` a link that runs the command, unless the two brackets are apart. */
export function showError(error: unknown, ...buttons: vscode.Command[]): void {
  const text = messageOf(error).replaceAll("](", "] (");
  // eslint-disable-next-line no-restricted-syntax -- The text has no link now.
  void vscode.window.showErrorMessage(text, ...buttons).then((chosen) => {
    if (chosen) void vscode.commands.executeCommand(chosen.command, ...((chosen.arguments ?? []) as unknown[]));
  });
}
