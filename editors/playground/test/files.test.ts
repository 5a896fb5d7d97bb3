// Files that are dropped or picked. $AIR_ROUTES may name edges.csv of the air-routes graph, with nodes.csv beside it.

import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { after } from "node:test";

import { linkTo } from "../src/links";
import { browserTest, screenshot } from "./harness";
import { append, downloaded, drop, editorText, FIRST_ROWS, openProgram, ownPrograms, pick, results, see, seeRows, seeText } from "./playground";

const ROUTES = `pops trop.
rel Leg(from, to) from "edges.csv" value dist_int.
rel Place(id, code_string): bool from "nodes.csv".
Miles(Y) :- [Place(Y, "AUS")] + Miles(X) * Leg(X, Y).
MilesTo(Code) :- Place(Y, Code), Miles(Y).
?- MilesTo("WLG").
`;

const folder = mkdtempSync(join(tmpdir(), "datalogo-"));
after(() => {
  rmSync(folder, { recursive: true });
});

function written(name: string, content: string): string {
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

/** Each generated airport reaches the next 15, at 10 miles for each that it advances and 1 for the flight. */
function airRoutes(): { files: string[]; miles: number } {
  const edges = process.env.AIR_ROUTES;
  if (edges) return { files: [edges, join(dirname(edges), "nodes.csv")], miles: 7856 };
  const ids = Array.from({ length: 3001 }, (_, id) => id);
  const legs = ids.flatMap((from) => ids.slice(from + 1, from + 16).map((to) => `${from},${to},${10 * (to - from) + 1}\r\n`));
  const nodes = ids.map((id) => `${id},${id === 0 ? "AUS" : id === 3000 ? "WLG" : `A${id}`}\r\n`);
  const files = [written("edges.csv", `~from,~to,dist:int\r\n${legs.join("")}`), written("nodes.csv", `~id,code:string\r\n${nodes.join("")}`)];
  return { files, miles: 30_200 };
}

browserTest("shortest paths over air routes that are dropped in, and still there after a reload", async ({ page, url }) => {
  const { files, miles } = airRoutes();
  await openProgram(page, url, ROUTES);
  await see(page.locator("#file-list"), /edges\.csvmissing/);
  await results(page).locator("#evaluate").waitFor();
  await drop(page, "#editor", files.slice(0, 1));
  await drop(page, "#results", files.slice(1));
  await seeRows(page, [`"WLG" ${miles}`]);
  assert.equal(await editorText(page), ROUTES);
  await see(page.locator("#file-list"), /^edges\.csv[\d.]+ [kM]B×nodes\.csv\d+ kB×$/);
  await page.reload();
  await seeRows(page, [`"WLG" ${miles}`]);
  await screenshot(page, "air-routes");

  await drop(page, "header", [written("again.dlo", `// Again\n${ROUTES}`)]);
  await seeText(page, /^\/\/ Again/);
  await seeRows(page, [`"WLG" ${miles}`]);
  await page.getByRole("button", { name: "Remove edges.csv" }).click();
  await see(results(page).locator("#status"), /Has errors/);
  await see(page.locator("#file-list"), /edges\.csvmissing/);
  assert.deepEqual(await ownPrograms(page), ["again", "linked"]);
});

browserTest("a new table is declared, and a file that is none changes nothing", async ({ page, url }) => {
  await page.goto(url);
  await seeRows(page, FIRST_ROWS);
  await pick(page, { "towns.db": Buffer.from("SQLite format 3\0".padEnd(512, "\0")), "bad.dlo": Buffer.from([0xff, 0xfe, 0x41]) });
  await see(page.getByRole("alert"), /bad\.dlo was not added.*UTF-8.*towns\.db was not added.*SQLite/s);
  await seeRows(page, FIRST_ROWS);
  assert.deepEqual(await ownPrograms(page), []);

  const name = '<b>"tolls" & co.csv';
  await pick(page, { [name]: "town,toll\nhome,3\n" });
  await seeText(page, /^rel \w+\(town.* from "<b>\\"tolls\\" & co\.csv".*\.\n\n\/\/ Shortest/);
  assert.equal(await page.locator("#file-list bdi").textContent(), name);
  await seeRows(page, ["home 3"]);
});

browserTest("typing goes on below a table's declaration, and a query that Enter follows is shown", async ({ page, url }) => {
  await page.goto(url);
  await seeRows(page, FIRST_ROWS);
  await page.getByRole("button", { name: "New" }).click();
  await drop(page, "#editor", [written("legs.csv", "from,to,km\na,b,1\nb,c,2\n")]);
  await seeRows(page, ["a b 1", "b c 2"]);
  await page.keyboard.insertText("?- Legs(b, To).\n");
  await seeText(page, /^rel Legs.*\n\n\?- Legs/);
  await seeRows(page, ["b c 2"]);
});

browserTest("a folder brings its files, and no file stands in for its namesake", async ({ page, url }) => {
  written("project/main.dlo", 'rel T(k): nat from "data/t.csv".\nrel Old(k): nat from "old/t.csv".\n?- T(K).\n');
  for (const name of ["data/t.csv", "a/twin.csv", "b/twin.csv", ".git/hidden.csv"]) written(`project/${name}`, "k,n\na,7\n");
  for (let number = 0; number <= 100; number++) written(`many/${number}.csv`, "");
  await page.goto(url);
  await seeRows(page, FIRST_ROWS);
  await drop(page, "#editor", [join(folder, "project"), join(folder, "many")]);
  await seeRows(page, ["a 7"]);
  await see(page.locator("#file-list"), /^data\/t\.csv8 B×old\/t\.csvmissing$/);
  await see(page.getByRole("alert"), /many was not added: it holds over 100 files.*twin\.csv was not added: several/s);
});

browserTest("a link of the manual brings its files, which stay once it is edited", async ({ page, url }) => {
  await page.goto(url + (await linkTo({ text: 'rel T(k): nat from "./t.csv".\npops nat.\n', files: { "./t.csv": "k,n\na,7\n" } })));
  await seeRows(page, ["a 7"]);
  await append(page, "U(K) :- 2 * T(K).");
  await seeRows(page, ["a 14"]);
  await page.reload();
  await seeRows(page, ["a 14"]);
});

browserTest("programs, imports, tables in folders and datalogo.toml each find their place", async ({ page, url }) => {
  await page.goto(url);
  await pick(page, {
    "t.csv": "k,n\na,7\n",
    "tables.dlo": 'rel T(k): nat from "data/t.csv".\n',
    "main.dlo": 'import "lib/tables.dlo".\n?- T(K).\n',
  });
  await seeRows(page, ["a 7"]);
  assert.deepEqual(await page.locator("#file-list bdi").allTextContents(), ["lib/data/t.csv", "lib/tables.dlo"]);
  await pick(page, { "t.csv": "k,n\nb,8\n" });
  await seeRows(page, ["b 8"]);
  await pick(page, { "tables.dlo": "pops nat.\nrel T(k): nat.\nT(c) :- 1 + T(c).\n" });
  await seeRows(page, ["c 10"]);
  await pick(page, { "datalogo.toml": "[budgets]\nmax-steps = 3\n" });
  await seeRows(page, ["c 3"]);
  assert.deepEqual(await ownPrograms(page), ["main"]);
});

browserTest("a table in zstd is read, and so is the Parquet that it is saved as", async ({ page, url }) => {
  await openProgram(page, url, "");
  await results(page).locator("#evaluate").waitFor();
  await pick(page, { "roads.csv.zst": Buffer.from("KLUv/SASkQAAZnJvbSx0bwpob21lLHBhcmsK", "base64") });
  await seeRows(page, ["home park"]);
  await results(page).locator("#save").click();
  await page.getByLabel("Format").selectOption("parquet");
  const { content } = await downloaded(page, () => page.getByRole("dialog").getByText("Download").click());
  await pick(page, { "saved.parquet": content });
  await seeText(page, /rel Saved.*"saved\.parquet"/);
  await append(page, "Both(To) :- Saved(From, To), Roads(From, To).\n?- Both(To).\n");
  await seeRows(page, ["park"]);
});
