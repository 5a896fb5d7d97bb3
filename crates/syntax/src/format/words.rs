//! A whole statement as a flat list of its tokens and comments, each with what its place in the tree means for layout.

use rowan::{TextRange, TextSize};

use crate::SyntaxKind::{self, *};
use crate::{NodeOrToken, SyntaxNode, SyntaxToken};

/// Wrapping takes a pass for each level, so a limit keeps it linear.
const MAX_WRAP_DEPTH: usize = 24;

pub(super) struct Word {
    pub(super) kind: SyntaxKind,
    pub(super) parent: SyntaxKind,
    pub(super) range: TextRange,
    /// The white space before it.
    pub(super) gap: TextRange,
    /// A comment has that of the next token.
    pub(super) place: Place,
}

/// Where a word goes if it starts a line.
#[derive(Clone, Copy)]
pub(super) struct Place {
    /// The earlier word from whose line it is indented.
    pub(super) anchor: usize,
    pub(super) indent: Indent,
    /// If a long line may be wrapped before it, how deep in the tree that is.
    pub(super) wrap_depth: Option<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Indent {
    Deeper,
    Level,
    /// Level if the anchor starts its line, so that the terms of a sum stand below each other.
    BelowAnchor,
}

pub(super) fn of(statement: &SyntaxNode) -> Vec<Word> {
    let wraps = matches!(statement.kind(), RULE | EXPECT | FN_DECL | SPACE_DEF);
    let mut collector = Collector { words: Vec::new(), wraps };
    collector.node(statement, Place { anchor: 0, indent: Indent::Level, wrap_depth: None }, 0, 0);
    let mut words = collector.words;
    for index in (1..words.len()).rev() {
        if words[index - 1].kind.is_comment() {
            let next = &words[index];
            let indent = if is_closer(next.kind) { Indent::Deeper } else { next.place.indent };
            words[index - 1].place = Place { indent, wrap_depth: None, ..next.place };
        }
    }
    words
}

/// Without the spaces at the end of a line comment.
pub(super) fn range_of(token: &SyntaxToken) -> TextRange {
    match token.kind() {
        LINE_COMMENT | DOC_COMMENT => TextRange::at(token.text_range().start(), TextSize::of(token.text().trim_end())),
        _ => token.text_range(),
    }
}

struct Collector {
    words: Vec<Word>,
    wraps: bool,
}

impl Collector {
    /// `first` is the place of the node's first word, and `outer` the first word of its parent.
    fn node(&mut self, node: &SyntaxNode, first: Place, outer: usize, depth: usize) {
        let (kind, start, wrapped_outside) = (node.kind(), self.words.len(), self.wraps);
        self.wraps &= depth <= MAX_WRAP_DEPTH && !matches!(kind, ARG_LIST | COLLECTION);
        let anchor = if kind == LIST { outer } else { start };
        let indent = if is_chain(kind) && stands_alone(node) { Indent::BelowAnchor } else { Indent::Deeper };
        let mut previous = None;
        for child in node.children_with_tokens().filter(|child| child.kind() != WHITESPACE) {
            let place = previous.map_or(first, |previous| Place {
                anchor,
                indent: if is_closer(child.kind()) || child.kind() == L_BRACE { Indent::Level } else { indent },
                wrap_depth: (self.wraps && wraps_between(kind, previous, child.kind())).then_some(depth),
            });
            if !child.kind().is_comment() {
                previous = Some(child.kind());
            }
            match child {
                NodeOrToken::Node(child) => self.node(&child, place, start, depth + 1),
                NodeOrToken::Token(token) => self.token(&token, kind, place),
            }
        }
        self.wraps = wrapped_outside;
    }

    fn token(&mut self, token: &SyntaxToken, parent: SyntaxKind, place: Place) {
        let range = range_of(token);
        let gap = TextRange::new(self.words.last().map_or(range.start(), |word| word.range.end()), range.start());
        self.words.push(Word { kind: token.kind(), parent, range, gap, place });
    }
}

fn is_closer(kind: SyntaxKind) -> bool {
    matches!(kind, R_PAREN | R_BRACKET | R_BRACE)
}

fn is_chain(kind: SyntaxKind) -> bool {
    matches!(kind, IMPLICATION | DISJUNCTION | CONJUNCTION | ADDITION | MULTIPLICATION)
}

/// Whether a node is all of a body, or all that is in some brackets.
fn stands_alone(node: &SyntaxNode) -> bool {
    node.parent().is_some_and(|parent| parent.kind() == LIST && parent.text_range() == node.text_range())
}

/// A line wraps after a separator and before an operator.
fn wraps_between(parent: SyntaxKind, left: SyntaxKind, right: SyntaxKind) -> bool {
    match parent {
        RULE => left == NECK,
        FN_DECL => left == EQ,
        LIST => left == COMMA,
        SPACE_DEF => right == SPACE_FIELD || right == R_BRACE,
        BINDER | GUARDED | CASE => matches!(left, L_BRACE | SEMICOLON) || matches!(right, PIPE | R_BRACE),
        PAREN | INDICATOR => right == LIST || left == LIST && right != PIPE,
        _ => {
            is_chain(parent) && matches!(right, ARROW | OR_KW | AND_KW | PLUS | MINUS | STAR | SLASH | MOD_KW | DIV_KW)
        }
    }
}
