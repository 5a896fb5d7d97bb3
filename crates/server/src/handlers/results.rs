//! The commands that a view of results needs beside `datalogo.evaluate`.

use datalogo_engine::Control;
use datalogo_ide::{
    BrowseError, Browser, ColumnFilter, Evaluated, Page, PageRow, Selection, StatementSubject, Subject,
};
use datalogo_report::bounds_json;
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{ExecuteCommandParams, Url};

use super::evaluate::{StopOnDrop, arguments, revision, run_with_progress, view};
use crate::errors;
use crate::progress::Indicator;
use crate::revision::Revision;
use crate::session::Session;
use crate::view::View;

const RESULTS: &str = "datalogo.results";
const ROWS: &str = "datalogo.rows";
const STEPS: &str = "datalogo.steps";
const BOUNDS: &str = "datalogo.bounds";
const DEPENDENCIES: &str = "datalogo.dependencies";
const SUBJECTS: &str = "datalogo.subjects";
pub(super) const SAVE: &str = "datalogo.save";
pub(crate) const COMMANDS: [&str; 7] = [RESULTS, ROWS, STEPS, BOUNDS, DEPENDENCIES, SUBJECTS, SAVE];

pub(super) const SELECTION: &str =
    "uri, relation | query, id?, step?, changedOnly?, filter?, filters?, sort?, descending?";

const DEFAULT_LIMIT: usize = 100;
const MAX_LIMIT: usize = 100_000;

#[derive(Deserialize)]
struct Document {
    uri: Url,
}

/// A selection, with a page for `datalogo.rows` or a file for `datalogo.save`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub(super) struct RowsArguments {
    pub(super) uri: Url,
    pub(super) id: Option<u64>,
    relation: Option<String>,
    query: Option<usize>,
    step: Option<u64>,
    changed_only: Option<bool>,
    filter: Option<String>,
    filters: Option<Vec<Filter>>,
    sort: Option<usize>,
    descending: Option<bool>,
    pub(super) offset: Option<usize>,
    pub(super) limit: Option<usize>,
    pub(super) to: Option<Url>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Filter {
    column: usize,
    text: String,
}

