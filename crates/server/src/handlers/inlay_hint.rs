//! `textDocument/inlayHint`.

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{InlayHint, InlayHintParams};

use super::markdown;
use crate::session::Session;
use crate::view::View;

pub(crate) async fn handle(session: &Session, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
    let hints = move |view: &View| {
        let evaluated = view.revision.findings().evaluated;
        let hints = evaluated.iter().flat_map(|it| it.hints_in(view.text.offsets(params.range)));
        Some(hints.map(|hint| convert(view, hint)).collect())
    };
    session.read(&params.text_document.uri, hints).await
}

fn convert(view: &View, hint: &datalogo_ide::Hint) -> InlayHint {
    InlayHint {
        position: view.text.position(hint.offset),
        label: hint.label.clone().into(),
        tooltip: Some(markdown(hint.tooltip.clone()).into()),
        padding_left: Some(true),
        padding_right: None,
        kind: None,
        text_edits: None,
        data: None,
    }
}
