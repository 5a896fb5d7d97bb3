//! `textDocument/codeAction`.

use std::collections::BTreeMap;

use datalogo_analysis::{Edit, Tables};
use datalogo_ide::{Declare, QuickFix};
use datalogo_syntax::TextSize;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams, CodeActionResponse, Command,
    OptionalVersionedTextDocumentIdentifier, Range, TextEdit, Url, WorkspaceEdit,
};

use super::{apply_edit, evaluate};
use crate::capabilities::Abilities;
use crate::project::Buffer;
use crate::session::Session;
use crate::view::View;
use crate::{diagnostics, edits};

pub(crate) async fn handle(session: &Session, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
    let (uri, range, only) = (params.text_document.uri, params.range, params.context.only);
    // Both are asked for before either is awaited, so the versions are those of the view.
    let (Some(view), buffers) = tokio::try_join!(session.view(&uri), session.buffers())? else { return Ok(None) };
    let (offset, client) = (view.text.offset(range.start), session.outbox.abilities);
    if is_wanted(&CodeAction { kind: Some(CodeActionKind::REFACTOR_REWRITE), ..CodeAction::default() }, only.as_deref())
    {
        session.look_at_file((view.revision.clone(), offset), datalogo_ide::data_path_at, Tables::drafts).await?;
    }
    let actions = move || {
        let view = &view;
        let wanted = quick_fixes(view, &buffers, range, client)
            .into_iter()
            .chain(declarations(view, &buffers, offset, client))
            .chain([evaluate_action(&uri)])
            .chain(super::why::action(view, &uri, range))
            .filter(|action| is_wanted(action, only.as_deref()));
        Some(wanted.filter_map(|action| for_client(action, client)).collect())
    };
    session.requests.run(actions).await
}

/// A client that takes only commands gets an edit by way of one.
fn for_client(action: CodeAction, client: Abilities) -> Option<CodeActionOrCommand> {
    match action {
        _ if client.takes_action_literals => Some(action.into()),
        CodeAction { title, edit: Some(edit), .. } => apply_edit::command(title, edit, client).map(Into::into),
        CodeAction { command, .. } => command.map(Into::into),
    }
}

fn quick_fixes(view: &View, buffers: &[Buffer], range: Range, client: Abilities) -> Vec<CodeAction> {
    let (checked, tables) = (&view.revision.checked, &view.revision.tables);
    let action = |fix: QuickFix<'_>| {
        let problems = datalogo_ide::problems(checked, std::slice::from_ref(fix.diagnostic), &checked.root().path);
        let mended = problems.iter().filter_map(|problem| diagnostics::convert(&view.locator, problem));
        Some(CodeAction {
            title: fix.title,
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(mended.map(|it| client.adapt_diagnostic(it)).collect()),
            edit: Some(edit(view, buffers, fix.edits, client)?),
            is_preferred: client.prefers_actions.then_some(fix.is_preferred),
            ..CodeAction::default()
        })
    };
    view.revision.with_diagnostics(|all| {
        let fixes = datalogo_ide::quick_fixes(checked, tables, all, view.text.offsets(range));
        fixes.into_iter().filter_map(action).collect()
    })
}

fn declarations(view: &View, buffers: &[Buffer], offset: TextSize, client: Abilities) -> Vec<CodeAction> {
    let action = |declare: Declare| {
        let (kind, edit) =
            (Some(CodeActionKind::REFACTOR_REWRITE), Some(edit(view, buffers, &[declare.edit], client)?));
        Some(CodeAction { title: declare.title, kind, edit, ..CodeAction::default() })
    };
    let found = datalogo_ide::declarations(&view.revision.checked, &view.revision.tables, offset);
    found.into_iter().filter_map(action).collect()
}

fn edit(view: &View, buffers: &[Buffer], edits: &[Edit], client: Abilities) -> Option<WorkspaceEdit> {
    let mut changes = BTreeMap::<(Url, Option<i32>), Vec<TextEdit>>::new();
    for edit in edits {
        let location = view.location(&edit.span)?;
        let version = buffers.iter().find(|it| it.path == edit.span.path).map(|it| it.version);
        let of_file = changes.entry((location.uri, version)).or_default();
        of_file.push(TextEdit::new(location.range, edit.replacement.clone()));
    }
    let of_file = |((uri, version), edits)| (OptionalVersionedTextDocumentIdentifier { uri, version }, edits);
    Some(edits::workspace_edit(changes.into_iter().map(of_file).collect(), client))
}

/// It has no kind: VS Code leaves source actions out of its menu, and it is neither a fix nor a refactoring.
fn evaluate_action(uri: &Url) -> CodeAction {
    let title = "Evaluate this program".to_owned();
    let command = Command::new(title.clone(), evaluate::COMMAND.into(), Some(vec![uri.as_str().into()]));
    CodeAction { title, command: Some(command), ..CodeAction::default() }
}

fn is_wanted(action: &CodeAction, only: Option<&[CodeActionKind]>) -> bool {
    let kind = action.kind.as_ref().map_or("", CodeActionKind::as_str);
    let includes = |asked: &str| {
        asked.is_empty() || kind.strip_prefix(asked).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
    };
    only.is_none_or(|only| only.is_empty() || only.iter().any(|asked| includes(asked.as_str())))
}
