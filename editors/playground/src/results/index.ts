// The host of the results view, which is that of VS Code.

import type { Host, Send } from "../../../vscode/src/panel/host";
import type { FromWebview, Location, Position, ToWebview } from "../../../vscode/src/panel/messages";
import { Session } from "../../../vscode/src/panel/session";
import { type Analysis, PROGRAM_URI } from "../analysis/types";
import type { Built } from "../built";
import { element, find } from "../page/dom";
import { copy } from "../page/export";
import { tell, warn, withdraw } from "../page/notices";
import { chooseFile, withDownloads } from "./save";

const OWN_ORIGIN = "/";

export interface ResultsListener {
  /** The view's window has loaded. Its keys and drops do not reach the page's. */
  ready(view: Window): void;
  reveal(range: Location["range"]): void;
  /** Whether there is work that could be stopped. */
  busy(isBusy: boolean): void;
}

export class ResultsView {
  private readonly frame = element("iframe", { title: "Results" });
  private session: Session | undefined;
  private isReady = false;
  /** The view keeps filters and old rows by URI, so to the view each program that is opened has its own. */
  private openings = 0;
  private pendingRequests = 0;
  /** Whether a worker has failed since the results were last asked for. */
  private hasFailed = false;

  constructor(
    parent: HTMLElement,
    { resultsScript, resultsStyle }: Built["assets"],
    private readonly analysis: Analysis,
    private readonly listener: ResultsListener,
  ) {
    // With no address of its own, the frame inherits the page's policy, and no host's rule on framing can forbid it.
    const head = `<title>Results</title><link rel="stylesheet" href="${resultsStyle}">`;
    this.frame.srcdoc = `<!doctype html><html lang="en">${head}<body><script type="module" src="${resultsScript}"></script></html>`;
    window.addEventListener("message", (event: MessageEvent<FromWebview>) => {
      if (event.source === this.frame.contentWindow) void this.receive(event.data);
    });
    parent.append(this.frame);
    analysis.onFindings(({ tokens }) => {
      if (tokens) endLoading();
    });
    analysis.onResultsLost(this.recover.bind(this));
    analysis.onFailure((message) => {
      this.hasFailed = true;
      warn("analysis", `${message} Your text is safe.`);
      // An evaluation that crashed says so itself. Another crash may have taken the results with it.
      void this.session?.checkFreshness(() => this.session?.cancel("The results were lost. Evaluate to get them again."));
    });
  }

  /** The analysis has been given another program. */
  open(): void {
    this.session?.dispose();
    this.openings++;
    this.session = new Session(this.host(), PROGRAM_URI, "Results");
    this.refresh();
  }

  refresh(): void {
    this.hasFailed = false;
    this.session?.refresh();
  }

  /** The analysis no longer has the results. What was stopped, or has crashed, waits: it might only do the same again. */
  recover(): void {
    if (this.session?.hasOrAwaitsResults) this.refresh();
  }

  evaluate(): void {
    this.hasFailed = false;
    void this.session?.evaluate();
  }

  stop(): void {
    this.session?.cancel("The evaluation was stopped. Evaluate, or change the program, to start again.");
    this.analysis.stop();
  }

  moveCursor(position: Position): void {
    this.session?.moveCursor(position);
  }

  why(atom: string): void {
    if (!this.session?.hasOrAwaitsResults) this.evaluate();
    this.frame.scrollIntoView({ block: "nearest" });
    this.frame.contentWindow?.focus();
    this.post({ type: "why", atom });
  }

  focus(): void {
    this.frame.contentDocument?.querySelector<HTMLElement>("button:not([hidden])")?.focus();
  }

  private get viewUri(): string {
    return `${PROGRAM_URI}#${this.openings}`;
  }

  private host(): Host {
    return {
      send: withDownloads(this.send),
      post: (message) => {
        this.post(message.type === "program" ? { ...message, uri: this.viewUri } : message);
        if (message.type === "results" || message.type === "halted") endLoading();
        if (message.type === "results" && !this.hasFailed) withdraw("analysis");
      },
      evaluatesAsYouType: () => true,
      copy: async (text) => {
        if (!(await copy(text, "The rows"))) throw new Error("The browser refused.");
      },
      chooseFile,
      showError: (message) => {
        warn("save", message);
      },
    };
  }

  private readonly send: Send = async (...request) => {
    this.listener.busy(++this.pendingRequests > 0);
    try {
      return await this.analysis.send(...request);
    } finally {
      this.listener.busy(--this.pendingRequests > 0);
    }
  };

  private post(message: ToWebview): void {
    if (this.isReady) this.frame.contentWindow?.postMessage(message, OWN_ORIGIN);
  }

  private async receive(message: FromWebview): Promise<void> {
    switch (message.type) {
      case "ready":
        this.isReady = true;
        if (this.frame.contentWindow) this.listener.ready(this.frame.contentWindow);
        this.session?.replay();
        break;
      case "evaluate":
        this.evaluate();
        break;
      case "cancel":
        this.stop();
        break;
      case "reveal":
        this.reveal(message.location);
        break;
      case "request":
        await this.session?.requests.answer(message.ticket, message.request);
        break;
      case "abandon":
        this.session?.requests.abandon(message.ticket);
        break;
    }
  }

  private reveal({ uri, range }: Location): void {
    if (uri === PROGRAM_URI || uri === this.viewUri) this.listener.reveal(range);
    else tell(`That is on line ${range.start.line + 1} of ${decodeURIComponent(uri.replace("file:///", ""))}.`);
  }
}

/** Uncovers the view, once the engine has been heard from. */
function endLoading(): void {
  find("loading").hidden = true;
}
