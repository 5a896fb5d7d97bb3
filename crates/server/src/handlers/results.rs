//! The commands that a view of results needs beside `datalogo.evaluate`.

use datalogo_engine::Control;
use datalogo_ide::{Browser, Evaluated, Page, PageRow, Selection, Subject};
use datalogo_report::bounds_json;
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{ExecuteCommandParams, Url};

use super::evaluate::{StopOnDrop, arguments, revision, run_with_progress};
use crate::errors;
use crate::progress::Indicator;
use crate::revision::Revision;
use crate::session::Session;

const RESULTS: &str = "datalogo.results";
const ROWS: &str = "datalogo.rows";
const STEPS: &str = "datalogo.steps";
const BOUNDS: &str = "datalogo.bounds";
const DEPENDENCIES: &str = "datalogo.dependencies";
pub(crate) const COMMANDS: [&str; 5] = [RESULTS, ROWS, STEPS, BOUNDS, DEPENDENCIES];

const DEFAULT_LIMIT: usize = 100;
const MAX_LIMIT: usize = 100_000;

#[derive(Deserialize)]
struct Document {
    uri: Url,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct RowsArguments {
    uri: Url,
    id: Option<u64>,
    relation: Option<String>,
    query: Option<usize>,
    step: Option<u64>,
    changed_only: Option<bool>,
    filter: Option<String>,
    sort: Option<usize>,
    descending: Option<bool>,
    offset: Option<usize>,
    limit: Option<usize>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StepsArguments {
    uri: Url,
    id: Option<u64>,
    relation: String,
}

pub(crate) async fn handle(session: &Session, params: ExecuteCommandParams) -> Result<Value> {
    if params.command == ROWS {
        let fields = "{uri, relation | query, id?, step?, changedOnly?, filter?, sort?, descending?, offset?, limit?}";
        return rows(session, arguments(params.arguments, format!("`{ROWS}` takes {fields}"))?).await;
    } else if params.command == STEPS {
        return steps(session, params).await;
    }
    let Document { uri } = arguments(params.arguments, format!("`{}` takes a document's URI", params.command))?;
    let revision = revision(session, &uri).await?;
    match params.command.as_str() {
        BOUNDS => bounds(&revision).await,
        DEPENDENCIES => session.requests.run(move || dependencies(&revision)).await,
        _ => Ok(json!(revision.findings().evaluated.and_then(|it| Some(json!({"id": it.browser()?.id()}))))),
    }
}

async fn rows(session: &Session, arguments: RowsArguments) -> Result<Value> {
    let subject = match (arguments.relation, arguments.query) {
        (Some(name), None) => Subject::Relation(name),
        (None, Some(index)) => Subject::Query(index),
        _ => return Err(Error::invalid_params(format!("`{ROWS}` takes either `relation` or `query`"))),
    };
    let (offset, limit) = (arguments.offset.unwrap_or(0), arguments.limit.unwrap_or(DEFAULT_LIMIT));
    if limit > MAX_LIMIT {
        return Err(Error::invalid_params(format!("a page has at most {MAX_LIMIT} rows")));
    }
    let selection = Selection {
        subject,
        step: arguments.step,
        changed_only: arguments.changed_only.unwrap_or(false),
        filter: arguments.filter.unwrap_or_default(),
        sort: arguments.sort,
        descending: arguments.descending.unwrap_or(false),
    };
    let revision = revision(session, &arguments.uri).await?;
    let (evaluated, control) = (revision.findings().evaluated, Control::default());
    let _stop = StopOnDrop(control.clone());
    let page = session.evaluations.run(move || {
        let browser = kept_browser(evaluated.as_deref(), arguments.id)?;
        browser.page(&selection, offset, limit, &control).map(page_json).map_err(errors::failed)
    });
    tokio::select! {
        biased;
        () = revision.ended() => Err(errors::outdated()),
        page = page => page?,
    }
}

async fn steps(session: &Session, params: ExecuteCommandParams) -> Result<Value> {
    let StepsArguments { uri, id, relation } =
        arguments(params.arguments, format!("`{STEPS}` takes {{uri, relation, id?}}"))?;
    let progress = Indicator::new(session, params.work_done_progress_params.work_done_token);
    let revision = revision(session, &uri).await?;
    let evaluated = revision.findings().evaluated;
    let count = move |control: &Control| {
        let steps = kept_browser(evaluated.as_deref(), id)?.steps(&relation, control).map_err(errors::failed)?;
        Ok(json!({"steps": steps.count, "changes": steps.changes}))
    };
    run_with_progress(session, &revision, "Counting steps", progress, count).await
}

fn kept_browser(evaluated: Option<&Evaluated>, id: Option<u64>) -> Result<&Browser> {
    let browser = evaluated.and_then(Evaluated::browser).filter(|it| id.is_none_or(|id| id == it.id()));
    let message = "these results are not kept: evaluate the program as it is now";
    browser.ok_or_else(|| Error { message: message.into(), ..errors::outdated() })
}

fn page_json(Page { columns, total, changed, count, rows }: Page) -> Value {
    let row = |PageRow { key, value, before }| json!({"key": key, "value": value, "before": before});
    let rows: Vec<Value> = rows.into_iter().map(row).collect();
    json!({"columns": columns, "total": total, "changed": changed, "count": count, "rows": rows})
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
