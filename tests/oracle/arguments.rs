//! A kind of random program for each argument that a recursion converges on any data.
//!
//! Each mixes rules that the argument covers with near misses, on data that makes the near misses diverge.

use datalogo_analysis::{Code, Outlook};
use datalogo_engine::{Budget, Control, Ending, Engine, Scrutiny};

use crate::bounds::work_out;
use crate::product::{load, run, with_stack};
use crate::random::Random;
use crate::setting;

const NODES: usize = 4;
const MAX_RULES: usize = 3;
/// No rule has more than two conditions, or more than two variables.
const MAX_CONDITIONS: u64 = (MAX_RULES * 2 * NODES * NODES) as u64;

/// Holds each verdict to what naive iteration does. `argument` is in the reasons that use it.
fn try_programs(generate: fn(&mut Random) -> String, argument: &str) {
    let (first, count, mut proved) = (setting("ORACLE_SEED", 0), setting("ORACLE_PROGRAMS", 150), 0);
    let budget = Budget { steps: Some(200), memory: 64 << 20, ..Budget::default() };
    with_stack(|| {
        for seed in first..first + count {
            let text = generate(&mut Random(seed));
            let loaded = load(&text);
            let is_rejected = |code| matches!(code, Code::NonMonotone | Code::DomainDependent | Code::Data);
            assert!(
                loaded.diagnostics.iter().all(|it| !it.is_error() || is_rejected(it.code)),
                "{text}{:?}",
                loaded.diagnostics
            );
            let is_warned_of =
                loaded.diagnostics.iter().any(|it| matches!(it.code, Code::UnstablePops | Code::UnboundedKeys));
            let mut verdicts = loaded.checked.strata.iter().map(|info| &info.any_data);
            if loaded.has_errors() || is_warned_of || verdicts.clone().any(|it| it.outlook != Outlook::Converges) {
                continue;
            }
            let evaluation = run(&loaded, Engine::Naive, &budget, false);
            assert!(evaluation.strata.iter().all(|run| run.ending == Ending::Fixpoint), "seed {seed}\n{text}");
            assert_eq!(rows(&run(&loaded, Engine::Auto, &budget, false)), rows(&evaluation), "seed {seed}\n{text}");
            let study = loaded.study(Scrutiny::All, &budget, &Control::default());
            for ((any_data, this_data), run) in verdicts.clone().zip(&study.strata).zip(&evaluation.strata) {
                assert!(this_data.steps >= run.steps, "seed {seed}: {this_data:?} for {:?} steps\n{text}", run.steps);
                let formula = any_data.formula.as_deref().unwrap();
                let bound = work_out(formula, this_data.atoms.unwrap_or(u64::MAX), MAX_CONDITIONS);
                assert!(Some(bound) >= run.steps, "seed {seed}: {formula} for {:?} steps\n{text}", run.steps);
            }
            proved += u64::from(verdicts.any(|it| it.reason.contains(argument)));
        }
    });
    println!("{proved} of {count} programs were proved to converge by the argument");
    assert!(proved * 12 >= count);
}

fn rows(evaluation: &datalogo_engine::Evaluation) -> std::collections::BTreeSet<String> {
    let relations = evaluation.strata.iter().flat_map(|run| &run.relations);
    let each = relations.flat_map(|rows| (0..rows.len()).map(move |row| (rows, row)));
    each.map(|(rows, row)| format!("{}{:?} = {}", rows.signature.name, Vec::from_iter(rows.keys(row)), rows.value(row)))
        .collect()
}

/// Some lines, each made afresh.
fn lines(random: &mut Random, most: usize, line: impl Fn(&mut Random) -> String) -> String {
    (0..=random.below(most)).map(|_| line(random) + "\n").collect()
}

fn edges(random: &mut Random) -> String {
    let edge = |random: &mut Random| format!("E({}, {}).", random.below(NODES), random.below(NODES));
    "E(0, 1). E(1, 0). E(1, 1).\n".to_owned() + &lines(random, 8, edge)
}

