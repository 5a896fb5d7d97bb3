//! The command `datalogo.why`, and the code action that runs it.

pub(crate) use datalogo_commands::why::COMMAND;
use datalogo_commands::why::{Arguments, USAGE};
use datalogo_engine::Control;
use datalogo_ide::Report;
use datalogo_report::printable;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{CodeAction, Command, ExecuteCommandParams, Range, Url};

use crate::command::{arguments, run_with_progress, view};
use crate::progress::Indicator;
use crate::session::Session;
use crate::transport::verbatim;
use crate::view::View;

pub(crate) async fn handle(session: &Session, params: ExecuteCommandParams) -> Result<Value> {
    let (uri, asked): (_, Arguments) = arguments(params.arguments, USAGE)?;
    let progress = Indicator::new(session, params.work_done_progress_params.work_done_token);
    let view = view(session, &uri).await?;
    let revision = view.revision.clone();
    let (budget, is_shown) = (revision.budget(session.settings().timeout()), session.shows(asked.show));
    let work = move |control: &Control| {
        let why = asked.answer(&view.revision, budget, control)?;
        let json = serde_json::to_string(&why.json(&|place| view.place(place)))?;
        Ok((why, json))
    };
    let outcome = run_with_progress(session, &revision, "Explaining", progress, work).await;
    if is_shown {
        session.show("why", outcome.as_ref().map(|(why, _)| Report::of_why(why)));
    }
    Ok(verbatim(outcome?.1))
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
