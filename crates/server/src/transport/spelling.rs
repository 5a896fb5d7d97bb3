//! Gives the client its URIs back as it spelt them.
//!
//! A [`Url`] is normalized: `file://` becomes `file:///`, and `file://localhost/a b` becomes `file:///a%20b`. A client
//! may not know its own document by that name. So a URI that would change gets its spelling as a fragment on the way
//! in, which goes wherever a handler copies the `Url`, and is put in the `Url`'s place on the way out.

use std::hash::{BuildHasher, RandomState};
use std::sync::LazyLock;

use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::Value;
use tower_lsp::lsp_types::Url;

/// Starts such a fragment. It is random, so that no text of a user's is taken for one.
static MARK: LazyLock<String> = LazyLock::new(|| format!("#spelt{:016x}", RandomState::new().hash_one(())));
const END: char = '!';

/// Marks the URIs in a message's parameters: each `uri`, and a command's argument if that is a string.
pub(super) fn keep(params: &mut Value) {
    match params {
        Value::Array(items) => items.iter_mut().for_each(keep),
        Value::Object(fields) => {
            for (name, value) in fields {
                let uri = match name.as_str() {
                    "uri" => Some(&mut *value),
                    "arguments" => value.get_mut(0),
                    _ => None,
                };
                match uri {
                    Some(Value::String(uri)) => mark(uri),
                    _ => keep(value),
                }
            }
        }
        _ => {}
    }
}

fn mark(uri: &mut String) {
    // Without a scheme it is no URI, and the handler says so.
    if uri.contains(':') && !Url::parse(uri).is_ok_and(|url| url.as_str() == uri) {
        *uri = format!("{}{}{}{END}", normalized(uri), *MARK, utf8_percent_encode(uri, NON_ALPHANUMERIC));
    }
}

/// What stands before the mark. A URI that cannot be parsed names no file, but still names a buffer.
fn normalized(spelling: &str) -> String {
    let Ok(mut url) = Url::parse(spelling) else {
        return format!("unparsed:{}", utf8_percent_encode(spelling, NON_ALPHANUMERIC));
    };
    url.set_fragment(None);
    url.into()
}

/// Puts the client's spellings back in a message's JSON.
pub(super) fn restore(json: String) -> String {
    if !json.contains(&*MARK) {
        return json;
    }
    let mut parts = json.split(&*MARK);
    let mut restored = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let (encoded, rest) = part.split_once(END).unwrap_or(("", part));
        let spelling = percent_decode_str(encoded).decode_utf8_lossy();
        if let Some(before) = restored.strip_suffix(&escaped(&normalized(&spelling))) {
            restored.truncate(before.len());
            restored.push_str(&escaped(&spelling));
        }
        restored.push_str(rest);
    }
    restored
}

/// As it stands between the quotes of a JSON string.
fn escaped(text: &str) -> String {
    let quoted = Value::from(text).to_string();
    quoted[1..quoted.len() - 1].to_owned()
}

/// The URI without the client's spelling.
pub(crate) fn unspelt(uri: &Url) -> &str {
    uri.as_str().split_once(&*MARK).map_or(uri.as_str(), |(normalized, _)| normalized)
}

/// The URI as the client spelt it.
pub(crate) fn spelt(uri: &Url) -> String {
    match uri.as_str().split_once(&*MARK) {
        Some((_, encoded)) => percent_decode_str(encoded.trim_end_matches(END)).decode_utf8_lossy().into(),
        None => uri.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn any_spelling_survives_a_url() {
        let files = ["file://", "file:/a", "FILE://localhost/a b/../é!#c", r"file:///C|\a", "file:///c%3A/%7e%zz"];
        for spelling in files.into_iter().chain(["untitled:a\"b\\ é ", "odd://a b/\n"]) {
            let mut params = json!({"textDocument": {"uri": spelling}, "arguments": [spelling], "text": spelling});
            keep(&mut params);
            assert_eq!((&params["arguments"][0], &params["text"]), (&params["textDocument"]["uri"], &json!(spelling)));
            let url: Url = serde_json::from_value(params["arguments"][0].take()).unwrap();
            assert_eq!(spelt(&url), spelling);
            let message = |uri: &str| json!({"uri": uri, "changes": {uri: []}, "message": format!("{uri} is closed!")});
            assert_eq!(restore(message(url.as_str()).to_string()), message(spelling).to_string());
        }
    }
}
