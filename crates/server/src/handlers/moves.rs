//! `workspace/willRenameFiles`.

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    FileOperationFilter, FileOperationPattern, FileOperationPatternKind, FileOperationRegistrationOptions,
    RenameFilesParams, WorkspaceEdit, WorkspaceFileOperationsServerCapabilities,
};

use super::rename::workspace_edit;
use crate::project::Survey;
use crate::session::Session;
use crate::uris;

pub(crate) fn options() -> WorkspaceFileOperationsServerCapabilities {
    let filter = |glob: &str, kind| FileOperationFilter {
        scheme: Some("file".into()),
        pattern: FileOperationPattern { glob: glob.into(), matches: Some(kind), options: None },
    };
    // A data file may have any name.
    let filters = vec![filter("**/*", FileOperationPatternKind::File), filter("**", FileOperationPatternKind::Folder)];
    WorkspaceFileOperationsServerCapabilities {
        will_rename: Some(FileOperationRegistrationOptions { filters }),
        ..WorkspaceFileOperationsServerCapabilities::default()
    }
}

pub(crate) async fn handle(session: &Session, params: RenameFilesParams) -> Result<Option<WorkspaceEdit>> {
    let outbox = session.outbox.clone();
    let follow = move |survey: &Survey<'_>| {
        let path = |uri: &str| uris::file_path(&uri.parse().ok()?);
        let moves: Vec<_> = params.files.iter().filter_map(|it| path(&it.old_uri).zip(path(&it.new_uri))).collect();
        let edits = datalogo_ide::follow_moves(&survey.project, &moves);
        (!edits.is_empty()).then(|| workspace_edit(survey, &edits, &outbox)).transpose()
    };
    session.survey(follow).await?
}
