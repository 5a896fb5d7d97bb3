// Which table the editor's cursor asks for.

import type { Position, Subject, Subjects } from "./messages";

type Statements = Subjects["statements"];

export class Cursor {
  /** The last table that `nextSubject` gave. */
  latest: Subject | undefined;
  private position: Position | undefined;
  /** What the cursor was last on. */
  private last: string | undefined;
  private demanded: Subject | undefined;
  /** Those that `nextSubject` was last given. */
  private statements: Statements | undefined;

  /** Without a position, the cursor is not followed. */
  moveTo(position: Position | undefined): void {
    this.position = position;
    if (!position) this.last = undefined;
  }

  /** The next table is this one, wherever the cursor is. */
  demand(subject: Subject | undefined): void {
    this.demanded = subject;
  }

  /** Only a move to a statement about another table gives one, so a table that the user picked stays while they type. */
  nextSubject(statements: Statements): Subject | undefined {
    const here = this.position && subjectAt(statements, this.position, this.statements ?? statements);
    this.statements = statements;
    // Once a query is added or removed, an index may mean another.
    const queries = here?.query === undefined ? 0 : statements.filter((it) => typeof it.query === "number").length;
    const place = here && JSON.stringify([here, queries]);
    const next = this.demanded ?? (place === this.last ? undefined : here);
    this.last = place ?? this.last;
    this.latest = next ?? this.latest;
    this.demanded = undefined;
    return next;
  }
}

/**
 * The statement that holds the position, or else the last that ends before it on its line. One that was just written counts
 * from the lines below it too, since Enter is often pressed before its results come.
 */
function subjectAt(statements: Statements, position: Position, earlier: Statements): Subject | undefined {
  const { line, character } = position;
  const started = statements.findLast(
    ({ range: { start } }) => start.line < line || (start.line === line && start.character <= character),
  );
  if (!started) return undefined;
  const countAlike = (among: Statements) => among.filter((it) => isAlike(it, started)).length;
  if (started.range.end.line < line && countAlike(statements) <= countAlike(earlier)) return undefined;
  if (typeof started.query === "number") return { query: started.query };
  return typeof started.relation === "string" ? { relation: started.relation } : undefined;
}

/** Two queries, or two statements about one relation. */
function isAlike(a: Statements[number], b: Statements[number]): boolean {
  return typeof a.query === typeof b.query && (typeof a.query === "number" || a.relation === b.relation);
}
