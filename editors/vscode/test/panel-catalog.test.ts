import assert from "node:assert/strict";
import { test } from "node:test";

import type { Evaluation } from "../src/panel/messages";
import { Catalog, selectionOf } from "../webview/catalog";

interface Program {
  /** Each of `R`. */
  queries?: string[];
  columns?: string[];
  /** The derived relations that an error touches. */
  broken?: string[];
  inputs?: string[];
}

function evaluation({ queries = [], columns = ["X"], broken = [], inputs = ["In"] }: Program): Evaluation {
  const summary = { pops: "nat", columns, count: 3, fixpoint: true };
  const isAnswered = !broken.includes("R");
  return {
    id: 1,
    dependencies: [],
    relations: [...inputs, "R", "S"].map((name) => ({ name, columns, pops: "nat", input: inputs.includes(name) })),
    run: {
      status: "converged",
      strata: [],
      relations: Object.fromEntries(["R", "S"].filter((it) => !broken.includes(it)).map((it) => [it, summary])),
      queries: queries.map((text) => ({ line: 1, text, relation: "R", answer: isAnswered ? summary : null })),
      expects: [{ line: 1, text: "expect R(a).", holds: isAnswered ? true : null, found: [] }],
      notes: [],
      refusal: broken.length > 0 ? "an error" : null,
    },
  };
}

/** A catalog whose chosen table has been filtered and seen. */
function viewing(program: Program, title: string): Catalog {
  const catalog = new Catalog("file:///a.dlo");
  catalog.update(evaluation(program));
  catalog.chosen = catalog.entries.find((it) => it.title === title) ?? assert.fail(title);
  const page = { columns: ["X"], total: 0, changed: 0, count: 0, rows: [] };
  Object.assign(catalog.chosen.view, { filters: [" ", ">1"], seen: { page, offset: 0, step: undefined } });
  return catalog;
}

function state({ chosen }: Catalog) {
  return chosen && [chosen.title, chosen.subject, selectionOf(chosen).filters, chosen.isOutdated];
}

const FILTERS = [{ column: 1, text: ">1" }];

test("a query keeps its view when another is put before it, and when it is edited", () => {
  const catalog = viewing({ queries: ["?- R(X)."] }, "?- R(X).");
  catalog.update(evaluation({ queries: ["?- R(b).", "?- R(X)."] }));
  assert.deepEqual(state(catalog), ["?- R(X).", { query: 1 }, FILTERS, false]);
  catalog.update(evaluation({ queries: ["?- R(b).", "?- R(Y)."] }));
  assert.deepEqual(state(catalog), ["?- R(Y).", { query: 1 }, FILTERS, false]);
});

test("a deleted query gives way to its relation, and other columns lose their filters", () => {
  const deleted = viewing({ queries: ["?- R(X)."] }, "?- R(X).");
  deleted.update(evaluation({}));
  assert.deepEqual(state(deleted), ["R", { relation: "R" }, [], false]);
  const widened = viewing({}, "S");
  widened.update(evaluation({ columns: ["X", "Y"] }));
  assert.deepEqual(state(widened), ["S", { relation: "S" }, [], false]);
});

test("only what an error touches is out of date, until it is mended", () => {
  const catalog = viewing({}, "R");
  for (let edit = 0; edit < 2; edit++) catalog.update(evaluation({ broken: ["R"] }));
  assert.deepEqual(state(catalog), ["R", { relation: "R" }, FILTERS, true]);
  assert.deepEqual(catalog.entries.filter((it) => it.isOutdated).map((it) => it.title), ["R"]);
  assert.deepEqual(catalog.expects.map((it) => [it.holds, it.isOutdated]), [[true, true]]);
  catalog.update(evaluation({}));
  assert.deepEqual(state(catalog), ["R", { relation: "R" }, FILTERS, false]);
  assert.deepEqual(catalog.expects.map((it) => [it.holds, it.isOutdated]), [[true, undefined]]);
});

test("a query that does not parse for a while keeps its table", () => {
  const catalog = viewing({ queries: ["?- R(X)."] }, "?- R(X).");
  catalog.update(evaluation({ broken: ["S"] }));
  catalog.follow({ relation: "R" });
  assert.deepEqual(state(catalog), ["?- R(X).", {}, FILTERS, true]);
  catalog.update(evaluation({ queries: ["?- R(Z)."] }));
  assert.deepEqual(state(catalog), ["?- R(Z).", { query: 0 }, FILTERS, false]);
  assert.deepEqual(catalog.entries.map((it) => it.title), ["?- R(Z).", "R", "S", "In"]);
});

test("a statement that is being typed is shown only once it is whole", () => {
  const catalog = viewing({}, "R");
  for (const name of ["N", "New", "New"]) {
    catalog.update(evaluation({ inputs: ["In", name], broken: ["S"] }));
    catalog.follow({ relation: name });
    assert.equal(catalog.chosen?.title, "R");
  }
  catalog.update(evaluation({ inputs: ["In", "New"] }));
  assert.equal(catalog.chosen?.title, "New");
});
