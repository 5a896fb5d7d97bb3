use expect_test::expect;
use serde_json::json;

use crate::folder::{ENDLESS, Folder, ROADS};

#[test]
fn a_route_is_flat_and_leads_to_rows() {
    let program = "pops trop.\nrel Road(from, to) from \"r.csv\".\nDist(a) = 0.\nDist(X) :- Dist(Z) * Road(Z, X).\n";
    let folder = Folder::new(&[("p.dlo", program), ("r.csv", "from,to,km\na,b,7\na,b,1\nb,c,3\na,c,5\n")]);
    folder.check("why p.dlo Dist(c).", 0, expect![[""]]);
    let json = folder.json("why p.dlo Dist(c)");
    assert_eq!(json["value"], "4");
    assert_eq!(json["tree"]["route"][0]["key"], json!(["b"]));
    assert_eq!(json["tree"]["route"][0]["children"][0]["location"], json!({"file": "r.csv", "line": 3}));
}

#[test]
fn the_best_derivation_is_the_shallowest_and_avoids_cycles() {
    let free = "pops trop.\nE(a, a) = 0. E(a, b) = 0. E(b, a) = 0. E(z, y) = 1. E(y, b) = 1. E(z, b) = 2.\n\
                D(X) :- D(Y) * E(Y, X) + [X = z].\n";
    Folder::of(free).check("why p.dlo D(a)", 0, expect![[""]]);
    let falsity = "pops three.\nrel r().\nr = false.\np :- q, s.\nq :- p.\ns :- r, p.\n";
    Folder::of(falsity).check("why p.dlo q", 0, expect![[""]]);
}

#[test]
fn a_long_route_loses_its_middle() {
    Folder::of("N(0).\nN(I) :- N(I - 1), I in 1..100000.\n").check("why p.dlo N(100000) --width 1", 0, expect![[""]]);
}

#[test]
fn terms_come_largest_first_and_the_rest_is_added_up() {
    let folder = Folder::of("pops nat.\nV(I) :- I, I in 1..1000.\nW(a) = 2. W(a) = 3.\nt :- V(I) + 400 * W(a).\n");
    folder.check("why p.dlo t --width 3", 0, expect![[""]]);
    folder.check("why p.dlo t --width 1 --depth 0", 0, expect![[""]]);
}

#[test]
fn bot_has_a_cycle_or_a_missing_fact() {
    let folder = Folder::of(
        "pops lifted(real).\nE(a, b). E(b, a). E(c, d).\nC(a) = 1. C(b) = 1. C(c) = 1.\n\
         T(X) :- C(X) + sum Y { T(Y) | E(X, Y) }.\n",
    );
    folder.check("why p.dlo T(a)", 0, expect![[""]]);
    folder.check("why p.dlo T(c)", 0, expect![[""]]);
}

#[test]
fn a_game_is_won_lost_or_drawn() {
    let folder =
        Folder::of("pops three.\nM(a, b). M(b, a). M(c, d). M(d, c). M(c, e).\nWin(X) :- M(X, Y), not Win(Y).\n");
    folder.check("why p.dlo Win(d)", 0, expect![[""]]);
    folder.check("why p.dlo Win(a)", 0, expect![[""]]);
}

#[test]
fn an_absent_tuple_has_a_failing_part_in_each_rule() {
    let folder = Folder::of(
        "E(a, b). E(a, c). E(d, d). Shut(b). N(a). N(b). N(c). N(d).\nP(z, X) :- N(X).\n\
         P(X, X) :- E(X, Y), not Shut(Y), Y < c.\nP(X, Y) :- E(X, Z), E(Z, Y).\n\
         Ends(X) :- N(X), not Shut(X), forall Y { E(X, Y) -> Ends(Y) }.\nEnds(b).\n",
    );
    folder.check("why p.dlo P(a,a)", 0, expect![[""]]);
    folder.check("why p.dlo Ends(a)", 0, expect![[""]]);
    folder.check("why p.dlo Ends(d)", 0, expect![[""]]);
}

#[test]
fn a_wrong_atom_is_a_wrong_call() {
    let folder = Folder::of(ROADS);
    folder.check("why p.dlo Dsit(a)", 2, expect![[""]]);
    folder.check("why p.dlo Dist(AUS)", 2, expect![[""]]);
    folder.check("why p.dlo Road(a)", 2, expect![[""]]);
    folder.check("why p.dlo Dist(a)=0", 2, expect![[""]]);
}

#[test]
fn only_a_needed_stratum_must_have_a_fixpoint() {
    let folder = Folder::of(&format!("{ENDLESS}y :- 2.\n"));
    folder.check("why p.dlo x", 3, expect![[""]]);
    folder.check("why p.dlo y", 0, expect![[""]]);
}

#[test]
fn control_characters_are_escaped() {
    let output = Folder::of("K(\"\u{1b}[2J\").\np :- K(X), X = \"\u{1b}[2J\".\n").feed("why p.dlo p", "").stdout;
    let text = String::from_utf8(output).unwrap();
    assert!(text.contains("[2J") && !text.contains('\u{1b}'), "{text}");
}
