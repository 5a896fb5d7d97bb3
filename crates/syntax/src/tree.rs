//! Builds the green tree, one piece at a time.

use rowan::{GreenNode, GreenToken, NodeOrToken, TextRange, TextSize};

use crate::parser::{self, Event, ParsedStatement, Token};
use crate::{Parse, SyntaxError, SyntaxKind, lexer};

pub(crate) struct Builder<'a> {
    text: &'a str,
    /// The elements that have no parent yet, each with its offset.
    stack: Vec<(TextSize, NodeOrToken<GreenNode, GreenToken>)>,
    /// The end of the text that is on the stack.
    offset: TextSize,
    errors: Vec<SyntaxError>,
}

impl<'a> Builder<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Self { text, stack: Vec::with_capacity(16), offset: TextSize::new(0), errors: Vec::new() }
    }

    pub(crate) fn add_piece(&mut self, piece: TextRange) {
        // The lexer and the parser must not look past the piece.
        let text = &self.text[..piece.end().into()];
        let (tokens, bad_comments) = tokenize(text, piece.start().into());
        let mut bad_comments = bad_comments.into_iter().peekable();
        for ParsedStatement { range, events, mut error } in parser::parse_piece(text, &tokens) {
            self.errors.extend(std::iter::from_fn(|| bad_comments.next_if(|it| it.range.start() < range.start())));
            // A bad comment in or just after a statement has probably eaten part of it, so it is the real cause.
            let is_inside = |comment: &SyntaxError| {
                let gap = text.get(range.end().into()..comment.range.start().into());
                gap.is_none_or(|gap| gap.bytes().all(|byte| matches!(byte, b' ' | b'\t')))
            };
            if let Some(comment) = bad_comments.next_if(is_inside) {
                error = Some(comment);
                while bad_comments.next_if(is_inside).is_some() {}
            }
            self.errors.extend(error.map(|error| SyntaxError { statement: Some(range), ..error }));
            for event in events {
                self.add_event(text, event);
            }
        }
        self.errors.extend(bad_comments);
        self.add_trivia(text, piece.end());
    }

    pub(crate) fn finish(self) -> Parse {
        let children = self.stack.into_iter().map(|(_, element)| element);
        Parse { green: GreenNode::new(SyntaxKind::SOURCE_FILE.into(), children), errors: self.errors }
    }

    fn add_event(&mut self, text: &str, event: Event) {
        match event {
            Event::Token { kind, range } => {
                self.add_trivia(text, range.start());
                self.add_token(kind, range.len());
            }
            Event::Node { kind, start } => {
                let first = self.stack.partition_point(|(offset, _)| *offset < start);
                let node = GreenNode::new(kind.into(), self.stack.drain(first..).map(|(_, element)| element));
                self.stack.push((start, node.into()));
            }
        }
    }

    fn add_trivia(&mut self, text: &str, until: TextSize) {
        while self.offset < until {
            let (kind, len) = lexer::token_at(text, self.offset.into());
            self.add_token(kind, TextSize::new(len as u32));
        }
    }

    fn add_token(&mut self, kind: SyntaxKind, len: TextSize) {
        let token = GreenToken::new(kind.into(), &self.text[TextRange::at(self.offset, len)]);
        self.stack.push((self.offset, token.into()));
        self.offset += len;
    }
}

/// The tokens from `start` on without trivia, and the errors in the comments among them.
fn tokenize(text: &str, start: usize) -> (Vec<Token>, Vec<SyntaxError>) {
    let (mut tokens, mut bad_comments) = (Vec::with_capacity(16), Vec::new());
    let mut offset = start;
    // A piece that starts with a token starts a file, or nearly always does. Otherwise its first column is unknown.
    let mut indent = (!text[start..].starts_with([' ', '\t'])).then_some(0);
    while offset < text.len() {
        let (kind, len) = lexer::token_at(text, offset);
        let range = TextRange::at(TextSize::new(offset as u32), TextSize::new(len as u32));
        if !kind.is_trivia() {
            tokens.push(Token { kind, range, indent: indent.take() });
        } else if let Some((_, line)) = text[range].rsplit_once(['\n', '\r']) {
            indent = Some(line.chars().take_while(|c| c.is_whitespace()).map(|c| if c == '\t' { 4 } else { 1 }).sum());
        }
        if kind.is_comment() {
            bad_comments.extend(parser::comment_error(&text[range], range.start()));
        }
        offset += len;
    }
    (tokens, bad_comments)
}
