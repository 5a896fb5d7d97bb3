//! A file as statements.

mod chunk;

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use datalogo_program::Site;
use datalogo_syntax::{SyntaxError, TextRange, TextSize};
use rustc_hash::FxHashMap;

use self::chunk::LoweredChunk;
pub(crate) use self::chunk::lowered;
use crate::chunks::Chunk;
use crate::db::{Db, File};
use crate::item::{Item, WHOLE};
use crate::lower::Lowered;
use crate::{Code, Edit, Span};

#[derive(Debug)]
#[non_exhaustive]
pub struct SourceFile {
    pub path: Arc<Path>,
    /// Every range is of bytes in this.
    pub text: Arc<str>,
    pub statements: Vec<Statement>,
    chunks: Vec<PlacedChunk>,
    /// The index of each chunk's first statement.
    firsts: FxHashMap<Chunk, u32>,
    /// The warnings that comments between statements silence, sorted by statement.
    allowed_outside: Vec<(usize, Code)>,
}

#[derive(Debug)]
struct PlacedChunk {
    offset: TextSize,
    first_statement: u32,
    lowered: Arc<LoweredChunk>,
}

/// Each edit lists them all again, so one is small, and making it reads nothing of its own.
pub struct Statement {
    chunk: Arc<LoweredChunk>,
    /// Within the chunk.
    index: u32,
    /// Where the chunk starts.
    offset: TextSize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StatementKind {
    Pops,
    Space,
    Declaration,
    Fact,
    Rule,
    Query,
    Expect,
    Import,
    Semantics,
    Numbers,
    Function,
    /// It has a syntax error, or an error that leaves it without a meaning.
    Broken,
}

impl StatementKind {
    fn of(item: &Item) -> Self {
        match item {
            Item::Pops(..) => Self::Pops,
            Item::Space(def) if def.is_broken() => Self::Broken,
            Item::Space(_) => Self::Space,
            Item::Declaration(_) => Self::Declaration,
            Item::Fact(_) => Self::Fact,
            Item::Rule(_) => Self::Rule,
            Item::Query(..) => Self::Query,
            Item::Expect(..) => Self::Expect,
            Item::Import(..) => Self::Import,
            Item::Semantics { .. } => Self::Semantics,
            Item::Floats => Self::Numbers,
            Item::Function(_) => Self::Function,
            Item::Broken(_) => Self::Broken,
        }
    }
}

impl Statement {
    /// From its first token to its full stop.
    pub fn range(&self) -> TextRange {
        self.range_of(WHOLE)
    }

    pub fn kind(&self) -> StatementKind {
        self.chunk.places[self.index as usize].1
    }

    /// Its `///` lines, without their marks.
    pub fn documentation(&self) -> Option<&str> {
        self.lowered().documentation.as_deref()
    }

    /// The relation that it declares or has as its head, and where that name is. A broken statement may have one.
    pub fn defines(&self) -> Option<(&str, TextRange)> {
        self.item().defines().map(|(name, site)| (&**name, self.range_of(site)))
    }

    /// The space that it defines, and where that name is. A broken statement may have one.
    pub fn defines_space(&self) -> Option<(&str, TextRange)> {
        if let Item::Space(def) = self.item() { Some((&def.name, self.range_of(def.name_site))) } else { None }
    }

    pub(crate) fn lowered(&self) -> &Lowered {
        &self.chunk.statements[self.index as usize]
    }

    pub(crate) fn item(&self) -> &Item {
        &self.lowered().item
    }

    pub(crate) fn range_of(&self, site: Site) -> TextRange {
        self.lowered().sites[site as usize] + self.chunk.places[self.index as usize].0 + self.offset
    }
}

impl fmt::Debug for Statement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Statement").field("range", &self.range()).field("item", self.item()).finish_non_exhaustive()
    }
}

impl SourceFile {
    /// The index of the statement that holds or ends at an offset.
    pub fn statement_at(&self, offset: TextSize) -> Option<usize> {
        let index = self.statements.partition_point(|statement| statement.range().start() <= offset).checked_sub(1)?;
        (offset <= self.statements[index].range().end()).then_some(index)
    }

    /// The stretch round an offset that [`datalogo_syntax::parse`] reads as it would in the whole file.
    pub fn piece_at(&self, offset: TextSize) -> TextRange {
        let index = self.chunks.partition_point(|chunk| chunk.offset <= offset).saturating_sub(1);
        let Some(PlacedChunk { offset: start, lowered, .. }) = self.chunks.get(index) else {
            return TextRange::default();
        };
        let index = lowered.pieces.partition_point(|piece| piece.start() + start <= offset).saturating_sub(1);
        lowered.pieces.get(index).map(|&piece| piece + *start).unwrap_or_default()
    }

