//! Tries a fix on a copy of the program. That is a whole check, so it waits until an editor asks for the fix.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::words::listed;
use crate::{Checked, Code, Diagnostic, Fix, Host, SourceFile, Tables};

/// Data files with more rows than this are not read again in the new space.
const MAX_ROWS: usize = 200_000;

/// What is newly wrong after a fix.
#[derive(Debug, PartialEq, Eq)]
pub enum Aftermath {
    Nothing,
    /// The statements that have new errors, in words: "`Big` and an `expect`".
    Errors(String),
    /// A data file can no longer be read.
    DataDoesNotFit,
    /// Nothing in the text, but data files that it bears on are too large, or yet to be read.
    DataNotTried,
}

impl Checked {
    /// It needs the stack that a check does.
    pub fn try_fix(&self, fix: &Fix, tables: &Tables) -> Option<Aftermath> {
        let mut host = Host::default();
        self.files.iter().for_each(|file| host.set_buffer(&file.path, Some(edited(file, fix).into())));
        let after = host.snapshot().check(&self.root().path).ok()?;
        let has_moved = |name: &str| {
            self.relation(name).map(|it| &it.signature.space) != after.relation(name).map(|it| &it.signature.space)
        };
        let (mut is_at_hand, mut rows_to_read) = (true, None);
        for relation in &self.relations {
            for rows in relation.tables.iter().map(|table| tables.rows_at_hand(table)) {
                is_at_hand &= rows.is_some();
                if has_moved(&relation.signature.name) {
                    *rows_to_read.get_or_insert(0) += rows.map_or(0, |rows| rows.len());
                }
            }
        }
        let tries_data = rows_to_read.is_some_and(|rows| is_at_hand && rows <= MAX_ROWS);
        if tries_data {
            let loaded = tables.load(&after, &[]);
            let is_read = |name: &str| loaded.tables.iter().filter(|table| *table.relation == *name).count();
            let mut moved = after.relations.iter().filter(|it| has_moved(&it.signature.name));
            if moved.any(|relation| is_read(&relation.signature.name) < relation.tables.len()) {
                return Some(Aftermath::DataDoesNotFit);
            }
        }
        Some(match new_errors(self, &after) {
            errors if !errors.is_empty() => Aftermath::Errors(in_words(&after, &errors)),
            _ if rows_to_read.is_some() && !tries_data => Aftermath::DataNotTried,
            _ => Aftermath::Nothing,
        })
    }
}

fn edited(file: &SourceFile, fix: &Fix) -> String {
    let mut edits: Vec<_> = fix.edits.iter().filter(|edit| edit.span.path == file.path).collect();
    edits.sort_by_key(|edit| edit.span.range.start());
    let mut text = file.text.to_string();
    edits.iter().rev().for_each(|edit| text.replace_range(Range::<usize>::from(edit.span.range), &edit.replacement));
    text
}

fn new_errors<'a>(before: &Checked, after: &'a Checked) -> Vec<&'a Diagnostic> {
    let mut old = FxHashMap::<(Code, &str), isize>::default();
    before.diagnostics.iter().for_each(|it| *old.entry((it.code, &it.title)).or_default() += 1);
    let mut new = Vec::new();
    for error in after.diagnostics.iter().filter(|it| it.is_error()) {
        let left = old.entry((error.code, &error.title)).or_default();
        *left -= 1;
        new.extend((*left < 0).then_some(error));
    }
    new
}

fn in_words(checked: &Checked, errors: &[&Diagnostic]) -> String {
    let head = |error: &&Diagnostic| {
        let file = checked.file(&error.span.path)?;
        Some(file.statements[file.statement_at(error.span.range.start())?].defines()?.0)
    };
    let mut heads: Vec<&str> = errors.iter().filter_map(head).collect();
    // A query fits any space, so what has no head is an `expect`.
    let expects = match errors.len() - heads.len() {
        0 => None,
        1 => Some("an `expect`".into()),
        count => Some(format!("{count} `expect`s")),
    };
    heads.sort_unstable();
    heads.dedup();
    (!heads.is_empty()).then(|| listed(heads)).into_iter().chain(expects).collect::<Vec<_>>().join(" and ")
}
