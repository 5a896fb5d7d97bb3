//! Text to tokens.
//!
//! Spellings from other languages, such as `==` or `'text'`, get the kind that they were meant to have, and the parser
//! reports them. `:-` is two tokens until the parser joins them, because `c:-1` is also an arm of a `case`.

use unicode_ident::{is_xid_continue, is_xid_start};

use crate::SyntaxKind::{self, *};

/// The kind and length of the token at `offset`, which must be before the end of `text`.
pub(crate) fn token_at(text: &str, offset: usize) -> (SyntaxKind, usize) {
    let rest = &text[offset..];
    match rest.as_bytes() {
        [b'/', b'/', b'/', b'/', ..] => (LINE_COMMENT, line_len(rest)),
        [b'/', b'/', b'/', ..] => (DOC_COMMENT, line_len(rest)),
        [b'/', b'/', ..] | [b'%' | b'#', ..] => (LINE_COMMENT, line_len(rest)),
        [b'/', b'*', ..] => (BLOCK_COMMENT, rest[2..].find("*/").map_or(rest.len(), |inside| inside + 4)),
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (NUMBER, number_len(rest.as_bytes())),
        [b'.', b'.', ..] => (DOT2, 2),
        [b'.', b'a'..=b'z', ..] if is_directive(&rest[1..]) => (DIRECTIVE, line_len(rest)),
        [b'\\', b'=', b'=', ..] | [b'=', b'\\', b'=', ..] | [b'!', b'=', b'=', ..] => (NE, 3),
        [b'=', b':' | b'=', b'=', ..] => (EQ, 3),
        [b'!' | b'\\', b'=', ..] | [b'<', b'>', ..] => (NE, 2),
        [b'=', b'=', ..] => (EQ, 2),
        [b'<', b'=', ..] | [b'=', b'<', ..] => (LE, 2),
        [b'>', b'=', ..] => (GE, 2),
        [b'-' | b'=', b'>', ..] => (ARROW, 2),
        [b'?', b'-', ..] => (QUERY_MARK, 2),
        [b'\\', b'+', ..] => (NOT_KW, 2),
        [b'&', b'&', ..] => (AND_KW, 2),
        [b'|', b'|', ..] => (OR_KW, 2),
        // The prime in `X'` opens no string.
        [b'\'', ..] if text[..offset].ends_with(|c: char| c.is_ascii_alphanumeric()) => (STRAY, 1),
        _ => by_first_char(rest),
    }
}

fn by_first_char(rest: &str) -> (SyntaxKind, usize) {
    let first = rest.chars().next().expect("a token starts before the end of the text");
    let kind = match first {
        '(' => L_PAREN,
        ')' => R_PAREN,
        '[' => L_BRACKET,
        ']' => R_BRACKET,
        '{' => L_BRACE,
        '}' => R_BRACE,
        ',' => COMMA,
        '.' => DOT,
        ':' => COLON,
        ';' => SEMICOLON,
        '|' => PIPE,
        '=' => EQ,
        '<' => LT,
        '>' => GT,
        '/' | '÷' => SLASH,
        '+' | '⊕' => PLUS,
        '*' | '⊗' | '×' => STAR,
        '-' | '−' | '–' | '—' => MINUS,
        '!' | '¬' | '~' => NOT_KW,
        '∧' | '&' => AND_KW,
        '∨' => OR_KW,
        '→' => ARROW,
        '←' => NECK,
        '≠' => NE,
        '≤' => LE,
        '≥' => GE,
        '∈' => IN_KW,
        '⨁' | '∑' => SUM_KW,
        '∃' => EXISTS_KW,
        '∀' => FORALL_KW,
        '∞' => INFINITY,
        '⊥' => BOTTOM,
        '⊤' => TOP,
        '"' | '\'' | '“' | '”' | '„' | '‘' | '’' => return (STRING, scan_string(rest).len),
        _ if is_space(first) => return (WHITESPACE, len_while(rest, is_space)),
        _ if first == '_' || is_xid_start(first) => {
            let len = len_while(rest, is_xid_continue);
            let kind = match first {
                '_' if len == 1 => UNDERSCORE,
                _ if first == '_' || is_capital(first) => VAR_IDENT,
                _ => IDENT,
            };
            return (kind, len);
        }
        _ => STRAY,
    };
    (kind, first.len_utf8())
}

pub(crate) struct ScannedString {
    pub(crate) len: usize,
    pub(crate) closed: bool,
}

/// Scans from an opening quote to its closing one or to the end of the line.
pub(crate) fn scan_string(rest: &str) -> ScannedString {
    let mut chars = rest.char_indices();
    let closers: &[char] = match chars.next() {
        Some((_, '"')) => &['"'],
        Some((_, '\'' | '‘' | '’')) => &['\'', '’'],
        _ => &['"', '“', '”'],
    };
    let mut escaped = false;
    for (offset, c) in chars {
        if matches!(c, '\n' | '\r') {
            return ScannedString { len: offset, closed: false };
        }
        if !escaped && closers.contains(&c) {
            return ScannedString { len: offset + c.len_utf8(), closed: true };
        }
        escaped = !escaped && c == '\\';
    }
    ScannedString { len: rest.len(), closed: false }
}

fn number_len(bytes: &[u8]) -> usize {
    let digits_from = |start: usize| start + bytes[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let mut len = digits_from(0);
    if let [b'.', b'0'..=b'9', ..] = bytes[len..] {
        len = digits_from(len + 1);
    }
    match bytes[len..] {
        [b'e' | b'E', b'0'..=b'9', ..] => digits_from(len + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits_from(len + 2),
        _ => len,
    }
}

/// Whether the text after a dot is a Soufflé directive. No statement starts with one of these words and a name.
fn is_directive(text: &str) -> bool {
    ["decl ", "input ", "output ", "type ", "printsize ", "comp ", "init ", "functor "]
        .iter()
        .filter_map(|word| text.strip_prefix(word))
        .any(|rest| rest.trim_start_matches(' ').starts_with(is_xid_start))
}

fn line_len(text: &str) -> usize {
    text.bytes().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(text.len())
}

fn len_while(text: &str, keep: fn(char) -> bool) -> usize {
    text.find(|c| !keep(c)).unwrap_or(text.len())
}

fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{180e}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
}

/// Upper case or title case, such as `ǅ`.
fn is_capital(c: char) -> bool {
    c.is_uppercase() || !c.is_ascii() && c.to_lowercase().next() != Some(c)
}
