//! `textDocument/codeLens`.

use datalogo_commands::Findings;
use datalogo_ide::Lens;
use serde_json::json;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{CodeLens, CodeLensParams, Command};

use super::evaluate;
use crate::session::Session;
use crate::unrefreshed::LONGEST_HOLD;

pub(crate) async fn handle(session: &Session, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
    let uri = params.text_document.uri;
    let Some(view) = session.view(&uri).await? else { return Ok(None) };
    // A client that cannot be told to ask again would keep the lenses that lack this data's bound.
    let patience = if session.outbox.abilities.refreshes_lenses { view.patience } else { LONGEST_HOLD };
    _ = tokio::time::timeout(patience, view.revision.studied()).await;
    let lenses = move || {
        let argument = |query: Option<usize>| query.map_or_else(|| json!(uri), |it| json!({"uri": uri, "query": it}));
        let convert = |Lens { range, title, query, .. }| CodeLens {
            range: view.text.range(range),
            command: Some(Command::new(title, evaluate::COMMAND.into(), Some(vec![argument(query)]))),
            data: None,
        };
        let Findings { studied, evaluated, .. } = view.revision.findings();
        let lenses = datalogo_ide::lenses_after(&view.revision.checked, studied.as_deref(), evaluated.as_deref());
        Some(lenses.into_iter().map(convert).collect())
    };
    session.requests.run(lenses).await
}
