// The results panel's page: its header, and the messages from the extension.

import type { FromWebview, Run, ToWebview } from "../src/panel/messages";
import { button, element, prose, replace } from "./dom";
import { Results } from "./results";
import { counted, grouped } from "./words";

const STATUSES = {
  converged: ["Converged", "passed"],
  approximate: ["Approximate", "undecided"],
  diverged: ["Diverged", "failed"],
  limit: ["Stopped at a limit", "failed"],
} as const;

const editor = acquireVsCodeApi();
const post = (message: FromWebview) => {
  editor.postMessage(message);
};

let isEvaluating = false;
const title = element("h1");
const status = element("span", { id: "status", class: "grow", role: "status" });
const action = button("", { id: "evaluate" }, () => {
  post({ type: isEvaluating ? "cancel" : "evaluate" });
});
const banner = element("p", { id: "banner", role: "alert" });
const header = element("header", {}, element("div", { class: "bar" }, title, status, action), banner);
const results = new Results(post);

function setHeader(
  state: "evaluating" | "current" | "stale" | "error",
  label: string,
  tone: string,
  message = "",
): void {
  isEvaluating = state === "evaluating";
  header.className = state;
  action.textContent = isEvaluating ? "Cancel" : "Evaluate again";
  action.classList.toggle("primary", state === "stale" || state === "error");
  replace(status, element("strong", { class: tone }, label));
  replace(banner, ...prose(message));
  if (state !== "current") results.setLive(false);
}

function effort({ strata }: Run): string {
  const [only] = strata;
  if (strata.length > 1) return ` · ${grouped(strata.length)} strata`;
  return typeof only?.steps === "number" ? ` · ${counted(only.steps, "step")}` : "";
}

function receive(message: ToWebview): void {
  switch (message.type) {
    case "evaluating":
      title.textContent = message.name;
      if (message.isAnotherProgram) results.clear();
      setHeader("evaluating", "Evaluating…", "muted");
      break;
    case "failed":
      setHeader("error", results.root.hidden ? "Not evaluated" : "Stale", "failed", message.message);
      break;
    case "results": {
      const [label, tone] = STATUSES[message.run.status];
      setHeader("current", label, tone);
      status.append(element("span", { class: "muted" }, effort(message.run)));
      results.show(message.run, message.dependencies);
      break;
    }
    case "stale":
      setHeader("stale", "Stale", "undecided", "The program or its data may have changed since these results.");
      break;
    case "bounds":
      results.steps.setBounds(message.bounds);
      break;
    case "counted":
      results.setCounted(message.relation, message.outcome);
      break;
    case "page":
      results.table.receive(message.ticket, message.page);
      break;
    case "noPage":
      results.table.receive(message.ticket, message.message);
      break;
    case "copied":
      results.table.tell(message.message);
      break;
  }
}

document.body.append(header, results.root);
window.addEventListener("message", (event: MessageEvent<ToWebview>) => {
  receive(event.data);
});
post({ type: "ready" });
