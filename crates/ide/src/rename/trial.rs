//! Tries a rename on a copy of the text, and compares how the two read. So no list of reserved words is needed.

use std::collections::HashMap;
use std::mem::discriminant;

use datalogo_analysis::SourceFile;
use datalogo_syntax::ast::AstNode;
use datalogo_syntax::{Parse, SyntaxKind, TextRange, TextSize};

use super::place;
use crate::names::{IsNullary, Meaning, Name, Names};

pub(super) struct Trial<'a> {
    pub(super) file: &'a SourceFile,
    pub(super) new: &'a str,
    pub(super) before: IsNullary<'a>,
    pub(super) after: IsNullary<'a>,
}

impl Trial<'_> {
    pub(super) fn run(&self, piece: TextRange, is_renamed: impl Fn(&Name) -> bool) -> Result<(), String> {
        let old = Reading::of(&self.file.text[piece], piece.start(), self.before);
        let renamed: Vec<TextRange> = old.names.iter().filter(|it| is_renamed(it)).map(|it| it.range).collect();
        let new = Reading::of(&self.edited(piece, &renamed), piece.start(), self.after);
        let (name, start) = (self.new, renamed.first().unwrap_or(&piece).start());
        let misread =
            old.names.iter().zip(&new.names).find(|(a, b)| discriminant(&a.meaning) != discriminant(&b.meaning));
        let captured = (0..old.names.len()).find(|&index| old.variables.get(index) != new.variables.get(index));
        if let Some((was, is)) = misread.filter(|_| old.names.len() == new.names.len()) {
            let place = place(self.file, was.range.start());
            Err(format!("`{name}` would be read as {}, not {}, {place}", noun(is.meaning), noun(was.meaning)))
        } else if old.names.len() != new.names.len() || old.shape() != new.shape() {
            let is_word = datalogo_syntax::is_plain_name(name);
            let read = if is_word { "a word of the language" } else { "a variable, not a relation," };
            Err(format!("`{name}` would be read as {read} {}", place(self.file, start)))
        } else if let Some(index) = captured {
            let place = place(self.file, old.names[index].range.start());
            Err(format!("there is already a variable `{name}` {place}, and one would be taken for the other"))
        } else {
            Ok(())
        }
    }

    fn edited(&self, piece: TextRange, renamed: &[TextRange]) -> String {
        let (mut text, mut start) = (String::new(), piece.start());
        for range in renamed {
            text.extend([&self.file.text[TextRange::new(start, range.start())], self.new]);
            start = range.end();
        }
        text + &self.file.text[TextRange::new(start, piece.end())]
    }
}

struct Reading {
    parse: Parse,
    names: Vec<Name>,
    /// For each name that is a variable, the index of its first occurrence.
    variables: Vec<Option<usize>>,
}

impl Reading {
    fn of(text: &str, offset: TextSize, is_nullary: IsNullary<'_>) -> Self {
        let parse = datalogo_syntax::parse(text);
        let (mut names, mut variables) = (Vec::new(), Vec::new());
        for statement in parse.statements() {
            let mut first = HashMap::new();
            for name in Names::of(statement.syntax(), offset, is_nullary).all {
                variables
                    .push(name.scope().map(|scope| *first.entry((scope, name.text.clone())).or_insert(names.len())));
                names.push(name);
            }
        }
        Self { parse, names, variables }
    }

    /// The kinds of the nodes, and the number of errors.
    fn shape(&self) -> (Vec<SyntaxKind>, usize) {
        (self.parse.syntax().descendants().map(|it| it.kind()).collect(), self.parse.errors().len())
    }
}

fn noun(meaning: Meaning) -> &'static str {
    match meaning {
        Meaning::Relation(_) => "a relation",
        Meaning::Variable { .. } => "a variable",
        Meaning::Key => "a key",
        Meaning::Value => "a value",
        Meaning::Space { .. } => "a space",
        Meaning::Column => "a column",
        Meaning::Builtin => "a word of the language",
    }
}
