// The one window that all the scenarios share.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { type CodeServer, startCodeServer } from "./code-server.ts";
import { eventually, Workbench } from "./workbench.ts";

export const FILES = {
  "misspelt.dlo": `pops trop.
Road(a, b) = 1.   Road(b, c) = 3.   Road(a, c) = 5.   Road(c, d) = 4.
Dist(X) :- [X = a] + sum Z { Dist(Z) * Raod(Z, X) }.
?- Dist(X).
`,
  "fares.dlo": 'pops nat.\nrel Fare(to) from "fares.csv" value price.\nTotal() :- sum To { Fare(To) }.\n?- Total().\n',
  "fares.csv": "to,price\nrome,30\noslo,12\n",
  "notes.md": "```datalogo\nexpect Dist(a) = 0.\n```\n",
  "squares.dlo": "pops nat.\nSquare(N) :- N * N, N in 4..5.\n",
  "draft.dlo": "Junction(york).\nStop(X):-Ju.\n",
  // The naive engine would derive 20 billion tuples.
  "chain.dlo": "pops trop.\nNext(I, J) :- I in 1..200000, J = I + 1.\nFar(J) :- [J = 1] + Far(I) * Next(I, J) * 2.\n?- Far(3).\n",
  "live.dlo": "pops nat.\nRate() = 10.\nCost(N) :- N * Rate(), N in 1..300.\nOther() :- 7.\n?- Other().\n?- Cost(N).\n",
  "legs.dlo": 'pops nat.\nrel Leg(to) from "legs.csv" value miles.\nAll() :- sum To { Leg(To) }.\n?- All().\n',
  "legs.csv": "to,miles\n<b>rome</b>,30\noslo,12\n",
  "endless.dlo": "pops nat.\nPairs() :- A in 1..90000, B in 1..90000, A * B = A + B + 7.\n",
  "small.dlo": "pops nat.\nx :- 6 * 7.\n?- x.\n",
};

export let server: CodeServer;
export let code: Workbench;
const cleanups: (() => Promise<void>)[] = [];

before(async () => {
  server = await startCodeServer();
  cleanups.unshift(server.stop);
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(server.workspace, name), text);
  code = await Workbench.launch(server.url);
  cleanups.unshift(() => code.close());
  // The explorer draws only the rows that fit, so this is a name from early in the alphabet.
  await code.page.locator(".explorer-item", { hasText: "chain.dlo" }).waitFor();
  await code.command("View: Toggle Primary Side Bar Visibility");
});

after(async () => {
  for (const cleanup of cleanups) await cleanup();
});

/** A test that leaves a screenshot, whether it passes or not. */
export function scenario(name: string, body: () => Promise<void>): void {
  test(name, async () => {
    try {
      await body();
    } finally {
      await code.screenshot(name.replace(/\W+/g, "-"));
    }
  });
}

export async function panelShows(...expected: string[]): Promise<void> {
  await eventually(async () => {
    assert.deepEqual((await code.rows()).map((cells) => cells.join(" ").trim()), expected);
  });
}
