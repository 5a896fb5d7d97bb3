//! Joins large enough for the planner to lift and intersect, against nested loops.

use std::collections::BTreeSet;

use datalogo_engine::{Budget, Engine, Status};

use crate::product::{load, run, with_stack};
use crate::random::Random;

/// The value of the one tuple of `Answer`, from every engine.
#[track_caller]
pub(crate) fn assert_answer(text: &str, wanted: impl ToString) {
    let loaded = load(text);
    assert!(!loaded.has_errors(), "{:?}", loaded.diagnostics);
    for engine in [Engine::Auto, Engine::Naive, Engine::Linear] {
        let evaluation = with_stack(|| run(&loaded, engine, &Budget::default(), false));
        let mut relations = evaluation.strata.iter().flat_map(|run| &run.relations);
        let answer = relations.find(|rows| &*rows.signature.name == "Answer").unwrap();
        assert_eq!((evaluation.status(), answer.value(0).to_string()), (Status::Converged, wanted.to_string()));
    }
}

fn graph(nodes: usize, edges: usize) -> (BTreeSet<(usize, usize)>, String) {
    let mut random = Random(9);
    // The product of two draws makes hubs.
    let mut node = || random.below(nodes) * random.below(nodes) / nodes;
    let edges: BTreeSet<(usize, usize)> = (0..edges).map(|_| (node(), node())).collect();
    let facts = edges.iter().map(|(from, to)| format!("E({from}, {to}). ")).collect();
    (edges, facts)
}

#[test]
fn patterns_in_a_graph_are_counted() {
    let (edges, facts) = graph(40, 400);
    let next = |from: usize| edges.range((from, 0)..(from + 1, 0)).map(|edge| edge.1);
    let paths = || edges.iter().flat_map(|&(a, b)| next(b).flat_map(move |c| next(c).map(move |d| [a, b, c, d])));
    let has = |from, to| edges.contains(&(from, to));
    let ends: BTreeSet<(usize, usize)> = paths().map(|[a, .., d]| (a, d)).collect();
    for (body, count) in [
        ("E(A, B), E(B, C), E(C, D)", paths().count()),
        ("E(C, D), E(A, B), E(B, C), A != D", paths().filter(|[a, .., d]| a != d).count()),
        ("E(A, B), E(B, C), E(C, D), E(D, A)", paths().filter(|&[a, .., d]| has(d, a)).count()),
        (
            "E(A, B), E(B, C), E(C, D), E(A, C), E(A, D), E(B, D)",
            paths().filter(|&[a, b, c, d]| has(a, c) && has(a, d) && has(b, d)).count(),
        ),
        (
            "P(A, B, C), P(B, C, D), P(A, C, D), P(A, B, D)",
            paths().filter(|&[a, b, c, d]| has(a, c) && has(b, d)).count(),
        ),
        ("E(A, _), E(_, D), exists B, C { E(A, B), E(B, C), E(C, D) }", {
            let degrees = |&(a, d): &(usize, usize)| next(a).count() * edges.iter().filter(|edge| edge.1 == d).count();
            ends.iter().map(degrees).sum()
        }),
        ("E(A, B), E(C, D), (A = C or B = D or A + 1 = D)", {
            edges.iter().map(|&(a, b)| edges.iter().filter(|&&(c, d)| a == c || b == d || a + 1 == d).count()).sum()
        }),
        (
            "E(A, B), forall C { E(A, C) -> E(B, C) }",
            edges.iter().filter(|&&(a, b)| next(a).all(|c| has(b, c))).count(),
        ),
        ("E(A, B), E(C, D), B * 2 = C mod 7", {
            edges.iter().map(|&(_, b)| edges.iter().filter(|&&(c, _)| b * 2 == c % 7).count()).sum()
        }),
    ] {
        assert_answer(
            &format!("{facts} P(X, Y, Z) :- E(X, Y), E(Y, Z). rel Answer(): nat. Answer() :- {body}."),
            count,
        );
    }
}

#[test]
fn a_join_that_nothing_reads_needs_one_witness() {
    let (edges, facts) = graph(60, 1500);
    let next = |from: usize| edges.range((from, 0)..(from + 1, 0)).map(|edge| edge.1);
    let reaches = |from, rest| next(from).any(|b| next(b).any(|c| (b + c) % 41 == rest));
    let rule = "Near(X, Y) :- E(X, Y), E(X, B), E(B, C), (B + C) mod 41 = 40, E(Y, D), E(D, F), (D + F) mod 41 = X.";
    let count = edges.iter().filter(|&&(x, y)| reaches(x, 40) && reaches(y, x)).count();
    assert!(count > 100 && count < edges.len());
    assert_answer(&format!("{facts} {rule} rel Answer(): nat. Answer() :- Near(_, _)."), count);
}

