//! `textDocument/foldingRange`. Folds are of whole lines, which every client takes.

use datalogo_ide::FoldKind;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{FoldingRange, FoldingRangeKind, FoldingRangeParams};

use crate::session::Session;
use crate::view::View;

pub(crate) async fn handle(session: &Session, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
    let limit = session.outbox.abilities.max_folds;
    let find = move |view: &View| {
        let convert = |(range, kind)| {
            let range = view.text.range(range);
            let kind = match kind {
                FoldKind::Code => None,
                FoldKind::Comment => Some(FoldingRangeKind::Comment),
                FoldKind::Imports => Some(FoldingRangeKind::Imports),
            };
            FoldingRange { start_line: range.start.line, end_line: range.end.line, kind, ..FoldingRange::default() }
        };
        let mut folds: Vec<_> = datalogo_ide::folds(view.revision.checked.root()).into_iter().map(convert).collect();
        folds.dedup_by_key(|it| it.start_line);
        folds.truncate(limit);
        Some(folds)
    };
    session.read(&params.text_document.uri, find).await
}
