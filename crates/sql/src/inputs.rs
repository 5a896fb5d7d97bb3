//! The tuples that relations have without their rules.

mod facts;
mod frame;

use datalogo_analysis::Loaded;
use datalogo_program::Relation;
use serde::Deserialize;

use crate::algebra::Order;
use crate::plan::{Input, Step};
use crate::refusal::{Refusal, Translated};
use crate::scalar::Scalar;
use crate::table::{Table, Tables, place_of};

/// The columns of a frame that stands in for a relation's files.
#[derive(Clone, Debug, Deserialize)]
pub struct Schema {
    pub relation: String,
    pub types: Vec<ColumnType>,
    /// For each column, the most decimal places of its numbers. Until the survey has told, they count as whole.
    #[serde(default)]
    pub places: Vec<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ColumnType {
    Null,
    Boolean,
    Integer,
    Decimal {
        scale: u32,
    },
    Float,
    Double,
    String,
    Date,
    /// Spark's name for it.
    Other(String),
}

pub(crate) fn translate(
    loaded: &Loaded,
    relation: &Relation,
    schema: Option<&Schema>,
    tables: &mut Tables<'_>,
) -> Result<Option<Input>, Refusal> {
    let name = &relation.signature.name;
    read(loaded, relation, schema, tables.get_mut(name)).map_err(|it| it.at(place_of(loaded, name)))
}

fn read(
    loaded: &Loaded,
    relation: &Relation,
    schema: Option<&Schema>,
    table: &mut Table<'_>,
) -> Translated<Option<Input>> {
    let signature = &relation.signature;
    let (facts, written) = facts::read(relation, table)?.unzip();
    let source = schema.zip(loaded.tables.iter().find(|it| it.relation == signature.name));
    let (frame, given) = source.map(|(schema, source)| frame::read(schema, source, table)).transpose()?.unzip();
    let parts = Vec::from_iter(written.into_iter().chain(given));
    if parts.is_empty() {
        return Ok(None);
    }
    parts.iter().try_for_each(|part| table.shape.widen(part))?;
    table.given = signature.derived.then(|| table.shape.clone());
    let is_promised =
        loaded.checked.relation(&signature.name).and_then(|it| loaded.checked.acyclic_clause(it)).is_some();
    let (shape, algebra) = (&table.shape, table.algebra);
    Ok(Some(Input {
        relation: signature.name.to_string(),
        peeling: (is_promised && frame.is_some()).then(|| peeling(table)),
        facts,
        frame,
        query: shape.nonzero(&shape.totals(&parts, algebra, Order::Any), algebra, ""),
        view: if signature.derived { table.given_view() } else { table.view.clone() },
    }))
}

/// Each step drops the edges that no other leads to or follows. Only a cycle keeps some for ever.
fn peeling(table: &Table<'_>) -> Step {
    let view = format!("{}_core", table.view);
    let [from, to] =
        [0, 1].map(|column| move |alias: &str| Scalar::new(table.shape.keys[column], format!("{alias}.k{column}")));
    let follows = |a, b| to(a).matches(datalogo_program::Comparison::Equal, &from(b));
    let (before, after) = (follows("a", "b"), follows("b", "c"));
    let later = format!("SELECT * FROM {view} b\nSEMI JOIN {view} a ON {before}\nSEMI JOIN {view} c ON {after}");
    Step { first: format!("SELECT k0, k1 FROM {}", table.view), later: Some(later), delta: None, view }
}
