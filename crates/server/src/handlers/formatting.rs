//! `textDocument/formatting` and `rangeFormatting`. There is one style, so the client's options do not count.

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{DocumentFormattingParams, DocumentRangeFormattingParams, TextEdit};

use crate::session::Session;
use crate::view::View;

pub(crate) async fn handle(session: &Session, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
    let edits = |View { text, .. }: &View| {
        let edits = datalogo_syntax::format_edits(&text.contents()).into_iter();
        Some(edits.map(|edit| TextEdit::new(text.range(edit.range), edit.replacement)).collect())
    };
    session.read(&params.text_document.uri, edits).await
}

pub(crate) async fn range(session: &Session, params: DocumentRangeFormattingParams) -> Result<Option<Vec<TextEdit>>> {
    let edits = move |View { text, revision, .. }: &View| {
        let edits = datalogo_ide::format_range(&revision.checked, text.offsets(params.range)).into_iter();
        Some(edits.map(|edit| TextEdit::new(text.range(edit.range), edit.replacement)).collect())
    };
    session.read(&params.text_document.uri, edits).await
}
