//! Answers on demand against those from whole relations.

use datalogo_engine::why::{Claim, Question, explain};
use datalogo_engine::{Budget, Control, Evaluation, GroundAtom, Request, Rows, Status};

use crate::ast::Program;
use crate::product::{load, with_stack};
use crate::properties::{Fault, ensure};
use crate::random::Random;

/// Nothing asks for it, and it is too large for a program that holds it to be evaluated whole.
const VAST: &str = "rel Vast(number): bool. Vast(I) :- I in 1..100000000.";

fn lines(rows: &Option<Rows>) -> Vec<String> {
    let line = |rows: &Rows, row| format!("{:?} = {}", Vec::from_iter(rows.keys(row)), rows.value(row));
    rows.iter().flat_map(|rows| rows.sorted(rows.len()).into_iter().map(move |row| line(rows, row))).collect()
}

/// The answers to a program's queries, from whole relations and on demand.
fn both_ways(text: &str, budget: &Budget) -> ([Vec<Vec<String>>; 2], Evaluation) {
    let request = Request { budget: budget.clone(), ..Request::default() };
    let whole = load(text).evaluate(request.clone(), &Control::default());
    let narrowed = load(&format!("{text}\n{VAST}")).answer(request, &Control::default());
    let answers = [&whole, &narrowed].map(|results| results.answers.iter().map(|(_, rows)| lines(rows)).collect());
    (answers, narrowed.evaluation)
}

/// Asks for some keys of some rows of `whole`. Says whether any stratum was narrowed.
pub(crate) fn check(program: &Program, whole: &Evaluation, budget: &Budget, seed: u64) -> Result<bool, Fault> {
    let relations: Vec<&Rows> =
        whole.strata.iter().flat_map(|run| &run.relations).filter(|it| !it.is_empty()).collect();
    if relations.is_empty() || whole.status() != Status::Converged {
        return Ok(false);
    }
    let (mut random, mut text) = (Random(seed), program.text());
    for _ in 0..=random.below(2) {
        let rows = relations[random.below(relations.len())];
        let keys = rows.keys(random.below(rows.len())).enumerate();
        let keys = keys.map(|(column, key)| if random.percent(60) { key.to_string() } else { format!("V{column}") });
        text += &format!("\n?- {}({}).", rows.signature.name, Vec::from_iter(keys).join(", "));
    }
    let ([wanted, found], narrowed) = both_ways(&text, budget);
    let is_compared = narrowed.status() == Status::Converged;
    ensure!(!is_compared || wanted == found, "demand", "{found:?}, not {wanted:?}, in\n{text}");
    Ok(is_compared && narrowed.strata.iter().any(|run| run.is_partial() && !run.relations[0].is_empty()))
}

const CHAIN: usize = 400;

fn chain(space: &str) -> String {
    format!("pops {space}. rel E(a, b). E(I, I + 1) :- I in 1..{}.", CHAIN - 1)
}

fn rows_derived(evaluation: &Evaluation) -> usize {
    evaluation.strata.iter().flat_map(|run| &run.relations).map(Rows::len).sum()
}

#[test]
fn a_question_on_a_chain_derives_few_rows() {
    let (left, right) = ("T(X, Y) :- E(X, Y) + T(X, Z) * E(Z, Y).", "T(X, Y) :- E(X, Y) + E(X, Z) * T(Z, Y).");
    let both = "T(X, Y) :- E(X, Y) + T(X, Z) * T(Z, Y).";
    for space in ["bool", "trop", "trop_p(1)", "nat", "maxplus"] {
        for rule in [left, right].into_iter().chain(["bool", "trop"].contains(&space).then_some(both)) {
            for question in ["?- T(1, A).", "?- T(A, 400).", "?- T(2, 399).", "Q(A) :- T(3, A), A > 5. ?- Q(A)."] {
                let text = format!("{} {rule} {question}", chain(space));
                let ([wanted, found], evaluation) = with_stack(|| both_ways(&text, &Budget::default()));
                assert!(wanted == found && !found[0].is_empty(), "{text}");
                assert!(rows_derived(&evaluation) <= 4 * CHAIN, "{} rows in {text}", rows_derived(&evaluation));
            }
        }
    }
}

