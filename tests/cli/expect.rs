use expect_test::expect;

use crate::folder::{ENDLESS, Folder, ROADS};

#[test]
fn expects_that_hold_are_counted() {
    let files = [("a.dlo", "import \"roads.dlo\".\nexpect Dist(d) = 8.\nexpect not Dist(z)."), ("roads.dlo", ROADS)];
    Folder::new(&files).check(
        "test",
        0,
        expect![[r#"
            Tested 2 files: 2 passed, 0 failed.
        "#]],
    );
}

#[test]
fn a_failure_shows_its_source_and_the_value_found() {
    let folder = Folder::of(&format!("{ROADS}expect Dist(a) = 0.\nexpect Dist(d) = 9.\n"));
    folder.check(
        "test p.dlo",
        1,
        expect![[r#"
            error: `expect` failed
             --> p.dlo:6:1
              |
            6 | expect Dist(d) = 9.
              | ^^^^^^^^^^^^^^^^^^^ found `8`

            Tested 1 file: 1 passed, 1 failed.
        "#]],
    );
    folder.check("test p.dlo --format json", 1, expect![[r#"
        {"passed":1,"failed":1,"unchecked":0,"expects":[{"file":"p.dlo","line":5,"column":1,"end_line":5,"end_column":20,"text":"expect Dist(a) = 0.","holds":true,"found":["0"]},{"file":"p.dlo","line":6,"column":1,"end_line":6,"end_column":20,"text":"expect Dist(d) = 9.","holds":false,"found":["8"]}],"diagnostics":[],"notes":[]}
    "#]]);
}

#[test]
fn finding_no_expect_is_said() {
    Folder::of(ROADS).check(
        "test",
        0,
        expect![[r#"
            Tested 1 file: 0 passed, 0 failed.
            --- stderr
            warning: found no `expect`, so nothing was tested
        "#]],
    );
}

#[test]
fn errors_leave_expects_unchecked() {
    Folder::of(&format!("{ROADS}Far(X) :- Gone(X).\nexpect Dist(a) = 0.")).check(
        "test",
        1,
        expect![[r#"
            error[undefined-relation]: no relation is named `Gone`
             --> p.dlo:5:11
              |
            5 | Far(X) :- Gone(X).
              |           ^^^^ it has no fact, rule or declaration
              |
              = help: give it facts or a rule, or declare it: `rel Gone(x).`

            Tested 1 file: 0 passed, 0 failed, 1 not checked, 1 error.
        "#]],
    );
}

#[test]
fn no_fixpoint_has_status_three() {
    Folder::of(&format!("{ROADS}expect Dist(a) = 0.")).check("test --max-steps 1", 3, expect![[r#"
        note: p.dlo: no fixpoint for `Dist`: the limit of 1 step was reached. The rows are those of step 1. It does converge, so raise the limit
        Tested 1 file: 0 passed, 0 failed, 1 not checked.
    "#]]);
    assert_eq!(Folder::of(&format!("{ENDLESS}expect x = 1.")).feed("test", "").status.code(), Some(3));
}

#[test]
fn a_forall_that_fails_gives_a_counterexample() {
    let folder = Folder::of(&format!("{ROADS}expect forall X, Y {{ Road(X, Y) -> Dist(Y) < 8 }}.\n"));
    folder.check(
        "test p.dlo",
        1,
        expect![[r#"
        error: `expect` failed
         --> p.dlo:5:36
          |
        5 | expect forall X, Y { Road(X, Y) -> Dist(Y) < 8 }.
          |                                    ^^^^^^^^^^^ found `8` with X = c, Y = d

        Tested 1 file: 0 passed, 1 failed.
    "#]],
    );
}

#[test]
fn a_compound_condition_shows_its_values() {
    let folder = Folder::of(
        "rel D(x): trop.\nD(a) = 3. D(b) = 5. N(a).\nexpect D(a) = 1 or D(a) = 2 or D(b) < 4.\n\
         expect not (N(a) and D(b) > 1).\nexpect forall X { N(X) -> D(X) > 7 or not D(X) }.\n\
         expect N(b) or forall X { N(X) -> D(X) = 0 }.\n",
    );
    folder.check("test p.dlo", 1, expect![[r#"
        error: `expect` failed
         --> p.dlo:3:8
          |
        3 | expect D(a) = 1 or D(a) = 2 or D(b) < 4.
          |        ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ found `D(a) = 3` and `D(b) = 5`

        error: `expect` failed
         --> p.dlo:4:13
          |
        4 | expect not (N(a) and D(b) > 1).
          |             ^^^^^^^^^^^^^^^^^ found `N(a) = true` and `D(b) = 5`

        error: `expect` failed
         --> p.dlo:5:27
          |
        5 | expect forall X { N(X) -> D(X) > 7 or not D(X) }.
          |                           ^^^^^^^^^^^^^^^^^^^^ found `D(X) = 3` with X = a

        error: `expect` failed
         --> p.dlo:6:8
          |
        6 | expect N(b) or forall X { N(X) -> D(X) = 0 }.
          |        ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ found `N(b) = false` and `forall X { N(X) -> D(X) = 0 } = false`

        Tested 1 file: 0 passed, 4 failed.
    "#]]);
}
