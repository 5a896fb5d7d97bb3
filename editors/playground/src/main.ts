import { startAnalysis } from "./analysis";
import type { Built } from "./built";
import { find } from "./page/dom";
import { Playground } from "./playground";

declare const BUILT: Built;

function refuse(reason: string): void {
  document.body.classList.add("refused");
  find("warnings").textContent = reason;
}

if (location.protocol === "file:") {
  refuse("The playground cannot run from a file, since browsers start no workers there. Serve its folder over HTTP: npm --prefix editors/playground run serve");
} else if (!("WebAssembly" in window && "DecompressionStream" in window && "showPopover" in document.body)) {
  refuse("The playground needs WebAssembly, and a browser from 2024 or later.");
} else {
  const { worker, module } = BUILT.assets;
  const analysis = startAnalysis({ worker: new URL(worker, location.href), module: new URL(module, location.href) });
  void new Playground(analysis, BUILT).start();
}
