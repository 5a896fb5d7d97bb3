// LSP's snippets, in CodeMirror's syntax.

/** An escape, `$1`, `${1}` or `${1:placeholder}`, or any other character. The analysis sends no other form. */
const PART = /\\([$}\\])|\$(\d+)|\$\{(\d+)(?::((?:\\.|[^\\}])*))?\}|./gsu;

export function toTemplate(snippet: string): string {
  let [template, previous, hasEnd] = ["", "", false];
  const addText = (text: string) => {
    for (const character of text) {
      // Only these braces would be misread. CodeMirror misplaces the stops after a run of escapes, so the rest have none.
      const isSpecial = previous === "\\" ? /[{}]/.test(character) : character === "{" && /[$#]/.test(previous);
      template += isSpecial ? `\\${character}` : character;
      previous = character;
    }
  };
  for (const [whole, escaped, bare, braced, written = ""] of snippet.matchAll(PART)) {
    const stop = bare ?? braced;
    if (stop === undefined) {
      addText(escaped ?? whole);
      continue;
    }
    hasEnd ||= stop === "0";
    const placeholder = written.replace(/\\([$}\\])/g, "$1");
    if (/^[^{}\n]+$/.test(placeholder)) {
      template += `\${${stop}:${placeholder}}`;
      previous = placeholder.slice(-1);
    } else {
      // A placeholder cannot hold a brace or a line break, so such text stands before its stop.
      addText(placeholder);
      template += `\${${stop}}`;
    }
  }
  // In LSP the last Tab goes to the end, unless the snippet says otherwise.
  return hasEnd ? template : `${template}\${0}`;
}
