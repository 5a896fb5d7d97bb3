use datalogo_engine::{Budget, Control, Engine, Request};
use datalogo_ide::Evaluated;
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
    check(
        program,
        expect![[r#"
        pops trop.
        Road(a, b) = 1. Road(b, c) = 3.
        Dist(X) :- [X = a].
        Dist(X) :- Dist(Z) * Road(Z, X). «a: 0, b: 1, c: 4 · 3 steps»
        ?- Dist(c). «= 4»
        ?- Dist(z). «= inf»
        ?- Road(a, Y). «b: 1»
        ?- Road(X, X). «no rows»
        expect Dist(c) = 4. «✓ pass: found 4»
        expect Dist(c) = 5. «✗ fail: found 4»

        | X | value |
        | :-- | --: |
        | a | 0 |
        | b | 1 |
        | c | 4 |
    "#]],
    );
}

#[test]
fn many_rows_are_cut_short() {
    check(
        "Pair(I, J) :- I in 1..50, J in 1..50.$0",
        expect![[r#"
        Pair(I, J) :- I in 1..50, J in 1..50. «(1, 1), (1, 2), (1, 3), (1, 4), (1, 5), … 2,500 rows»

        | I | J |
        | --: | --: |
        | 1 | 1 |
        | 1 | 2 |
        | 1 | 3 |
        | 1 | 4 |
        | 1 | 5 |
        | 1 | 6 |
        | 1 | 7 |
        | 1 | 8 |
        | 1 | 9 |
        | 1 | 10 |
        | 1 | 11 |
        | 1 | 12 |
        | 1 | 13 |
        | 1 | 14 |
        | 1 | 15 |
        | 1 | 16 |
        | 1 | 17 |
        | 1 | 18 |
        | 1 | 19 |
        | 1 | 20 |

        … and 2,480 more rows
    "#]],
    );
}

#[test]
fn what_is_not_a_fixpoint_is_marked() {
    let program = "pops nat.
        x :- 1 + 2 * x.$0
        y :- x + 1.
        ?- x.
        ?- y.
        expect x = 1.";
    check(
        program,
        expect![[r#"
            pops nat.
            x :- 1 + 2 * x. «not a fixpoint (diverges) · = 1023 · 10 steps»
            y :- x + 1. «not evaluated»
            ?- x. «not a fixpoint (diverges) · = 1023»
            ?- y. «not evaluated»
            expect x = 1. «not checked»

            | value |
            | --: |
            | 1023 |

            Note: no fixpoint for `x`: the cycle `x ← x` never settles. The rows are those of step 10. Break the cycle, or use a stable space

            Note: not evaluated, for want of that fixpoint: `y`
        "#]],
    );
}

#[test]
fn keys_stay_text() {
    check(
        r#"E("a|b"). E("![x](http://y) <b>`"). ?- E(X).$0"#,
        expect![[r#"
            E("a|b"). E("![x](http://y) <b>`"). ?- E(X). «"![x](http://y) <b>`", "a|b"»

            | X |
            | :-- |
            | "\!\[x\]\(http\:\/\/y\) \<b\>\`" |
            | "a\|b" |
        "#]],
    );
}

#[test]
fn imported_rules_get_no_hint() {
    let program = r#"import "lib.dlo".
        ?- P(X).
        //- lib.dlo
        E(a). P(X) :- E(X)."#;
    check(
        program,
        expect![[r#"
        import "lib.dlo".
        ?- P(X). «a»
    "#]],
    );
}

#[test]
fn what_reads_an_approximate_relation_is_approximate() {
    let program = "pops nnreal.
        rel R(x) within 0.3.
        R(1) :- 1 + 0.5 * R(1).
        T(X) :- R(X).
        U(X) :- T(X).
        exact :- 2.
        ?- U(1).
        expect U(1) = 2.
        expect exact = 2.";
    check(
        program,
        expect![[r#"
        pops nnreal.
        rel R(x) within 0.3.
        R(1) :- 1 + 0.5 * R(1). «1: 1.75 · 3 steps (approximate)»
        T(X) :- R(X). «1: 1.75 (approximate)»
        U(X) :- T(X). «1: 1.75 (approximate)»
        exact :- 2. «= 2»
        ?- U(1). «= 1.75 (approximate)»
        expect U(1) = 2. «✗ fail: found 1.75 (approximate)»
        expect exact = 2. «✓ pass: found 2»
    "#]],
    );
}

#[test]
fn an_expect_of_an_atom_names_it() {
    check(
        "pops trop. E(a, b). D(a) = 2.\nexpect not E(a, b).\nexpect not D(a).\nexpect E(b, a).",
        expect![[r#"
        pops trop. E(a, b). D(a) = 2.
        expect not E(a, b). «✗ fail: found E(a, b) = true»
        expect not D(a). «✗ fail: found D(a) = 2»
        expect E(b, a). «✗ fail: found E(b, a) = false»
    "#]],
    );
}

#[test]
fn a_compound_expect_names_the_part_that_fails() {
    let program = "pops trop. E(a, b). D(a) = 1. D(b) = 5.
        expect D(a) = 1 and D(b) = 3.
        expect D(a) = 2 or D(b) = 3.
        expect forall X, Y { E(X, Y) -> D(Y) < 3 }.
        expect not exists X { D(X) > 2, D(X) }.
        expect D(a) = 1 and not E(a, _).";
    check(
        program,
        expect![[r#"
            pops trop. E(a, b). D(a) = 1. D(b) = 5.
            expect D(a) = 1 and D(b) = 3. «✗ fail at D(b) = 3: found 5»
            expect D(a) = 2 or D(b) = 3. «✗ fail: found D(a) = 1 and D(b) = 5»
            expect forall X, Y { E(X, Y) -> D(Y) < 3 }. «✗ fail at D(Y) < 3 with X = a, Y = b: found 5»
            expect not exists X { D(X) > 2, D(X) }. «✗ fail at D(X) > 2, D(X) with X = b: found D(X) = 5»
            expect D(a) = 1 and not E(a, _). «✗ fail at E(a, _) with _ = b: found true»
        "#]],
    );
}

#[test]
fn a_preview_takes_only_the_answers_that_it_lacks() {
    let fixture = Fixture::new("N(I) :- I in 1..300. Pair(I, J) :- N(I), N(J). ?- N(1). ?- Pair(1, 2).");
    let (loaded, control) = (fixture.host.tables().load(&fixture.checked, &[]), Control::default());
    let labels = |evaluated: &Evaluated| {
        let hints = evaluated.hints_in(TextRange::up_to(TextSize::of(&*fixture.checked.root().text)));
        hints[1..].iter().map(|hint| hint.label.clone()).collect::<Vec<_>>()
    };
    let budget = Budget { memory: 200_000, ..Budget::default() };
    let cut_short = loaded.evaluate(Request { engine: Engine::Naive, budget, ..Request::default() }, &control);
    let mut preview = Evaluated::preview(&loaded, &cut_short);
    assert_eq!(labels(&preview), ["evaluate to see", "= true", "evaluate to see"]);
    assert!(preview.lacks_answers(&loaded));

    preview.add_answers(&loaded, &loaded.answer_queries(Budget::default(), &control));
    assert_eq!(labels(&preview), ["evaluate to see", "= true", "= true"]);
    assert!(!preview.lacks_answers(&loaded));
}