pub(super) struct Wanted {
    pub(super) selection: Selection,
    pub(super) filters: Vec<ColumnFilter>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StepsArguments {
    uri: Url,
    id: Option<u64>,
    relation: String,
    #[serde(default)]
    movements: bool,
}

pub(crate) async fn handle(session: &Session, params: ExecuteCommandParams) -> Result<Value> {
    match params.command.as_str() {
        ROWS => return rows(session, params).await,
        STEPS => return steps(session, params).await,
        SAVE => return super::save::handle(session, params).await,
        _ => {}
    }
    let Document { uri } = arguments(params.arguments, format!("`{}` takes a document's URI", params.command))?;
    let view = view(session, &uri).await?;
    let revision = view.revision.clone();
    match params.command.as_str() {
        SUBJECTS => session.requests.run(move || subjects(&view)).await,
        BOUNDS => bounds(&revision).await,
        DEPENDENCIES => session.requests.run(move || dependencies(&revision)).await,
        _ => Ok(json!(revision.findings().evaluated.and_then(|it| Some(json!({"id": it.browser()?.id()}))))),
    }
}

impl RowsArguments {
    pub(super) fn wanted(&self, command: &str) -> Result<Wanted> {
        let subject = match (&self.relation, self.query) {
            (Some(name), None) => Subject::Relation(name.clone()),
            (None, Some(index)) => Subject::Query(index),
            _ => return Err(Error::invalid_params(format!("`{command}` takes either `relation` or `query`"))),
        };
        let selection = Selection {
            subject,
            step: self.step,
            changed_only: self.changed_only.unwrap_or(false),
            filter: self.filter.clone().unwrap_or_default(),
            sort: self.sort,
            descending: self.descending.unwrap_or(false),
        };
        let read = |Filter { column, text }: &Filter| ColumnFilter::new(*column, text).map_err(browse_error);
        Ok(Wanted { selection, filters: self.filters.iter().flatten().map(read).collect::<Result<_>>()? })
    }
}

async fn rows(session: &Session, params: ExecuteCommandParams) -> Result<Value> {
    let usage = format!("`{ROWS}` takes {{{SELECTION}, offset?, limit?}}");
    let arguments: RowsArguments = arguments(params.arguments, usage.clone())?;
    if arguments.to.is_some() {
        return Err(Error::invalid_params(usage));
    }
    let Wanted { selection, filters } = arguments.wanted(ROWS)?;
    let (offset, limit) = (arguments.offset.unwrap_or(0), arguments.limit.unwrap_or(DEFAULT_LIMIT));
    if limit > MAX_LIMIT {
        return Err(Error::invalid_params(format!("a page has at most {MAX_LIMIT} rows")));
    }
    let revision = revision(session, &arguments.uri).await?;
    let (evaluated, control) = (revision.findings().evaluated, revision.new_control());
    let _stop = StopOnDrop(control.clone());
    let page = session.evaluations.run(move || {
        let browser = kept_browser(evaluated.as_deref(), arguments.id)?;
        let selected = browser.select(&selection, &filters, offset.saturating_add(limit), &control);
        selected.map(|it| page_json(it.page(offset, limit))).map_err(browse_error)
    });
    tokio::select! {
        biased;
        () = revision.ended() => Err(errors::outdated()),
        page = page => page?,
    }
}

async fn steps(session: &Session, params: ExecuteCommandParams) -> Result<Value> {
    let StepsArguments { uri, id, relation, movements } =
        arguments(params.arguments, format!("`{STEPS}` takes {{uri, relation, id?, movements?}}"))?;
    let progress = Indicator::new(session, params.work_done_progress_params.work_done_token);
    let revision = revision(session, &uri).await?;
    let evaluated = revision.findings().evaluated;
    let count = move |control: &Control| {
        let browser = kept_browser(evaluated.as_deref(), id)?;
        let steps = browser.steps(&relation, control).map_err(errors::failed)?;
        let mut json = json!({"steps": steps.count, "changes": steps.changes});
        if movements && let Some(it) = browser.movements(&relation, steps.count, control).map_err(browse_error)? {
            (json["movements"], json["tolerance"]) = (json!(it.sizes), json!(it.tolerance));
        }
        Ok(json)
    };
    run_with_progress(session, &revision, "Counting steps", progress, count).await
}

pub(super) fn browse_error(error: BrowseError) -> Error {
    match error {
        BrowseError::Filter(cause) => Error::invalid_params(cause),
        error => errors::failed(error.to_string()),
    }
}

pub(super) fn kept_browser(evaluated: Option<&Evaluated>, id: Option<u64>) -> Result<&Browser> {
    let browser = evaluated.and_then(Evaluated::browser).filter(|it| id.is_none_or(|id| id == it.id()));
    let message = "these results are not kept: evaluate the program as it is now";
    browser.ok_or_else(|| Error { message: message.into(), ..errors::outdated() })
}

fn page_json(Page { columns, total, changed, count, rows }: Page) -> Value {
    let row = |PageRow { key, value, before }| json!({"key": key, "value": value, "before": before});
    let rows: Vec<Value> = rows.into_iter().map(row).collect();
    json!({"columns": columns, "total": total, "changed": changed, "count": count, "rows": rows})
}

fn subjects(View { revision, text, .. }: &View) -> Value {
    let statement = |StatementSubject { range, relation, query, .. }| {
        let mut json = json!({"range": text.range(range)});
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

async fn bounds(revision: &Revision) -> Result<Value> {
    revision.studied().await;
    let studied = revision.findings().studied.filter(|_| !revision.has_ended()).ok_or_else(errors::outdated)?;
    let mut json = json!(bounds_json(&studied.loaded.checked, &studied.study));
    // A bound may be past 2⁵³, where most clients would round a number, perhaps down.
    for (index, here) in studied.study.strata.iter().enumerate() {
        json["strata"][index]["this_data"]["steps_text"] = json!(here.steps.map(|steps| steps.to_string()));
    }
    Ok(json)
}

fn dependencies(revision: &Revision) -> Value {
    let edges = revision.checked.dependencies().into_iter();
    edges.map(|it| json!({"head": &*it.head, "used": &*it.used, "negative": it.is_negative})).collect()
}
