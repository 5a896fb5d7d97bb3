//! The command `datalogo.why`, and the code action that runs it.

use std::path::Path;

use datalogo_engine::why::{Question, explain};
use datalogo_engine::{Budget, Control};
use datalogo_ide::Report;
use datalogo_report::{Why, printable};
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{CodeAction, Command, ExecuteCommandParams, Range, Url};

use super::evaluate::{arguments, budget, run_with_progress};
use crate::errors;
use crate::progress::Indicator;
use crate::session::Session;
use crate::transport::verbatim;
use crate::view::View;

pub(crate) const COMMAND: &str = "datalogo.why";

#[derive(Deserialize)]
struct Arguments {
    uri: Url,
    atom: String,
    depth: Option<usize>,
    width: Option<usize>,
    show: Option<bool>,
}

pub(crate) async fn handle(session: &Session, params: ExecuteCommandParams) -> Result<Value> {
    let asked: Arguments =
        arguments(params.arguments, format!("`{COMMAND}` takes {{uri, atom, depth?, width?, show?}}"))?;
    if asked.width == Some(0) || asked.depth > Some(Question::MAX_DEPTH) {
        return Err(Error::invalid_params(format!(
            "`width` is at least 1, and `depth` at most {}",
            Question::MAX_DEPTH
        )));
    }
    let progress = Indicator::new(session, params.work_done_progress_params.work_done_token);
    let view = session.view(&asked.uri).await?;
    let view = view.ok_or_else(|| errors::failed(format!("{} is not an open datalog° program", asked.uri)))?;
    let revision = view.revision.clone();
    let budget = budget(session, &revision);
    let is_shown = session.shows(asked.show);
    let work = move |control: &Control| answer(&view, &asked, budget, control);
    let outcome = run_with_progress(session, &revision, "Explaining", progress, work).await;
    if is_shown {
        session.show("why", outcome.as_ref().map(|(why, _)| Report::of_why(why)));
    }
    Ok(verbatim(outcome?.1))
}

fn answer(view: &View, asked: &Arguments, budget: Budget, control: &Control) -> Result<(Why, String)> {
    let loaded = view.revision.load();
    let _span = tracing::info_span!("why", file = ?view.revision.path(), atom = asked.atom).entered();
    if let Some(refusal) = datalogo_ide::refusal(loaded) {
        return Err(errors::failed(refusal));
    }
    let atom = loaded.checked.ground_atom(&asked.atom).map_err(|error| {
        let help = error.help.map(|help| format!("; {help}")).unwrap_or_default();
        Error::invalid_params(error.message + &help)
    })?;
    let width = asked.width.unwrap_or(Question::DEFAULT_WIDTH);
    let question = Question { atom, depth: asked.depth, width, budget };
    let explanation = explain(&loaded.program, &question, control);
    if control.is_stopped() {
        return Err(Error::request_cancelled());
    }
    let folder = loaded.checked.root().path.parent();
    let name = |path: &Path| folder.and_then(|it| path.strip_prefix(it).ok()).unwrap_or(path).display().to_string();
    let why = Why::new(loaded, &question, &explanation, &name);
    let json = serde_json::to_string(&why.json(&|place| view.place(place)));
    Ok((why, json.map_err(|error| errors::failed(error.to_string()))?))
}

/// Like Evaluate, it has no kind. A client with a view of its own takes the atom from it, and leaves `show` out.
pub(super) fn action(view: &View, uri: &Url, range: Range) -> Option<CodeAction> {
    const MAX_TITLE_LENGTH: usize = 60;
    let atom = view.revision.checked.ground_atom_at(view.text.offsets(range).start())?.to_string();
    let title = match atom.char_indices().nth(MAX_TITLE_LENGTH) {
        Some((end, _)) => format!("Why {}…?", printable(&atom[..end])),
        None => format!("Why {}?", printable(&atom)),
    };
    let command =
        Command::new(title.clone(), COMMAND.into(), Some(vec![json!({"uri": uri, "atom": atom, "show": true})]));
    Some(CodeAction { title, command: Some(command), ..CodeAction::default() })
}
