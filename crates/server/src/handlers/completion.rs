//! `textDocument/completion`.

use datalogo_analysis::Tables;
use datalogo_ide::{Completion, CompletionKind};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    CompletionItem, CompletionItemKind, CompletionList, CompletionOptions, CompletionParams, CompletionResponse,
    Documentation, InsertTextFormat, Range, TextEdit,
};

use crate::capabilities::Abilities;
use crate::session::Session;

pub(crate) fn options() -> CompletionOptions {
    let trigger_characters = Some(["(", "\"", "/"].map(String::from).into());
    CompletionOptions { trigger_characters, ..CompletionOptions::default() }
}

pub(crate) async fn handle(session: &Session, params: CompletionParams) -> Result<Option<CompletionResponse>> {
    let (at, client) = (params.text_document_position, session.outbox.abilities);
    let trigger = params.context.and_then(|context| context.trigger_character);
    let Some(view) = session.view(&at.text_document.uri).await? else { return Ok(None) };
    let offset = view.text.offset(at.position);
    session.look_at_file((view.revision.clone(), offset), datalogo_ide::data_file_at, Tables::describe).await?;
    let respond = move || {
        let mut found = datalogo_ide::completions(&view.revision.checked, &view.revision.tables, offset);
        found.keep_for_trigger(trigger.as_deref());
        let range = view.text.range(found.range);
        let items = found.items.into_iter().enumerate().map(|(rank, it)| item(it, rank, range, client)).collect();
        Some(CompletionList { is_incomplete: found.is_incomplete, items }.into())
    };
    session.requests.run(respond).await
}

fn item(completion: Completion, rank: usize, range: Range, client: Abilities) -> CompletionItem {
    let snippet = completion.snippet.filter(|_| client.expands_snippets);
    CompletionItem {
        label: completion.label,
        kind: Some(kind(completion.kind, client)),
        detail: completion.detail,
        documentation: completion.documentation.map(|it| Documentation::MarkupContent(client.completion_markup.of(it))),
        sort_text: Some(format!("{rank:03}")),
        filter_text: Some(completion.filter),
        insert_text_format: snippet.is_some().then_some(InsertTextFormat::SNIPPET),
        text_edit: Some(TextEdit::new(range, snippet.unwrap_or(completion.text)).into()),
        ..CompletionItem::default()
    }
}

fn kind(kind: CompletionKind, client: Abilities) -> CompletionItemKind {
    match kind {
        CompletionKind::Key | CompletionKind::Code if !client.knows_later_completion_kinds => CompletionItemKind::VALUE,
        CompletionKind::Folder if !client.knows_later_completion_kinds => CompletionItemKind::FILE,
        CompletionKind::Keyword => CompletionItemKind::KEYWORD,
        CompletionKind::Relation | CompletionKind::Function => CompletionItemKind::FUNCTION,
        CompletionKind::Variable => CompletionItemKind::VARIABLE,
        CompletionKind::Key => CompletionItemKind::CONSTANT,
        CompletionKind::Column => CompletionItemKind::FIELD,
        CompletionKind::Value => CompletionItemKind::VALUE,
        CompletionKind::Space => CompletionItemKind::CLASS,
        CompletionKind::Code => CompletionItemKind::ENUM_MEMBER,
        CompletionKind::File => CompletionItemKind::FILE,
        CompletionKind::Folder => CompletionItemKind::FOLDER,
    }
}
