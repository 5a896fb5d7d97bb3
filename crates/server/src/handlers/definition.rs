//! `textDocument/definition` and `textDocument/documentLink`.

use datalogo_analysis::Span;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    DocumentLink, DocumentLinkParams, GotoDefinitionParams, GotoDefinitionResponse, Location, Range,
};

use crate::session::Session;
use crate::view::View;

pub(crate) async fn handle(session: &Session, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
    let at = params.text_document_position_params;
    let find = move |view: &View| {
        let spans = datalogo_ide::definition(&view.revision.checked, view.text.offset(at.position));
        let data_file = |span: &Span| Some(Location::new(view.uri(&span.path)?, Range::default()));
        let locations: Vec<_> = spans.iter().filter_map(|it| view.location(it).or_else(|| data_file(it))).collect();
        (!locations.is_empty()).then(|| locations.into())
    };
    session.read(&at.text_document.uri, find).await
}

pub(crate) async fn links(session: &Session, params: DocumentLinkParams) -> Result<Option<Vec<DocumentLink>>> {
    let find = |view: &View| {
        let convert = |link: datalogo_ide::Link| {
            let target = Some(view.uri(&link.target)?);
            Some(DocumentLink { range: view.text.range(link.range), target, tooltip: None, data: None })
        };
        Some(datalogo_ide::links(view.revision.checked.root()).into_iter().filter_map(convert).collect())
    };
    session.read(&params.text_document.uri, find).await
}
