//! What can be folded: statements, brackets, and runs of comments, imports or one relation's facts.

use datalogo_analysis::{SourceFile, Statement, StatementKind};
use datalogo_syntax::SyntaxKind::*;
use datalogo_syntax::{SyntaxNode, TextRange, TextSize};

use crate::names::tokens;
use crate::symbols::define_the_same;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FoldKind {
    Code,
    Comment,
    Imports,
}

/// Each spans several lines. They come in the order of the text, the outer before the inner.
pub fn folds(file: &SourceFile) -> Vec<(TextRange, FoldKind)> {
    let root = datalogo_syntax::parse(&file.text).syntax();
    let mut folds: Vec<_> = runs(file).collect();
    folds.extend(root.descendants().filter_map(|node| Some((of_node(&node)?, FoldKind::Code))));
    folds.extend(comments(&file.text, &root).into_iter().map(|range| (range, FoldKind::Comment)));
    folds.retain(|(range, _)| file.text[*range].contains(['\n', '\r']));
    folds.sort_by_key(|(range, _)| (range.start(), std::cmp::Reverse(range.end())));
    folds
}

/// Rules fold one by one, since an editor shows only one fold for each first line.
fn runs(file: &SourceFile) -> impl Iterator<Item = (TextRange, FoldKind)> {
    let is_import = |it: &Statement| it.kind() == StatementKind::Import;
    let are_alike = move |a: &Statement, b: &Statement| {
        a.kind() == b.kind() && (is_import(a) || a.kind() == StatementKind::Fact && define_the_same(a, b))
    };
    file.statements.chunk_by(are_alike).map(move |run| {
        let kind = if is_import(&run[0]) { FoldKind::Imports } else { FoldKind::Code };
        (run[0].range().cover(run[run.len() - 1].range()), kind)
    })
}

/// A closing bracket on a line of its own stays in sight.
fn of_node(node: &SyntaxNode) -> Option<TextRange> {
    if !matches!(node.kind(), BINDER | CASE | GUARDED | COLLECTION | PAREN | INDICATOR | ARG_LIST | COLUMN_LIST) {
        return None;
    }
    let closer = node.last_child_or_token().filter(|it| matches!(it.kind(), R_BRACE | R_PAREN | R_BRACKET));
    let gap = closer.and_then(|it| it.prev_sibling_or_token()).filter(|it| it.kind() == WHITESPACE);
    let range = node.text_range();
    Some(gap.map_or(range, |gap| TextRange::new(range.start(), gap.text_range().start())))
}

/// Block comments, and line comments that have neighbouring lines to themselves.
fn comments(text: &str, root: &SyntaxNode) -> Vec<TextRange> {
    let starts_line = |at: TextSize| {
        text[..at.into()].trim_end_matches([' ', '\t']).chars().next_back().is_none_or(|it| matches!(it, '\n' | '\r'))
    };
    let (mut blocks, mut runs) = (Vec::new(), Vec::<TextRange>::new());
    for comment in tokens(root).filter(|it| it.kind().is_comment()) {
        let range = comment.text_range();
        let is_next_line = |run: &TextRange| {
            let gap = text[TextRange::new(run.end(), range.start())].trim_matches([' ', '\t']);
            matches!(gap, "\n" | "\r" | "\r\n")
        };
        match runs.last_mut() {
            _ if comment.kind() == BLOCK_COMMENT => blocks.push(range),
            Some(run) if is_next_line(run) => *run = run.cover(range),
            _ if starts_line(range.start()) => runs.push(range),
            _ => {}
        }
    }
    blocks.append(&mut runs);
    blocks
}
