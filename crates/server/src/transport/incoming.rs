//! What a client's message is.

use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Id, Request, Response};

use super::frames::Frame;
use super::spelling;

pub(super) enum Message {
    /// A request or a notification.
    Call(Request),
    Reply(Response),
    Malformed(Id, Error),
}

pub(super) fn decode(frame: Frame) -> Message {
    let message = frame.map_err(str::to_owned).and_then(|body| parse(&body).map_err(|error| error.to_string()));
    let mut message = match message {
        Ok(Value::Object(message)) => message,
        Ok(_) => return invalid(Id::Null, "a message must be a JSON object".into()),
        Err(reason) => return Message::Malformed(Id::Null, Error { message: reason.into(), ..Error::parse_error() }),
    };
    let id = message.get("id").and_then(|id| serde_json::from_value(id.clone()).ok()).unwrap_or(Id::Null);
    let Some(method) = message.get("method") else {
        return match (message.remove("result"), message.remove("error").filter(|error| !error.is_null())) {
            (_, Some(error)) => {
                let error = serde_json::from_value(error).unwrap_or_else(|_| Error::internal_error());
                Message::Reply(Response::from_error(id, error))
            }
            (Some(result), None) => Message::Reply(Response::from_ok(id, result)),
            (None, None) => invalid(id, "a message must have a `method`, a `result` or an `error`".into()),
        };
    };
    // tower-lsp refuses any parameters, even null, where it expects none.
    if method == "shutdown" || message.get("params").is_some_and(Value::is_null) {
        message.remove("params");
    }
    message.get_mut("params").into_iter().for_each(spelling::keep);
    serde_json::from_value(message.into()).map_or_else(|error| invalid(id, error.to_string()), Message::Call)
}

fn invalid(id: Id, reason: String) -> Message {
    Message::Malformed(id, Error { message: reason.into(), ..Error::invalid_request() })
}

/// A buffer may hold what is not Unicode. To refuse that edit would leave the two sides with different texts.
fn parse(body: &[u8]) -> serde_json::Result<Value> {
    serde_json::from_slice(body).or_else(|_| serde_json::from_str(&mend_surrogates(&String::from_utf8_lossy(body))))
}

/// Puts U+FFFD, which is as long in UTF-16, for each escape of half a surrogate pair.
fn mend_surrogates(mut json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let mut mended = String::with_capacity(json.len());
    while let Some(start) = json.find('\\') {
        mended.push_str(&json[..start]);
        json = &json[start..];
        let (length, replacement) = match (unit(json), json.get(6..).and_then(unit)) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => (12, None),
            (Some(0xD800..0xE000), _) => (6, Some("\u{FFFD}")),
            _ if json.starts_with("\\\\") => (2, None),
            _ => (1, None),
        };
        mended.push_str(replacement.unwrap_or(&json[..length]));
        json = &json[length..];
    }
    mended + json
}
