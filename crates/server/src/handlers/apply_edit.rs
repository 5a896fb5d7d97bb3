//! The command `datalogo.applyEdit`, which brings a fix to a client whose code actions can only be commands.

use serde_json::json;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::request::ApplyWorkspaceEdit;
use tower_lsp::lsp_types::{ApplyWorkspaceEditParams, Command, ExecuteCommandParams, WorkspaceEdit};

use crate::capabilities::Abilities;
use crate::errors;
use crate::session::Session;

pub(crate) const COMMAND: &str = "datalogo.applyEdit";

/// The command's name, if this client needs it and can serve it.
pub(crate) fn offered(client: Abilities) -> Option<&'static str> {
    (client.applies_edits && !client.takes_action_literals).then_some(COMMAND)
}

pub(super) fn command(title: String, edit: WorkspaceEdit, client: Abilities) -> Option<Command> {
    let argument = json!(ApplyWorkspaceEditParams { label: Some(title.clone()), edit });
    Some(Command::new(title, offered(client)?.into(), Some(vec![argument])))
}

pub(crate) async fn handle(session: &Session, params: ExecuteCommandParams) -> Result<()> {
    let edit = serde_json::from_value(params.arguments.into_iter().next().unwrap_or_default());
    let edit = edit.map_err(|error| Error::invalid_params(format!("`{COMMAND}` takes {{label?, edit}}: {error}")))?;
    if !session.outbox.abilities.applies_edits {
        return Err(errors::failed("the client has not declared `workspace.applyEdit`"));
    }
    match session.outbox.request::<ApplyWorkspaceEdit>(edit).await {
        Some(outcome) if outcome.applied => Ok(()),
        refusal => {
            let reason = refusal.and_then(|it| it.failure_reason).map(|it| format!(": {it}")).unwrap_or_default();
            Err(errors::failed(format!("the editor did not apply the edit{reason}")))
        }
    }
}
