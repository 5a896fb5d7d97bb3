//! Counts salsa's executions, to prove what an edit reruns.

use std::path::Path;
use std::sync::{Arc, Mutex};

use crate::db::Database;
use crate::{Host, Statement};

const PROGRAM: &str = "pops trop.
Road(a, b) = 1. Road(b, c) = 2.
Dist(Y) :- [Y = a] + Dist(X) * Road(X, Y).
Far(X) :- Dist(X), Dist(X) > 2.
Twice(X) :- Far(X) * Far(X).
";

/// How many statements are lowered, and how often facts and strata are checked, when `PROGRAM` becomes `edited`.
fn executions(edited: &str) -> [usize; 3] {
    let (lowered, log) = observe(edited);
    let count = |query| log.iter().filter(|it| it.starts_with(query)).count();
    [lowered, count("check_facts"), count("check_stratum")]
}

fn observe(edited: &str) -> (usize, Vec<String>) {
    observe_edit(PROGRAM, edited)
}

fn observe_edit(original: &str, edited: &str) -> (usize, Vec<String>) {
    let log = Arc::new(Mutex::new(Vec::new()));
    let sink = log.clone();
    let mut host = Host::default();
    host.db = Database::observed(move |event| {
        if let salsa::EventKind::WillExecute { database_key } = event.kind {
            sink.lock().unwrap().push(format!("{database_key:?}"));
        }
    });
    let [before, after] = [original, edited].map(|text| {
        log.lock().unwrap().clear();
        host.set_buffer(Path::new("roads.dlo"), Some(text.into()));
        host.snapshot().check(Path::new("roads.dlo")).unwrap()
    });
    let is_new = |new: &&Statement| before.root().statements.iter().all(|old| !Arc::ptr_eq(&old.lowered, &new.lowered));
    (after.root().statements.iter().filter(is_new).count(), log.lock().unwrap().clone())
}

#[test]
fn an_edit_to_a_body_takes_the_short_way() {
    let checks_all = |edited: String| observe(&edited).1.iter().any(|it| it.starts_with("check("));
    for body in ["> 3", "> ", "> 2, Twice(X)", "> 2, Missing(X)"] {
        assert!(!checks_all(PROGRAM.replace("> 2", body)), "{body}");
    }
    assert!(checks_all(PROGRAM.replace("Twice(X)", "Thrice(X)")));
}

#[test]
fn edits_at_both_ends_lower_nothing_between() {
    assert_eq!(executions(&format!("\n{}", PROGRAM.replace("* Far(X)", "* 2"))), [2, 0, 1]);
}

#[test]
fn a_comment_or_spacing_checks_nothing_again() {
    assert_eq!(executions(&PROGRAM.replace("Dist(Y) :-", "// From a.\nDist( Y )  :-")), [1, 0, 0]);
    assert_eq!(executions(&format!("\n\n{PROGRAM}")), [1, 0, 0]);
}

#[test]
fn a_changed_rule_checks_its_own_stratum_alone() {
    assert_eq!(executions(&PROGRAM.replace("[Y = a]", "[Y = b]")), [1, 0, 1]);
    assert_eq!(executions(&PROGRAM.replace("> 2", "> 3")), [1, 0, 1]);
}

#[test]
fn a_new_rule_checks_no_other_stratum() {
    assert_eq!(executions(&PROGRAM.replace("Far(X) :-", "Near(X) :- Dist(X).\nFar(X) :-")), [1, 0, 1]);
}

#[test]
fn a_changed_fact_checks_no_stratum() {
    assert_eq!(executions(&PROGRAM.replace("= 2.\nDist", "= 5.\nDist")), [1, 1, 0]);
}

#[test]
fn a_changed_space_checks_all_that_has_it() {
    assert_eq!(executions(&PROGRAM.replace("trop", "maxmin")), [1, 1, 3]);
}

#[test]
fn the_laws_of_a_space_are_checked_only_when_they_may_have_changed() {
    let space = "space cost { zero = none; one = 0; plus(A, B) = min(A, B); times(A, B) = A + B; stable = 0 }.\n";
    let program = space.to_owned() + &PROGRAM.replace("trop", "cost");
    let executions = |old, new| {
        let log = observe_edit(&program, &program.replace(old, new)).1;
        ["check_space", "check_stratum"].map(|query| log.iter().filter(|it| it.starts_with(query)).count())
    };
    assert_eq!(executions("Twice(X)", "Thrice(X)"), [0, 1]);
    assert_eq!(executions("one = 0;", "\n one = 0; // Free.\n"), [0, 0]);
    assert_eq!(executions("= 2.\nDist", "= 5.\nDist"), [1, 0]);
    assert_eq!(executions("A + B", "max(A, B)"), [1, 3]);
}
