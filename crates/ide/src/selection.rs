//! What a selection grows through.

use datalogo_analysis::SourceFile;
use datalogo_syntax::{SyntaxKind, TextRange, TextSize};

/// From the token at an offset out to its statement, and then the file. Each holds the one before.
pub fn selections(file: &SourceFile, offset: TextSize) -> Vec<TextRange> {
    let piece = file.piece_at(offset);
    let root = datalogo_syntax::parse(&file.text[piece]).syntax();
    let tokens = root.token_at_offset(offset.min(piece.end()) - piece.start());
    // Between two tokens, a word is the likelier to be meant.
    let token = tokens
        .filter(|it| it.kind() != SyntaxKind::WHITESPACE)
        .max_by_key(|it| it.text().starts_with(|c: char| c.is_alphanumeric() || c == '_' || c == '"'));
    let holder = match &token {
        Some(token) => token.parent(),
        None => root.token_at_offset(offset.min(piece.end()) - piece.start()).next().and_then(|it| it.parent()),
    };
    let nodes = holder.into_iter().flat_map(|it| it.ancestors()).filter(|it| *it != root).map(|it| it.text_range());
    let inner = token.map(|it| it.text_range()).into_iter().chain(nodes).map(|range| range + piece.start());
    let mut ranges: Vec<TextRange> = inner.chain([TextRange::up_to(TextSize::of(&*file.text))]).collect();
    ranges.dedup();
    ranges
}
