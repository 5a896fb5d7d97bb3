// Save, in the results view, is a download.

import { FORMATS, type Send } from "../../../vscode/src/panel/host";
import { ask } from "../page/dialog";
import { element } from "../page/dom";
import { download } from "../page/export";
import { fileName } from "../paths";

export async function chooseFile(name: string): Promise<string | undefined> {
  const options = Object.entries(FORMATS).map(([label, [extension]]) => element("option", { value: extension }, label));
  const format = element("select", {}, ...options);
  const isAgreed = await ask({ title: `Save ${name}`, content: [element("label", {}, "Format", format)], action: "Download" });
  return isAgreed ? `file:///${encodeURIComponent(name)}.${format.value}` : undefined;
}

export function withDownloads(send: Send): Send {
  return async (command, argument, ...rest) => {
    const result = await send(command, argument, ...rest);
    if (command === "datalogo.save") {
      download(decodeURIComponent(fileName((argument as { to: string }).to)), (result as { bytes: Uint8Array<ArrayBuffer> }).bytes);
    }
    return result;
  };
}
