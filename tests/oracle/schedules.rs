//! The schedules of `auto` against the naive engine, on more data than the brute-force evaluator can take.

use std::collections::BTreeSet;

use datalogo_engine::{Budget, Engine, Evaluation};

use crate::product::{load, run, with_stack};
use crate::random::Random;

const PATHS: &str = "T(X, Y) :- E(X, Y) + T(X, Z) * E(Z, Y).";
const COUSINS: &str = "T(X, Y) :- (E(P, X), E(P, Y), X != Y) + E(A, X) * T(A, B) * E(B, Y).";

const RULES: &[&str] = &[
    PATHS,
    "T(X, Y) :- E(X, Y) + E(X, Z) * T(Z, Y).",
    "T(X, Y) :- E(X, Y) + T(X, Z) * T(Z, Y).",
    "T(2, 3). T(X, Y) :- F(Y, X), not N(X). T(X, Y) :- E(X, Y) * F(Y, _) + T(Z, Y) * T(X, Z).",
    "T(X, K, Y) :- N(K), K != Y, E(X, Y). T(X, K, Y) :- T(X, K, Z), T(Z, K, Y).",
    "T(X, Y) :- E(X, Y) + T(X, Z) * T(Y, Z).",
    "T(X, Y) :- E(X, Y) + T(Y, Z) * T(Z, X).",
    "T(X, Y) :- E(X, Y) + T(X, Z) * T(Z, Y) + T(Y, X) * F(X, Y).",
    "T(X, a, Y) :- E(X, Y). T(X, b, Y) :- F(X, Y). T(X, c, Y) :- T(X, a, Z), T(Z, b, Y). T(X, a, Y) :- T(X, c, Y).",
    "T(X, Y) :- E(X, Y) + T(X, Y) * T(Y, X) + T(Y, X) * F(X, _).",
    COUSINS,
    "T(X, X) :- N(X). T(X, Y) :- T(X, Z), (E(Z, Y) + F(Y, Z)), Y >= X, not N(Y).",
    "T(1, Y) :- E(_, Y). T(2, 3). T(X, Y) :- sum Z { T(X, Z) * F(Z, Y) | not E(Y, _) }.",
    "A(X, Y) :- E(X, Y) + B(Z, X) * E(Z, Y). B(Y, X) :- A(X, Z) * F(Z, Y).",
    "T(Y) :- [Y = 1] + [N(Y)] * F(Y, Y) + T(X) * E(X, Y).",
    "T(I) :- I in 0..2. T(Y) :- T(X), T(Z), E(X, Y), F(Z, Y).",
    "T(X, Y, K) :- N(K), E(X, Y). T(X, Y, K) :- T(X, Z, K), T(Z, Y, L), F(K, L).",
    "rel C(key): nat. C(X) :- [E(X, Y)] * [F(Y, _)] * 3 + [N(X)].",
    "rel S(): nat. rel D(key): trop. D(X) :- [N(X)] * 4 + [E(X, C)] * C. S() :- V = D(_), V.",
];

const SPACES: &[(&str, &[&str])] = &[
    ("bool", &["true"]),
    ("trop", &["0", "1", "2", "7"]),
    ("trop", &["0", "0.25", "1.5", "3"]),
    // Sums of these outgrow a word.
    ("trop", &["1", "4000000000000000000"]),
    ("maxmin", &["1", "2.5", "4", "inf"]),
    ("viterbi", &["1", "0.5", "0.2"]),
    ("trop_p(1)", &["0", "1", "{2, 2.5}"]),
    ("product(trop, maxmin)", &["(0, 1)", "(1.5, inf)", "(4, 3)"]),
];

/// Dense numbers, numbers too sparse for an array, and text among numbers.
const KEYS: [fn(usize) -> String; 3] = [
    |n| n.to_string(),
    |n| (n * 90_000_001 % 2_000_000_000).to_string(),
    |n| if n % 2 == 1 { n.to_string() } else { format!("k{n}") },
];

fn facts(random: &mut Random, (space, values): (&str, &[&str]), key: fn(usize) -> String, nodes: usize) -> String {
    let mut text = format!("pops {space}. rel E(a, b). rel F(a, b). rel N(a): bool.\n");
    for relation in (0..nodes * 3).map(|row| ["E", "E", "F"][row % 3]) {
        let [from, to] = [(); 2].map(|()| key(random.below(nodes)));
        text += &format!("{relation}({from}, {to}) = {}. ", random.pick(values));
    }
    (0..nodes).filter(|_| random.percent(25)).fold(text, |text, node| text + &format!("N({}). ", key(node)))
}

