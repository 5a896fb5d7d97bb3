// The server's process: starting it, stopping it, and telling the user when it is missing or has died.
import { type ChildProcess, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import { ExecuteCommandRequest, WorkDoneProgress } from "vscode-languageclient/node";
import { findServer } from "./binary";
import { Client, LANGUAGE, PROGRAMS, type Views } from "./client";
import { showError } from "./notifications";
import { messageOf } from "./panel/host";
import type { Send } from "./panel/host";

export const PATH_SETTING = "datalogo.server.path";
export const RESTART = { title: "Restart Server", command: "datalogo.restartServer" };
export const SHOW_LOG = { title: "Show Log", command: "datalogo.showLog" };
const OPEN_SETTINGS = { title: "Open Settings", command: "workbench.action.openSettings", arguments: [PATH_SETTING] };

interface Running {
  readonly child: ChildProcess;
  readonly client: Client;
}

export class Server {
  readonly log = vscode.window.createOutputChannel("datalog°");
  private readonly status = vscode.languages.createLanguageStatusItem("datalogo.server", PROGRAMS);
  private running: Running | undefined;
  /** Starts and stops take turns, since two clients would register the same commands. */
  private turn = Promise.resolve();

  constructor(
    private readonly extensionPath: string,
    private readonly views: Views,
  ) {
    this.status.name = "datalog° server";
  }

  restart(): Promise<void> {
    this.turn = this.turn.then(async () => {
      await this.stop();
      await this.start().catch((error: unknown) => {
        this.fail(messageOf(error), [OPEN_SETTINGS, RESTART]);
      });
    });
    return this.turn;
  }

  /** Runs a command on the server itself, past the client's middleware. Its progress goes only to the caller. */
  readonly send: Send = async (command, argument, signal, onProgress) => {
    await this.turn;
    signal.throwIfAborted();
    if (this.running === undefined) {
      throw new Error('The datalog° server is not running. Start it with the command "datalog°: Restart Server".');
    }
    const { client } = this.running;
    const [source, workDoneToken] = [new vscode.CancellationTokenSource(), randomUUID()];
    const cancel = () => {
      source.cancel();
    };
    const progress = client.onProgress(WorkDoneProgress.type, workDoneToken, (report) => {
      if (report.kind === "report" && report.message) onProgress?.(report.message);
    });
    signal.addEventListener("abort", cancel);
    try {
      const parameters = { command, arguments: [argument], workDoneToken };
      return (await client.sendRequest(ExecuteCommandRequest.type, parameters, source.token)) as unknown;
    } finally {
      signal.removeEventListener("abort", cancel);
      progress.dispose();
      source.dispose();
    }
  };

  async dispose(): Promise<void> {
    await this.turn;
    await this.stop();
    this.status.dispose();
    this.log.dispose();
  }

  private async start(): Promise<void> {
    this.showStatus("Starting", SHOW_LOG, { busy: true });
    const command = await findServer({
      setting: vscode.workspace.getConfiguration().get<string | null>(PATH_SETTING) ?? "",
      extension: this.extensionPath,
      // A relative path must not pick a program out of a folder that the user does not trust.
      workspace: vscode.workspace.isTrusted ? vscode.workspace.workspaceFolders?.[0]?.uri.fsPath : undefined,
    });
    this.log.appendLine(`Starting ${command} lsp`);
    const child = spawn(command, ["lsp"], { windowsHide: true });
    const client = new Client(child, this.log, this.views);
    this.running = { child, client };
    const ended = endOf(child).then((cause) => {
      if (this.running?.child !== child) return;
      this.running = undefined;
      this.fail(`The datalog° server stopped unexpectedly (${cause}).`, [RESTART, SHOW_LOG]);
    });
    // A client whose server dies during the handshake may never settle. One that fails otherwise has logged why.
    await Promise.race([client.start().catch(() => child.kill()), ended]);
    if (!client.isRunning()) return;
    client.syncDataFiles();
    this.showStatus(`${LANGUAGE} ${client.initializeResult?.serverInfo?.version ?? ""}`, SHOW_LOG);
    this.views.refresh();
  }

  private async stop(): Promise<void> {
    const { running } = this;
    this.running = undefined;
    // A server that does not shut down in time is the usual reason for a restart.
    await running?.client.dispose().catch(() => undefined);
    running?.child.kill("SIGKILL");
  }

  private fail(message: string, buttons: [vscode.Command, ...vscode.Command[]]): void {
    this.log.appendLine(message);
    this.showStatus("The server is not running", buttons[0], { severity: vscode.LanguageStatusSeverity.Error });
    showError(message, ...buttons);
  }

  private showStatus(
    text: string,
    command: vscode.Command,
    { busy = false, severity = vscode.LanguageStatusSeverity.Information } = {},
  ): void {
    Object.assign(this.status, { text, command, busy, severity });
  }
}

function endOf(child: ChildProcess): Promise<string> {
  return new Promise((resolve) => {
    child.on("error", (error) => {
      resolve(error.message);
    });
    child.once("exit", (status, signal) => {
      resolve(signal === null ? `exit status ${String(status)}` : `signal ${signal}`);
    });
  });
}
