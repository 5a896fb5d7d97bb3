//! The query that parses and lowers a chunk. Its offsets are from the chunk's start, so moving it changes nothing.

use std::sync::Arc;

use datalogo_syntax::{SyntaxError, TextRange, TextSize};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::StatementKind;
use crate::Code;
use crate::chunks::Chunk;
use crate::db::Db;
use crate::item::Name;
use crate::lower::{self, Lowered};

#[derive(Debug, Default)]
pub(crate) struct LoweredChunk {
    pub(crate) statements: Vec<Lowered>,
    /// For each statement: the start of its piece, and its kind.
    pub(super) places: Vec<(TextSize, StatementKind)>,
    /// A bit for each kind that it has, so that a pass over a rare kind skips most chunks.
    kinds: u32,
    /// Each relation that it defines, with the indexes of the statements that do.
    pub(crate) definitions: Vec<(Name, SmallVec<[u32; 4]>)>,
    /// The parts that parse on their own, in order, covering the text.
    pub(super) pieces: Vec<TextRange>,
    /// Each with the start of its piece.
    pub(super) errors: Vec<(TextSize, SyntaxError)>,
    /// Where each `%` is that may be meant as `mod`.
    pub(super) suspicious_comments: Vec<TextSize>,
    /// The `allow` comments between statements, each with its own start.
    pub(super) allow_comments: Vec<(TextSize, Vec<Code>)>,
}

#[salsa::tracked(no_eq)]
pub(crate) fn lowered(db: &dyn Db, chunk: Chunk) -> Arc<LoweredChunk> {
    let (text, mut all) = (chunk.text(db), LoweredChunk::default());
    let pieces = datalogo_syntax::split(text);
    all.statements.reserve_exact(pieces.len());
    let mut positions = FxHashMap::default();
    for &range in &pieces {
        let (offset, piece) = (range.start(), lower::piece(&text[range]));
        for statement in piece.statements {
            if let Some((name, _)) = statement.item.defines() {
                let position = *positions.entry(name.clone()).or_insert_with(|| {
                    all.definitions.push((name.clone(), SmallVec::new()));
                    all.definitions.len() - 1
                });
                all.definitions[position].1.push(all.statements.len() as u32);
            }
            let kind = StatementKind::of(&statement.item);
            all.kinds |= 1 << kind as u32;
            all.places.push((offset, kind));
            all.statements.push(statement);
        }
        all.errors.extend(piece.errors.into_iter().map(|error| (offset, error)));
        all.suspicious_comments.extend(piece.suspicious_comments.into_iter().map(|at| offset + at));
        all.allow_comments.extend(piece.allow_comments.into_iter().map(|(at, codes)| (offset + at, codes)));
    }
    Arc::new(LoweredChunk { pieces, ..all })
}

impl LoweredChunk {
    /// The indexes of the statements of some kinds.
    pub(crate) fn indexes_of(&self, kinds: &[StatementKind]) -> impl Iterator<Item = u32> {
        let places = if kinds.iter().any(|&kind| self.kinds & 1 << kind as u32 != 0) { &self.places[..] } else { &[] };
        (0..).zip(places).filter(|(_, (_, kind))| kinds.contains(kind)).map(|(index, _)| index)
    }
}
