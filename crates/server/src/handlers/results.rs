//! The commands that a view of results needs beside `datalogo.evaluate`.

use datalogo_commands::drawing::{self, DRAWING, NAMES};
use datalogo_commands::results::{self, BOUNDS, DEPENDENCIES, RESULTS, STEPS, STEPS_USAGE, SUBJECTS, StepsArguments};
use datalogo_commands::rows::{self, ROWS, SAVE};
use datalogo_commands::{NoMore, Revision};
use datalogo_engine::Control;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::ExecuteCommandParams;

use crate::command::{arguments, revision, run_quietly, run_with_progress, view};
use crate::errors;
use crate::progress::Indicator;
use crate::session::Session;

pub(crate) const COMMANDS: [&str; 9] = [RESULTS, ROWS, STEPS, BOUNDS, DEPENDENCIES, SUBJECTS, SAVE, DRAWING, NAMES];

pub(crate) async fn handle(session: &Session, params: ExecuteCommandParams) -> Result<Value> {
    match params.command.as_str() {
        ROWS => return page(session, params).await,
        STEPS => return steps(session, params).await,
        DRAWING | NAMES => return draw(session, params).await,
        SAVE => return super::save::handle(session, params).await,
        _ => {}
    }
    let (uri, NoMore {}) = arguments(params.arguments, &format!("`{}` takes a document's URI", params.command))?;
    let view = view(session, &uri).await?;
    let (revision, text) = (view.revision, view.text);
    match params.command.as_str() {
        SUBJECTS => session.requests.run(move || results::subjects(&revision, |it| json!(text.range(it)))).await,
        BOUNDS => bounds(&revision).await,
        DEPENDENCIES => session.requests.run(move || results::dependencies(&revision)).await,
        _ => Ok(results::kept_id(&revision)),
    }
}

async fn page(session: &Session, params: ExecuteCommandParams) -> Result<Value> {
    let (uri, asked): (_, rows::Arguments) = arguments(params.arguments, &rows::usage(ROWS))?;
    let revision = revision(session, &uri).await?;
    let evaluated = revision.findings().evaluated;
    run_quietly(session, &revision, move |control| asked.page(evaluated.as_deref(), control)).await
}

async fn draw(session: &Session, params: ExecuteCommandParams) -> Result<Value> {
    let command = params.command;
    let (uri, asked): (_, drawing::Arguments) = arguments(params.arguments, &drawing::usage(&command))?;
    let revision = revision(session, &uri).await?;
    let evaluated = revision.findings().evaluated;
    run_quietly(session, &revision, move |control| asked.answer(&command, evaluated.as_deref(), control)).await
}

async fn steps(session: &Session, params: ExecuteCommandParams) -> Result<Value> {
    let (uri, asked): (_, StepsArguments) = arguments(params.arguments, STEPS_USAGE)?;
    let progress = Indicator::new(session, params.work_done_progress_params.work_done_token);
    let revision = revision(session, &uri).await?;
    let evaluated = revision.findings().evaluated;
    let count = move |control: &Control| asked.answer(evaluated.as_deref(), control);
    run_with_progress(session, &revision, "Counting steps", progress, count).await
}

async fn bounds(revision: &Revision) -> Result<Value> {
    revision.studied().await;
    let studied = revision.findings().studied.filter(|_| !revision.has_ended()).ok_or_else(errors::outdated)?;
    Ok(results::bounds(&studied))
}
