// The files that a program's text names. This is for a text that the analysis has not seen.

/** A comment, or a string with the keyword before it if that takes a path. */
const LEXEME = /(?:\/\/|%).*|\/\*[^]*?\*\/|(?:\b(import|from)\s*)?"((?:[^"\\\n]|\\.)*)"/g;

export const CONFIGURATION = "datalogo.toml";

export function isProgram(path: string): boolean {
  return /\.dlo$/i.test(path);
}

export function fileName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** A path from the main program's folder, which is the root. `own` is the path of the file in which it is written. */
export function resolvePath(written: string, own = ""): string {
  const parts = written.startsWith("/") ? [] : own.split("/").slice(0, -1);
  for (const part of written.split("/")) {
    if (part === "..") parts.pop();
    else if (part !== "." && part !== "") parts.push(part);
  }
  return parts.join("/");
}

function namedPaths(text: string, own = ""): string[] {
  const named = [...text.matchAll(LEXEME)].filter(([, keyword]) => keyword !== undefined);
  return named.map(([, , written = ""]) => resolvePath(written.replace(/\\(["\\])/g, "$1"), own));
}

/** The paths after `import` and `from`, in a text and its imports. `read` gives the text of an import, if it is there. */
export function reachedPaths(text: string, read: (path: string) => string | undefined): string[] {
  const paths = new Set(namedPaths(text));
  for (const path of paths) {
    if (isProgram(path)) for (const named of namedPaths(read(path) ?? "", path)) paths.add(named);
  }
  return [...paths];
}
