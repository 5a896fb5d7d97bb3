//! `textDocument/inlayHint`.

use std::sync::Arc;

use datalogo_syntax::{TextRange, TextSize};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{InlayHint, InlayHintParams};

use crate::capabilities::Markup;
use crate::session::Session;
use crate::unrefreshed;
use crate::view::View;

pub(crate) async fn handle(session: &Arc<Session>, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
    let (uri, client) = (params.text_document.uri, session.outbox.abilities);
    let Some(mut view) = session.view(&uri).await? else { return Ok(None) };
    let (mut range, length) = (view.text.offsets(params.range), length_of(&view));
    if !client.refreshes_hints {
        let Some(latest) = unrefreshed::with_results(session, &uri, view).await? else { return Ok(None) };
        view = latest;
        // Edits that came meanwhile may have moved the ends of the range.
        let shift = length.max(length_of(&view)) - length.min(length_of(&view));
        range = TextRange::new(range.start().checked_sub(shift).unwrap_or_default(), range.end() + shift);
        unrefreshed::watch_passes(session, &uri, &view.revision, range);
    }
    let hints = move || {
        let evaluated = view.revision.findings().evaluated;
        let hints = evaluated.iter().flat_map(|it| it.hints_in(range));
        Some(hints.map(|hint| convert(&view, hint, client.hover_markup)).collect())
    };
    session.requests.run(hints).await
}

fn length_of(view: &View) -> TextSize {
    TextSize::of(&*view.revision.checked.root().text)
}

fn convert(view: &View, hint: &datalogo_ide::Hint, markup: Markup) -> InlayHint {
    InlayHint {
        position: view.text.position(hint.offset),
        label: hint.label.clone().into(),
        tooltip: Some(markup.of(hint.tooltip.clone()).into()),
        padding_left: Some(true),
        padding_right: None,
        kind: None,
        text_edits: None,
        data: None,
    }
}
