//! Joins on inequalities, large enough for windows, against nested loops.

use std::collections::BTreeSet;

use datalogo_engine::{Budget, Engine, Status};

use crate::joins::assert_answer;
use crate::product::{load, run, with_stack};
use crate::random::Random;

type Spelling = fn(i64) -> String;

/// Ways to write a number that keep its order and, but for text, its distance from others in some unit.
const KEYS: [(Spelling, &str); 4] = [
    (|n| n.to_string(), "1"),
    (|n| (n as f64 / 4.0).to_string(), "0.25"),
    (|n| (n * 1000 + 2_147_483_000).to_string(), "1000"),
    (|n| format!("t{}", n + 500), ""),
];

/// The condition on X and Y, with U for the unit, and what it means.
type Condition = (&'static str, fn(i64, i64) -> bool);

const CONDITIONS: [Condition; 12] = [
    ("X < Y", |x, y| x < y),
    ("X >= Y", |x, y| x >= y),
    ("X <= Y, Y <= X", |x, y| x == y),
    ("X < Y, Y < X + 5 * U", |x, y| x < y && y < x + 5),
    ("X - Y <= 3 * U, Y - X < U", |x, y| x - y <= 3 && y - x < 1),
    ("2 * U > X - (Y - U), X > Y - 9 * U", |x, y| 2 > x - (y - 1) && x > y - 9),
    ("abs(X - Y) <= 2 * U", |x, y| (x - y).abs() <= 2),
    ("3 * U > abs(Y + U - X)", |x, y| 3 > (y + 1 - x).abs()),
    ("abs(X - Y) > 90 * U", |x, y| (x - y).abs() > 90),
    ("(X - Y) * -2 < U", |x, y| (x - y) * -2 < 1),
    ("X + X - Y < X + U", |x, y| x - y < 1),
    ("not (X < Y + U)", |x, y| x > y),
];

/// Rows of a group and a number.
fn rows(random: &mut Random) -> BTreeSet<(usize, i64)> {
    (0..150).map(|_| (random.below(3), random.below(200) as i64 - 100)).collect()
}

fn facts(name: &str, rows: &BTreeSet<(usize, i64)>, key: Spelling) -> String {
    rows.iter().map(|&(group, number)| format!("{name}({group}, {}). ", key(number))).collect()
}

#[test]
fn a_window_drops_only_what_its_tests_would() {
    let mut random = Random(3);
    for ((key, unit), (condition, holds)) in KEYS.into_iter().flat_map(|key| CONDITIONS.map(|it| (key, it))) {
        if unit.is_empty() && condition.contains('U') {
            continue;
        }
        let (a, b, condition) = (rows(&mut random), rows(&mut random), condition.replace('U', unit));
        let partners = |&(group, x): &(usize, i64)| b.iter().filter(move |it| it.0 == group && holds(x, it.1));
        let [least, greatest] = [Iterator::min, Iterator::max]
            .map(|best| BTreeSet::from_iter(a.iter().filter_map(|row| best(partners(row))).copied()).len());
        let all_pairs: usize = a.iter().map(|&(_, x)| b.iter().filter(|it| holds(x, it.1)).count()).sum();
        let in_groups: usize = a.iter().map(|row| partners(row).count()).sum();
        let with_partner = a.iter().filter(|row| partners(row).next().is_some()).count();
        let text = format!(
            "{} {}
            rel All(): nat. All() :- A(_, X), B(_, Y), {condition}.
            rel InGroups(): nat. InGroups() :- A(G, X), B(G, Y), {condition}.
            Paired(G, X) :- A(G, X), B(G, Y), {condition}.
            Alone(G, X) :- A(G, X), not exists Y {{ B(G, Y), {condition} }}.
            Least(G, M) :- A(G, X), M = min Y {{ Y | B(G, Y), {condition} }}.
            Greatest(G, M) :- A(G, X), M = max Y {{ Y | B(G, Y), {condition} }}.
            rel Answer(): nat.
            Answer() :- All() + InGroups() * 1e5.
            Answer() :- Paired(_, _) * 1e10.
            Answer() :- Alone(_, _) * 1e15.
            Answer() :- Least(_, _) * 1e20.
            Answer() :- Greatest(_, _) * 1e25.",
            facts("A", &a, key),
            facts("B", &b, key),
        );
        let counts = [greatest, least, a.len() - with_partner, with_partner, in_groups, all_pairs];
        assert_answer(&text, counts.iter().fold(0, |all, &count| all * 100_000 + count as u128));
    }
}

#[test]
fn text_in_a_window_is_reported_and_compared() {
    let numbers = "N(I) :- I in 1..100. N(many).";
    for test in ["Y - X < 2", "abs(Y) < X"] {
        let loaded = load(&format!("{numbers} Near(X, Y) :- X in 1..2, N(Y), {test}."));
        let evaluation = with_stack(|| run(&loaded, Engine::Auto, &Budget::default(), false));
        assert_eq!((evaluation.status(), evaluation.unanswered.len()), (Status::Converged, 1), "{test}");
    }
    assert_answer(&format!("{numbers} rel Answer(): nat. Answer() :- N(X), N(Y), X < Y."), 101 * 100 / 2);
}

#[test]
fn a_row_without_matches_computes_no_limit() {
    let facts = "A(1, X) :- X in 1..3. A(2, 100000000). B(1, Y) :- Y in 1..100. rel Answer(): nat.";
    assert_answer(&format!("{facts} Answer() :- A(G, X), B(G, Y), Y < pow(2, X)."), 1 + 3 + 7);
    assert_answer(&format!("{facts} Answer() :- A(G, X), B(G, Y), Y < X / case {{ X > 9: 3; else: 1 }}."), 1 + 2);
}

/// The matches of all rows together would not fit.
#[test]
fn ranks_and_means_hold_the_matches_of_only_a_few_rows() {
    let scores = "Score(I, S) :- I in 1..2000, S = 2 * I. rel Answer(): nat.";
    for (aggregate, total) in
        [("count J { Score(J, T), T > S }", 1999 * 1000), ("avg J, T { T | Score(J, T), T <= S }", 2003 * 1000)]
    {
        let loaded = load(&format!("{scores} Of(I, N) :- Score(I, S), N = {aggregate}. Answer() :- Of(_, N), N."));
        let budget = Budget { memory: 16 << 20, ..Budget::default() };
        let evaluation = with_stack(|| run(&loaded, Engine::Auto, &budget, false));
        assert_eq!(evaluation.status(), Status::Converged, "{aggregate}");
        assert_eq!(evaluation.strata.last().unwrap().relations[0].value(0).to_string(), total.to_string());
    }
}

/// Trying every pair would take hours.
#[test]
fn a_band_costs_only_its_rows() {
    let numbers = "N(I) :- I in 1..300000. rel Answer(): nat.";
    assert_answer(&format!("{numbers} Answer() :- N(X), N(Y), X < Y, Y < X + 2."), 299_999);
}
