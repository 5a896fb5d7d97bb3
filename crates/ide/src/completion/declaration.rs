//! In `rel` and `pops`: column types, spaces and clauses.

use datalogo_syntax::SyntaxKind::*;
use datalogo_syntax::ast::FileOption;

use super::{Completion, CompletionKind, List, Word, call_snippet};
use crate::cursor::open_brackets;
use crate::spaces;

const TYPES: &[Word] = &[("text", "every key is text", ""), ("number", "every key is a number", "")];

const FROM: Word = ("from", "read the rows from a file", "from \"$1\"");
const VALUE: Word = ("value", "name the file's column of values", "value ${1:column}");
const WITH: Word = ("with header", "the file's first row names its columns", "");
const WITHOUT: Word = ("without header", "the file's first row is data", "");
const WITHIN: Word = ("within", "stop when no value moves by more than this", "within ${1:1e-9}");
const ACYCLIC: Word = ("acyclic", "the first two columns form no cycle", "");

/// The clauses that are offered once there is a file.
const FILE_CLAUSES: &[Word] = &[
    ("columns", "take the keys by position, from 1", "columns ${1:1, 2}"),
    ("separator", "what stands between cells; \" \" is any run of blanks", "separator \"${1:;}\""),
    ("comment", "what starts a line that is no row", "comment \"${1:#}\""),
    ("skip", "how many lines at the top are no rows", "skip ${1:1}"),
    ("missing", "the cells that hold nothing", "missing \"${1:NA}\""),
    ("encoding", "how the file's text is encoded", "encoding \"${1:windows-1252}\""),
    ("decimal", "the mark before a fraction", "decimal \"${1:,}\""),
    ("table", "a database's table, or a workbook's sheet", "table \"$1\""),
];

impl List<'_> {
    pub(super) fn declaration(&mut self) {
        let before = &self.cursor.before;
        let [_, _, .., last] = &before[..] else {
            return if before.len() == 1 { self.undeclared_relations() } else { self.clauses() };
        };
        let follows_value = before[before.len() - 2].text() == "value" && last.kind() != FROM_KW;
        match (self.cursor.brackets().first(), last.text()) {
            (Some(columns), ":") if columns.index == 2 => self.words(TYPES),
            (Some(columns), "(" | ",") if columns.index == 2 => self.file_columns(),
            (Some(columns), _) if columns.index == 2 => {}
            (Some(_), _) | (None, ":") => self.spaces(),
            _ if follows_value => self.clauses(),
            (None, "from") => self.paths(datalogo_data::has_data_extension),
            (None, "with" | "without") => self.words(&[("header", "", "")]),
            (None, "value") => self.file_columns(),
            (None, "table") => self.file_tables(),
            (None, "within" | ",") => {}
            (None, word) if FileOption::named(word).is_some() => {}
            (None, _) => self.clauses(),
        }
    }

    /// Those that the declaration lacks.
    fn clauses(&mut self) {
        let before = &self.cursor.before;
        let columns_end = before.iter().position(|token| token.kind() == R_PAREN).unwrap_or(1);
        let written = || before[columns_end + 1..].iter().chain(&self.cursor.after);
        let has = |word: &str| written().any(|token| token.text() == word);
        let (has_file, has_header) = (has("from"), has("header"));
        let wanted = [
            (FROM, !has_file),
            (VALUE, !has("value")),
            (WITH, !has_header),
            (WITHOUT, !has_header),
            (WITHIN, !has("within")),
            (ACYCLIC, !has("acyclic") && before[..columns_end].iter().any(|token| token.kind() == COMMA)),
        ];
        let is_said = |word: &str| written().any(|token| token.kind() == FILE_OPTION_KW && token.text() == word);
        let wanted = wanted.into_iter().chain(FILE_CLAUSES.iter().map(|word| (*word, has_file && !is_said(word.0))));
        self.words(&wanted.filter(|(_, is_wanted)| *is_wanted).map(|(word, _)| word).collect::<Vec<_>>());
    }

    pub(super) fn spaces(&mut self) {
        let before = &self.cursor.before;
        if before.len() > 1 && !before.last().is_some_and(|it| matches!(it.kind(), COLON | L_PAREN | COMMA)) {
            return;
        }
        let outer = open_brackets(before).pop().and_then(|bracket| bracket.callee);
        if outer.as_ref().is_none_or(|outer| outer == "product") {
            self.own_spaces();
        }
        for (name, space) in spaces::examples() {
            if !self.matches(name) || outer.as_ref().is_some_and(|outer| !spaces::takes(outer, space)) {
                continue;
            }
            let (laws, example) = (space.laws(), space.to_string());
            let detail = format!("{example}: ⊕ is {}, ⊗ is {}", laws.plus, laws.times);
            let mut item = Completion::new(CompletionKind::Space, *name, detail.replace('`', ""));
            item.documentation = Some(spaces::describe(space));
            let arguments = example[name.len()..].strip_prefix('(').and_then(|it| it.strip_suffix(')'));
            if let Some(arguments) = arguments.filter(|_| self.lacks_brackets()) {
                item.snippet = Some(call_snippet(name, arguments.split(", ")));
                item.text = example;
            }
            self.add(item);
        }
    }
}
