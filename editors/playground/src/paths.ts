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

/** The paths after `import` and `from`, from the main program's folder. `own` is the path of the text itself. */
export function namedPaths(text: string, own = ""): string[] {
  const folder = own.split("/").slice(0, -1);
  return [...text.matchAll(LEXEME)].flatMap(([, keyword, written = ""]) => {
    if (keyword === undefined) return [];
    const parts = written.startsWith("/") ? [] : [...folder];
    for (const part of written.replace(/\\(["\\])/g, "$1").split("/")) {
      if (part === "..") parts.pop();
      else if (part !== "." && part !== "") parts.push(part);
    }
    return parts.join("/");
  });
}

/** With those that its imports name. `read` gives the text of an import, if it is there. */
export function reachedPaths(text: string, read: (path: string) => string | undefined): string[] {
  const paths = new Set(namedPaths(text));
  for (const path of paths) {
    if (isProgram(path)) for (const named of namedPaths(read(path) ?? "", path)) paths.add(named);
  }
  return [...paths];
}