#[test]
fn mutual_recursion_and_several_questions_stay_narrow() {
    let parity = "Odd(X, Y) :- E(X, Y) + E(X, Z) * Even(Y, Z). Even(Y, X) :- E(X, Z) * Odd(Z, Y).";
    let right = "T(X, Y) :- E(X, Y) + E(X, Z) * T(Z, Y).";
    for space in ["bool", "trop_p(1)", "nat"] {
        for (rules, questions) in [
            (parity, "?- Odd(1, A)."),
            (parity, "?- Even(A, 1). ?- Odd(A, 400)."),
            (right, "?- T(1, A). ?- T(2, 399). ?- T(A, 390)."),
            (right, "Q(X) :- T(5, X) * T(X, 390). ?- Q(A)."),
        ] {
            let text = format!("{} {rules} {questions}", chain(space));
            let ([wanted, found], evaluation) = with_stack(|| both_ways(&text, &Budget::default()));
            assert!(wanted == found && !found[0].is_empty(), "{text}");
            assert!(rows_derived(&evaluation) <= 6 * CHAIN, "{} rows in {text}", rows_derived(&evaluation));
        }
    }
}

#[test]
fn a_tuple_that_two_questions_want_counts_once() {
    let text = format!("{} T(X, Y) :- E(X, Y) + T(X, Z) * E(Z, Y). ?- T(1, A). ?- T(A, 9).", chain("trop_p(1)"));
    let ([wanted, found], evaluation) = with_stack(|| both_ways(&text, &Budget::default()));
    assert!(wanted == found && evaluation.strata.iter().any(|run| run.is_partial()));
}

#[test]
fn a_cycle_that_no_question_reaches_still_diverges() {
    let text =
        format!("{} E(900, 901). E(901, 900). T(X, Y) :- E(X, Y) + T(X, Z) * E(Z, Y). ?- T(1, A).", chain("nat"));
    assert_eq!(with_stack(|| both_ways(&text, &Budget::default())).1.status(), Status::Diverged);
}

#[test]
fn why_has_the_rows_that_the_written_rules_read() {
    let loaded = load("E(I, I + 1) :- I in 1..4. T(X, Y) :- E(X, Y) + T(X, Z) * T(Z, Y).");
    let keys = [1, 5].map(|key| datalogo_pops::Key::Number(datalogo_pops::Number::integer(key))).into();
    let (atom, budget) = (GroundAtom { relation: "T".into(), keys }, Budget::default());
    let question = Question { atom, depth: None, width: 5, budget };
    let tree = with_stack(|| explain(&loaded.program, &question, &Control::default())).tree.unwrap();
    let shown = format!("{tree:?}");
    assert!(!shown.contains("NoTerm") && shown.matches("relation: \"E\", keys").count() >= 4, "{shown}");
}

#[test]
fn why_evaluates_only_what_its_tuple_needs() {
    for rule in ["T(X, Y) :- E(X, Y) + T(X, Z) * E(Z, Y).", "T(X, Y) :- E(X, Y) + E(X, Z) * T(Z, Y)."] {
        let loaded = load(&format!("pops trop. E(I, I + 1) :- 1, I in 1..2000. {rule}"));
        let keys = [1, 2001].map(|key| datalogo_pops::Key::Number(datalogo_pops::Number::integer(key))).into();
        // The whole relation has two million rows.
        let budget = Budget { memory: 8 << 20, ..Budget::default() };
        let question = Question { atom: GroundAtom { relation: "T".into(), keys }, depth: Some(1), width: 1, budget };
        let tree = with_stack(|| explain(&loaded.program, &question, &Control::default())).tree.unwrap();
        assert!(matches!(tree.claim, Claim::Tuple { value, .. } if value.to_string() == "2000"));
    }
}
