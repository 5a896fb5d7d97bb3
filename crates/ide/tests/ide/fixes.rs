use datalogo_syntax::TextRange;
use expect_test::{Expect, expect};

use crate::fixture::Fixture;

/// The fixes at the cursor, before the words on the meaning. A star marks the preferred one.
fn offered(fixture: &Fixture) -> String {
    let (checked, range) = (&fixture.checked, TextRange::empty(fixture.cursor));
    let fixes = datalogo_ide::quick_fixes(checked, &fixture.host.tables(), &checked.diagnostics, range);
    let draw = |it: &datalogo_ide::QuickFix<'_>| {
        format!("{}{}", if it.is_preferred { "★ " } else { "" }, it.title.split(" (changes").next().unwrap())
    };
    fixes.iter().map(draw).collect::<Vec<_>>().join(" | ") + "\n"
}

fn check(programs: &[&str], expected: Expect) {
    let draw = |text: &&str| {
        let fixture = Fixture::new(text);
        fixture.studied();
        offered(&fixture)
    };
    expected.assert_eq(&programs.iter().map(draw).collect::<String>());
}

#[test]
fn a_move_says_what_it_breaks() {
    let programs = [
        "Move(a, b). $0Win(X) :- Move(X, Y), not Win(Y).\nexpect Win(a). expect not Win(b). ?- Other(X).",
        "Move(a, b). $0Win(X) :- Move(X, Y), not Win(Y).\nexpect not Win(_). rel N: nat. N() :- sum X { 1 | Win(X) }.",
        "pops nat. E(a, b). C(a) = 1. $0T(X) :- C(X) + sum Y { T(Y) | E(X, Y) }.\nrel Big(x): bool. Big(X) :- C(X).",
        "import \"lib.dlo\". $0Win(X) :- Move(X, Y), not Win(Y).\n//- lib.dlo\nrel Win(x). Move(a, b).",
    ];
    check(
        &programs,
        expect![[r#"
        ★ Move `Win` to `three`
        Move `Win` to `three`; `N` and an `expect` will need mending
        Move `T` and `C` to `lifted(nat)`; `Big` will need mending | Move `T` and `C` to `trop` | Allow `unstable-pops` here
        Move `Win` to `three`, editing `lib.dlo`
    "#]],
    );
}

#[test]
fn a_move_must_fit_the_data() {
    let with = |weight| {
        format!(
            "pops minplus. rel E(a, b) from \"e.csv\". $0D(X) :- [X = a] + D(Y) * E(Y, X).\n//- e.csv\na,b,w\na,b,{weight}"
        )
    };
    check(
        &[&with("3"), &with("-3")],
        expect![[r#"
        Move `D` and `E` to `trop` | Allow `unstable-pops` here
        Allow `unstable-pops` here
    "#]],
    );
    assert!(offered(&Fixture::new(&with("-3"))).contains("its data files may not fit"));
}

#[test]
fn declaring_a_relation_is_never_preferred() {
    check(
        &["Edge(a). $0T(X) :- Egde(X).", "$0T(X) :- Node(X)."],
        expect![[r#"
        ★ Change to `Edge` | Declare `Egde`, with no tuples yet
        Declare `Node`, with no tuples yet
    "#]],
    );
}
