mod accessors;
mod errors;
mod format;
mod limits;
mod properties;
mod spaces;
mod trees;

use std::fmt::Write;

use datalogo_syntax::ast::AstNode;
use datalogo_syntax::{NodeOrToken, SyntaxNode, parse};
use expect_test::Expect;

/// Draws each statement's tree on a line, then its error.
fn check(text: &str, expect: Expect) {
    let parsed = parse(text);
    assert_eq!(parsed.syntax().to_string(), text);
    let mut out = String::new();
    for statement in parsed.statements() {
        writeln!(out, "{}", draw(statement.syntax())).unwrap();
        if let Some(error) = parsed.error_in(&statement) {
            writeln!(out, "  error at `{}`: {}", &text[error.range], error.message).unwrap();
        }
    }
    expect.assert_eq(&out);
}

/// Keywords are drawn as their kinds, and other tokens as their text.
fn draw(node: &SyntaxNode) -> String {
    let children: Vec<_> = node
        .children_with_tokens()
        .filter(|child| !child.kind().is_trivia())
        .map(|child| match child {
            NodeOrToken::Node(node) => draw(&node),
            NodeOrToken::Token(token) if token.kind().is_keyword() => format!("{:?}", token.kind()),
            NodeOrToken::Token(token) => token.text().to_owned(),
        })
        .collect();
    format!("{}‹{}›", format!("{:?}", node.kind()).to_lowercase(), children.join(" "))
}
