import type { Files } from "../analysis/types";
import type { Linked } from "../links";
import { resolvePath } from "../paths";

const MAX_NAME = 80;

export interface Program {
  /** Only the user's own have one. An example or a link gets it with the first change. */
  id?: string;
  /** The link that gives an example or a shared program. */
  fragment?: string;
  name: string;
  text: string;
  files: Files;
}

export function fromLink({ name = "", text, files = {} }: Linked, fragment: string): Program {
  const encoded = Object.entries(files).map(([path, content]) => [resolvePath(path), new TextEncoder().encode(content)] as const);
  return { fragment, name: tidyName(name) || "shared", text, files: new Map(encoded) };
}

/** One short line, without the controls that reorder text. It may be empty. */
export function tidyName(name: string): string {
  const line = name.replace(/[\s\p{Cc}\p{Bidi_Control}]+/gu, " ").trim();
  return Array.from(line.slice(0, 2 * MAX_NAME)).slice(0, MAX_NAME).join("");
}
