//! The paper's own tables.

use expect_test::expect;
use serde_json::{Value, json};

use crate::folder::{Folder, ROADS};

const WIN_MOVE: &str = "pops three.\nsemantics well_founded.\n\
                        E(a, b). E(a, c). E(b, a). E(c, d). E(c, e). E(d, e). E(e, f).\nW(X) :- E(X, Y), not W(Y).\n";

/// For each step, the keys of a relation's rows, run together.
fn keys(steps: &Value, relation: &str) -> Vec<String> {
    let key = |row: &Value| String::from_iter(row["key"].as_array().unwrap().iter().map(|it| it.as_str().unwrap()));
    let step = |step: &Value| Vec::from_iter(step[relation]["rows"].as_array().unwrap().iter().map(key)).join(" ");
    steps.as_array().unwrap().iter().map(step).collect()
}

#[test]
fn win_move_alternates() {
    let folder = Folder::of(WIN_MOVE);
    let alternating = &folder.json("run p.dlo --trace")["strata"][0]["alternating"];
    assert_eq!(keys(alternating, "W"), ["", "a b c d e", "e", "a b c e", "c e", "a b c e", "c e"]);
    folder.check(
        "run p.dlo --trace",
        0,
        expect![[r#"
        Steps of W  (J(4) is the fixpoint)
        step  W(a)  W(b)  W(c)  W(d)   W(e)  W(f)
        ────  ────  ────  ────  ─────  ────  ─────
        J(0)  bot   bot   bot   bot    bot   bot
        J(1)  bot   bot   bot   bot    bot   false
        J(2)  bot   bot   bot   bot    true  false
        J(3)  bot   bot   bot   false  true  false
        J(4)  bot   bot   true  false  true  false

        Alternating fixpoint of W  (A(5) = A(3) and A(6) = A(4))
        step  W(a)   W(b)   W(c)   W(d)   W(e)   W(f)
        ────  ─────  ─────  ─────  ─────  ─────  ─────
        A(0)  false  false  false  false  false  false
        A(1)  true   true   true   true   true   false
        A(2)  false  false  false  false  true   false
        A(3)  true   true   true   false  true   false
        A(4)  false  false  true   false  true   false
        A(5)  true   true   true   false  true   false
        A(6)  false  false  true   false  true   false

        W  (three, 6 rows, 4 steps)
        X  value
        ─  ─────
        a  bot
        b  bot
        c  true
        d  false
        e  true
        f  false
    "#]],
    );
    let fitting = Folder::of(&WIN_MOVE.replace("well_founded", "fitting")).json("run p.dlo --trace");
    assert_eq!(fitting["strata"][0].get("alternating"), None);
}

#[test]
fn an_alternation_that_is_cut_short_claims_no_repeat() {
    Folder::of(WIN_MOVE).check("run p.dlo --trace --count --max-steps 2", 3, expect![[r#"
        Steps of W  (no fixpoint)
        step  rows of W
        ────  ─────────
        J(0)          6
        J(1)          6
        J(2)          6

        Alternating fixpoint of W  (no fixpoint)
        step  rows of W
        ────  ─────────
        A(0)          0
        A(1)          5
        A(2)          1

        relation         rows
        ───────────────  ────
        W (no fixpoint)     6
        --- stderr
        note: no fixpoint for `W`: the limit of 2 steps was reached. The rows are those of step 2. It does converge, so raise the limit
        help: `--max-steps N` sets the limit on steps
    "#]]);
}

#[test]
fn a_delta_holds_the_distances_that_improve() {
    Folder::of(ROADS).check(
        "run p.dlo --trace --engine semi-naive",
        0,
        expect![[r#"
        Steps of Dist  (J(4) is the fixpoint)
        step  Dist(a)  Dist(b)  Dist(c)  Dist(d)
        ────  ───────  ───────  ───────  ───────
        J(0)      inf      inf      inf      inf
        J(1)        0      inf      inf      inf
        J(2)        0        1        5      inf
        J(3)        0        1        4        9
        J(4)        0        1        4        8

        Deltas of Dist  (J(t+1) = J(t) ⊕ δ(t))
        step  Dist(a)  Dist(b)  Dist(c)  Dist(d)
        ────  ───────  ───────  ───────  ───────
        δ(0)        0      inf      inf      inf
        δ(1)      inf        1        5      inf
        δ(2)      inf      inf        4        9
        δ(3)      inf      inf      inf        8
        δ(4)      inf      inf      inf      inf

        Dist  (trop, 4 rows, 4 steps)
        X  value
        ─  ─────
        a      0
        b      1
        c      4
        d      8
    "#]],
    );
}

#[test]
fn the_quadratic_closure_starts_from_the_edges() {
    let folder = Folder::of("E(a, b). E(b, c). E(c, d). E(d, e).\nT(X, Y) :- E(X, Y) or T(X, Z) and T(Z, Y).\n");
    let deltas = &folder.json("run p.dlo --trace --engine semi-naive")["strata"][0]["deltas"];
    assert_eq!(keys(deltas, "T"), ["ab bc cd de", "ac bd ce", "ad ae be", ""]);
}

#[test]
fn a_delta_of_sets_is_their_difference() {
    let folder = Folder::of("pops subsets(a, b).\nx :- {a} + y.\ny :- {b} + x.\n");
    let deltas = &folder.json("run p.dlo --trace --engine semi-naive")["strata"][0]["deltas"];
    assert_eq!(deltas[1]["x"]["rows"], json!([{"key": [], "value": "{b}"}]));
}