    /// The file that a path written in this one means. It need not exist.
    pub fn resolve(&self, written: &str) -> Arc<Path> {
        crate::disk::resolve(&self.path, written)
    }

    /// The range of each `import`, with the file that it means.
    pub fn imports(&self) -> impl Iterator<Item = (TextRange, Arc<Path>)> {
        self.statements_of(&[StatementKind::Import]).filter_map(|(_, statement)| match statement.item() {
            Item::Import(written, _) => Some((statement.range(), self.resolve(written))),
            _ => None,
        })
    }

    /// The statements of some kinds, with their indexes.
    pub(crate) fn statements_of(&self, kinds: &[StatementKind]) -> impl Iterator<Item = (u32, &Statement)> {
        let indexes =
            self.chunks.iter().flat_map(|it| it.lowered.indexes_of(kinds).map(|index| it.first_statement + index));
        indexes.map(|index| (index, &self.statements[index as usize]))
    }

    pub(crate) fn first_statement_of(&self, chunk: Chunk) -> u32 {
        self.firsts[&chunk]
    }

    /// Each with the start of its piece.
    pub(crate) fn errors(&self) -> impl Iterator<Item = (TextSize, &SyntaxError)> {
        self.chunks.iter().flat_map(|it| it.lowered.errors.iter().map(|(piece, error)| (it.offset + piece, error)))
    }

    /// Where each `%` is that may be meant as `mod`.
    pub(crate) fn suspicious_comments(&self) -> impl Iterator<Item = TextSize> {
        self.chunks.iter().flat_map(|it| it.lowered.suspicious_comments.iter().map(|at| it.offset + at))
    }

    pub(crate) fn allows(&self, statement: usize, code: Code) -> bool {
        self.statements[statement].lowered().allowed.contains(&code)
            || self.allowed_outside.binary_search(&(statement, code)).is_ok()
    }

    /// The edit that puts a line above a statement, which then starts a line of its own.
    pub(crate) fn line_above(&self, statement: usize, line: &str) -> Edit {
        let start = self.statements[statement].range().start();
        let before = &self.text[..start.into()];
        let code = before.trim_end_matches([' ', '\t']);
        let sample = &self.text.as_bytes()[..self.text.len().min(4096)];
        let line_end = match sample.iter().position(|&byte| byte == b'\r') {
            Some(at) if sample.get(at + 1) == Some(&b'\n') => "\r\n",
            Some(_) => "\r",
            None => "\n",
        };
        let replacement = match code.is_empty() || code.ends_with(['\n', '\r']) {
            true => format!("{}{line}{line_end}{0}", &before[code.len()..]),
            false => format!("{line_end}{line}{line_end}"),
        };
        Edit { span: Span { path: self.path.clone(), range: TextRange::new(TextSize::of(code), start) }, replacement }
    }

    /// A comment at `offset` that ends its line is for the statements that end on it, or else for the next one.
    fn reach_of_comment(&self, offset: TextSize) -> std::ops::Range<usize> {
        let line_start = self.text[..offset.into()].rfind(['\n', '\r']).map_or(0, |end| end + 1);
        let first = self.statements.partition_point(|it| usize::from(it.range().end()) <= line_start);
        let next = self.statements.partition_point(|it| it.range().end() <= offset);
        if first < next { first..next } else { next..next + 1 }
    }
}

/// An unreadable file is empty here.
#[salsa::tracked(no_eq)]
pub(crate) fn source(db: &dyn Db, file: File) -> Arc<SourceFile> {
    let (mut chunks, mut firsts, mut offset, mut count) = (Vec::new(), FxHashMap::default(), TextSize::new(0), 0);
    for &chunk in file.chunks(db) {
        let lowered = lowered(db, chunk);
        chunks.push(PlacedChunk { offset, first_statement: count, lowered: lowered.clone() });
        firsts.insert(chunk, count);
        offset += TextSize::of(&**chunk.text(db));
        count += lowered.statements.len() as u32;
    }
    let mut statements = Vec::with_capacity(count as usize);
    for PlacedChunk { offset, lowered, .. } in &chunks {
        let indexes = 0..lowered.statements.len() as u32;
        statements.extend(indexes.map(|index| Statement { chunk: lowered.clone(), index, offset: *offset }));
    }
    let (path, text) = (file.path(db).clone(), file.text(db).clone().unwrap_or_default());
    let source = SourceFile { path, text, statements, chunks, firsts, allowed_outside: Vec::new() };
    let mut allowed_outside = Vec::new();
    for chunk in &source.chunks {
        for (at, codes) in &chunk.lowered.allow_comments {
            let reach = source.reach_of_comment(chunk.offset + at);
            allowed_outside.extend(reach.flat_map(|index| codes.iter().map(move |&code| (index, code))));
        }
    }
    allowed_outside.sort_unstable();
    Arc::new(SourceFile { allowed_outside, ..source })
}
