//! Spaces that a program defines: the laws that they break, and those that they are found to keep.

use std::path::Path;

use datalogo_analysis::{Diagnostic, Host};
use datalogo_pops::{Growth, Laws, NumericOrder, Stability};
use expect_test::{Expect, expect};

use crate::{codes, diagnostics, study, study_in};

const COST: &str = "zero = none; one = 0; plus(A, B) = min(A, B); times(A, B) = A + B";

fn draw(text: &str, diagnostic: &Diagnostic) -> String {
    let Diagnostic { code, span, title, label, notes, .. } = diagnostic;
    let related = diagnostic.related.iter().map(|it| &it.message);
    let details = [label].into_iter().chain(notes).chain(related).filter(|it| !it.is_empty());
    details.fold(format!("{code} at «{}»: {title}\n", &text[span.range]), |all, detail| all + "  " + detail + "\n")
}

/// Each case is the fields of a space, and perhaps more statements after a `|`.
fn check(cases: &[&str], expected: Expect) {
    let drawn = |case: &&str| {
        let (fields, rest) = case.split_once(" | ").unwrap_or((case, ""));
        let text = format!("space s {{ {} }}. pops s. {rest}", fields.replace("COST", COST));
        diagnostics(&text).iter().map(|it| draw(&text, it)).collect::<String>()
    };
    expected.assert_eq(&cases.iter().map(drawn).collect::<Vec<_>>().join("--\n"));
}

fn laws(fields: &str) -> Laws {
    let (checked, study) = study(&format!("space s {{ {fields} }}."));
    assert_eq!(codes(&study.diagnostics), "");
    checked.spaces()[0].space().unwrap().laws().clone()
}

