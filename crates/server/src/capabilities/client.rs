//! What the client can do. Nothing else reads its `ClientCapabilities`.

use std::fmt::Write;

use tower_lsp::lsp_types::{ClientCapabilities, Diagnostic, MarkupContent, MarkupKind, PositionEncodingKind};

use crate::handlers::semantic_tokens::Vocabulary;
use crate::text::Encoding;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Abilities {
    pub(crate) encoding: Encoding,

    /// For the tooltips of hints too, which have no capability of their own.
    pub(crate) hover_markup: Markup,
    pub(crate) completion_markup: Markup,
    pub(crate) signature_markup: Markup,

    pub(crate) expands_snippets: bool,
    /// Those that came after the first version of LSP.
    pub(crate) knows_later_completion_kinds: bool,
    pub(crate) knows_later_symbol_kinds: bool,
    pub(crate) nests_symbols: bool,
    pub(crate) takes_label_offsets: bool,
    pub(crate) takes_action_literals: bool,
    pub(crate) prefers_actions: bool,
    pub(crate) prepares_renames: bool,
    shows_related_places: bool,
    pub(crate) max_folds: usize,
    pub(crate) tokens: Vocabulary,

    pub(crate) applies_edits: bool,
    pub(crate) versions_edits: bool,
    pub(crate) refreshes_hints: bool,
    pub(crate) refreshes_lenses: bool,
    pub(crate) gives_configuration: bool,
    pub(crate) registers_configuration: bool,

    pub(crate) creates_progress: bool,
    pub(crate) shows_documents: bool,
}

impl Abilities {
    pub(crate) fn of(client: &ClientCapabilities) -> Self {
        let (workspace, window) = (client.workspace.as_ref(), client.window.as_ref());
        let text = client.text_document.as_ref();
        let completion = text.and_then(|it| it.completion.as_ref());
        let completion_item = completion.and_then(|it| it.completion_item.as_ref());
        let signature = text.and_then(|it| it.signature_help.as_ref()?.signature_information.as_ref());
        let actions = text.and_then(|it| it.code_action.as_ref());
        let symbols = text.and_then(|it| it.document_symbol.as_ref());
        let encodings = client.general.as_ref().and_then(|it| it.position_encodings.as_ref());
        let has_utf8 = encodings.is_some_and(|it| it.contains(&PositionEncodingKind::UTF8));
        // Hover was Markdown before clients could name a format.
        let hover_markup =
            Markup::first(text.and_then(|it| it.hover.as_ref()?.content_format.as_ref()), Markup::Markdown);
        let has = |flag: Option<bool>| flag == Some(true);
        Self {
            encoding: if has_utf8 { Encoding::Utf8 } else { Encoding::Utf16 },

            hover_markup,
            completion_markup: Markup::first(
                completion_item.and_then(|it| it.documentation_format.as_ref()),
                hover_markup,
            ),
            signature_markup: Markup::first(signature.and_then(|it| it.documentation_format.as_ref()), hover_markup),

            expands_snippets: has(completion_item.and_then(|it| it.snippet_support)),
            // A client that lists any kinds promises to cope with the others.
            knows_later_completion_kinds: completion
                .and_then(|it| it.completion_item_kind.as_ref()?.value_set.as_ref())
                .is_some(),
            knows_later_symbol_kinds: symbols.and_then(|it| it.symbol_kind.as_ref()?.value_set.as_ref()).is_some(),
            nests_symbols: has(symbols.and_then(|it| it.hierarchical_document_symbol_support)),
            takes_label_offsets: has(signature.and_then(|it| it.parameter_information.as_ref()?.label_offset_support)),
            takes_action_literals: actions.is_some_and(|it| it.code_action_literal_support.is_some()),
            prefers_actions: has(actions.and_then(|it| it.is_preferred_support)),
            prepares_renames: has(text.and_then(|it| it.rename.as_ref()?.prepare_support)),
            shows_related_places: has(text.and_then(|it| it.publish_diagnostics.as_ref()?.related_information)),
            max_folds: text.and_then(|it| it.folding_range.as_ref()?.range_limit).map_or(usize::MAX, |it| it as usize),
            tokens: Vocabulary::of(text.and_then(|it| it.semantic_tokens.as_ref())),

            applies_edits: has(workspace.and_then(|it| it.apply_edit)),
            versions_edits: has(workspace.and_then(|it| it.workspace_edit.as_ref()?.document_changes)),
            refreshes_hints: has(workspace.and_then(|it| it.inlay_hint.as_ref()?.refresh_support)),
            refreshes_lenses: has(workspace.and_then(|it| it.code_lens.as_ref()?.refresh_support)),
            gives_configuration: has(workspace.and_then(|it| it.configuration)),
            registers_configuration: has(workspace.and_then(|it| it.did_change_configuration?.dynamic_registration)),

            creates_progress: has(window.and_then(|it| it.work_done_progress)),
            shows_documents: has(window.and_then(|it| Some(it.show_document.as_ref()?.support))),
        }
    }

    /// Where the client would drop the related places, they become lines of the message.
    pub(crate) fn adapt_diagnostic(self, mut diagnostic: Diagnostic) -> Diagnostic {
        for related in diagnostic.related_information.take_if(|_| !self.shows_related_places).into_iter().flatten() {
            let (uri, line) = (related.location.uri, related.location.range.start.line + 1);
            let path = uri.to_file_path().unwrap_or_else(|()| uri.path().into());
            let file = path.file_name().unwrap_or_default().display();
            _ = write!(diagnostic.message, "\n{file}:{line}: {}", related.message);
        }
        diagnostic
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Markup {
    Markdown,
    Plain,
}

impl Markup {
    /// The client lists its formats with the one that it prefers first.
    fn first(formats: Option<&Vec<MarkupKind>>, otherwise: Self) -> Self {
        match formats.and_then(|it| it.first()) {
            Some(MarkupKind::Markdown) => Self::Markdown,
            Some(MarkupKind::PlainText) => Self::Plain,
            None => otherwise,
        }
    }

    pub(crate) fn of(self, markdown: String) -> MarkupContent {
        match self {
            Self::Markdown => MarkupContent { kind: MarkupKind::Markdown, value: markdown },
            Self::Plain => MarkupContent { kind: MarkupKind::PlainText, value: datalogo_ide::plain_text(&markdown) },
        }
    }
}