/// Rules for `A` and `B`, each of which reads one of them at `X` and gives to `Y`.
fn moves(random: &mut Random, ways: &[&str]) -> String {
    let rule = |random: &mut Random| {
        let (head, used) = random.pick(&[("A", "A"), ("A", "A"), ("A", "B"), ("B", "A")]);
        let read = random.pick(&["$(X)", "$(X)", "2 * $(X)", "$(X) * $(X)", "$(X) + 1"]).replace('$', used);
        format!("{head}(Y) :- sum X {{ {read} | E(X, Y), {} }}.", random.pick(ways))
    };
    let copy = random.pick(&["", "B(X) :- A(X).\n"]);
    format!("A(0) = 1. A(1) = 1. A(3) = 1. B(2) = 1.\n{copy}{}", lines(random, MAX_RULES, rule))
}

#[test]
fn a_condition_flips_once() {
    let generate = |random: &mut Random| {
        let (space, sign) = random.pick(&[
            ("trop", "<"),
            ("trop", "<="),
            ("maxmin", ">"),
            ("nat", ">="),
            ("maxplus", ">"),
            ("minplus", "<"),
        ]);
        let rule = |random: &mut Random| {
            let mut atom = |key: &str| format!("{}({key})", random.pick(&["A", "A", "B"]));
            let (head, read, tested, other) = (atom("Y"), atom("X"), atom("X"), atom("Y"));
            let (weight, limit) = (random.below(9), random.below(12));
            let value = random.pick(&[
                format!("{weight}"),
                format!("{read} * {weight}"),
                format!("[{other} {sign} 5] * {weight}"),
                format!("{read} - 1"),
            ]);
            let condition = random.pick(&[
                format!("{tested} {sign} {limit}"),
                format!("{tested} * 2 {sign} {limit}"),
                format!("{tested} {sign} X + Y"),
                format!("count Z {{ {}, E(Z, X) }} >= 2", tested.replace('X', "Z")),
                tested.clone(),
            ]);
            format!("{head} :- sum X {{ {value} | E(X, Y), {condition} }}.")
        };
        format!("pops {space}. A(0) = 3. B(1) = 7.\n{}{}", edges(random), lines(random, MAX_RULES, rule))
    };
    try_programs(generate, "flips at most once");
}

#[test]
fn a_finished_relation_orders_the_atoms() {
    const WAYS: [&str; 22] = [
        "D(X) < D(Y)",
        "D(Y) > D(X)",
        "D(X) > D(Y)",
        "D(X) <= D(Y)",
        "D(X) != D(Y)",
        "not (D(X) >= D(Y))",
        "not (D(X) > D(Y))",
        "V = D(X), W = D(Y), V < W",
        "D(X) = D(Y), X < Y",
        "D(X) <= D(Y), F(X) < F(Y)",
        "D(X) < F(Y)",
        "D(X) + 1 = D(Y)",
        "D(X) * 1 = D(Y)",
        "D(X) + 1 <= D(Y)",
        "D(Y) - D(X) > 0",
        "D(Y) - D(X) >= 0",
        "D(Y) - 1 = D(X)",
        "D(X) < 2, 2 <= D(Y)",
        "D(X) < D(Y + 1)",
        "(D(X) < D(Y) or F(X) < F(Y))",
        "D(X) < D(Y), F(X) > F(Y)",
        "X < Y",
    ];
    let generate = |random: &mut Random| {
        let spaces = [
            ("trop", "inf"),
            ("nat", "0"),
            ("natinf", "inf"),
            ("int", "-1"),
            ("nnreal", "1e30"),
            ("lifted(nat)", "bot"),
            ("completed(nat)", "top"),
            ("maxplus", "-2"),
        ];
        let (space, odd) = random.pick(&spaces);
        let mut text = format!(
            "{} pops nat. rel D(key): {space}. rel F(key): {space}.\n",
            random.pick(&["", "", "numbers float."])
        );
        for (name, node) in ["D", "F"].into_iter().flat_map(|name| (0..NODES).map(move |node| (name, node))) {
            text += &format!("{name}({node}) = {}. ", random.pick(&["0", "1", "2", odd, odd]));
        }
        // Few ways in one program, or hardly any would have a ranking.
        let ways = [random.pick(&WAYS), random.pick(&WAYS)];
        text + &edges(random) + &moves(random, &ways)
    };
    try_programs(generate, "in the values of");
}