#[test]
fn each_law_has_a_worked_counterexample() {
    check(
        &[
            "values = [0, 1]; zero = 0; one = 1; plus(A, B) = A + B; times(A, B) = A * B",
            "values = [0, 1]; zero = none; one = 1; plus(A, B) = max(A, B); times(A, B) = A * B",
            "COST | E(a) = (1, 2).",
            "zero = none; one = 1; plus(A, B) = min(A, B); times(A, B) = A + B",
            "zero = none; one = 0; plus(A, B) = A; times(A, B) = A + B | E(a) = 1.",
            "zero = none; one = 0; plus(A, B) = min(A, B); times(A, B) = abs(A - B) | E(a) = 1. E(b) = 2.",
            "zero = 0; one = 1; plus(A, B) = A + B; times(A, B) = A * B",
            "COST; below(A, B) = A > B",
            "COST; below(A, B) = floor(A) >= floor(B) | E(a) = 0.5.",
            "COST; below(A, B) = A = B or A = B + 1 | E(a) = 1.",
            "values = [0, 1]; bot = 1; zero = 0; one = 1; plus(A, B) = max(A, B); times(A, B) = A * B",
            "zero = none; one = 1; plus(A, B) = max(A, B); times(A, B) = A * B | E(a) = -1.",
            "COST; stable = 0 | E(a) = 3. E(b) = -2.",
        ],
        expect![[r#"
            pops-law at «plus(A, B)»: in `s`, `plus` leaves the space
              fails for A = 1, B = 1
              the law: plus(A, B) is a value
              1. plus(1, 1) = 2, which `values` does not list
            --
            pops-law at «zero»: in `s`, `zero` is `none`, which is not among its values
            --
            pops-law at «times(A, B)»: in `s`, `times` has no answer for some values
              fails for A = 0, B = (1, 2)
              the law: times(A, B) is a value
              1. times(0, (1, 2)) has no answer
              this fact has the value `(1, 2)`
            --
            pops-law at «one»: in `s`, `one` is not neutral for `times`
              fails for A = 1
              the law: times(one, A) = A
              1. times(1, 1) = 2
              2. 2 is not 1
            --
            pops-law at «plus(A, B)»: in `s`, `plus` is not commutative
              fails for A = 0, B = 1
              the law: plus(A, B) = plus(B, A)
              1. plus(0, 1) = 0
              2. plus(1, 0) = 1
              3. 0 is not 1
              this fact has the value `1`
            --
            pops-law at «times(A, B)»: in `s`, `times` is not associative
              fails for A = 1, B = 1, C = 2
              the law: times(times(A, B), C) = times(A, times(B, C))
              1. times(1, 1) = 0
              2. times(0, 2) = 2
              3. times(1, 2) = 1
              4. 2 is not 0
              this fact has the value `2`
            --
            pops-law at «plus(A, B)»: in `s`, `plus` is not idempotent, so it gives no order
              fails for A = 1
              the law: plus(A, A) = A
              1. plus(1, 1) = 2
              2. 2 is not 1
            --
            pops-law at «below(A, B)»: in `s`, `below` is not reflexive
              fails for A = 0
              the law: below(A, A)
              1. 0 is not below 0
            --
            pops-law at «below(A, B)»: in `s`, `below` is not antisymmetric
              fails for A = 0, B = 0.5
              the law: below(A, B) and below(B, A) -> A = B
              1. 0 is below 0.5
              2. 0.5 is below 0
              3. 0 is not 0.5
              this fact has the value `0.5`
            --
            pops-law at «below(A, B)»: in `s`, `below` is not transitive
              fails for A = 2, B = 1, C = 0
              the law: below(A, B) and below(B, C) -> below(A, C)
              1. 2 is below 1
              2. 1 is below 0
              3. 2 is not below 0
              this fact has the value `1`
            --
            pops-law at «bot»: in `s`, `bot` is not the least value
              fails for A = 0
              the law: below(bot, A)
              1. 1 is not below 0
            --
            pops-law at «times(A, B)»: in `s`, `times` is not monotone
              fails for A = -1, B = 1, C = -1
              the law: below(A, B) -> below(times(A, C), times(B, C))
              1. -1 is below 1
              2. times(-1, -1) = 1
              3. times(1, -1) = -1
              4. 1 is not below -1
              this fact has the value `-1`
            --
            pops-law at «stable»: in `s`, the claim `stable = 0` is false
              fails for A = -2
              the law: one = one ⊕ A
              1. plus(0, -2) = -2
              2. 0 is not -2
              this fact has the value `-2`
        "#]],
    );
}

#[test]
fn a_malformed_definition_is_an_error_at_its_place() {
    let many = format!("COST; values = {:?}", Vec::from_iter(0..65));
    check(
        &[
            "zero = 0; one = 1",
            "COST; stabel = 0",
            "COST; one = 1",
            "COST; below(A) = A > 0",
            "COST; below(A, B) = A + B",
            "COST; valid(A) = E(A) | E(a) = 1.",
            "COST; valid(A) = B > 0",
            "COST; stable = -1",
            "COST; values = 3",
            "COST; values = [0, 0]",
            &many,
            "COST; bot = 1 / 0",
            "COST; valid(A) = A >= 0 | E(a) = -1. F(X) :- E(X) * -2.",
            "COST | space s { zero = 0; one = 1; plus(A, B) = 1; times(A, B) = 1 }. rel R(x): lifted(s).",
            "COST | space trop { zero = 0; one = 1; plus(A, B) = 1; times(A, B) = 1 }. rel R(x): s(1).",
            "COST \n stable = 0 | E(a) = high. F(X) :- E(X) * low.",
        ],
        expect![[r#"
            type at «s»: the space `s` lacks `plus(A, B)` and `times(A, B)`
            --
            type at «stabel»: a space has no field `stabel`
              the fields are `zero`, `one`, `plus`, `times`, `below`, `bot`, `values`, `valid`, `stable`
            --
            type at «one»: `s` already has a field `one`
            --
            arity at «below(A)»: `below` has 2 parameters, and here it gets 1
            --
            type at «A + B»: `below` must be a condition, and this is a key
            --
            type at «E»: a function cannot read the relation `E`
            --
            type at «B»: `B` is not a parameter of `valid`
            --
            type at «-1»: `stable` takes a whole number from 0 to 100
            --
            type at «3»: `values` must be a list
            --
            type at «[0, 0]»: `0` is listed twice
            --
            type at «[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31, 32, 33, 34, 35, 36, 37, 38, 39, 40, 41, 42, 43, 44, 45, 46, 47, 48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 58, 59, 60, 61, 62, 63, 64]»: a space can list at most 64 values, and this lists 65
            --
            type at «1 / 0»: `1 / 0` has no exact answer
            --
            type at «-1»: `-1` is not a value of `s`
              the values of `s` are the keys that its `valid` accepts
            type at «-2»: `-2` is not a value of `s`
              the values of `s` are the keys that its `valid` accepts
            --
            type at «s»: the space `s` is defined twice
              the first is here
            type at «lifted(s)»: `lifted` takes one of `bool`, `nat`, `int`, `nnreal` and `real`, as in `lifted(real)`
            --
            type at «trop»: `trop` is a built-in space
            type at «s(1)»: `s` takes no arguments
            --
            syntax at «B»: expected `;` to end the field
        "#]],
    );
}

#[test]
fn the_check_has_a_limit() {
    let doublings = (1..13).map(|n| format!("fn f{n}(A) = min(f{0}(A), f{0}(A)). ", n - 1)).collect::<String>();
    let fields = "zero = none; one = 0; plus(A, B) = f12(min(A, B)); times(A, B) = A + B";
    let found = diagnostics(&format!("fn f0(A) = A. {doublings} space s {{ {fields} }}."));
    assert_eq!(codes(&found), "pops-law");
    assert!(found[0].title.contains("limit"), "{}", found[0].title);
}

#[test]
fn a_copy_of_trop_has_its_laws() {
    let found = laws(&format!("{COST}; stable = 0"));
    assert_eq!((found.stability, found.numeric), (Stability::KeepsBest(0), Some(NumericOrder::Descending)));
    assert!(found.idempotent && found.selective && found.distributive && found.one_absorbs_sums);
    assert_eq!(laws(COST).stability, Stability::Unstable(Growth::Unknown));
}

#[test]
fn listed_values_give_the_height_and_the_stability() {
    let counting = "values = [0, 1, 2, 3]; zero = 0; plus(A, B) = min(3, A + B); below(A, B) = A <= B";
    let found = laws(&format!("{counting}; one = 1; times(A, B) = min(3, A * B)"));
    assert_eq!((found.height, found.stability, found.idempotent), (Some(3), Stability::Uniform(2), false));
    let found = laws(&format!("{counting}; one = 3; times(A, B) = min(A, B)"));
    assert_eq!((found.distributive, found.stability), (false, Stability::ByHeight));
}

#[test]
fn rounding_breaks_no_law() {
    let fields = "zero = 0; one = 1; plus(A, B) = max(A, B); times(A, B) = A * B; stable = 0";
    let facts = "E(a) = 0.123456789012345678. E(b) = 0.987654321098765431. E(c) = 0.31415926535897932.";
    assert_eq!(codes(&diagnostics(&format!("space s {{ {fields} }}. pops s. {facts}"))), "");
}

#[test]
fn a_verdict_says_whether_it_rests_on_samples() {
    let reasons = |fields: &str| {
        let (checked, study) = study(&format!("space s {{ {fields} }}. pops s. D(a). D(X) :- D(X) * 1."));
        [&checked.strata[0].any_data.reason, &study.strata[0].reason].map(|it| it.contains("tested, not proved"))
    };
    assert_eq!(reasons(&format!("{COST}; stable = 0")), [true, true]);
    assert_eq!(reasons("values = [0, 1]; zero = 0; one = 1; plus(A, B) = max(A, B); times(A, B) = A * B"), [false; 2]);
}

#[test]
fn the_values_of_a_table_are_tested_too() {
    let folder = tempfile::tempdir().unwrap();
    let (path, host) = (folder.path().join("main.dlo"), Host::default);
    std::fs::write(folder.path().join("e.csv"), "from,to,cost\na,b,3\nb,a,-4\n").unwrap();
    for (extra, code) in [("", "pops-law"), ("valid(A) = A >= 0", "data")] {
        let uses = "pops s. rel E(from, to) from \"e.csv\". D(Y) :- [Y = a] + D(X) * E(X, Y).";
        std::fs::write(&path, format!("space s {{ {COST}; stable = 0; {extra} }}. {uses}")).unwrap();
        assert_eq!(codes(&study_in(&host(), &path).1.diagnostics), code);
    }
}

#[test]
fn an_edit_to_an_imported_definition_reaches_its_relations() {
    let (mut host, main) = (Host::default(), Path::new("main.dlo"));
    host.set_buffer(main, Some("import \"s.dlo\". rel E(x): product(s, nat). E(a) = (1, 1). E(b) = (7, 1).".into()));
    for (most, expected) in [(9, ""), (5, "type"), (8, "")] {
        let fields =
            format!("zero = none; one = 0; plus(A, B) = min(A, B); times(A, B) = max(A, B); valid(A) = A in 0..{most}");
        host.set_buffer(Path::new("s.dlo"), Some(format!("space s {{ {fields} }}.").into()));
        assert_eq!(codes(&study_in(&host, main).1.diagnostics), expected);
    }
}
