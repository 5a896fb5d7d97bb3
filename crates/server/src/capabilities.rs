//! What the two sides can do.

mod client;

use tower_lsp::lsp_types::{
    CodeActionProviderCapability, DocumentLinkOptions, ExecuteCommandOptions, OneOf, PositionEncodingKind,
    RenameOptions, ServerCapabilities, TextDocumentSyncKind, TextDocumentSyncOptions, WorkDoneProgressOptions,
    WorkspaceFoldersServerCapabilities, WorkspaceServerCapabilities,
};

pub(crate) use self::client::{Abilities, Markup};
use crate::handlers::{apply_edit, evaluate, results, why};
use crate::text::Encoding;

pub(crate) fn of_server(client: Abilities) -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        ..TextDocumentSyncOptions::default()
    };
    ServerCapabilities {
        position_encoding: Some(match client.encoding {
            Encoding::Utf8 => PositionEncodingKind::UTF8,
            Encoding::Utf16 => PositionEncodingKind::UTF16,
        }),
        text_document_sync: Some(sync.into()),
        document_formatting_provider: Some(OneOf::Left(true)),
        document_range_formatting_provider: Some(OneOf::Left(true)),
        completion_provider: Some(crate::handlers::completion::options()),
        signature_help_provider: Some(crate::handlers::signature_help::options()),
        hover_provider: Some(true.into()),
        code_action_provider: Some(CodeActionProviderCapability::Simple(true)),
        code_lens_provider: Some(tower_lsp::lsp_types::CodeLensOptions { resolve_provider: None }),
        inlay_hint_provider: Some(OneOf::Left(true)),
        execute_command_provider: Some(ExecuteCommandOptions {
            commands: [evaluate::COMMAND, why::COMMAND]
                .into_iter()
                .chain(results::COMMANDS)
                .chain(apply_edit::offered(client))
                .map(Into::into)
                .collect(),
            work_done_progress_options: WorkDoneProgressOptions { work_done_progress: Some(true) },
        }),
        ..navigation(client)
    }
}

fn navigation(client: Abilities) -> ServerCapabilities {
    let work_done_progress_options = WorkDoneProgressOptions::default();
    let folders =
        WorkspaceFoldersServerCapabilities { supported: Some(true), change_notifications: Some(OneOf::Left(true)) };
    ServerCapabilities {
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        rename_provider: Some(match client.prepares_renames {
            true => OneOf::Right(RenameOptions { prepare_provider: Some(true), work_done_progress_options }),
            false => OneOf::Left(true),
        }),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        call_hierarchy_provider: Some(true.into()),
        semantic_tokens_provider: Some(crate::handlers::semantic_tokens::options().into()),
        folding_range_provider: Some(true.into()),
        selection_range_provider: Some(true.into()),
        document_link_provider: Some(DocumentLinkOptions { resolve_provider: None, work_done_progress_options }),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: Some(folders),
            file_operations: Some(crate::handlers::moves::options()),
        }),
        ..ServerCapabilities::default()
    }
}
