//! The edits of fixes. None loses a comment, or parts one from its statement.

use std::sync::Arc;

use datalogo_program::Site;
use datalogo_syntax::{SyntaxKind, TextRange, TextSize};

use crate::finding::Part;
use crate::item::{Kind, Node};
use crate::{Edit, SourceFile, Span, Statement, StatementId};

/// The files of a program, which a [`StatementId`] indexes.
#[derive(Clone, Copy)]
pub(crate) struct Sources<'a>(pub(crate) &'a [Arc<SourceFile>]);

impl<'a> Sources<'a> {
    pub(crate) fn statement(self, id: StatementId) -> &'a Statement {
        &self.0[id.file as usize].statements[id.index as usize]
    }

    pub(crate) fn span_of_site(self, id: StatementId, site: Site) -> Span {
        Span { path: self.0[id.file as usize].path.clone(), range: self.statement(id).range_of(site) }
    }

    /// Replaces a site. A comment between its parts stays after the part that it followed.
    pub(crate) fn replace(self, id: StatementId, site: Site, parts: &[Part]) -> Edit {
        let (text, statement) = (&self.0[id.file as usize].text, self.statement(id));
        let span = self.span_of_site(id, site);
        let range_of = |part: &Part| if let Part::Source(site) = part { Some(statement.range_of(*site)) } else { None };
        let kept: Vec<TextRange> = parts.iter().filter_map(range_of).collect();
        let mut comments = comments(text, statement.range(), span.range);
        comments.retain(|(comment, _)| !kept.iter().any(|part| part.contains_range(*comment)));
        let add_comments_after = |part: Option<TextRange>, new: &mut String| {
            let before = |at: TextSize| kept.iter().copied().filter(|it| it.end() <= at).max_by_key(|it| it.end());
            for (comment, ending) in comments.iter().filter(|(comment, _)| before(comment.start()) == part) {
                new.extend([if new.is_empty() || ends_in_space(new) { "" } else { " " }, &text[*comment], ending]);
            }
        };
        let mut new = String::new();
        add_comments_after(None, &mut new);
        for part in parts {
            match part {
                Part::Text(added) if ends_in_space(&new) => new += added.trim_start(),
                Part::Text(added) => new += added,
                Part::Source(site) => {
                    new += &text[statement.range_of(*site)];
                    add_comments_after(range_of(part), &mut new);
                }
            }
        }
        Edit { span, replacement: new }
    }

    /// Puts a line above a statement and the comments over it, which may document it or allow its warnings.
    pub(crate) fn statement_above(self, id: StatementId, line: &str) -> Edit {
        let file = &self.0[id.file as usize];
        let edit = file.line_above(id.index as usize, line);
        let floor = id.index.checked_sub(1).map_or(0, |index| file.statements[index as usize].range().end().into());
        let mut above = &file.text[floor..edit.span.range.start().into()];
        while let Some(rest) = above.strip_suffix("\r\n").or_else(|| above.strip_suffix(['\n', '\r'])) {
            let Some(start) = rest.rfind(['\n', '\r']).map(|end| end + 1).or((floor == 0).then_some(0)) else { break };
            let last = rest[start..].trim_start();
            if !(last.starts_with("//") || last.starts_with('%')) || last.contains("*/") {
                break;
            }
            above = &above[..start];
        }
        match TextSize::new((floor + above.len()) as u32) {
            top if top == edit.span.range.start() => edit,
            top => Edit {
                span: Span { range: TextRange::empty(top), ..edit.span },
                replacement: edit.replacement.trim_end_matches([' ', '\t']).into(),
            },
        }
    }
}

/// Distinct names for a declaration's columns, after an atom's variables where they serve.
pub(crate) fn column_names(arity: usize, arguments: &[Node]) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for column in 0..arity {
        let own = match arguments.get(column).map(|it| &it.kind) {
            Some(Kind::Variable(name)) => Some(name.trim_start_matches('_').to_lowercase()),
            _ => None,
        };
        let mut choices = own.into_iter().chain((column + 1..).map(|number| format!("key{number}")));
        names.extend(choices.find(|it| datalogo_syntax::is_plain_name(it) && !names.contains(it)));
    }
    names
}

/// A variable that none of these nodes has.
pub(crate) fn fresh_variable<'n>(nodes: impl Iterator<Item = &'n Node> + Clone) -> String {
    let has = |node: &Node, name: &str| match &node.kind {
        Kind::Variable(it) => **it == *name,
        Kind::Binder(binder) => binder.variables.iter().any(|(it, _)| **it == *name),
        _ => false,
    };
    let mut names = std::iter::once("Y".into()).chain((2..).map(|number| format!("Y{number}")));
    names.find(|name: &String| !nodes.clone().any(|node| node.any(|it| has(it, name)))).unwrap_or_default()
}

fn ends_in_space(text: &str) -> bool {
    text.ends_with(char::is_whitespace)
}

/// The comments in a part of a statement, each with the line end and indent that must follow it.
fn comments(text: &str, statement: TextRange, part: TextRange) -> Vec<(TextRange, &str)> {
    if !text[part].contains(['/', '%']) {
        return Vec::new();
    }
    let tokens = datalogo_syntax::parse(&text[statement]).syntax().descendants_with_tokens();
    let with_ending = |kind: SyntaxKind, range: TextRange| {
        let rest = &text[range.end().into()..];
        let space = &rest[..rest.len() - rest.trim_start().len()];
        (range, if kind == SyntaxKind::BLOCK_COMMENT { "" } else { space })
    };
    let found = tokens.filter(|it| it.kind().is_comment()).map(|it| (it.kind(), it.text_range() + statement.start()));
    found.filter(|(_, range)| part.contains_range(*range)).map(|(kind, range)| with_ending(kind, range)).collect()
}
