//! `textDocument/codeAction`.

use std::collections::HashMap;

use datalogo_analysis::{Edit, Tables};
use datalogo_ide::{Declare, QuickFix};
use datalogo_syntax::TextSize;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, CodeActionResponse, Command, Range, TextEdit, Url, WorkspaceEdit,
};

use super::evaluate;
use crate::diagnostics;
use crate::session::Session;
use crate::view::View;

pub(crate) async fn handle(session: &Session, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
    let (uri, range, only) = (params.text_document.uri, params.range, params.context.only);
    let Some(view) = session.view(&uri).await? else { return Ok(None) };
    let offset = view.text.offset(range.start);
    if is_wanted(&CodeAction { kind: Some(CodeActionKind::REFACTOR_REWRITE), ..CodeAction::default() }, only.as_deref())
    {
        session.look_at_file((view.revision.clone(), offset), datalogo_ide::data_path_at, Tables::drafts).await?;
    }
    let actions = move || {
        let view = &view;
        let wanted = quick_fixes(view, range)
            .into_iter()
            .chain(declarations(view, offset))
            .chain([evaluate_action(&uri)])
            .chain(super::why::action(view, &uri, range))
            .filter(|action| is_wanted(action, only.as_deref()));
        Some(wanted.map(Into::into).collect())
    };
    session.requests.run(actions).await
}

fn quick_fixes(view: &View, range: Range) -> Vec<CodeAction> {
    let (checked, tables) = (&view.revision.checked, &view.revision.tables);
    let action = |fix: QuickFix<'_>| {
        let problems = datalogo_ide::problems(checked, std::slice::from_ref(fix.diagnostic), &checked.root().path);
        Some(CodeAction {
            title: fix.title,
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(problems.iter().filter_map(|problem| diagnostics::convert(view, problem)).collect()),
            edit: Some(edit(view, fix.edits)?),
            is_preferred: Some(fix.is_preferred),
            ..CodeAction::default()
        })
    };
    view.revision.with_diagnostics(|all| {
        let fixes = datalogo_ide::quick_fixes(checked, tables, all, view.text.offsets(range));
        fixes.into_iter().filter_map(action).collect()
    })
}

fn declarations(view: &View, offset: TextSize) -> Vec<CodeAction> {
    let action = |declare: Declare| {
        let (kind, edit) = (Some(CodeActionKind::REFACTOR_REWRITE), Some(edit(view, &[declare.edit])?));
        Some(CodeAction { title: declare.title, kind, edit, ..CodeAction::default() })
    };
    let found = datalogo_ide::declarations(&view.revision.checked, &view.revision.tables, offset);
    found.into_iter().filter_map(action).collect()
}

fn edit(view: &View, edits: &[Edit]) -> Option<WorkspaceEdit> {
    let mut changes = HashMap::<Url, Vec<TextEdit>>::new();
    for edit in edits {
        let location = view.location(&edit.span)?;
        changes.entry(location.uri).or_default().push(TextEdit::new(location.range, edit.replacement.clone()));
    }
    Some(WorkspaceEdit::new(changes))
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
