//! `textDocument/codeAction`.

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{CodeAction, CodeActionKind, CodeActionParams, CodeActionResponse, Command, Url};

use super::evaluate;
use crate::session::Session;

pub(crate) async fn handle(session: &Session, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
    let (uri, only) = (params.text_document.uri.clone(), params.context.only);
    let actions = move |_: &_| {
        let wanted = [evaluate_action(&uri)].into_iter().filter(|action| is_wanted(action, only.as_deref()));
        Some(wanted.map(Into::into).collect())
    };
    session.read(&params.text_document.uri, actions).await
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
