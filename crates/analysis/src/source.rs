//! A file as statements. Each piece of text is parsed and lowered once, wherever it moves.

mod pieces;

use std::path::Path;
use std::sync::Arc;

use datalogo_program::Site;
use datalogo_syntax::{SyntaxError, TextRange, TextSize};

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
    /// The parts that parse on their own, in order, covering the text.
    pieces: Vec<TextRange>,
    /// Each with the start of its piece.
    pub(crate) errors: Vec<(TextSize, SyntaxError)>,
    /// Where each `%` is that may be meant as `mod`.
    pub(crate) suspicious_comments: Vec<TextSize>,
    /// The `allow` comments between statements, each with its own start.
    allow_comments: Vec<(TextSize, Vec<Code>)>,
    /// The warnings that comments between statements silence, sorted by statement.
    allowed_outside: Vec<(usize, Code)>,
}

#[derive(Debug)]
pub struct Statement {
    /// The start of its piece.
    offset: TextSize,
    /// Kept here so that a pass over one kind of statement reads no other's item.
    kind: StatementKind,
    pub(crate) lowered: Arc<Lowered>,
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
        self.kind
    }

    /// Its `///` lines, without their marks.
    pub fn documentation(&self) -> Option<&str> {
        self.lowered.documentation.as_deref()
    }

    /// The relation that it declares or has as its head, and where that name is. A broken statement may have one.
    pub fn defines(&self) -> Option<(&str, TextRange)> {
        self.item().defines().map(|(name, site)| (&**name, self.range_of(site)))
    }

    /// The space that it defines, and where that name is. A broken statement may have one.
    pub fn defines_space(&self) -> Option<(&str, TextRange)> {
        if let Item::Space(def) = self.item() { Some((&def.name, self.range_of(def.name_site))) } else { None }
    }

    pub(crate) fn item(&self) -> &Item {
        &self.lowered.item
    }

    pub(crate) fn range_of(&self, site: Site) -> TextRange {
        self.lowered.sites[site as usize] + self.offset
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
        let index = self.pieces.partition_point(|piece| piece.start() <= offset).saturating_sub(1);
        self.pieces.get(index).copied().unwrap_or_default()
    }

    /// The file that a path written in this one means. It need not exist.
    pub fn resolve(&self, written: &str) -> Arc<Path> {
        crate::disk::resolve(&self.path, written)
    }

    /// The range of each `import`, with the file that it means.
    pub fn imports(&self) -> impl Iterator<Item = (TextRange, Arc<Path>)> {
        self.statements.iter().filter_map(|statement| match statement.item() {
            Item::Import(written, _) => Some((statement.range(), self.resolve(written))),
            _ => None,
        })
    }

    /// The statements of some kinds, with their indexes.
    pub(crate) fn statements_of(&self, kinds: &[StatementKind]) -> impl Iterator<Item = (u32, &Statement)> {
        (0..).zip(&self.statements).filter(|(_, statement)| kinds.contains(&statement.kind))
    }

    pub(crate) fn allows(&self, statement: usize, code: Code) -> bool {
        self.statements[statement].lowered.allowed.contains(&code)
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
    fn allow_at(&mut self, offset: TextSize, codes: &[Code]) {
        let line_start = self.text[..offset.into()].rfind(['\n', '\r']).map_or(0, |end| end + 1);
        let first = self.statements.partition_point(|it| usize::from(it.range().end()) <= line_start);
        let next = self.statements.partition_point(|it| it.range().end() <= offset);
        let statements = if first < next { first..next } else { next..next + 1 };
        self.allowed_outside.extend(statements.flat_map(|index| codes.iter().map(move |&code| (index, code))));
    }
}

/// An unreadable file is empty here.
#[salsa::tracked(no_eq)]
pub(crate) fn source(db: &dyn Db, file: File) -> Arc<SourceFile> {
    let (path, text) = (file.path(db), file.text(db).clone().unwrap_or_default());
    // The result is the same with any earlier version or none, so salsa need not know of it.
    let earlier = db.files().get(path).and_then(|known| known.source.clone());
    let mut source = SourceFile::new(path.clone(), text, earlier.as_deref());
    source.allow_comments.clone().iter().for_each(|(offset, codes)| source.allow_at(*offset, codes));
    source.allowed_outside.sort_unstable();
    let source = Arc::new(source);
    db.files().entry(path.clone()).and_modify(|known| known.source = Some(source.clone()));
    source
}
