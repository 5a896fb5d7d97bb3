//! The paths of imports and data files.

use std::path::Path;
use std::sync::Arc;

use datalogo_analysis::{SourceFile, network};
use datalogo_syntax::ast::{AstNode, Statement};
use datalogo_syntax::{TextRange, TextSize};

use crate::names;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Link {
    /// Without the quotes.
    pub range: TextRange,
    /// It need not exist.
    pub target: Arc<Path>,
    pub(crate) string: TextRange,
    pub(crate) written: String,
}

pub fn links(file: &SourceFile) -> Vec<Link> {
    let pieces = ["import", "from"].into_iter().flat_map(|word| names::pieces_with(file, word));
    let mut links: Vec<Link> = pieces.flat_map(|piece| in_piece(file, piece)).collect();
    links.sort_by_key(|it| it.range.start());
    links.dedup();
    links
}

pub(crate) fn in_piece(file: &SourceFile, piece: TextRange) -> Vec<Link> {
    let link = |statement| {
        let path = match statement {
            Statement::Import(import) => import.file()?,
            Statement::Rel(rel) => rel.file()?,
            _ => return None,
        };
        let (string, raw) = (path.range() + piece.start(), path.raw());
        let quote = TextSize::of(file.text[string].chars().next()?);
        let range = TextRange::at(string.start() + quote, TextSize::of(&raw));
        let target = (!raw.is_empty()).then(|| file.resolve(&path.path())).filter(|it| !network::is_refused(it))?;
        Some(Link { range, target, string, written: path.path() })
    };
    datalogo_syntax::parse(&file.text[piece]).statements().filter_map(link).collect()
}
