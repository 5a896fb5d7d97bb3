//! The library, as a Rust program uses it.

mod agreement;
mod errors;
mod results;
mod threads;

use datalogo::{Program, Relation, Table};

const ROUTES: &str = "\
pops trop.
rel Road(from, to).
Dist(Place) :- [Place = home] + sum Via { Dist(Via) * Road(Via, Place) }.
";

/// [`ROUTES`] with more statements, and no table.
fn routes_and(more: &str) -> Program {
    Program::from_source(&format!("{ROUTES}{more}")).unwrap()
}

fn roads() -> Table {
    Table::rows([("home", "park", 1), ("park", "shop", 3), ("home", "shop", 5)])
}

/// "a b = 1" for each row.
fn rows(relation: &Relation) -> Vec<String> {
    let keys = |keys: Vec<_>| Vec::from_iter(keys.iter().map(ToString::to_string)).join(" ");
    relation.iter().map(|(row, value)| format!("{} = {value}", keys(row))).collect()
}
