//! Finds the statements in a piece. A piece is one statement unless that reading breaks.

use super::lookahead::Start;
use super::{ParsedStatement, Parser, Token, souffle};
use crate::SyntaxKind::*;

/// How many of the last cuts of each kind are tried as the start of a whole statement. A limit keeps recovery linear.
const RETRIES: usize = 4;

pub(crate) fn parse_piece(text: &str, tokens: &[Token]) -> Vec<ParsedStatement> {
    if tokens.is_empty() {
        return Vec::new();
    }
    if let Some(statement) = parse_whole(text, tokens) {
        return vec![statement];
    }
    let cuts = find_cuts(text, tokens);
    // Only the last statement has a full stop. If it is whole, cuts inside it are wrong, whatever its layout.
    let last_cuts = |kind| cuts.iter().rev().filter(move |cut| cut.1 == kind).take(RETRIES).map(|cut| cut.0);
    let mut candidates: Vec<_> = last_cuts(Start::Evident).chain(last_cuts(Start::FactLike)).collect();
    candidates.sort_unstable();
    let last = candidates.into_iter().find_map(|start| Some((start, parse_whole(text, &tokens[start..])?)));
    let limit = last.as_ref().map_or(tokens.len(), |(start, _)| *start);

    let mut statements = Vec::new();
    let mut start = 0;
    for end in cuts.iter().map(|cut| cut.0).take_while(|&cut| cut < limit).chain([limit]) {
        while start < end {
            let mut parser = Parser::new(text, &tokens[start..end]);
            parser.statement();
            start += parser.pos;
            statements.push(parser.finish());
        }
    }
    statements.extend(last.map(|(_, statement)| statement));
    statements
}

fn parse_whole(text: &str, tokens: &[Token]) -> Option<ParsedStatement> {
    let mut parser = Parser::new(text, tokens);
    parser.events.reserve(2 * tokens.len());
    parser.statement();
    (!parser.broken).then(|| parser.finish())
}

/// The positions of the lines that begin new statements.
fn find_cuts(text: &str, tokens: &[Token]) -> Vec<(usize, Start)> {
    let mut cuts = Vec::new();
    let mut cursor = Parser::new(text, tokens);
    // Unknown for a statement that shares a line with the previous piece.
    let mut statement_indent = tokens[0].indent;
    let mut has_body = matches!(cursor.statement_keyword(), Some(EXPECT_KW | FN_KW));
    for (pos, token) in tokens.iter().enumerate().skip(1) {
        cursor.pos = pos;
        has_body |= cursor.neck_at(0);
        let Some(indent) = token.indent else { continue };
        let is_outside = statement_indent.map_or(indent == 0 || !has_body, |outer| indent <= outer);
        let start = if tokens[pos - 1].kind == DIRECTIVE { Some(Start::Evident) } else { cursor.statement_start() };
        if let Some(start) = start.filter(|&start| start == Start::Evident || is_outside) {
            cuts.push((pos, start));
            statement_indent = Some(indent);
        }
    }
    cuts
}

impl Parser<'_> {
    fn finish(self) -> ParsedStatement {
        let range = self.tokens[0].range.cover(self.previous());
        let error =
            self.error.map(|error| souffle::recognise(self.text, &self.tokens[..self.pos], &error).unwrap_or(error));
        ParsedStatement { range, events: self.events, error }
    }
}
