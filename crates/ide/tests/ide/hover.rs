use expect_test::{Expect, expect};

use crate::fixture::Fixture;

/// The fixture's comment `// unstudied` or `// evaluated` says how much is known.
fn check(text: &str, expected: Expect) {
    let fixture = Fixture::new(text);
    let studied = (!text.contains("// unstudied")).then(|| fixture.studied());
    let evaluated = text.contains("// evaluated").then(|| fixture.evaluated());
    let hover = datalogo_ide::hover(&fixture.checked, studied.as_ref(), evaluated.as_ref(), fixture.cursor);
    let draw = |it: datalogo_ide::Hover| format!("«{}»\n{}\n", &fixture.checked.root().text[it.range], it.markdown);
    expected.assert_eq(&hover.map(draw).unwrap_or_default());
}

const ROADS: &str = "pops trop.
    Road(a, b) = 1. Road(b, a) = 2. Road(b, c) = 3. Road(c, d) = 4. Road(a, c) = 5.
    /// How far from `a`.
    rel Dist(node).
    Dist(X) :- [X = a] + sum Z { Di$0st(Z) * Road(Z, X) }.";

#[test]
fn recursion_after_an_evaluation() {
    check(&format!("{ROADS} // evaluated"), expect![[]]);
}

#[test]
fn recursion_before_the_study() {
    check(&format!("{ROADS} // unstudied"), expect![[]]);
}

#[test]
fn mutual_and_non_linear() {
    check("E(a, b). E(b, c). P$0(X, Y) :- E(X, Y) or Q(X, Y). Q(X, Y) :- P(X, Z), P(Z, Y).", expect![[]]);
}

#[test]
fn keys_of_a_diverging_cycle_stay_text() {
    let program = r#"rel N(x): nat. E("`![a](http://b)<i>", "`![a](http://b)<i>").
        $0N(X) :- [E(X, _)] + sum Y { N(Y) | E(X, Y) }. // evaluated"#;
    check(program, expect![[]]);
}

#[test]
fn no_bound_beside_an_error() {
    check("E(a, b). $0P(X) :- E(X, _). P(X) :- P(Y), Missing(Y, X).", expect![[]]);
}

#[test]
fn not_recursive() {
    check("E(a, b). P(X) :- E(X, _). ?- $0P(X).", expect![[]]);
}

#[test]
fn empty_value_cells() {
    let program = r#"rel $0Road(from: text, to): trop from "roads.csv" value km.
        //- roads.csv
        from,to,km
        a,b,1
        b,c,"#;
    check(program, expect![[]]);
}

#[test]
fn nothing_between_statements() {
    check("E(a, b).  $0  E(b, c).", expect![[]]);
}
