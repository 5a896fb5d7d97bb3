use datalogo_engine::{Budget, Control, Scrutiny};
use datalogo_ide::Studied;
use expect_test::{Expect, expect};

use crate::fixture::Fixture;

/// The lenses before the data is studied, and after.
fn check(fixture: &str, expected: Expect) {
    let fixture = Fixture::new(fixture);
    let draw = |studied| {
        let lenses = datalogo_ide::lenses(&fixture.checked, studied).into_iter();
        lenses
            .map(|lens| format!("{} | {}\n", lens.title, &fixture.checked.root().text[lens.range]))
            .collect::<String>()
    };
    expected.assert_eq(&[draw(None), draw(Some(&fixture.studied()))].join("\n"));
}

#[test]
fn one_bound_for_each_recursion_and_evaluate_for_each_query() {
    check(
        "import \"lib.dlo\".
        ?- Odd(X).
        Even(0).
        Even(Y) :- Odd(X), Next(X, Y).
        Odd(Y) :- Even(X), Next(X, Y).
        Flat(X) :- Odd(X).
        Broken(X) :- not Broken(X).
        rel x: nat.
        x :- 1 + x.
        //- lib.dlo
        Next(0, 1). Next(1, 2). Path(X, Y) :- Next(X, Y) or Path(X, Z) and Next(Z, Y).",
        expect![[r#"
            Evaluate | ?- Odd(X).
            Converges in at most N steps, for N atoms | Even(Y) :- Odd(X), Next(X, Y).
            Evaluate | Even(Y) :- Odd(X), Next(X, Y).
            May diverge | x :- 1 + x.
            Evaluate | x :- 1 + x.

            Evaluate | ?- Odd(X).
            Converges in at most 3 steps on this data | Even(Y) :- Odd(X), Next(X, Y).
            Evaluate | Even(Y) :- Odd(X), Next(X, Y).
            Diverges on this data | x :- 1 + x.
            Evaluate | x :- 1 + x.
        "#]],
    );
}

#[test]
fn a_huge_bound_gives_way_to_words_and_then_to_the_steps_taken() {
    let fixture =
        Fixture::new("pops trop. E(I, J) :- 1, I in 1..60, J in 1..60. D(X, Y) :- E(X, Y) + D(X, Z) * E(Z, Y).");
    // The study is stopped once it has counted the atoms, and starts to ground them.
    let control = Control::default();
    let control = control.clone().with_progress(move |at| {
        if at.relation == "D" {
            control.stop();
        }
    });
    let loaded = fixture.studied().loaded;
    let studied = Studied { study: loaded.study(Scrutiny::All, &Budget::default(), &control), loaded };
    let title = |evaluated| datalogo_ide::lenses_after(&fixture.checked, Some(&studied), evaluated).remove(0).title;
    assert_eq!(studied.study.strata[1].steps, Some(3600));
    assert_eq!(title(None), "Converges on any data");
    assert_eq!(title(Some(&fixture.evaluated())), "Converges in at most 1 step on this data");
}
