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
    check(
        &format!("{ROADS} // evaluated"),
        expect![[r#"
            «Dist»
            ```datalogo
            rel Dist(node): trop
            ```

            **Converges in at most 4 steps** on this data. The last evaluation took 4.

            For any data: at most N steps, N = 4 ground atoms here, because `trop` is 0-stable. The recursion is linear.

            This is case (v) of the paper's five: it converges in a number of steps that is polynomial in N.

            How far from `a`.

            ⊕ is min, ⊗ is +, a missing tuple is `inf`.
        "#]],
    );
}

#[test]
fn recursion_before_the_study() {
    check(
        &format!("{ROADS} // unstudied"),
        expect![[r#"
            «Dist»
            ```datalogo
            rel Dist(node): trop
            ```

            **Converges** on any data; working out the bound for this data…

            For any data: at most N steps, N the number of ground atoms, because `trop` is 0-stable. The recursion is linear.

            This is case (v) of the paper's five: it converges in a number of steps that is polynomial in N.

            How far from `a`.

            ⊕ is min, ⊗ is +, a missing tuple is `inf`.
        "#]],
    );
}

#[test]
fn mutual_and_non_linear() {
    check(
        "E(a, b). E(b, c). P$0(X, Y) :- E(X, Y) or Q(X, Y). Q(X, Y) :- P(X, Z), P(Z, Y).",
        expect![[r#"
            «P»
            ```datalogo
            rel P(X, Y): bool
            ```

            **Converges in at most 3 steps** on this data.

            For any data: at most N steps, N = 8 ground atoms here, because `bool` is 0-stable. The recursion is non-linear, through `Q`.

            This is case (v) of the paper's five: it converges in a number of steps that is polynomial in N.

            ⊕ is or, ⊗ is and, a missing tuple is `false`.
        "#]],
    );
}

#[test]
fn keys_of_a_diverging_cycle_stay_text() {
    let program = r#"rel N(x): nat. E("`![a](http://b)<i>", "`![a](http://b)<i>").
        $0N(X) :- [E(X, _)] + sum Y { N(Y) | E(X, Y) }. // evaluated"#;
    check(
        program,
        expect![[r#"
            «N»
            ```datalogo
            rel N(x): nat
            ```

            **Diverges** on this data: the cycle \`N("\`!\[a\](http\://b)\<i>")\` ← \`N("\`!\[a\](http\://b)\<i>")\` never settles.

            For any data: it may diverge, because `nat` is unstable: 1 + u + u² + … never stops changing, so a cycle in the data adds to its values for ever. The recursion is linear.

            This is case (i) of the paper's five: in `nat` the values may change for ever, with no fixpoint to approach.

            ⊕ is +, ⊗ is ×, a missing tuple is `0`.
        "#]],
    );
}

#[test]
fn no_bound_beside_an_error() {
    check(
        "E(a, b). $0P(X) :- E(X, _). P(X) :- P(Y), Missing(Y, X).",
        expect![[r#"
        «P»
        ```datalogo
        rel P(X): bool
        ```

        **No bound is known**: it has an error, or needs a relation that has one.

        ⊕ is or, ⊗ is and, a missing tuple is `false`.
    "#]],
    );
}

#[test]
fn not_recursive() {
    check(
        "E(a, b). P(X) :- E(X, _). ?- $0P(X).",
        expect![[r#"
        «P»
        ```datalogo
        rel P(X): bool
        ```

        **Converges in 1 step** on any data: it is not recursive.

        ⊕ is or, ⊗ is and, a missing tuple is `false`.
    "#]],
    );
}

#[test]
fn empty_value_cells() {
    let program = r#"rel $0Road(from: text, to): trop from "roads.csv" value km.
        //- roads.csv
        from,to,km
        a,b,1
        b,c,"#;
    check(
        program,
        expect![[r#"
        «Road»
        ```datalogo
        rel Road(from: text, to): trop
        ```

        An input relation.

        1 row from `roads.csv`. 1 more has a missing value, and lists no tuple.

        ⊕ is min, ⊗ is +, a missing tuple is `inf`.
    "#]],
    );
}

#[test]
fn nothing_between_statements() {
    check("E(a, b).  $0  E(b, c).", expect![[""]]);
}