#[test]
fn a_join_on_values_finds_those_that_are_no_keys_too() {
    let mut random = Random(5);
    // The first of each space is its `zero`, the value of a tuple that is not there.
    for (space, values) in [
        ("nat", ["0", "1", "7", "30000000000000000000000"]),
        ("real", ["0", "-2", "0.5", "3"]),
        ("trop", ["inf", "0", "1.5", "4"]),
        ("natinf", ["0", "1", "2", "inf"]),
    ] {
        let [a, b] = [(); 2].map(|()| Vec::from_iter((0..200).map(|_| values[random.below(4)])));
        let facts = |name: &str, all: &[&str]| -> String {
            all.iter().enumerate().map(|(key, value)| format!("{name}({key}) = {value}. ")).collect()
        };
        let pairs = |counts: &dyn Fn(&str) -> bool| {
            a.iter().filter(|it| counts(it)).map(|x| b.iter().filter(|y| x == *y).count()).sum::<usize>()
        };
        let zero = values[0];
        for (body, count) in [
            ("N(X), N(Y), A(X) = B(Y)".to_owned(), pairs(&|_| true)),
            (format!("A(X) != {zero}, B(Y) != {zero}, A(X) = B(Y)"), pairs(&|value| value != zero)),
            ("N(X), N(Y), V = A(X), V = B(Y)".to_owned(), pairs(&|value| value != "inf")),
        ] {
            let (a, b) = (facts("A", &a), facts("B", &b));
            let declarations = format!("rel A(x): {space}. rel B(x): {space}. rel Answer(): nat.");
            let rules = format!("N(X) :- X in 0..199. Same(X, Y) :- {body}. Answer() :- Same(_, _).");
            assert_answer(&format!("{declarations} {a} {b} {rules}"), count);
        }
    }
}

/// Trying every pair would take hours.
#[test]
fn a_join_on_values_costs_only_its_rows() {
    let facts = "N(I) :- I in 1..100000. rel A(x): nat. A(I) :- N(I), I. rel B(x): nat. B(I) :- N(I), 2 * I.";
    for body in ["N(X), N(Y), A(X) = B(Y)", "A(X) > 0, B(Y) > 0, V = A(X), V = B(Y)"] {
        assert_answer(&format!("{facts} Same(X, Y) :- {body}. rel Answer(): nat. Answer() :- Same(_, _)."), 50_000);
    }
}

/// The rule would make the fewest divisions if it made one for each item.
#[test]
fn a_row_that_the_join_drops_gives_no_note() {
    let items = "Item(I) :- I in 1..50. rel Count(item): nat. Count(I) :- I in 1..49, 2.";
    let rule =
        "Buys(C, I) :- C in 1..200, I in 1..49. rel Share(c): nnreal. Share(C) :- Buys(C, I), Item(I), 1 / Count(I).";
    let loaded = load(&format!("{items} {rule}"));
    let evaluation = with_stack(|| run(&loaded, Engine::Auto, &Budget::default(), false));
    assert_eq!((evaluation.status(), evaluation.unanswered.len()), (Status::Converged, 0));
}

/// Counting again for each pair of an `A` and a new `B` would take minutes.
#[test]
fn a_count_over_the_recursion_is_made_once_for_each_row() {
    let facts = "A(I mod 3, I) :- I in 1..900. B(3, I * 2) :- I in 1..900.";
    let rule = "B(G, X) :- A(G, X), count Y { B(_, Y), Y * 2 > X } >= 2.";
    assert_answer(&format!("{facts} {rule} rel Answer(): nat. Answer() :- B(_, _)."), 1800);
}

/// Listing its combinations would take years.
#[test]
fn a_variable_is_summed_away_before_the_next_is_joined() {
    let chain = "E(A, B) * E(B, C) * E(C, D) * E(D, F) * E(F, G) * E(G, H) * E(H, I)";
    assert_answer(&format!("pops nat. E(X, Y) :- X in 1..100, Y in 1..100. Answer() :- {chain}."), 100u64.pow(8));
}

#[test]
fn products_of_two_members_count_once_in_each_order() {
    let catalan = "pops nat. C(0) = 1. C(I + J + 1) :- C(I) * C(J), I + J < 20. Answer() :- C(20).";
    assert_answer(catalan, 6_564_120_420u64);
    assert_answer(
        "pops nat. F(0) = 2. F(1) = 2. F(N) :- F(N - 1) * F(N - 2), N in 2..9. Answer() :- F(9).",
        1u64 << 55,
    );
}

#[test]
fn a_count_may_run_down_and_through_zero() {
    let paths = "pops nat. P(6, 6) = 1. P(I, J) :- P(I + 1, J) + P(I, J + 1), I in -4..6, J in -4..6.";
    assert_answer(&format!("{paths} Answer() :- P(-4, -4)."), 184_756);
}

#[test]
fn a_large_rule_is_grounded_in_one_piece() {
    let starts = "E(X, Y) :- X in 1..60, Y in 1..60. P(X) :- E(X, Y), E(Y, Z), E(Z, 7). P(X) :- P(Y), E(Y, X).";
    assert_answer(&format!("{starts} rel Answer(): nat. Answer() :- P(_)."), 60);
}
