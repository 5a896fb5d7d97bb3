//! `textDocument/selectionRange`.

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{SelectionRange, SelectionRangeParams};

use crate::session::Session;
use crate::view::View;

/// The reply nests, and clients' JSON readers limit depth.
const MAX_DEPTH: usize = 64;

pub(crate) async fn handle(session: &Session, params: SelectionRangeParams) -> Result<Option<Vec<SelectionRange>>> {
    let find = move |view: &View| {
        let at = |position| {
            let ranges = datalogo_ide::selections(view.revision.checked.root(), view.text.offset(position));
            ranges.into_iter().take(MAX_DEPTH).rev().fold(None, |parent: Option<SelectionRange>, range| {
                Some(SelectionRange { range: view.text.range(range), parent: parent.map(Box::new) })
            })
        };
        params.positions.into_iter().map(at).collect()
    };
    session.read(&params.text_document.uri, find).await
}
