use expect_test::expect;

use crate::folder::{ENDLESS, Folder, ROADS};

#[test]
fn each_stratum_gets_both_verdicts() {
    Folder::of(&format!("{ROADS}Best() :- Dist(_).")).check(
        "bounds p.dlo",
        0,
        expect![[r#"
            Dist: trop  (linear recursion)
              Converges in at most 4 steps on this data. That is the depth of the deepest derivation that ⊕ keeps.
              For any data: at most N steps, N = 4 ground atoms here, because `trop` is 0-stable.

            Best: trop  (not recursive)
              Converges in at most 1 step on any data.
        "#]],
    );
    Folder::of(ROADS).check("bounds p.dlo --format json", 0, expect![[r#"
        {"strata":[{"relations":["Dist"],"recursive":true,"linear":true,"atoms":4,"any_data":{"verdict":"converges","formula":"N","reason":"`trop` is 0-stable"},"this_data":{"verdict":"converges","steps":4,"reason":"that is the depth of the deepest derivation that ⊕ keeps"}}]}
    "#]]);
}

#[test]
fn divergence_is_an_error() {
    let folder = Folder::of(ENDLESS);
    assert_eq!(folder.feed("bounds p.dlo", "").status.code(), Some(1));
    let stratum = &folder.json("bounds p.dlo")["strata"][0];
    assert_eq!([&stratum["any_data"]["verdict"], &stratum["this_data"]["verdict"]], ["may-diverge", "diverges"]);
}

#[test]
fn an_error_leaves_the_other_strata_their_bounds() {
    Folder::of(&format!("{ROADS}Far(X) :- Gone(X).")).check(
        "bounds p.dlo",
        1,
        expect![[r#"
            Dist: trop  (linear recursion)
              Converges in at most 4 steps on this data. That is the depth of the deepest derivation that ⊕ keeps.
              For any data: at most N steps, N = 4 ground atoms here, because `trop` is 0-stable.

            Far: trop  (not recursive)
              No bound is known on this data. It has an error, or needs a relation that has one.
              For any data: unknown, because it has an error.
            --- stderr
            error[undefined-relation]: no relation is named `Gone`
             --> p.dlo:5:11
              |
            5 | Far(X) :- Gone(X).
              |           ^^^^ it has no fact, rule or declaration
              |
              = help: give it facts or a rule, or declare it: `rel Gone(x).`

        "#]],
    );
}

#[test]
fn bounds_and_why_take_the_same_input_as_run() {
    let program = "rel E(a, b) from \"short.csv\".\nR(1).\nR(Y) :- R(X), E(X, Y).\n";
    let folder = Folder::new(&[("p.dlo", program), ("short.csv", "1,2\n"), ("long.csv", "1,2\n2,3\n3,4\n")]);
    let steps = |call| folder.json(call)["strata"][0]["this_data"]["steps"].as_u64();
    assert_eq!([steps("bounds p.dlo"), steps("bounds p.dlo --input E=long.csv")], [Some(2), Some(4)]);
    assert_eq!(folder.json("why p.dlo R(4) --input E=long.csv")["value"], "true");
    assert_eq!(folder.feed("why p.dlo R(4) --input F=long.csv", "").status.code(), Some(2));
}
