//! The commands that tell a view of results what there is to show.

use datalogo_engine::Control;
use datalogo_ide::{Browser, Evaluated, StatementSubject, Studied};
use datalogo_report::bounds_json;
use datalogo_syntax::TextRange;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::{Error, Result, Revision};

pub const RESULTS: &str = "datalogo.results";
pub const STEPS: &str = "datalogo.steps";
pub const BOUNDS: &str = "datalogo.bounds";
pub const DEPENDENCIES: &str = "datalogo.dependencies";
pub const SUBJECTS: &str = "datalogo.subjects";

pub const STEPS_USAGE: &str = "`datalogo.steps` takes {uri, relation, id?, movements?}";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StepsArguments {
    id: Option<u64>,
    relation: String,
    #[serde(default)]
    movements: bool,
}

impl StepsArguments {
    pub fn answer(&self, evaluated: Option<&Evaluated>, control: &Control) -> Result<Value> {
        let browser = kept_browser(evaluated, self.id)?;
        let steps = browser.steps(&self.relation, control).map_err(Error::Failed)?;
        let mut json = json!({"steps": steps.count, "changes": steps.changes});
        if self.movements
            && let Some(it) = browser.movements(&self.relation, steps.count, control)?
        {
            (json["movements"], json["tolerance"]) = (json!(it.sizes), json!(it.tolerance));
        }
        Ok(json)
    }
}

pub(crate) fn kept_browser(evaluated: Option<&Evaluated>, id: Option<u64>) -> Result<&Browser> {
    evaluated.and_then(Evaluated::browser).filter(|it| id.is_none_or(|id| id == it.id())).ok_or(Error::NotKept)
}

/// The answer to `datalogo.results`.
pub fn kept_id(revision: &Revision) -> Value {
    json!(revision.findings().evaluated.and_then(|it| Some(json!({"id": it.browser()?.id()}))))
}

/// `locate` gives a range of the program's own file in the client's terms.
pub fn subjects(revision: &Revision, locate: impl Fn(TextRange) -> Value) -> Value {
    let statement = |StatementSubject { range, relation, query, .. }| {
        let mut json = json!({"range": locate(range)});
        relation.into_iter().for_each(|name| json["relation"] = json!(*name));
        query.into_iter().for_each(|index| json["query"] = json!(index));
        json
    };
    let (checked, evaluated) = (&revision.checked, revision.findings().evaluated);
    json!({
        "relations": datalogo_ide::relation_subjects(checked, evaluated.as_deref().and_then(Evaluated::browser)),
        "statements": Value::from_iter(datalogo_ide::statement_subjects(checked).into_iter().map(statement)),
    })
}

pub fn bounds(studied: &Studied) -> Value {
    let mut json = json!(bounds_json(&studied.loaded.checked, &studied.study));
    // A bound may be past 2⁵³, where most clients would round a number, perhaps down.
    for (index, here) in studied.study.strata.iter().enumerate() {
        json["strata"][index]["this_data"]["steps_text"] = json!(here.steps.map(|steps| steps.to_string()));
    }
    json
}

pub fn dependencies(revision: &Revision) -> Value {
    let edges = revision.checked.dependencies().into_iter();
    edges.map(|it| json!({"head": &*it.head, "used": &*it.used, "negative": it.is_negative})).collect()
}
