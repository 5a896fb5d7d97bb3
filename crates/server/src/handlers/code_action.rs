//! `textDocument/codeAction`.

use std::collections::HashMap;

use datalogo_analysis::Fix;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, CodeActionResponse, Command, Range, TextEdit, Url, WorkspaceEdit,
};

use super::evaluate;
use crate::diagnostics;
use crate::session::Session;
use crate::view::View;

pub(crate) async fn handle(session: &Session, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
    let (uri, range, only) = (params.text_document.uri.clone(), params.range, params.context.only);
    let actions = move |view: &View| {
        let wanted = quick_fixes(view, range)
            .into_iter()
            .chain([evaluate_action(&uri)])
            .chain(super::why::action(view, &uri, range))
            .filter(|action| is_wanted(action, only.as_deref()));
        Some(wanted.map(Into::into).collect())
    };
    session.read(&params.text_document.uri, actions).await
}

fn quick_fixes(view: &View, range: Range) -> Vec<CodeAction> {
    /// A line of generated facts can have thousands of diagnostics.
    const MAX_DIAGNOSTICS: usize = 20;
    view.revision.with_diagnostics(|all| {
        let (checked, mut actions) = (&view.revision.checked, Vec::new());
        for diagnostic in
            datalogo_ide::fixable(checked, all, view.text.offsets(range)).into_iter().take(MAX_DIAGNOSTICS)
        {
            let problems = datalogo_ide::problems(checked, std::slice::from_ref(diagnostic), &checked.root().path);
            let shown: Vec<_> = problems.iter().filter_map(|problem| diagnostics::convert(view, problem)).collect();
            actions.extend(diagnostic.fixes.iter().filter_map(|fix| {
                Some(CodeAction {
                    title: fix.title.clone(),
                    kind: Some(CodeActionKind::QUICKFIX),
                    diagnostics: Some(shown.clone()),
                    edit: Some(edit(view, fix)?),
                    is_preferred: Some(fix.keeps_meaning || diagnostic.fixes.len() == 1 && diagnostic.is_error()),
                    ..CodeAction::default()
                })
            }));
        }
        actions
    })
}

fn edit(view: &View, fix: &Fix) -> Option<WorkspaceEdit> {
    let mut changes = HashMap::<Url, Vec<TextEdit>>::new();
    for edit in &fix.edits {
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
