//! `suspicious-comment`: a `%` that starts a comment, where the remainder of a division was likely meant.

use datalogo_program::Builtin;
use datalogo_syntax::SyntaxKind::*;
use datalogo_syntax::ast::{self, AstNode};
use datalogo_syntax::{Parse, SyntaxToken, TextRange, TextSize};

use crate::{Code, Diagnostic, Edit, Fix, FixKind, SourceFile, Span};

/// Each comment that is tried costs a parse of its statement.
const MAX_TRIED: usize = 20;

/// Where the suspicious comments of a piece start.
pub(crate) fn find(text: &str, parse: &Parse) -> Vec<TextSize> {
    if !text.contains('%') {
        return Vec::new();
    }
    let mut found = Vec::new();
    for statement in parse.statements().filter(|it| parse.error_in(it).is_none()) {
        let tokens: Vec<_> = statement.syntax().descendants_with_tokens().filter_map(|it| it.into_token()).collect();
        let comments = || tokens.iter().filter(|it| it.kind() == LINE_COMMENT && it.text().starts_with('%'));
        // Nobody divides by 1, so such comments number the lines.
        if comments().any(|it| it.text().trim_matches(['%', ' ', '(', ')', '.']) == "1") {
            continue;
        }
        let after_operands = comments().filter_map(|comment| Some((operand_before(comment)?, comment))).take(MAX_TRIED);
        let suspects =
            after_operands.filter(|(last, comment)| reads_as_divisor(text, &statement, &tokens, last, comment));
        found.extend(suspects.map(|(_, comment)| comment.text_range().start()));
    }
    found
}

/// The last token of what could be a number, on the comment's own line.
fn operand_before(comment: &SyntaxToken) -> Option<SyntaxToken> {
    let is_gap = |token: &SyntaxToken| token.kind() == WHITESPACE && !token.text().contains(['\n', '\r']);
    let last = std::iter::successors(comment.prev_token(), SyntaxToken::prev_token).find(|it| !is_gap(it))?;
    matches!(last.kind(), VAR_IDENT | NUMBER | R_PAREN | R_BRACE).then_some(last)
}

/// Whether the statement parses with `mod` for the `%`, and the comment then holds code rather than prose.
fn reads_as_divisor(
    text: &str,
    statement: &ast::Statement,
    tokens: &[SyntaxToken],
    last: &SyntaxToken,
    comment: &SyntaxToken,
) -> bool {
    let (whole, range) = (statement.range(), comment.text_range());
    let before = format!("{} mod ", &text[TextRange::new(whole.start(), range.start())]);
    let inside = TextRange::at(TextSize::of(&before), range.len() - TextSize::of('%'));
    let parse = datalogo_syntax::parse(
        &[&before, &comment.text()[1..], &text[TextRange::new(range.end(), whole.end())]].concat(),
    );
    if !parse.errors().is_empty() || parse.statements().count() != 1 {
        return false;
    }
    let all = parse.syntax().descendants_with_tokens().filter_map(|it| it.into_token());
    let words: Vec<_> = all.filter(|it| inside.contains_range(it.text_range()) && !it.kind().is_trivia()).collect();
    let is_prose = |word: &SyntaxToken| match (word.kind(), word.parent().map(|it| it.kind())) {
        (_, Some(NAME)) => true,
        (_, Some(VARIABLE)) => !tokens.iter().any(|it| it.text() == word.text()),
        // A share, as in `50%`, or a date.
        (NUMBER, _) => {
            let next = word.next_token();
            let after_dash = next.as_ref().filter(|it| it.kind() == MINUS).and_then(SyntaxToken::next_token);
            next.is_some_and(|it| it.text().starts_with('%')) || after_dash.is_some_and(|it| it.kind() == NUMBER)
        }
        _ => false,
    };
    let starts_operand = |first: &SyntaxToken| match first.kind() {
        NUMBER => true,
        // After a condition, as in `Edge(X, Y) % X < Y`, a comment often speaks of the variables.
        _ if ends_condition(last) => false,
        IDENT => Builtin::named(first.text()).is_some(),
        kind => matches!(kind, VAR_IDENT | L_PAREN),
    };
    let joins_variables = words
        .get(1)
        .is_some_and(|it| words[0].kind() == VAR_IDENT && matches!(it.kind(), AND_KW | OR_KW | ARROW | COMMA));
    words.first().is_some_and(starts_operand) && !words.iter().any(is_prose) && !joins_variables
}

/// Whether a bracket closes what stands outside all arithmetic and comparisons, and is no call.
fn ends_condition(last: &SyntaxToken) -> bool {
    let mut closed = last.parent_ancestors().skip_while(|it| it.kind() == ARG_LIST);
    let is_call = closed.next().and_then(|it| it.first_token()).is_some_and(|it| Builtin::named(it.text()).is_some());
    let is_operand =
        closed.next().is_some_and(|it| matches!(it.kind(), COMPARISON | ADDITION | MULTIPLICATION | ARG_LIST));
    matches!(last.kind(), R_PAREN | R_BRACE) && !is_call && !is_operand
}

pub(crate) fn report(file: &SourceFile, at: TextSize) -> Diagnostic {
    let span = Span { path: file.path.clone(), range: TextRange::at(at, TextSize::of('%')) };
    let gap = |neighbour: Option<char>| if neighbour.is_some_and(char::is_whitespace) { "" } else { " " };
    let before = gap(file.text[..at.into()].chars().next_back());
    let after = gap(file.text[span.range.end().into()..].chars().next());
    let fix = |title: &str, replacement: String, kind| Fix {
        title: title.into(),
        edits: vec![Edit { span: span.clone(), replacement }],
        keeps_meaning: false,
        kind,
    };
    Diagnostic {
        label: "the rest of the line is ignored".into(),
        help: Some("for the remainder of a division, write `mod`; for a comment, `//` leaves no doubt".into()),
        fixes: vec![
            fix("Replace `%` with `mod` (changes the meaning)", format!("{before}mod{after}"), FixKind::Mend),
            fix("Start the comment with `//`", "//".into(), FixKind::Accept),
        ],
        ..Diagnostic::new(Code::SuspiciousComment, span.clone(), "this `%` starts a comment, and takes no remainder")
    }
}
