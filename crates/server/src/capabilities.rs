//! What the two sides can do.

use tower_lsp::lsp_types::{
    ClientCapabilities, CodeActionProviderCapability, DocumentLinkOptions, ExecuteCommandOptions, OneOf,
    PositionEncodingKind, RenameOptions, ServerCapabilities, TextDocumentSyncKind, TextDocumentSyncOptions,
    WorkDoneProgressOptions, WorkspaceFoldersServerCapabilities, WorkspaceServerCapabilities,
};

use crate::handlers::{drawing, evaluate, results, why};
use crate::text::Encoding;

/// Of the client.
#[derive(Clone, Copy)]
pub(crate) struct Abilities {
    pub(crate) encoding: Encoding,
    pub(crate) expands_snippets: bool,
    pub(crate) takes_label_offsets: bool,
    pub(crate) creates_progress: bool,
    pub(crate) refreshes_hints: bool,
    pub(crate) refreshes_lenses: bool,
    pub(crate) versions_edits: bool,
    pub(crate) nests_symbols: bool,
    pub(crate) gives_configuration: bool,
    pub(crate) registers_configuration: bool,
}

impl Abilities {
    pub(crate) fn of(client: &ClientCapabilities) -> Self {
        let workspace = client.workspace.as_ref();
        let encodings = client.general.as_ref().and_then(|it| it.position_encodings.as_ref());
        let symbols = client.text_document.as_ref().and_then(|it| it.document_symbol.as_ref());
        let has_utf8 = encodings.is_some_and(|it| it.contains(&PositionEncodingKind::UTF8));
        Self {
            encoding: if has_utf8 { Encoding::Utf8 } else { Encoding::Utf16 },
            expands_snippets: crate::handlers::completion::expands_snippets(client) == Some(true),
            takes_label_offsets: crate::handlers::signature_help::takes_label_offsets(client) == Some(true),
            creates_progress: client.window.as_ref().and_then(|it| it.work_done_progress) == Some(true),
            refreshes_hints: workspace.and_then(|it| it.inlay_hint.as_ref()?.refresh_support) == Some(true),
            refreshes_lenses: workspace.and_then(|it| it.code_lens.as_ref()?.refresh_support) == Some(true),
            versions_edits: workspace.and_then(|it| it.workspace_edit.as_ref()?.document_changes) == Some(true),
            nests_symbols: symbols.and_then(|it| it.hierarchical_document_symbol_support) == Some(true),
            gives_configuration: workspace.and_then(|it| it.configuration) == Some(true),
            registers_configuration: workspace.and_then(|it| it.did_change_configuration?.dynamic_registration)
                == Some(true),
        }
    }
}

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
                .chain(drawing::COMMANDS)
                .map(Into::into)
                .collect(),
            work_done_progress_options: WorkDoneProgressOptions { work_done_progress: Some(true) },
        }),
        ..navigation()
    }
}

fn navigation() -> ServerCapabilities {
    let work_done_progress_options = WorkDoneProgressOptions::default();
    let folders =
        WorkspaceFoldersServerCapabilities { supported: Some(true), change_notifications: Some(OneOf::Left(true)) };
    ServerCapabilities {
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        rename_provider: Some(OneOf::Right(RenameOptions { prepare_provider: Some(true), work_done_progress_options })),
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
