//! Reading the text of single tokens.

use std::borrow::Cow;
use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

use crate::{SyntaxKind, lexer};

/// The codes that a comment such as `// allow(a, b)` or `% allow(a)` silences. A reason may follow the bracket.
pub fn allowed_codes(comment: &str) -> Vec<&str> {
    fn list(comment: &str) -> Option<&str> {
        let text = comment.strip_prefix("//").or_else(|| Some(comment.strip_prefix('%')?.trim_start_matches('%')))?;
        let (list, _reason) =
            text.trim_start().strip_prefix("allow")?.trim_start().strip_prefix('(')?.split_once(')')?;
        Some(list)
    }
    list(comment).unwrap_or("").split(',').map(str::trim).filter(|code| !code.is_empty()).collect()
}

/// Whether `text` is one lower-case name, and so needs no quotes as a key.
pub fn is_plain_name(text: &str) -> bool {
    !text.is_empty() && lexer::token_at(text, 0) == (SyntaxKind::IDENT, text.len())
}

/// The text that `token` stands for, if it is one string without a fault.
pub fn quoted_text(token: &str) -> Option<String> {
    let is_string = token.starts_with('"') && lexer::token_at(token, 0).1 == token.len();
    let (text, bad_escape) = (is_string && lexer::scan_string(token).closed).then(|| unescape(unquote(token)))?;
    bad_escape.is_none().then_some(text)
}

pub(crate) fn compose(text: &str) -> String {
    if text.is_ascii() { text.to_owned() } else { text.nfc().collect() }
}

/// The inside of a string token, which may be unclosed or wrongly quoted.
pub(crate) fn unquote(token: &str) -> &str {
    let mut chars = token.chars();
    chars.next();
    if lexer::scan_string(token).closed {
        chars.next_back();
    }
    chars.as_str()
}

/// A no-break space is a space, as in a table's untyped column. Its escape still gives the character itself.
pub(crate) fn plain_spaces(raw: &str) -> Cow<'_, str> {
    if raw.is_ascii() { raw.into() } else { raw.replace(['\u{a0}', '\u{202f}'], " ").into() }
}

/// Reads the escapes in `raw`. Bad ones stay as written, and the first one's range comes back too.
pub(crate) fn unescape(raw: &str) -> (String, Option<Range<usize>>) {
    let mut value = String::with_capacity(raw.len());
    let mut first_bad = None;
    let mut rest = raw;
    while let Some((plain, after)) = rest.split_once('\\') {
        value.push_str(plain);
        let (escaped, len) = escape(after).unwrap_or_else(|| {
            let start = raw.len() - after.len() - 1;
            first_bad.get_or_insert(start..start + 1 + after.chars().next().map_or(0, char::len_utf8));
            ('\\', 0)
        });
        value.push(escaped);
        rest = &after[len..];
    }
    value.push_str(rest);
    (value, first_bad)
}

/// The character that the text after a backslash stands for, and that text's length.
fn escape(text: &str) -> Option<(char, usize)> {
    match text.chars().next()? {
        c @ ('"' | '\\') => Some((c, 1)),
        'n' => Some(('\n', 1)),
        't' => Some(('\t', 1)),
        'r' => Some(('\r', 1)),
        _ => {
            let code = text.strip_prefix("u{")?;
            let digits = code.bytes().take(6).take_while(u8::is_ascii_hexdigit).count();
            code[digits..].strip_prefix('}')?;
            Some((char::from_u32(u32::from_str_radix(&code[..digits], 16).ok()?)?, digits + "u{}".len()))
        }
    }
}

pub(crate) fn unescape_path(raw: &str) -> String {
    let mut chars = raw.chars().peekable();
    std::iter::from_fn(|| match chars.next()? {
        '\\' => chars.next_if(|next| matches!(next, '\\' | '"')).or(Some('\\')),
        c => Some(c),
    })
    .collect()
}
