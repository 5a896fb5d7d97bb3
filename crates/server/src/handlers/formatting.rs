//! `textDocument/formatting`. There is one style, so the client's options do not count.

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{DocumentFormattingParams, TextEdit};

use crate::session::Session;
use crate::view::View;

pub(crate) async fn handle(session: &Session, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
    let edits = |View { text, .. }: &View| {
        let edits = datalogo_syntax::format_edits(&text.contents()).into_iter();
        Some(edits.map(|edit| TextEdit::new(text.range(edit.range), edit.replacement)).collect())
    };
    session.read(&params.text_document.uri, edits).await
}
