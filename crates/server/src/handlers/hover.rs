//! `textDocument/hover`.

use datalogo_analysis::Tables;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{Hover, HoverContents, HoverParams, MarkupContent};

use crate::capabilities::Markup;
use crate::session::Session;
use crate::view::View;

pub(crate) async fn handle(session: &Session, params: HoverParams) -> Result<Option<Hover>> {
    let at = params.text_document_position_params;
    let Some(View { text, revision, patience, .. }) = session.view(&at.text_document.uri).await? else {
        return Ok(None);
    };
    let offset = text.offset(at.position);
    session.look_at_file((revision.clone(), offset), datalogo_ide::data_path_at, Tables::describe).await?;
    let hover = || {
        let revision = revision.clone();
        session.requests.run(move || {
            let findings = revision.findings();
            let (checked, studied) = (&revision.checked, findings.studied.as_deref());
            datalogo_ide::hover(checked, studied, findings.evaluated.as_deref(), offset)
                .or_else(|| datalogo_ide::hover_on_path(checked, &revision.tables, studied, offset))
        })
    };
    let mut found = hover().await?;
    if !patience.is_zero() && found.as_ref().is_some_and(|it| it.awaits_study) {
        _ = tokio::time::timeout(patience, revision.studied()).await;
        found = hover().await?;
    }
    Ok(found.map(|it| Hover {
        contents: HoverContents::Markup(contents(it.markdown, session.outbox.abilities.hover_markup)),
        range: Some(text.range(it.range)),
    }))
}

/// Eglot shows only the first line until it is asked for more. So in plain text the verdict joins the declaration.
fn contents(markdown: String, markup: Markup) -> MarkupContent {
    let starts_with_code = markdown.starts_with("```");
    let mut contents = markup.of(markdown);
    if markup == Markup::Plain
        && starts_with_code
        && let Some((declaration, rest)) = contents.value.split_once("\n\n")
        && !declaration.contains('\n')
    {
        contents.value = format!("{declaration} — {rest}");
    }
    contents
}
