// The language client: which buffers the server sees, and what becomes of its commands.
import type { ChildProcess } from "node:child_process";
import * as vscode from "vscode";
import {
  CloseAction,
  DidChangeTextDocumentNotification,
  DidCloseTextDocumentNotification,
  DidOpenTextDocumentNotification,
  ErrorAction,
  LanguageClient,
  RevealOutputChannelOn,
  TextDocumentSyncKind,
} from "vscode-languageclient/node";
import type { Subject } from "./panel/messages";

export const LANGUAGE = "datalogo";

/** Other schemes, such as the old side of a diff, have no folder in which to find imports and data. */
export const PROGRAMS = ["file", "untitled"].map((scheme) => ({ scheme, language: LANGUAGE }));

export function isProgram(document: vscode.TextDocument | undefined): document is vscode.TextDocument {
  return document !== undefined && vscode.languages.match(PROGRAMS, document) > 0;
}

/** The usual names of tables that are text. The server sees a file of any other name once it is saved. */
const DATA_EXTENSIONS = "csv tsv psv tab facts txt dat data e v el edges edgelist gr col clq dimacs mtx json jsonl ndjson";

const DATA_FILES = DATA_EXTENSIONS.split(" ").map((extension) => ({
  scheme: "file",
  pattern: `**/*.${extension.replace(/./g, (letter) => `[${letter}${letter.toUpperCase()}]`)}`,
}));

const EVALUATE = "datalogo.evaluate";

export const WHY = "datalogo.why";

/** What shows the results of the server's commands. */
export interface Views {
  evaluate(document: vscode.Uri, subject?: Subject): Promise<void>;
  why(document: vscode.Uri, atom: string): void;
  /** Called when a server starts, since it has none of the last one's results. */
  refresh(): void;
}

export class Client extends LanguageClient {
  constructor(server: ChildProcess, log: vscode.OutputChannel, views: Views) {
    super(LANGUAGE, "datalog°", () => Promise.resolve(server), {
      documentSelector: PROGRAMS,
      diagnosticCollectionName: LANGUAGE,
      outputChannel: log,
      revealOutputChannelOn: RevealOutputChannelOn.Never,
      initializationOptions: {
        ...vscode.workspace.getConfiguration().get<object>(LANGUAGE),
        trusted: vscode.workspace.isTrusted,
      },
      // Whoever owns the process reports its end, with the cause.
      initializationFailedHandler: () => false,
      errorHandler: {
        error: () => ({ action: ErrorAction.Continue, handled: true }),
        closed: () => ({ action: CloseAction.DoNotRestart, handled: true }),
      },
      middleware: {
        executeCommand: (command, parameters, next): unknown => {
          const document = documentOf(parameters[0]);
          const { atom, query } = (parameters[0] ?? {}) as { atom?: unknown; query?: unknown };
          if (document && command === EVALUATE) {
            return views.evaluate(document, typeof query === "number" ? { query } : undefined);
          }
          if (!document || command !== WHY || typeof atom !== "string") return next(command, parameters);
          views.why(document, atom);
          return undefined;
        },
        // Evaluate and Why are offered widely, and would keep the light bulb on where there is nothing to fix.
        provideCodeActions: async (document, range, context, token, next) => {
          const actions = await next(document, range, context, token);
          const isAsked = context.triggerKind === vscode.CodeActionTriggerKind.Invoke;
          return isAsked ? actions : actions?.filter((action) => ![EVALUATE, WHY].includes(commandOf(action) ?? ""));
        },
      },
    });
  }

  /** Logs only: the library's own notifications would repeat ours, in its terms. */
  override error(message: string, data?: unknown): void {
    super.error(message, data, false);
  }

  /** Lets unsaved data count. These buffers are only synchronised, so they gain no hover, formatter or the like. */
  syncDataFiles(): void {
    const registration = { id: "data-files", registerOptions: { documentSelector: DATA_FILES } };
    this.getFeature(DidOpenTextDocumentNotification.method).register(registration);
    this.getFeature(DidCloseTextDocumentNotification.method).register(registration);
    // One registration for both kinds: a buffer that matched two would have each edit sent twice.
    const changes = this.getFeature(DidChangeTextDocumentNotification.method);
    const documentSelector = [...PROGRAMS, ...DATA_FILES];
    changes.clear();
    changes.register({ id: "buffers", registerOptions: { documentSelector, syncKind: TextDocumentSyncKind.Incremental } });
  }
}

function commandOf({ command }: vscode.Command | vscode.CodeAction): string | undefined {
  return typeof command === "string" ? command : command?.command;
}

function documentOf(argument: unknown): vscode.Uri | undefined {
  const uri = typeof argument === "object" && argument !== null && "uri" in argument ? argument.uri : argument;
  return typeof uri === "string" ? vscode.Uri.parse(uri) : undefined;
}
