//! `textDocument/references` and `textDocument/documentHighlight`.

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    DocumentHighlight, DocumentHighlightKind, DocumentHighlightParams, Location, ReferenceParams,
};

use crate::project::Survey;
use crate::session::Session;
use crate::view::View;

pub(crate) async fn handle(session: &Session, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
    let find = move |survey: &Survey<'_>| {
        let (checked, offset) = survey.cursor(&params.text_document_position)?;
        let all = datalogo_ide::references(&survey.project, &checked, offset);
        let wanted = all.iter().filter(|it| params.context.include_declaration || !it.declares);
        Some(wanted.filter_map(|it| survey.location(&it.span)).collect())
    };
    session.survey(find).await
}

pub(crate) async fn highlights(
    session: &Session,
    params: DocumentHighlightParams,
) -> Result<Option<Vec<DocumentHighlight>>> {
    let at = params.text_document_position_params;
    let find = move |view: &View| {
        let convert = |it: &datalogo_ide::Reference| DocumentHighlight {
            range: view.text.range(it.span.range),
            kind: Some(if it.defines { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ }),
        };
        let all = datalogo_ide::highlights(&view.revision.checked, view.text.offset(at.position));
        Some(all.iter().map(convert).collect())
    };
    session.read(&at.text_document.uri, find).await
}
