//! Cutting a text into pieces without parsing it.

use rowan::{TextRange, TextSize};

use crate::{SyntaxKind, lexer};

/// The first bytes of the tokens that can hold a dot. The curly quotes start with 0xE2.
const MAY_HOLD_DOT: [bool; 256] = {
    let mut table = [false; 256];
    let mut bytes: &[u8] = b".\"'/%#\xE2";
    while let [byte, rest @ ..] = bytes {
        table[*byte as usize] = true;
        bytes = rest;
    }
    table
};

/// Cuts `text` after each full stop. The pieces are not empty and cover the text; comments go with what follows them.
pub fn split(text: &str) -> Vec<TextRange> {
    pieces(text).collect()
}

/// The pieces of [`split`], one by one. It reads no further than the end of the line in which the last one ends.
pub fn pieces(text: &str) -> impl Iterator<Item = TextRange> {
    let piece_from = move |start: TextSize| {
        (start < TextSize::of(text)).then(|| TextRange::new(start, TextSize::new(piece_end(text, start.into()) as u32)))
    };
    let mut start = TextSize::new(0);
    std::iter::from_fn(move || piece_from(start).inspect(|piece| start = piece.end()))
}

fn piece_end(text: &str, mut offset: usize) -> usize {
    let bytes = text.as_bytes();
    while let Some(skipped) = bytes[offset..].iter().position(|&byte| MAY_HOLD_DOT[usize::from(byte)]) {
        offset += skipped;
        let (kind, len) = match bytes[offset..] {
            [b'.', b'\n' | b'\r' | b' ', ..] => (SyntaxKind::DOT, 1),
            // This may start inside a number or a name, but then what it skips holds no other dot.
            _ => lexer::token_at(text, offset),
        };
        offset += len;
        if kind == SyntaxKind::DOT {
            return offset;
        }
    }
    text.len()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const PARTS: &[&str] = &[
        ".", ".", ".", "1", "e", "-", " ", "\n", "\r", "\"", "'", "“", "”", "’", "\\", "/", "*", "%", "#", "decl x",
        "⊕", "\u{200d}", "\u{2003}", "=", "X", "é",
    ];

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 5000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
        })]

        #[test]
        fn agrees_with_the_lexer(parts in prop::collection::vec(prop::sample::select(PARTS), 0..24)) {
            let text = parts.concat();
            let (mut ends, mut offset) = (Vec::new(), 0);
            while offset < text.len() {
                let (kind, len) = lexer::token_at(&text, offset);
                offset += len;
                if kind == SyntaxKind::DOT || offset == text.len() {
                    ends.push(offset);
                }
            }
            prop_assert_eq!(split(&text).iter().map(|piece| usize::from(piece.end())).collect::<Vec<_>>(), ends);
        }
    }
}