#[test]
fn an_acyclic_relation_orders_the_atoms() {
    const WAYS: [&str; 11] = [
        "P(X, Y)",
        "P(X, Y)",
        "P(Y, X)",
        "Q(X, Y, _)",
        "Q(X, _, Y)",
        "P(X, Y) > 0",
        "P(X, Y) >= 0",
        "not P(Y, X)",
        "(P(X, Y) or X = Y)",
        "(P(X, Y) or Q(X, Y, 1))",
        "P(X, _), P(_, Y)",
    ];
    let generate = |random: &mut Random| {
        let mut text = "pops nat. rel P(from, to) acyclic. rel Q(from, to, other): bool acyclic.\n".to_owned();
        for name in ["P", "Q"] {
            let mut order = Vec::from_iter(0..NODES);
            random.shuffle(&mut order);
            for (from, to) in (0..NODES).flat_map(|from| (0..NODES).map(move |to| (from, to))) {
                let rest = if name == "P" {
                    format!(") = {}", random.below(4))
                } else {
                    format!(", {})", random.below(NODES))
                };
                // Now and then the promise is broken, which must be an error.
                if random.percent(if from < to { 80 } else { 1 }) {
                    text += &format!("{name}({}, {}{rest}. ", order[from], order[to]);
                }
            }
        }
        let ways = [random.pick(&WAYS), random.pick(&WAYS)];
        text + "E(X, Y) :- X in 0..3, Y in 0..3.\n" + &moves(random, &ways)
    };
    try_programs(generate, "along the acyclic");
}

#[test]
fn a_step_from_data_moves_a_key() {
    const RULES: [&str; 10] = [
        "C(A + K) :- C(A), S(K, _), A + K <= 9.",
        "C(A + K) :- C(A), S(_, K), A < 9.",
        "C(A - K) :- C(A), S(K, _), A >= -9.",
        "C(A - K) :- C(A), S(K, _), A <= 9.",
        "C(A) :- A in 0..9, S(K, _), C(A - K).",
        "C(A) :- A in 0..9, S(K, L), C(A - K - L).",
        "C(A + K - L) :- C(A), S(K, L), A <= 9.",
        "C(A + K) :- C(A), S(_, _), K in -1..1, not S(K, K), A <= 9.",
        "C(A + K) :- C(A), S(N, _), K = W(N), A <= 9.",
        "C(A + K) :- C(A), (S(K, _) or S(_, K)), A <= 9.",
    ];
    let generate = |random: &mut Random| {
        let steps = ["1", "1", "2", "2", "3", "5", "0.5", "0", "-1", "text"];
        let (space, weights) =
            (random.pick(&["nat", "trop", "maxplus"]), random.pick(&[("nat", 0), ("trop", 2), ("int", -1)]));
        let facts = lines(random, 3, |random| format!("S({}, {}).", random.pick(&steps), random.pick(&steps)));
        let rules = lines(random, 2, |random| random.pick(&RULES).into());
        format!("pops {space}. rel W(key): {}. W(1) = {}. C(0) = 1.\n{facts}{rules}", weights.0, weights.1)
    };
    try_programs(generate, "the steps in");
}

#[test]
fn spans_that_ascend_get_shorter() {
    const BASES: [&str; 5] = ["I + 1", "I + 1", "I + 2", "I", "I - 1"];
    const RULES: [&str; 7] = [
        "P(I, J) * P(J, K)",
        "P(I, J) * P(J, K)",
        "P(I, J) * P(J, L) * P(L, K)",
        "P(I, J) * E(J, K)",
        "P(I, J) * P(K, J)",
        "P(K, I)",
        "{ P(I + 1, K) | I >= 0 }",
    ];
    let generate = |random: &mut Random| {
        let bases = lines(random, 2, |random| format!("P(I, {}) :- I in 0..3.", random.pick(&BASES)));
        let rules = lines(random, 2, |random| format!("P(I, K) :- {}.", random.pick(&RULES)));
        format!("pops nat. {}\n{}{bases}{rules}", random.pick(&["", "", "", "P(1, 1) = 1."]), edges(random))
    };
    try_programs(generate, "a key moves one way");
}
