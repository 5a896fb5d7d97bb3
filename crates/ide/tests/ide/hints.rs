use datalogo_syntax::{TextRange, TextSize};
use expect_test::{Expect, expect};

use crate::fixture::Fixture;

/// Draws the hints into the text, and below it the tooltip of the one at the cursor.
fn check(text: &str, expected: Expect) {
    let fixture = Fixture::new(text);
    let (evaluated, mut drawn) = (fixture.evaluated(), fixture.checked.root().text.to_string());
    for hint in evaluated.hints_in(TextRange::up_to(TextSize::of(&drawn))).iter().rev() {
        drawn.insert_str(hint.offset.into(), &format!(" «{}»", hint.label));
    }
    drawn.extend(evaluated.hints_in(TextRange::empty(fixture.cursor)).iter().map(|it| format!("\n{}\n", it.tooltip)));
    expected.assert_eq(&drawn);
}

#[test]
fn queries_expectations_and_relations() {
    let program = "pops trop.
        Road(a, b) = 1. Road(b, c) = 3.
        Dist(X) :- [X = a].
        Dist(X) :- Dist(Z) * Road(Z, X).$0
        ?- Dist(c).
        ?- Dist(z).
        ?- Road(a, Y).
        ?- Road(X, X).
        expect Dist(c) = 4.
        expect Dist(c) = 5.";
    check(program, expect![[]]);
}

#[test]
fn many_rows_are_cut_short() {
    check("Pair(I, J) :- I in 1..50, J in 1..50.$0", expect![[]]);
}

#[test]
fn what_is_not_a_fixpoint_is_marked() {
    let program = "pops nat.
        x :- 1 + 2 * x.$0
        y :- x + 1.
        ?- x.
        ?- y.
        expect x = 1.";
    check(program, expect![[]]);
}

#[test]
fn keys_stay_text() {
    check(r#"E("a|b"). E("![x](http://y) <b>`"). ?- E(X).$0"#, expect![[]]);
}

#[test]
fn imported_rules_get_no_hint() {
    let program = r#"import "lib.dlo".
        ?- P(X).
        //- lib.dlo
        E(a). P(X) :- E(X)."#;
    check(program, expect![[]]);
}
