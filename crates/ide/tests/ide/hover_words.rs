//! Hover on operators, spaces and variables.

use expect_test::{Expect, expect};

use crate::fixture::Fixture;

const RELATIONS: &str = "pops trop. rel Road(from, to). rel Edge(from, to): bool. rel Owns(a, b): nnreal.
    rel Win(at): three. rel Both(at): product(trop, nat). rel Cost(part): lifted(real). rel Total(part): lifted(real).";

fn check(lines: &[&str], expected: Expect) {
    let draw = |line: &&str| {
        let fixture = Fixture::new(&format!("{RELATIONS}\n{line}"));
        let hover = datalogo_ide::hover(&fixture.checked, None, None, fixture.cursor);
        let text = hover.map_or("none".into(), |it| it.markdown);
        let paragraphs = text.split("\n\n").filter(|it| !it.starts_with("```"));
        format!("{line}\n{}", paragraphs.map(|it| format!("    {it}\n")).collect::<String>())
    };
    expected.assert_eq(&lines.iter().map(draw).collect::<String>());
}

#[test]
fn arithmetic_on_values_and_aggregates_are_the_same_in_every_space() {
    check(
        &[
            "D(X) :- Road(a, X) $0/ 2.",
            "D(X) :- Owns(a, X) $0+ Owns(b, X) - 1.",
            "D(X) :- (Road(a, X) $0+ Road(b, X)) - 1.",
            "D(X) :- $0count Y { Edge(X, Y) }, Edge(X, X).",
            "D(X) :- avg Y { Road(X, $0Y) | Edge(X, Y) }.",
        ],
        expect![[r#"
            D(X) :- Road(a, X) $0/ 2.
                `/` is **division** here: ordinary arithmetic, on the numbers of values.
            D(X) :- Owns(a, X) $0+ Owns(b, X) - 1.
                `+` is **addition** here: ordinary arithmetic, on the numbers of values.
            D(X) :- (Road(a, X) $0+ Road(b, X)) - 1.
                `+` is **min** in `trop`: its ⊕. It combines alternatives, and `inf` changes nothing.
            D(X) :- $0count Y { Edge(X, Y) }, Edge(X, X).
                `count` is **how many** distinct keys of its variables meet the conditions. It may lie on a cycle.
            D(X) :- avg Y { Road(X, $0Y) | Edge(X, Y) }.
                **Each distinct key** at which the conditions of `avg Y { Road(X, Y) | Edge(X, Y) }` hold.
                Bound by `Edge(X, Y)`.
        "#]],
    );
}

#[test]
fn an_operator_means_what_its_place_says() {
    check(
        &[
            "D(X) :- Road(a, X) $0+ Road(b, X).",
            "D(X) :- (Road(a, X) $0⊗ 2), Edge(X, X).",
            "D(X) :- Road(X $0+ 1, a).",
            "D(X) :- Road(X, Y), X $0* 2 < Y.",
            "D(X) :- Road(X, Y), Owns(X, Y) $0+ Owns(Y, X) > 0.5.",
            "D(X) :- Road(X, Y), Owns(X, Y) $0> 0.5.",
            "D(X) :- Road(X, Y)$0, Edge(X, Y).",
            "D(X) :- $0sum Y { Road(X, Y) }.",
            "D(X) :- { 1 $0| Edge(X, X) }.",
            "D(X) :- { 1 | Edge(X, a)$0, Edge(X, b) }.",
            "D(X) :- $0[X = a].",
            "D(X) :- [Road(X, a) $0+ Road(X, b)].",
            "D(X) :- Edge(X, a) $0or Edge(X, b).",
            "Win(X) :- Edge(X, Y), $0not Win(Y).",
            "Win(X) :- Win(X), $0not Edge(X, X).",
            "Win(X) :- Edge(X, Y) $0and Win(Y).",
            "Both(X) :- Edge(X, X), (1, 2 $0+ 3).",
            "Both(a) = (1$0, 2).",
            "expect Road(a, b) $0* 2 = 3.",
        ],
        expect![[r#"
            D(X) :- Road(a, X) $0+ Road(b, X).
                `+` is **min** in `trop`: its ⊕. It combines alternatives, and `inf` changes nothing.
            D(X) :- (Road(a, X) $0⊗ 2), Edge(X, X).
                `⊗` is **addition** in `trop`: its ⊗. It joins the parts of one alternative, and `0` changes nothing.
            D(X) :- Road(X $0+ 1, a).
                `+` is **addition** here: arithmetic on keys, whatever the value space.
            D(X) :- Road(X, Y), X $0* 2 < Y.
                `*` is **multiplication** here: arithmetic on keys, whatever the value space.
            D(X) :- Road(X, Y), Owns(X, Y) $0+ Owns(Y, X) > 0.5.
                `+` is **addition** in `nnreal`: its ⊕. It combines alternatives, and `0` changes nothing.
            D(X) :- Road(X, Y), Owns(X, Y) $0> 0.5.
                `>` compares values of `nnreal`, as numbers.
            D(X) :- Road(X, Y)$0, Edge(X, Y).
                `,` is **addition** in `trop`: the ⊗ of the values, where all the conditions hold. Elsewhere it is `inf`.
            D(X) :- $0sum Y { Road(X, Y) }.
                `sum` is **min** in `trop`: the ⊕ of its body over all keys. An empty sum is `inf`.
            D(X) :- { 1 $0| Edge(X, X) }.
                `|` keeps the body where the conditions after it hold. Elsewhere it is `inf`, in `trop`.
            D(X) :- { 1 | Edge(X, a)$0, Edge(X, b) }.
                `,` is **and** here: all the conditions must hold.
            D(X) :- $0[X = a].
                `[ ]` is `0` where the condition holds, and `inf` elsewhere, in `trop`.
            D(X) :- [Road(X, a) $0+ Road(X, b)].
                `+` is **or** in `bool`: its ⊕. It combines alternatives, and `false` changes nothing.
            D(X) :- Edge(X, a) $0or Edge(X, b).
                `or` joins conditions, in `bool`: at least one must hold.
            Win(X) :- Edge(X, Y), $0not Win(Y).
                `not` is the negation of `three`: it swaps `true` and `false`, and keeps the other values. It is monotone, so recursion may pass through it.
            Win(X) :- Win(X), $0not Edge(X, X).
                `not` negates a condition, in `bool`. An atom counts as true where its relation has that row.
            Win(X) :- Edge(X, Y) $0and Win(Y).
                `and` is **and** in `three`: its ⊗.
            Both(X) :- Edge(X, X), (1, 2 $0+ 3).
                `+` is **addition** in `nat`: its ⊕. It combines alternatives, and `0` changes nothing.
            Both(a) = (1$0, 2).
                `,` separates the parts of a value of `product(trop, nat)`.
            expect Road(a, b) $0* 2 = 3.
                `*` is **addition** in `trop`: its ⊗. It joins the parts of one alternative, and `0` changes nothing.
        "#]],
    );
}

#[test]
fn words_for_values() {
    check(
        &[
            "Road(a, b) = $0zero.",
            "Both(a) = (one, $0one).",
            "expect Cost(a) = $0bot.",
            "Road(a, b) = $0top.",
            "Owns(a, b) = $0top.",
            "Road($0one, b) = 1.",
            "Road(a, b) = $0inf.",
        ],
        expect![[r#"
            Road(a, b) = $0zero.
                `zero` is `inf` in `trop`: what ⊕ (min) ignores, and the value of an empty sum.
            Both(a) = (one, $0one).
                `one` is `1` in `nat`: what ⊗ (multiplication) ignores, and the value of a fact that names none.
            expect Cost(a) = $0bot.
                `bot` is, in `lifted(real)`, the least value, which a missing tuple has and iteration starts from.
            Road(a, b) = $0top.
                `top` is `0` in `trop`: the greatest value.
            Owns(a, b) = $0top.
                `top` is no value of `nnreal`, which has no greatest one.
            Road($0one, b) = 1.
                `one` is a key here: plain text.
            Road(a, b) = $0inf.
                `inf` is, in `trop`, what ⊕ (min) ignores, and the value of an empty sum.
        "#]],
    );
}

#[test]
fn broken_rules() {
    check(
        &[
            "D(X) :- Road(a, X) $0+ sum Y { Road(",
            "D(X) :- Road(X $0+ 1, ",
            "D(X) :- Missing(X), Owns(X, X) $0* 2 > 1.",
            "D(X) :- [X = a] + Road(X, $0Y) * ",
            "D(X) :- $0Owns(X, ",
        ],
        expect![[r#"
            D(X) :- Road(a, X) $0+ sum Y { Road(
                `+` is **min** in `trop`: its ⊕. It combines alternatives, and `inf` changes nothing.
            D(X) :- Road(X $0+ 1, 
                `+` is **addition** here: arithmetic on keys, whatever the value space.
            D(X) :- Missing(X), Owns(X, X) $0* 2 > 1.
                `*` is **multiplication** in `nnreal`: its ⊗. It joins the parts of one alternative, and `1` changes nothing.
            D(X) :- [X = a] + Road(X, $0Y) * 
                **Summed** over the term `Road(X, Y) *`, with min (the ⊕ of `trop`). It is no column of the head.
            D(X) :- $0Owns(X, 
                An input relation, with no data yet.
                ⊕ is +, ⊗ is ×, a missing tuple is `0`.
        "#]],
    );
}

#[test]
fn variables() {
    check(
        &[
            "D($0X) :- [X = a] + sum Z { D(Z) * Road(Z, X) }.",
            "D(X) :- [X = a] + sum Z { D($0Z) * Road(Z, X) }.",
            "D(X) :- Road(Y, X) + Road(X, Y$0) * 2.",
            "D(X) :- Road(X, X) * sum X { Road(a, $0X) }.",
            "D($0I + 1) :- D(I), I in 1..9.",
            "Road($0X, Y) :- D(Y). D(a) = 1.",
            "D(X) :- Edge(X, X), not Edge(X, $0_).",
            "D(X) :- V = Owns(X, X), Edge(X, X), $0V.",
            "Total(X) :- sum Y { Cost($0Y) | Edge(X, Y) }.",
            "Total(X) :- sum Y { [Edge(X, $0Y)] * Cost(Y) }.",
            "expect forall $0Y { Edge(a, Y) -> Edge(Y, a) }.",
        ],
        expect![[r#"
            D($0X) :- [X = a] + sum Z { D(Z) * Road(Z, X) }.
                **Head column** 1 of `D`.
                Bound by `X = a` and `Road(Z, X)`.
            D(X) :- [X = a] + sum Z { D($0Z) * Road(Z, X) }.
                **Summed** over `sum Z { D(Z) * Road(Z, X) }`, with min (the ⊕ of `trop`).
                Bound by `D(Z)` and `Road(Z, X)`.
            D(X) :- Road(Y, X) + Road(X, Y$0) * 2.
                **Summed** over the term `Road(X, Y) * 2`, with min (the ⊕ of `trop`). It is no column of the head.
                Bound by `Road(X, Y)`.
            D(X) :- Road(X, X) * sum X { Road(a, $0X) }.
                **Summed** over `sum X { Road(a, X) }`, with min (the ⊕ of `trop`).
                Bound by `Road(a, X)`.
            D($0I + 1) :- D(I), I in 1..9.
                **Summed** over each term of the body, with min (the ⊕ of `trop`). It is no column of the head.
                Bound by `D(I)`.
            Road($0X, Y) :- D(Y). D(a) = 1.
                **Head column** `from` of `Road`.
                **Nothing binds it**, so it ranges over all possible keys.
            D(X) :- Edge(X, X), not Edge(X, $0_).
                Directly under `not`, it means “there is none”.
                Bound by `Edge(X, _)`.
            D(X) :- V = Owns(X, X), Edge(X, X), $0V.
                **Summed** over the term `V = Owns(X, X), Edge(X, X), V`, with min (the ⊕ of `trop`). It is no column of the head.
                Bound by `V = Owns(X, X)`.
            Total(X) :- sum Y { Cost($0Y) | Edge(X, Y) }.
                **Summed** over `sum Y { Cost(Y) | Edge(X, Y) }`, with addition (the ⊕ of `lifted(real)`).
                Bound by `Edge(X, Y)`.
            Total(X) :- sum Y { [Edge(X, $0Y)] * Cost(Y) }.
                **Summed** over `sum Y { [Edge(X, Y)] * Cost(Y) }`, with addition (the ⊕ of `lifted(real)`).
                **Nothing binds it**, so it ranges over all possible keys.
            expect forall $0Y { Edge(a, Y) -> Edge(Y, a) }.
                **Every key**, in `forall Y { Edge(a, Y) -> Edge(Y, a) }`.
                Bound by `Edge(a, Y)`.
        "#]],
    );
}

#[test]
fn spaces() {
    check(
        &[
            "rel R: $0trop.",
            "rel R: $0product(trop_p(2), nat).",
            "rel R: $0lifted(real).",
            "rel R: lifted($0real).",
            "rel R: $0four.",
            "rel R: subsets($0nat).",
        ],
        expect![[r#"
            rel R: $0trop.
                **Values:** numbers ≥ 0 and `inf`.
                **Operators:** `+` (⊕) is min, `*` (⊗) is addition. An empty sum is `inf`, an empty product is `0`, a missing tuple is `inf`.
                **Laws:** ⊕ is idempotent; ⊕ picks one of its operands; ⊗ distributes over ⊕; `inf * x` is `inf`; `0 + x` is `0`.
                **Order:** the reverse of that of numbers, so values only shrink. Iteration starts from `inf`, the least value, and `0` is the greatest.
                **Stability:** 0-stable, so a recursion of ⊕ and ⊗ over N ground atoms converges in at most N steps.
            rel R: $0product(trop_p(2), nat).
                **Values:** tuples of 2 parts, such as `({0}, 1)`.
                **Operators:** `+` (⊕) is (the 3 least, +), `*` (⊗) is (pairwise +, ×). An empty sum is `({}, 0)`, an empty product is `({0}, 1)`, a missing tuple is `({}, 0)`.
                **Laws:** ⊕ is not idempotent; ⊗ distributes over ⊕; `({}, 0) * x` is `({}, 0)`.
                **Order:** part by part. Iteration starts from `({}, 0)`, the least value.
                **Stability:** its worst part's. `trop_p(2)`: 2-stable, and a recursion of ⊕ and ⊗ over N ground atoms converges in at most 3·N steps. `nat`: unstable, so a cycle in the data can make a recursion diverge.
            rel R: $0lifted(real).
                **Values:** all numbers, and `bot`.
                **Operators:** `+` (⊕) is addition, `*` (⊗) is multiplication. An empty sum is `0`, an empty product is `1`, a missing tuple is `bot`.
                **Laws:** ⊕ is not idempotent; ⊗ distributes over ⊕; `0 * x` is not always `0`; `bot * x` is `bot`; `bot + x` is `bot`.
                **Order:** flat, so a number never changes into another. Iteration starts from `bot`, the least value. Its height is 1.
                **Stability:** 0-stable, so a recursion of ⊕ and ⊗ over N ground atoms converges in at most N steps.
            rel R: lifted($0real).
                **Values:** all numbers.
                **Operators:** `+` (⊕) is addition, `*` (⊗) is multiplication. An empty sum is `0`, an empty product is `1`, a missing tuple is `0`.
                **Laws:** ⊕ is not idempotent; ⊗ distributes over ⊕; `0 * x` is `0`.
                **Order:** none.
                **Stability:** without an order there is no recursion.
            rel R: $0four.
                **Values:** `true`, `false`, `bot` and `top`.
                **Operators:** `+` (⊕) is or, `*` (⊗) is and. An empty sum is `false`, an empty product is `true`, a missing tuple is `bot`.
                **Laws:** ⊕ is idempotent; ⊗ distributes over ⊕; `false * x` is `false`; `true + x` is `true`; `not` is monotone, so recursion may pass through it.
                **Order:** by how much is known. Iteration starts from `bot`, the least value, and `top` is the greatest. Its height is 2.
                **Stability:** the finite height of its order bounds the steps of a recursion.
            rel R: subsets($0nat).
                none
        "#]],
    );
}

#[test]
fn an_equality_says_what_it_binds() {
    let on = |body: &str| {
        let fixture = Fixture::new(&format!("pops trop. Dist(a) = 1. T(X, V) :- {body}."));
        datalogo_ide::hover(&fixture.checked, None, None, fixture.cursor).unwrap().markdown + "\n"
    };
    let bodies = ["V $0= Dist(X)", "Dist(X), X + 1 $0= V", "Dist(X), Dist(V), X $0= V", "Dist(V), Dist(X) $0= 1"];
    expect![[r#"
        `=` binds `V` to the value of `Dist(X)` in `trop`, as a key. Where that is no finite number, it is false.
        `=` binds `V` to the key `X + 1`.
        `=` binds `V` to the key `X`.
        `=` compares values of `trop`, as numbers.
    "#]]
    .assert_eq(&bodies.map(on).concat());
}

#[test]
fn floats_are_explained() {
    check(
        &["numbers $0float.", "numbers float. rel Near(at): $0trop_eta(1)."],
        expect![[r#"
            numbers $0float.
                Fractional values are IEEE doubles, in the whole program, so the result is approximate. Keys, `nat` and `int` stay exact. An overflow ends the run.
            numbers float. rel Near(at): $0trop_eta(1).
                **Values:** sets of numbers ≥ 0, such as `{0, 3}`, as doubles.
                **Operators:** `+` (⊕) is all within 1 of the least, `*` (⊗) is pairwise +. An empty sum is `{}`, an empty product is `{0}`, a missing tuple is `{}`.
                **Laws, up to rounding:** ⊕ is idempotent; ⊗ distributes over ⊕; `{} * x` is `{}`.
                **Order:** `x` is below `x + y`. Iteration starts from `{}`, the least value.
                **Stability:** stable on exact numbers; on doubles no bound is known.
        "#]],
    );
}
