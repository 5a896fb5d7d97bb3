//! Edits in the form that the client takes.

use tower_lsp::lsp_types::{
    DocumentChanges, OneOf, OptionalVersionedTextDocumentIdentifier, TextDocumentEdit, TextEdit, WorkspaceEdit,
};

use crate::capabilities::Abilities;

/// A file that is not open has no version.
pub(crate) type FileEdits = (OptionalVersionedTextDocumentIdentifier, Vec<TextEdit>);

/// With versions, the client refuses an edit to a text that has changed since.
pub(crate) fn workspace_edit(files: Vec<FileEdits>, client: Abilities) -> WorkspaceEdit {
    if !client.versions_edits {
        return WorkspaceEdit::new(files.into_iter().map(|(document, edits)| (document.uri, edits)).collect());
    }
    let versioned = |(text_document, edits): FileEdits| TextDocumentEdit {
        text_document,
        edits: edits.into_iter().map(OneOf::Left).collect(),
    };
    let changes = DocumentChanges::Edits(files.into_iter().map(versioned).collect());
    WorkspaceEdit { document_changes: Some(changes), ..WorkspaceEdit::default() }
}
