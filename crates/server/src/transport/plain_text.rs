//! Keeps the messages that an editor shows from acting as markup, whatever users' text they quote.

use datalogo_report::printable;
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Request, Response};
use tower_lsp::lsp_types::notification::{Notification, Progress, ShowMessage};
use tower_lsp::lsp_types::request::{Request as _, ShowMessageRequest};

/// Makes plain the parameters that the editor shows.
pub(super) fn call(call: Request) -> Request {
    let shown: &[&str] = match call.method() {
        ShowMessage::METHOD | ShowMessageRequest::METHOD => &["/message"],
        Progress::METHOD => &["/value/title", "/value/message"],
        _ => return call,
    };
    let (method, id, params) = call.into_parts();
    let mut params = params.unwrap_or_default();
    for pointer in shown {
        if let Some(Value::String(text)) = params.pointer_mut(pointer) {
            *text = plain(text);
        }
    }
    let call = Request::build(method).params(params);
    match id {
        Some(id) => call.id(id).finish(),
        None => call.finish(),
    }
}

/// An editor may show any error as a notification.
pub(super) fn reply(reply: Response) -> Response {
    let (id, outcome) = reply.into_parts();
    Response::from_parts(id, outcome.map_err(|error| Error { message: plain(&error.message).into(), ..error }))
}

/// VS Code makes `[label](command:…)` in a notification a link that runs the command. It knows no escapes, but
/// needs the two brackets to touch.
fn plain(text: &str) -> String {
    printable(text).replace("](", "] (")
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn sent(method: &'static str, params: Value) -> Value {
        call(Request::build(method).params(params).finish()).params().unwrap().clone()
    }

    #[test]
    fn questions_and_progress_hold_no_link() {
        let (link, text) = ("[a](command:b)", "[a] (command:b)");
        assert_eq!(sent(ShowMessageRequest::METHOD, json!({"message": link})), json!({"message": text}));
        assert_eq!(
            sent(Progress::METHOD, json!({"token": link, "value": {"title": link, "message": link}})),
            json!({"token": link, "value": {"title": text, "message": text}})
        );
    }
}
