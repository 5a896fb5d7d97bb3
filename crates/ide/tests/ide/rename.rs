use expect_test::{Expect, expect};

use crate::fixture::Fixture;
use crate::navigation::draw;

fn check(cases: &[(&str, &str)], expected: Expect) {
    let rename = |&(text, name): &(&str, &str)| {
        let fixture = Fixture::new(text);
        let renamed = datalogo_ide::rename(&fixture.project(), &fixture.checked, fixture.cursor, name);
        renamed.map_or_else(|reason| reason + "\n", |spans| draw(&fixture, &spans))
    };
    expected.assert_eq(&cases.iter().map(rename).collect::<String>());
}

#[test]
fn a_relation_takes_any_name_that_reads_the_same() {
    let cases = [
        ("$0E(a). P(X) :- E(X), \n//- user.dlo\nimport \"main.dlo\". ?- E(X).\n//- stranger.dlo\nedge(a).", "edge"),
        ("$0x() :- x().", "X"),
        ("$0E(a). P(X) :- E(X), X = top.", "top"),
        ("$0E(a).", "E"),
    ];
    check(
        &cases,
        expect![[r#"
        main: «E»(a). P(X) :- «E»(X), 
        user: import "main.dlo". ?- «E»(X).
        main: «x»() :- «x»().
        main: «E»(a). P(X) :- «E»(X), X = top.
        main: «E»(a).
    "#]],
    );
}

#[test]
fn a_relation_is_refused_a_name_that_clashes_or_reads_differently() {
    let cases = [
        ("$0E(a).\nF(a).", "F"),
        ("$0E(a). P(X) :- F(X).\n\nF(a).", "F"),
        ("$0E(a).\n?- F(X).", "F"),
        ("$0E(a).\n//- user.dlo\nimport \"main.dlo\". F(a).", "F"),
        ("$0x :- 1 + x.", "X"),
        ("$0x.", "X"),
        ("$0x :- 1 + x.", "inf"),
        ("$0x. P(K) :- A(K), K < y.", "y"),
        ("$0E(a). P(X) :- E(X).", "not"),
        ("$0E(a).", "two words"),
        ("$0E(a).", "F()"),
        ("$0E(a).", ""),
        ("E($0a).", "b"),
    ];
    check(
        &cases,
        expect![[r#"
            there is already a relation `F`, on line 2 of `main.dlo`
            there is already a relation `F`, on line 3 of `main.dlo`
            `F` is already used as a relation, on line 2 of `main.dlo`
            there is already a relation `F`, on line 1 of `user.dlo`
            `X` would be read as a variable, not a relation, on line 1 of `main.dlo`
            `X` would be read as a variable, not a relation, on line 1 of `main.dlo`
            `inf` would be read as a value, not a relation, on line 1 of `main.dlo`
            `y` would be read as a relation, not a key, on line 1 of `main.dlo`
            `not` would be read as a word of the language on line 1 of `main.dlo`
            `two words` is not a name: write letters, digits and `_`, and no digit first
            `F()` is not a name: write letters, digits and `_`, and no digit first
            `` is not a name: write letters, digits and `_`, and no digit first
            only a relation or a variable can be renamed
        "#]],
    );
}

#[test]
fn a_variable_is_never_captured() {
    let cases = [
        ("P(X) :- A(X, $0Y) * B(Y) + A(X, Z) * B(Z).", "Z"),
        ("P($0X) :- A(X) * sum Y { B(Y) }.", "Y"),
        ("P($0X) :- sum Y { A(X, Y) }.", "Y"),
        ("P(X) :- sum $0Y { A(X, Y) }.", "X"),
        ("P(X) :- A(X, $0Y), B(Y, Z).", "Z"),
        ("P($0X) :- A(X).", "x"),
        ("P($0X) :- A(X).", "_"),
    ];
    check(
        &cases,
        expect![[r#"
        main: P(X) :- A(X, «Y») * B(«Y») + A(X, Z) * B(Z).
        main: P(«X») :- A(«X») * sum Y { B(Y) }.
        there is already a variable `Y` on line 1 of `main.dlo`, and one would be taken for the other
        there is already a variable `X` on line 1 of `main.dlo`, and one would be taken for the other
        there is already a variable `Z` on line 1 of `main.dlo`, and one would be taken for the other
        `x` would not be a variable: a variable starts with a capital or `_`
        `_` is a new variable each time, so it is no name for this one
    "#]],
    );
}
