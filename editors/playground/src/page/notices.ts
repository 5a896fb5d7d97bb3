// What the page tells the user: warnings that stay above the panes, and news that passes.

import { button, element, find } from "./dom";

const NEWS_MS = 4000;

/** A warning replaces the last of its topic. */
type Topic = "analysis" | "files" | "link" | "save" | "share" | "storage" | "tabs";

const warnings = new Map<Topic, HTMLElement>();
let fading: number | undefined;

export function warn(topic: Topic, message: string): void {
  withdraw(topic);
  const close = button("×", { class: "quiet", "aria-label": "Dismiss", title: "Dismiss" }, () => {
    withdraw(topic);
    find("menu").focus();
  });
  const warning = element("div", { class: "warning" }, element("p", {}, message), close);
  warnings.set(topic, warning);
  find("warnings").append(warning);
}

export function withdraw(...topics: Topic[]): void {
  for (const topic of topics) warnings.get(topic)?.remove();
}

export function tell(news: string): void {
  const toast = find("toast");
  toast.textContent = news;
  clearTimeout(fading);
  fading = window.setTimeout(() => (toast.textContent = ""), NEWS_MS);
}

/** "a, b and c", and no more than a line of them. */
export function listed(names: string[]): string {
  const shown = names.length > 6 ? [...names.slice(0, 5), `${names.length - 5} more`] : names;
  return new Intl.ListFormat("en-GB").format(shown);
}
