//! The rows of one relation.

use datalogo_analysis::{Checked, StatementId};
use datalogo_engine::{Evaluation, Rows};
use datalogo_pops::Key;
use datalogo_program::Signature;
use serde::ser::Error;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use crate::RunOptions;
use crate::sequence::{List, Shown};

/// The declared names of a relation's columns; without a declaration, the variables in the heads of its rules.
pub fn column_names(checked: &Checked, signature: &Signature) -> Vec<String> {
    let stratum = checked.relation(&signature.name).and_then(|relation| relation.stratum);
    let rules = stratum.map(|index| &checked.strata[index].stratum).and_then(|stratum| {
        Some(stratum.rules_of(stratum.members().iter().position(|member| member.name == signature.name)?))
    });
    let mut names: Vec<String> = Vec::new();
    for (index, column) in signature.columns.iter().enumerate() {
        let variables = rules.into_iter().flatten().filter_map(|rule| Some(&*rule.variables.get(index)?.name));
        let mut variables = variables.filter(|name| name.starts_with(char::is_uppercase));
        let name = column.name.as_deref().or_else(|| variables.find(|name| names.iter().all(|taken| taken != name)));
        names.push(name.map_or_else(|| format!("key{}", index + 1), str::to_owned));
    }
    names
}

/// The names of columns in CSV and JSON: the relation's, except one that the query gives to another column.
pub fn field_names(checked: &Checked, signature: &Signature, query: Option<StatementId>) -> Vec<String> {
    let variables = query.map(|id| checked.query_variables(id)).unwrap_or_default();
    let name = |(index, name): (usize, String)| match variables.get(index) {
        Some(&own) if own != Some(&name) && variables.contains(&Some(&name)) => {
            own.map_or_else(|| format!("key{}", index + 1), str::to_owned)
        }
        _ => name,
    };
    column_names(checked, signature).into_iter().enumerate().map(name).collect()
}

/// The names of columns in a table for people: the query's variables, where it has them.
pub fn headings(checked: &Checked, signature: &Signature, query: Option<StatementId>) -> Vec<String> {
    let mut variables = query.map(|id| checked.query_variables(id)).unwrap_or_default().into_iter();
    let names = field_names(checked, signature, query).into_iter();
    names.map(|name| variables.next().flatten().map_or(name, str::to_owned)).collect()
}

/// Whether these rows are a result, and not just the last step of an iteration that did not end.
pub fn is_final(evaluation: &Evaluation, rows: &Rows) -> bool {
    let mut unfinished = evaluation.strata.iter().filter(|run| !run.ending.is_final()).flat_map(|run| &run.relations);
    unfinished.all(|other| other.signature.name != rows.signature.name)
}

pub(crate) fn relation_json<'a>(
    checked: &Checked,
    rows: &'a Rows,
    query: Option<StatementId>,
    fixpoint: Option<bool>,
    options: &RunOptions,
) -> impl Serialize + use<'a> {
    #[derive(Serialize)]
    struct Relation<P, R> {
        pops: P,
        columns: Vec<String>,
        #[serde(skip_serializing_if = "Option::is_none")]
        headings: Option<Vec<String>>,
        count: usize,
        #[serde(skip_serializing_if = "Option::is_none")]
        unlisted: Option<String>,
        #[serde(skip_serializing_if = "Option::is_none")]
        fixpoint: Option<bool>,
        #[serde(skip_serializing_if = "Option::is_none")]
        rows: Option<R>,
    }
    #[derive(Serialize)]
    struct Row<K, V> {
        key: K,
        value: V,
    }
    let shown = options.max_rows.unwrap_or(usize::MAX);
    // Even to find no rows, `sorted` goes through them all.
    let listed = move || if shown == 0 { Vec::new() } else { rows.sorted(shown) };
    let is_exact = options.exact_keys;
    let row = move |row| Row {
        key: List(move || rows.keys(row).map(move |key| KeyJson { key, is_exact })),
        value: Shown(rows.value(row)),
    };
    let (space, columns) = (&rows.signature.space, field_names(checked, &rows.signature, query));
    Relation {
        pops: Shown(space),
        headings: Some(headings(checked, &rows.signature, query)).filter(|headings| *headings != columns),
        columns,
        count: rows.len(),
        unlisted: (rows.is_empty() && fixpoint == Some(true) && space.bot_is_zero()).then(|| space.zero().to_string()),
        fixpoint,
        rows: (!options.count_only).then_some(List(move || listed().into_iter().map(row))),
    }
}

pub(crate) struct KeyJson {
    pub(crate) key: Key,
    /// Whether a number is wrapped as text, for readers whose numbers are doubles.
    pub(crate) is_exact: bool,
}

impl Serialize for KeyJson {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let parts = List(|| self.key.parts().iter().map(|part| Self { key: part.clone(), ..*self }));
        match &self.key {
            Key::Tuple(_) => serializer.collect_map([("tuple", parts)]),
            Key::List(_) => parts.serialize(serializer),
            Key::Text(text) => serializer.serialize_str(text),
            Key::Number(number) if self.is_exact => serializer.collect_map([("number", Shown(number))]),
            Key::Number(number) => match number.to_i64() {
                Some(integer) => serializer.serialize_i64(integer),
                // A float would lose digits.
                None => RawValue::from_string(number.to_string()).map_err(S::Error::custom)?.serialize(serializer),
            },
        }
    }
}
