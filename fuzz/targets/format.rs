//! Formatting is idempotent, and keeps every token, comment and error.
#![no_main]

use datalogo_syntax::{SyntaxKind, format, parse};

fn content(text: &str) -> (Vec<(SyntaxKind, String)>, usize) {
    let parsed = parse(text);
    let tokens = parsed.syntax().descendants_with_tokens().filter_map(|element| element.into_token());
    let tokens = tokens.filter(|token| token.kind() != SyntaxKind::WHITESPACE);
    (tokens.map(|token| (token.kind(), token.text().trim_end().to_owned())).collect(), parsed.errors().len())
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let formatted = format(text);
    assert_eq!(format(&formatted), formatted);
    assert_eq!(content(&formatted), content(text));
});
