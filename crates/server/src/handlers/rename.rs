//! `textDocument/prepareRename` and `textDocument/rename`.

use datalogo_analysis::Edit;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    OptionalVersionedTextDocumentIdentifier, PrepareRenameResponse, RenameParams, TextDocumentPositionParams, TextEdit,
    WorkspaceEdit,
};

use crate::edits::{self, FileEdits};
use crate::errors;
use crate::outbox::Outbox;
use crate::project::Survey;
use crate::session::Session;
use crate::view::View;

const CUT_SHORT: &str = "The workspace is too large to search in full, so the rename may have missed files that \
    import this one. List what need not be searched in an `.ignore` file.";

pub(crate) async fn prepare(
    session: &Session,
    at: TextDocumentPositionParams,
) -> Result<Option<PrepareRenameResponse>> {
    let find = move |view: &View| {
        let range = datalogo_ide::prepare_rename(&view.revision.checked, view.text.offset(at.position))?;
        Some(PrepareRenameResponse::Range(view.text.range(range)))
    };
    session.read(&at.text_document.uri, find).await
}

pub(crate) async fn handle(session: &Session, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
    let outbox = session.outbox.clone();
    let rename = move |survey: &Survey<'_>| {
        let Some((checked, offset)) = survey.cursor(&params.text_document_position) else { return Ok(None) };
        let name = params.new_name.trim();
        let spans = datalogo_ide::rename(&survey.project, &checked, offset, name).map_err(errors::failed)?;
        let edits: Vec<Edit> = spans.into_iter().map(|span| Edit { span, replacement: name.into() }).collect();
        workspace_edit(survey, &edits, &outbox).map(Some)
    };
    session.survey(rename).await?
}

fn of_file(survey: &Survey<'_>, edits: &[Edit]) -> Option<FileEdits> {
    let (uri, version) = (survey.location(&edits[0].span)?.uri, survey.version(&edits[0].span.path));
    let convert = |it: &Edit| Some(TextEdit::new(survey.range(&it.span.path, it.span.range)?, it.replacement.clone()));
    Some((OptionalVersionedTextDocumentIdentifier { uri, version }, edits.iter().map(convert).collect::<Option<_>>()?))
}

/// Of edits that come file by file. It warns the user if there may be more.
pub(super) fn workspace_edit(survey: &Survey<'_>, edits: &[Edit], outbox: &Outbox) -> Result<WorkspaceEdit> {
    let files = edits.chunk_by(|a, b| a.span.path == b.span.path).map(|edits| of_file(survey, edits));
    let files = files.collect::<Option<Vec<_>>>().ok_or_else(|| errors::failed("a file to change has no URI"))?;
    if survey.is_cut_short() {
        outbox.warn(CUT_SHORT.into());
    }
    Ok(edits::workspace_edit(files, outbox.abilities))
}
