//! Each way to fail has its own variant.

use std::fs;

use datalogo::{Code, Engine, Error, Program, RunOptions, Severity, Status, Table};

use crate::{ROUTES, roads, routes_and, rows};

fn configured(toml: &str, source: &str) -> Result<Program, Error> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("datalogo.toml"), toml).unwrap();
    Program::from_source_at(source, folder.path().join("main.dlo"))
}

#[test]
fn wrong_arguments_are_told_with_help() {
    assert!(matches!(Program::open("absent.dlo"), Err(Error::Unreadable { .. })));
    let error = routes_and("").with_table("Roads", roads()).unwrap_err();
    assert_eq!(error.to_string(), "the program has no relation `Roads`");
    assert_eq!(error.help(), Some("did you mean `Road`?"));
    let program = routes_and("").with_table("Road", roads()).unwrap();
    assert!(matches!(program.run(&RunOptions::new().only(["Far"])), Err(Error::UnknownRelation { .. })));
    assert!(matches!(program.run(&RunOptions::new().engine(Engine::Linear).trace(true)), Err(Error::Engine(_))));
    assert!(matches!(program.why("Dist("), Err(Error::Atom { .. })));
}

#[test]
fn a_fault_in_a_table_refuses_all_but_check() {
    let program = routes_and("").with_table("Road", Table::rows([("home", "park", "far")])).unwrap();
    let errors = [program.run(&RunOptions::new()).err(), program.bounds().err(), program.why("Dist(park)").err()];
    for error in errors {
        assert!(matches!(&error, Some(Error::Faulty(it)) if it.errors[0].code() == Code::Data), "{error:?}");
    }
    assert_eq!(program.check().unwrap()[0].code(), Code::Data);
}

#[test]
fn no_fixpoint_carries_the_last_rows() {
    let program = routes_and("Twice(P) :- Dist(P) * Dist(P).").with_table("Road", roads()).unwrap().with_max_steps(1);
    let Err(Error::NoFixpoint(outcome)) = program.run(&RunOptions::new()) else { panic!() };
    let last = outcome.relation("Dist").unwrap();
    assert_eq!((outcome.status(), last.is_final(), rows(&last)), (Status::Limit, false, vec!["home = 0".to_owned()]));
    assert!(outcome.relation("Twice").is_none());
    assert!(matches!(program.why("Dist(shop)"), Err(Error::Unexplained(_))));
}

#[test]
fn divergence_carries_its_cycle() {
    let error =
        Program::from_source("pops nat.\ntotal :- 1 + total * 2.").unwrap().run(&RunOptions::new()).unwrap_err();
    assert!(matches!(&error, Error::NoFixpoint(outcome) if outcome.status() == Status::Diverged));
    assert!(error.diagnostics().iter().any(|it| it.code() == Code::Diverges), "{error}");
}

#[test]
fn the_configuration_sets_levels_and_budgets() {
    assert!(matches!(configured("budgets = 1", ""), Err(Error::Config { .. })));

    let lonely = configured("levels.singleton-variable = 'error'", "E(a, b).\nP(X) :- E(X, Y).").unwrap();
    assert_eq!(lonely.check().unwrap()[0].severity(), Severity::Error);
    assert_eq!(lonely.run(&RunOptions::new()).unwrap().diagnostics()[0].severity(), Severity::Warning);

    let short = configured("budgets.max-steps = 1", ROUTES).unwrap().with_table("Road", roads()).unwrap();
    assert!(matches!(short.run(&RunOptions::new()), Err(Error::NoFixpoint(_))));
    assert!(short.with_max_steps(9).run(&RunOptions::new()).is_ok());

    let large = Table::rows((0..100_000).map(|n| (n, n + 1, n)));
    let cramped = configured("budgets.memory-mb = 1", ROUTES).unwrap().with_table("Road", large).unwrap();
    assert!(matches!(cramped.run(&RunOptions::new()), Err(Error::OverBudget(_))));
}
