// Markdown as elements. A stranger may have written it, so it can make only the elements listed here, with no attributes.

import MarkdownIt, { type Token } from "markdown-it";

import { element } from "../../../vscode/webview/dom";

const BLOCKS = ["p", "h1", "h2", "h3", "h4", "ul", "ol", "li", "table", "thead", "tbody", "tr", "th", "td"] as const;
const TAGS = [...BLOCKS, "em", "strong"] as const;

const parser = new MarkdownIt({ html: false, linkify: false }).disable(["image", "autolink"]);

export function markdown(source: string): HTMLElement {
  const root = element("div", { class: "cm-markdown" });
  append(root, parser.parse(source, {}));
  return root;
}

function append(root: HTMLElement, tokens: Token[]): void {
  const open: HTMLElement[] = [];
  for (const token of tokens) {
    const parent = open.at(-1) ?? root;
    if (token.nesting === 1) open.push(parent.appendChild(container(token)));
    else if (token.nesting === -1) open.pop();
    else if (token.children) append(parent, token.children);
    else parent.append(leaf(token));
  }
}

/** Of a link, only the words are left. */
function container(token: Token): HTMLElement {
  const made = element(TAGS.find((tag) => tag === token.tag) ?? "span");
  if (made instanceof HTMLOListElement) made.start = Number(token.attrGet("start") ?? 1);
  return made;
}

function leaf({ type, content }: Token): Node | string {
  switch (type) {
    case "fence":
    case "code_block":
      return element("pre", { class: "cm-code" }, content.trimEnd());
    case "code_inline":
      return element("code", {}, content);
    case "softbreak":
      return " ";
    case "hardbreak":
      return element("br");
    case "hr":
      return element("hr");
    default:
      return content;
  }
}
