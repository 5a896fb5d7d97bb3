//! Counts salsa's executions, to prove what an edit reruns.

use std::path::Path;
use std::sync::{Arc, Mutex};

use crate::Host;
use crate::db::Database;

const PROGRAM: &str = "pops trop.
Road(a, b) = 1. Road(b, c) = 2.
Dist(Y) :- [Y = a] + Dist(X) * Road(X, Y).
Far(X) :- Dist(X), Dist(X) > 2.
Twice(X) :- Far(X) * Far(X).
";

/// How often facts and strata are checked when `PROGRAM` becomes `edited`.
fn executions(edited: &str) -> [usize; 2] {
    count(PROGRAM, edited, ["check_facts", "check_stratum"])
}

/// How often each query runs to diagnose `edited` after `original`.
fn count<const N: usize>(original: &str, edited: &str, queries: [&str; N]) -> [usize; N] {
    let log = Arc::new(Mutex::new(Vec::new()));
    let sink = log.clone();
    let mut host = Host::default();
    host.db = Database::observed(move |event| {
        if let salsa::EventKind::WillExecute { database_key } = event.kind {
            sink.lock().unwrap().push(format!("{database_key:?}"));
        }
    });
    for text in [original, edited] {
        log.lock().unwrap().clear();
        host.set_buffer(Path::new("roads.dlo"), Some(text.into()));
        host.snapshot().diagnose(Path::new("roads.dlo")).unwrap();
    }
    let log = log.lock().unwrap();
    queries.map(|query| log.iter().filter(|it| it.split('(').next() == Some(query)).count())
}

/// A chain of strata that fills a dozen chunks.
fn long_program(space: &str) -> String {
    let rules = (1..1300).map(|number| format!("R{number}(X) :- R{}(X) * Base(X).\n", number - 1));
    format!("pops {space}.\nBase(a) = one.\nR0(X) :- Base(X).\n") + &String::from_iter(rules)
}

const OF_PARTS: [&str; 4] = ["lowered", "outline", "resolved", "check_batch"];

#[test]
fn an_edit_to_a_long_program_redoes_one_part() {
    // In `three`, each stratum needs what the one before it found.
    for program in ["trop", "three"].map(long_program) {
        for new in [":- R600(X) * R7(X)", ":- R600(X) * ", ":- Missing(X)", ":- R600(X). New(X) :- Base(X)"] {
            let edited = program.replace(":- R600(X) * Base(X)", new);
            assert_eq!(count(&program, &edited, OF_PARTS)[..3], [1; 3], "{new}");
        }
        for place in ["R600(X) :-", "R0(X) :-"] {
            let edited = program.replacen(place, &format!("New(X) :- Base(X).\n{place}"), 1);
            assert_eq!(count(&program, &edited, OF_PARTS), [1; 4], "{place}");
        }
    }
}

#[test]
fn edits_at_both_ends_redo_nothing_between() {
    let program = long_program("trop");
    assert_eq!(count(&program, &format!("\n{program}Last(X) :- Base(X)."), OF_PARTS), [2, 2, 1, 1]);
}

#[test]
fn a_new_function_checks_no_stratum() {
    let program = long_program("trop");
    assert_eq!(count(&program, &format!("{program}fn twice(X) = 2 * X."), ["lowered", "check_batch"]), [1, 0]);
}

#[test]
fn a_comment_or_spacing_checks_nothing_again() {
    for edited in [PROGRAM.replace("Dist(Y) :-", "// From a.\nDist( Y )  :-"), format!("\n\n{PROGRAM}")] {
        assert_eq!(count(PROGRAM, &edited, ["resolved", "facts", "check_batch"]), [0; 3]);
    }
}

#[test]
fn a_changed_rule_checks_its_own_stratum_alone() {
    assert_eq!(executions(&PROGRAM.replace("[Y = a]", "[Y = b]")), [0, 1]);
    assert_eq!(executions(&PROGRAM.replace("> 2", "> 3")), [0, 1]);
}

#[test]
fn a_new_rule_checks_no_other_stratum() {
    assert_eq!(executions(&PROGRAM.replace("Far(X) :-", "Near(X) :- Dist(X).\nFar(X) :-")), [0, 1]);
}

#[test]
fn a_changed_fact_checks_no_stratum() {
    assert_eq!(executions(&PROGRAM.replace("= 2.\nDist", "= 5.\nDist")), [1, 0]);
}

#[test]
fn a_changed_space_checks_all_that_has_it() {
    assert_eq!(executions(&PROGRAM.replace("trop", "maxmin")), [1, 3]);
}

#[test]
fn the_laws_of_a_space_are_checked_only_when_they_may_have_changed() {
    let space = "space cost { zero = none; one = 0; plus(A, B) = min(A, B); times(A, B) = A + B; stable = 0 }.\n";
    let program = space.to_owned() + &PROGRAM.replace("trop", "cost");
    let executions = |old, new| count(&program, &program.replace(old, new), ["check_space", "check_stratum"]);
    assert_eq!(executions("Twice(X)", "Thrice(X)"), [0, 1]);
    assert_eq!(executions("one = 0;", "\n one = 0; // Free.\n"), [0, 0]);
    assert_eq!(executions("= 2.\nDist", "= 5.\nDist"), [1, 0]);
    assert_eq!(executions("A + B", "max(A, B)"), [1, 3]);
}