fn rows(evaluation: &Evaluation) -> Vec<String> {
    let relations = evaluation.strata.iter().flat_map(|run| &run.relations);
    let show = |rows: &datalogo_engine::Rows, row| {
        format!("{}{:?} = {}", rows.signature.name, Vec::from_iter(rows.keys(row)), rows.value(row))
    };
    relations.flat_map(|rows| (0..rows.len()).map(move |row| show(rows, row))).collect()
}

#[test]
fn it_gives_what_the_naive_engine_gives() {
    with_stack(|| {
        let mut random = Random(4);
        for rules in RULES {
            for (space, key) in SPACES.iter().flat_map(|&space| KEYS.map(|key| (space, key))) {
                let text = facts(&mut random, space, key, 14) + rules;
                let loaded = load(&text);
                assert!(!loaded.has_errors(), "{text}\n{:?}", loaded.diagnostics);
                let [fast, naive] =
                    [Engine::Auto, Engine::Naive].map(|engine| run(&loaded, engine, &Budget::default(), false));
                assert_eq!(rows(&fast).len(), rows(&naive).len(), "{text}");
                assert_eq!(BTreeSet::from_iter(rows(&fast)), BTreeSet::from_iter(rows(&naive)), "{text}");
                assert_eq!((fast.status(), &fast.unanswered), (naive.status(), &naive.unanswered), "{text}");
            }
        }
    });
}

#[track_caller]
fn assert_same_on_any_threads(text: &str) {
    let loaded = load(text);
    let on_threads = |count| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(count).build().unwrap();
        rows(&pool.install(|| run(&loaded, Engine::Auto, &Budget::default(), false)))
    };
    let alone = on_threads(1);
    assert!(alone.len() > 40_000, "too few rows for threads to start: {}", alone.len());
    assert!(alone == on_threads(2) && alone == on_threads(5));
    let reference = with_stack(|| rows(&run(&loaded, Engine::Naive, &Budget::default(), false)));
    assert!(alone.len() == reference.len() && BTreeSet::from_iter(alone) == BTreeSet::from_iter(reference));
}

#[test]
fn partitions_do_not_depend_on_the_threads() {
    assert_same_on_any_threads(&(facts(&mut Random(5), SPACES[1], KEYS[2], 330) + PATHS));
}

#[test]
fn partitions_in_dependency_order_do_not_depend_on_the_threads() {
    let edges = "pops nat. E(X, X + D) :- X in 1..400, D in [20, 21, 23].";
    assert_same_on_any_threads(&format!("{edges} T(X, Y) :- E(X, Y) + E(X, Z) * T(Z, Y)."));
}

#[test]
fn products_side_by_side_do_not_depend_on_the_threads() {
    let rules = "T(X, Y) :- E(X, Y) + F(X, Z) * T(Z, Y) + T(X, Z) * F(Z, Y) + N(Z) * T(X, Z) * T(Z, Y).";
    assert_same_on_any_threads(&(facts(&mut Random(7), SPACES[0], KEYS[0], 300) + rules));
}

#[test]
fn tasks_do_not_depend_on_the_threads() {
    let two_members = "A(X, Y) :- E(P, X) * E(P, Y) + F(X, Y) + B(U, V) * E(U, X) * E(V, Y). B(Y, X) :- A(X, Y).";
    for rules in [COUSINS, two_members] {
        assert_same_on_any_threads(&(facts(&mut Random(6), SPACES[0], KEYS[2], 330) + rules));
    }
}

#[test]
fn sums_of_doubles_do_not_depend_on_the_threads() {
    let loaded = load(
        "numbers float. pops nnreal. W(I) :- V, I in 1..30000, V = 1 / I. S(K) :- W(I), K = I mod 7. T() :- W(_).",
    );
    let on_threads = |count| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(count).build().unwrap();
        rows(&pool.install(|| run(&loaded, Engine::Auto, &Budget::default(), false)))
    };
    let alone = on_threads(1);
    assert!(alone.iter().any(|row| row.starts_with("T[] = 10.8861849921")), "{:?}", alone.last());
    assert!(alone == on_threads(2) && alone == on_threads(5));
}
