//! Tables in memory through whole programs, and their results as record batches.

mod given;
mod reading;
mod writing;

use datalogo_api::{Program, RunOptions, Table};

/// The rows of `R`, or else the errors.
fn rows_of(source: &str, table: impl Into<Table>) -> String {
    let program = Program::from_source(source).unwrap().with_table("R", table.into()).unwrap();
    let diagnostics = program.check().unwrap();
    let errors = Vec::from_iter(diagnostics.iter().filter(|it| it.is_error()).map(|it| it.title()));
    if errors.is_empty() { listing(&program) } else { errors.join("\n") }
}

fn relation(program: &Program) -> datalogo_api::Relation {
    program.run(&RunOptions::new().inputs(["R"])).unwrap().relation("R").unwrap()
}

fn listing(program: &Program) -> String {
    let relation = relation(program);
    let rows = relation.iter().map(|(keys, value)| {
        let keys = String::from_iter(keys.iter().map(|key| format!("{key} ")));
        if value.to_string() == "true" { keys.trim_end().into() } else { format!("{keys}= {value}") }
    });
    Vec::from_iter(rows).join("; ")
}
