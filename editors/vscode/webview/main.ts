// The results panel's page in VS Code.

import type { ToWebview } from "../src/panel/messages";
import { Page } from "./page";

const editor = acquireVsCodeApi();
const page = new Page(document.body, (message) => {
  editor.postMessage(message);
});
window.addEventListener("message", (event: MessageEvent<ToWebview>) => {
  page.receive(event.data);
});
