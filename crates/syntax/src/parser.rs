//! Tokens to statements, by recursive descent.

mod declaration;
mod expr;
mod lookahead;
mod primary;
mod problog;
mod recovery;
mod souffle;
mod space_def;
mod spelling;
mod statement;

use rowan::{TextRange, TextSize};

pub(crate) use self::recovery::parse_piece;
pub(crate) use self::spelling::comment_error;
use crate::SyntaxError;
use crate::SyntaxKind::{self, *};

/// Dropping or walking a tree recurses, so its depth has a limit.
const MAX_DEPTH: usize = 200;

/// What the parser sees past its last token. No token has this kind.
const END: SyntaxKind = SOURCE_FILE;

#[derive(Clone, Copy)]
pub(crate) struct Token {
    pub(crate) kind: SyntaxKind,
    pub(crate) range: TextRange,
    /// The line's indentation, if this is its first token.
    pub(crate) indent: Option<u32>,
}

/// A step in building a tree, children first.
pub(crate) enum Event {
    Token {
        kind: SyntaxKind,
        range: TextRange,
    },
    /// Gives a parent to everything from `start` on.
    Node {
        kind: SyntaxKind,
        start: TextSize,
    },
}

pub(crate) struct ParsedStatement {
    pub(crate) range: TextRange,
    pub(crate) events: Vec<Event>,
    pub(crate) error: Option<SyntaxError>,
}

/// Parses one statement from the start of `tokens`.
struct Parser<'a> {
    text: &'a str,
    tokens: &'a [Token],
    pos: usize,
    depth: usize,
    events: Vec<Event>,
    /// The first error. Later ones tend to be its echoes.
    error: Option<SyntaxError>,
    /// Whether any error was one of structure rather than of spelling.
    broken: bool,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, tokens: &'a [Token]) -> Self {
        Self { text, tokens, pos: 0, depth: 0, events: Vec::new(), error: None, broken: false }
    }

    fn nth(&self, n: usize) -> SyntaxKind {
        self.tokens.get(self.pos + n).map_or(END, |token| token.kind)
    }

    fn nth_text(&self, n: usize) -> &'a str {
        self.tokens.get(self.pos + n).map_or("", |token| &self.text[token.range])
    }

    fn at(&self, kind: SyntaxKind) -> bool {
        self.nth(0) == kind
    }

    fn at_stop(&self) -> bool {
        matches!(self.nth(0), DOT | END)
    }

    /// The last token taken, so `:-` as a whole.
    fn previous(&self) -> TextRange {
        let last = self.events.iter().rev().find_map(|event| match event {
            Event::Token { range, .. } => Some(*range),
            Event::Node { .. } => None,
        });
        last.unwrap_or(self.tokens[0].range)
    }

    /// The range of the next token, or else of the last: an unfinished statement's error stays on its own line.
    fn here(&self) -> TextRange {
        self.tokens.get(self.pos).map_or_else(|| self.previous(), |token| token.range)
    }

    fn bump(&mut self) {
        self.bump_as(self.nth(0));
    }

    fn bump_as(&mut self, kind: SyntaxKind) {
        self.check_spelling();
        self.bump_joined(kind, 1);
    }

    /// Takes `count` adjacent tokens as one, unchecked.
    fn bump_joined(&mut self, kind: SyntaxKind, count: usize) {
        let range = self.here().cover(self.tokens[self.pos + count - 1].range);
        self.events.push(Event::Token { kind, range });
        self.pos += count;
    }

    fn eat(&mut self, kind: SyntaxKind) -> bool {
        let found = self.at(kind);
        if found {
            self.bump();
        }
        found
    }

    /// Makes a node of the tokens from position `start` on, if there are any.
    fn wrap(&mut self, start: usize, kind: SyntaxKind) {
        if start < self.pos {
            self.events.push(Event::Node { kind, start: self.tokens[start].range.start() });
        }
    }

    /// Makes a node of the next token.
    fn leaf(&mut self, kind: SyntaxKind) {
        self.bump();
        self.wrap(self.pos - 1, kind);
    }

    fn skip_until(&mut self, done: impl Fn(&Self) -> bool) {
        let start = self.pos;
        while !self.at_stop() && !done(self) {
            self.bump();
        }
        self.wrap(start, ERROR);
    }

    /// Runs `parse` one level deeper. Past the limit, gives up on the statement.
    fn nested(&mut self, parse: impl FnOnce(&mut Self)) {
        if self.depth == MAX_DEPTH {
            self.fail(|p| {
                SyntaxError::new(p.here(), format!("this is nested more than {MAX_DEPTH} levels deep"))
                    .with_help("give an inner part a rule of its own")
            });
            return self.skip_until(|_| false);
        }
        self.depth += 1;
        parse(self);
        self.depth -= 1;
    }

    /// Reports an error that leaves the statement's structure clear.
    fn report(&mut self, error: impl FnOnce(&Self) -> SyntaxError) {
        if self.error.is_none() {
            self.error = Some(error(self));
        }
    }

    /// Reports an error after which the statement may have run into the next one.
    fn fail(&mut self, error: impl FnOnce(&Self) -> SyntaxError) {
        self.broken = true;
        self.report(error);
    }

    fn expected(&self, what: &str) -> SyntaxError {
        match self.nth(0) {
            END => SyntaxError::new(self.here(), format!("expected {what}, but the statement ends here")),
            STRAY => spelling::stray(self.nth_text(0), self.here()),
            _ if self.neck_at(0) => SyntaxError::new(
                self.here().cover(self.tokens[self.pos + 1].range),
                format!("expected {what}, found `:-`"),
            ),
            _ => SyntaxError::new(self.here(), format!("expected {what}, found {}", quote(self.nth_text(0)))),
        }
    }

    fn expected_after(&self, what: &str) -> SyntaxError {
        self.expected(&format!("{what} after {}", quote(&self.text[self.previous()])))
    }

    /// Expects the bracket that closes the one at position `open`.
    fn close(&mut self, open: usize) {
        let (closer, text) = match self.tokens[open].kind {
            L_PAREN => (R_PAREN, ")"),
            L_BRACKET => (R_BRACKET, "]"),
            _ => (R_BRACE, "}"),
        };
        if !self.eat(closer) {
            self.fail(|p| {
                let error = p.expected(&format!("`{text}` to close the `{}`", &p.text[p.tokens[open].range]));
                // In a longer statement the bracket could belong in several places.
                let is_only_bracket = !p.tokens[open + 1..].iter().any(|token| token.kind == L_PAREN);
                if p.at(DOT) && is_only_bracket { error.with_insertion(p.previous().end(), text) } else { error }
            });
        }
    }
}

/// Source text for a message, cut short if long.
fn quote(text: &str) -> String {
    match text.char_indices().nth(30) {
        Some((cut, _)) => format!("`{}…`", &text[..cut]),
        None => format!("`{text}`"),
    }
}
