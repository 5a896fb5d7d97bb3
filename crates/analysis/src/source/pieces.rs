//! Lowers the pieces of a text, and takes over those that an earlier version had.
//!
//! A salsa query for each piece would do the same, but checking 10,000 of them takes longer than a keystroke may.

use std::path::Path;
use std::sync::Arc;

use datalogo_syntax::{TextRange, TextSize};
use rustc_hash::FxHashMap;

use super::{SourceFile, Statement, StatementKind};
use crate::lower;

impl SourceFile {
    pub(super) fn new(path: Arc<Path>, text: Arc<str>, earlier: Option<&Self>) -> Self {
        let pieces = datalogo_syntax::split(&text);
        let mut source = Self {
            path,
            text,
            statements: Vec::with_capacity(pieces.len()),
            pieces: Vec::new(),
            errors: Vec::new(),
            suspicious_comments: Vec::new(),
            allow_comments: Vec::new(),
            allowed_outside: Vec::new(),
        };
        match earlier {
            Some(earlier) => source.add_edited(&pieces, earlier),
            None => pieces.iter().for_each(|&piece| source.lower(piece)),
        }
        Self { pieces, ..source }
    }

    /// Most edits leave a long run of pieces at each end. Those between are looked up by their text.
    fn add_edited(&mut self, pieces: &[TextRange], earlier: &Self) {
        let is_same = |(new, old): &(&TextRange, &TextRange)| self.text[**new] == earlier.text[**old];
        let front = pieces.iter().zip(&earlier.pieces).take_while(is_same).count();
        let (new, old) = (&pieces[front..], &earlier.pieces[front..]);
        let back = new.iter().rev().zip(old.iter().rev()).take_while(is_same).count();
        let ((new, new_back), (old, old_back)) = (new.split_at(new.len() - back), old.split_at(old.len() - back));
        let by_text: FxHashMap<&str, TextRange> = old.iter().map(|&piece| (&earlier.text[piece], piece)).collect();

        self.take_over(earlier, covered(&pieces[..front]), TextSize::new(0));
        for &piece in new {
            match by_text.get(&self.text[piece]) {
                Some(&old) => self.take_over(earlier, old, piece.start()),
                None => self.lower(piece),
            }
        }
        self.take_over(earlier, covered(old_back), covered(new_back).start());
    }

    fn lower(&mut self, range: TextRange) {
        let (offset, piece) = (range.start(), lower::piece(&self.text[range]));
        let statements = piece.statements.into_iter();
        self.statements.extend(statements.map(|it| Statement {
            offset,
            kind: StatementKind::of(&it.item),
            lowered: it,
        }));
        self.errors.extend(piece.errors.into_iter().map(|error| (offset, error)));
        self.suspicious_comments.extend(piece.suspicious_comments.into_iter().map(|at| offset + at));
        self.allow_comments.extend(piece.allow_comments.into_iter().map(|(at, codes)| (offset + at, codes)));
    }

    /// Adds what `earlier` has in a run of its pieces, which now starts at `start`.
    fn take_over(&mut self, earlier: &Self, run: TextRange, start: TextSize) {
        let moved = |offset: TextSize| offset - run.start() + start;
        let statements = within(&earlier.statements, run, |it| it.offset).iter();
        self.statements.extend(statements.map(|it| Statement {
            offset: moved(it.offset),
            kind: it.kind,
            lowered: it.lowered.clone(),
        }));
        let errors = within(&earlier.errors, run, |it| it.0).iter();
        self.errors.extend(errors.map(|(offset, error)| (moved(*offset), error.clone())));
        self.suspicious_comments
            .extend(within(&earlier.suspicious_comments, run, |&at| at).iter().map(|&at| moved(at)));
        let comments = within(&earlier.allow_comments, run, |it| it.0).iter();
        self.allow_comments.extend(comments.map(|(offset, codes)| (moved(*offset), codes.clone())));
    }
}

fn covered(pieces: &[TextRange]) -> TextRange {
    pieces.first().zip(pieces.last()).map(|(first, last)| first.cover(*last)).unwrap_or_default()
}

fn within<T>(sorted: &[T], range: TextRange, offset: impl Fn(&T) -> TextSize) -> &[T] {
    let before = |end: TextSize| sorted.partition_point(|it| offset(it) < end);
    &sorted[before(range.start())..before(range.end())]
}
