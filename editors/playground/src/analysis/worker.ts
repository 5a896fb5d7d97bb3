// A worker's entry. It answers one order at a time, and hears nothing meanwhile.

import { messageOf } from "../../../vscode/src/panel/host";
import { type Changes, Instance, type Reply } from "./module";

export interface Order {
  module: WebAssembly.Module;
  changes: Changes;
  request: object;
}

export type Report = { progress: string } | { reply: Reply } | { crash: string };

function report(message: Report): void {
  postMessage(message);
}

let instance: Instance | undefined;

async function fulfil({ module, changes, request }: Order): Promise<Reply> {
  instance ??= await Instance.of(module, (progress) => {
    report({ progress });
  });
  instance.change(changes);
  return instance.call(request);
}

addEventListener("message", ({ data }: MessageEvent<Order>) => {
  fulfil(data).then(
    (reply) => {
      report({ reply });
    },
    (error: unknown) => {
      report({ crash: messageOf(error) });
    },
  );
});
