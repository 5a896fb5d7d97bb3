// What the build tells the page.

import type { Linked } from "./links";

export interface Example extends Required<Linked> {
  title: string;
  group: string;
}

export interface Built {
  /** Addresses from the page's folder. Each holds a hash of the content. */
  assets: Record<"worker" | "module" | "resultsScript" | "resultsStyle", string>;
  examples: Example[];
}
