//! What goes in a gap, apart from indentation.

use super::words::Word;
use crate::SyntaxKind::*;

/// Between two words on one line.
pub(super) fn between<'a>(text: &'a str, left: &Word, right: &Word) -> &'a str {
    let is_tight = match (left.kind, right.kind) {
        (_, LINE_COMMENT | DOC_COMMENT) => return kept_spaces(&text[right.gap]),
        (L_PAREN | L_BRACKET, _) | (_, COMMA | DOT | SEMICOLON | COLON | R_PAREN | R_BRACKET) => true,
        (BLOCK_COMMENT, _) | (_, BLOCK_COMMENT) | (MINUS, MINUS) => false,
        (DOT2, _) | (_, DOT2) => true,
        (L_BRACE, _) => left.parent == COLLECTION,
        (_, R_BRACE) => right.parent == COLLECTION,
        (MINUS | PLUS, _) => matches!(left.parent, NEGATIVE | SIGNED_NUMBER),
        (NOT_KW, _) => matches!(&text[left.range], "!" | "¬") || right.kind == L_PAREN && right.gap.is_empty(),
        (_, L_PAREN) => right.parent != PAREN,
        _ => false,
    };
    if is_tight { "" } else { " " }
}

/// People line up facts and comments in columns, so a run of spaces before one stays.
pub(super) fn kept_spaces(gap: &str) -> &str {
    if !gap.is_empty() && gap.bytes().all(|byte| byte == b' ') { gap } else { " " }
}

/// The line ends of a gap, with at most one empty line.
pub(super) fn line_breaks(gap: &str) -> String {
    line_ends(gap).next().map_or_else(String::new, |first| first.repeat(line_ends(gap).take(2).count()))
}

pub(super) fn line_ends(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let rest = &text[text.find(['\n', '\r'])?..];
        let line_end;
        (line_end, text) = rest.split_at(if rest.starts_with("\r\n") { 2 } else { 1 });
        Some(line_end)
    })
}
