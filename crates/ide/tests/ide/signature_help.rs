use expect_test::{Expect, expect};

use crate::fixture::Fixture;

fn check(lines: &[&str], expected: Expect) {
    let draw = |line: &&str| {
        let fixture = Fixture::new(&format!("rel Road(from, to: text): trop. Hop(A, B) :- Road(A, B).\n{line}"));
        let label = datalogo_ide::signature_help(&fixture.checked, fixture.cursor).map_or("none".into(), |mut help| {
            if let Some(active) = help.parameters.get(help.active) {
                help.label.replace_range(active.clone(), &format!("«{}»", &help.label[active.clone()]));
            }
            help.label
        });
        format!("{line}  ⇒ {label}\n")
    };
    expected.assert_eq(&lines.iter().map(draw).collect::<String>());
}

#[test]
fn atoms() {
    check(
        &[
            "?- Road($0",
            "P(X) :- sum Y { Road(\"a,b\", (Y + $0",
            "P(X) :- not Hop(X,$0).",
            "Road(a, b, $0",
            "P(X) :- Road(X, Y)$0",
            "?- Unknown($0",
            "rel Road($0",
            "?- Road(a, // $0",
        ],
        expect![[r#"
            ?- Road($0  ⇒ Road(«from», to: text): trop
            P(X) :- sum Y { Road("a,b", (Y + $0  ⇒ Road(from, «to: text»): trop
            P(X) :- not Hop(X,$0).  ⇒ Hop(A, «B»): bool
            Road(a, b, $0  ⇒ Road(from, to: text): trop
            P(X) :- Road(X, Y)$0  ⇒ none
            ?- Unknown($0  ⇒ none
            rel Road($0  ⇒ none
            ?- Road(a, // $0  ⇒ none
        "#]],
    );
}

#[test]
fn spaces() {
    check(
        &[
            "pops trop_p($0",
            "rel R(a): product(trop, lifted($0",
            "pops product(trop_p(1), nat, bool, $0",
            "pops nat($0",
        ],
        expect![[r#"
        pops trop_p($0  ⇒ trop_p(«p»)
        rel R(a): product(trop, lifted($0  ⇒ lifted(«S»)
        pops product(trop_p(1), nat, bool, $0  ⇒ product(P, Q, «…»)
        pops nat($0  ⇒ none
    "#]],
    );
}

#[test]
fn every_space_with_arguments_has_a_signature() {
    for (name, example) in datalogo_pops::SPACE_NAMES {
        let fixture = Fixture::new(&format!("pops {name}($0"));
        assert_eq!(datalogo_ide::signature_help(&fixture.checked, fixture.cursor).is_some(), name != example, "{name}");
    }
}
