// The ways out of the page: the clipboard, and downloads.

import { ask } from "./dialog";
import { element } from "./dom";

/** A browser starts a download after the click, and says nothing of when. */
const DOWNLOAD_MS = 60_000;

/** Whether it was copied. Where the browser refuses, the text is shown to be copied by hand. */
export async function copy(text: string, title: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    const field = element("textarea", { readonly: "", rows: 5, "aria-label": title }, text);
    void ask({ title, content: [element("p", {}, "The browser did not let the page copy this, so copy it from here."), field] });
    return false;
  }
}

export function download(name: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  setTimeout(() => {
    URL.revokeObjectURL(href);
  }, DOWNLOAD_MS);
}
