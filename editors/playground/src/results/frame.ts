// The results view's own document. A frame keeps its styles and its heights apart from the page's.

import type { ToWebview } from "../../../vscode/src/panel/messages";
import { Page } from "../../../vscode/webview/page";

const OWN_ORIGIN = "/";

const page = new Page(document.body, (message) => {
  parent.postMessage(message, OWN_ORIGIN);
});
window.addEventListener("message", (event: MessageEvent<ToWebview>) => {
  if (event.source === parent) page.receive(event.data);
});
