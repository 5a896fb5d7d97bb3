//! The commands that draw the results as a graph, and name their keys.

use datalogo_ide::DrawingRequest;
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{ExecuteCommandParams, Url};

use super::evaluate::{StopOnDrop, arguments, revision};
use super::results::{browse_error, kept_browser};
use crate::errors;
use crate::session::Session;

const DRAWING: &str = "datalogo.drawing";
const NAMES: &str = "datalogo.names";
pub(crate) const COMMANDS: [&str; 2] = [DRAWING, NAMES];

#[derive(Deserialize)]
struct Arguments {
    uri: Url,
    id: Option<u64>,
    #[serde(default)]
    keys: Vec<String>,
    #[serde(flatten)]
    request: DrawingRequest,
}

pub(crate) async fn handle(session: &Session, params: ExecuteCommandParams) -> Result<Value> {
    let wants_names = params.command == NAMES;
    let own = if wants_names { "keys" } else { "values?, query?, step?, around?, why?" };
    let usage = format!("`{}` takes {{uri, relation, id?, edges?, names?, {own}}}", params.command);
    let Arguments { uri, id, keys, request } = arguments(params.arguments, usage)?;
    let revision = revision(session, &uri).await?;
    let (evaluated, control) = (revision.findings().evaluated, revision.new_control());
    let _stop = StopOnDrop(control.clone());
    let answer = session.evaluations.run(move || {
        let browser = kept_browser(evaluated.as_deref(), id)?;
        let answer = match wants_names {
            true => browser.name_keys(&request, &keys, &control).map(|it| json!(it)),
            false => browser.draw(&request, &control).map(|it| json!(it)),
        };
        answer.map_err(browse_error)
    });
    tokio::select! {
        biased;
        () = revision.ended() => Err(errors::outdated()),
        answer = answer => answer?,
    }
}
