//! `textDocument/prepareRename` and `textDocument/rename`.

use datalogo_analysis::Span;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    DocumentChanges, OneOf, OptionalVersionedTextDocumentIdentifier, PrepareRenameResponse, RenameParams,
    TextDocumentEdit, TextDocumentPositionParams, TextEdit, WorkspaceEdit,
};

use crate::errors;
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
        let files = spans.chunk_by(|a, b| a.path == b.path).map(|spans| edits(survey, spans, name));
        let files = files.collect::<Option<Vec<_>>>().ok_or_else(|| errors::failed("a file to change has no URI"))?;
        if survey.is_cut_short() {
            outbox.warn(CUT_SHORT.into());
        }
        Ok(Some(workspace_edit(files, outbox.abilities.versions_edits)))
    };
    session.survey(rename).await?
}

type FileEdits = (OptionalVersionedTextDocumentIdentifier, Vec<TextEdit>);

fn edits(survey: &Survey<'_>, spans: &[Span], name: &str) -> Option<FileEdits> {
    let (uri, version) = (survey.location(&spans[0])?.uri, survey.version(&spans[0].path));
    let edits = spans.iter().map(|it| Some(TextEdit::new(survey.range(&it.path, it.range)?, name.to_owned())));
    Some((OptionalVersionedTextDocumentIdentifier { uri, version }, edits.collect::<Option<_>>()?))
}

fn workspace_edit(files: Vec<FileEdits>, with_versions: bool) -> WorkspaceEdit {
    if !with_versions {
        return WorkspaceEdit::new(files.into_iter().map(|(document, edits)| (document.uri, edits)).collect());
    }
    let versioned = |(text_document, edits): FileEdits| TextDocumentEdit {
        text_document,
        edits: edits.into_iter().map(OneOf::Left).collect(),
    };
    let changes = DocumentChanges::Edits(files.into_iter().map(versioned).collect());
    WorkspaceEdit { document_changes: Some(changes), ..WorkspaceEdit::default() }
}
