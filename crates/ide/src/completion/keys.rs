//! The keys that a column is known to hold: from facts, from data files, and through rules.

use std::collections::BTreeSet;
use std::sync::Arc;

use datalogo_analysis::RelationInfo;
use datalogo_pops::Key;
use datalogo_program::{Comparison, ExprKind, Facts, KeyId, Term};
use datalogo_syntax::SyntaxKind::STRING;

use super::{Completion, CompletionKind, List, MAX_ITEMS, has_prefix};
use crate::cursor::{is_closed_string, name};
use crate::relations::typed_rules;

/// How many columns are followed through rules.
const MAX_COLUMNS: usize = 32;
/// How many rows a search reads, and how many distinct keys it compares, so that a rare prefix holds up no keystroke.
const MAX_ROWS: usize = 2_000_000;
const MAX_COMPARED: usize = 250_000;

type Column = (Arc<str>, usize);

/// Gathers the keys with a prefix, until there are more than a list holds.
struct Search {
    prefix: String,
    wants_numbers: bool,
    keys: BTreeSet<Key>,
    rows_read: usize,
    compared: usize,
}

impl List<'_> {
    pub(super) fn keys(&mut self, mut columns: Vec<Column>) {
        let string = self.cursor.word.as_ref().filter(|word| word.kind() == STRING);
        let prefix = if string.is_some() { string_value(&self.prefix) } else { self.prefix.clone() };
        let wants_numbers = string.is_none() && prefix.chars().all(|c| c.is_ascii_digit() || c == '.');
        let mut search = Search { prefix, wants_numbers, keys: BTreeSet::new(), rows_read: 0, compared: 0 };
        let mut next = 0;
        while let Some((name, column)) = columns.get(next).cloned().filter(|_| next < MAX_COLUMNS) {
            next += 1;
            if let Some(relation) = self.checked.relation(&name).filter(|it| column < it.signature.arity()) {
                self.listed_keys(relation, column, &mut search);
                self.derived_keys(relation, column, &mut search, &mut columns);
            }
        }
        self.found.is_incomplete |= search.is_spent();
        let is_in_string = self.cover_string();
        search.keys.iter().for_each(|key| self.add(item(key, is_in_string)));
    }

    /// Says whether the cursor is in a string, and has an item replace all of one that is closed.
    pub(super) fn cover_string(&mut self) -> bool {
        let string = self.cursor.word.as_ref().filter(|word| word.kind() == STRING);
        // An open string takes the next one's first quote for its last, and then a word follows it.
        let ends_well = !self.cursor.rest().starts_with(|c: char| c.is_alphanumeric() || c == '"');
        if let Some(string) = string.filter(|it| is_closed_string(it.text()) && ends_well) {
            self.found.range = self.cursor.range(string);
        }
        string.is_some()
    }

    fn listed_keys(&mut self, relation: &RelationInfo, column: usize, search: &mut Search) {
        if let Some(rows) = relation.rows() {
            // The fact at the cursor lists the very word that is being typed.
            search.scan(rows, column, |row| !self.is_at_cursor(relation.facts[rows.origin(row) as usize]));
        }
        for table in &relation.tables {
            match self.tables.rows_at_hand(table) {
                Some(rows) => search.scan(&rows, column, |_| true),
                None => self.found.is_incomplete = true,
            }
        }
    }

    /// The constants that its rules give a column, and the columns that they copy it from.
    fn derived_keys(&self, relation: &RelationInfo, column: usize, search: &mut Search, columns: &mut Vec<Column>) {
        let Some((stratum, rules)) = typed_rules(self.checked, relation) else { return };
        for rule in rules {
            let is_being_typed = self.is_at_cursor(relation.rules[rule.statement as usize]);
            rule.body.walk(&mut |expr| match &expr.kind {
                ExprKind::Atom(atom) => {
                    for (index, _) in atom.arguments.iter().enumerate().filter(|(_, it)| **it == Term::Var(column)) {
                        let source = (stratum.scope.relations[atom.relation].name.clone(), index);
                        if columns.len() < MAX_COLUMNS && !columns.contains(&source) {
                            columns.push(source);
                        }
                    }
                }
                ExprKind::CompareKeys(Comparison::Equal, Term::Var(var), Term::Const(key))
                | ExprKind::CompareKeys(Comparison::Equal, Term::Const(key), Term::Var(var))
                    if *var == column && !is_being_typed && search.fits(key) =>
                {
                    search.keys.insert(key.clone());
                }
                _ => {}
            });
        }
    }
}

impl Search {
    fn is_spent(&self) -> bool {
        self.rows_read >= MAX_ROWS || self.compared >= MAX_COMPARED
    }

    fn fits(&self, key: &Key) -> bool {
        match key {
            Key::Text(text) => has_prefix(text, &self.prefix),
            Key::Number(number) => self.wants_numbers && number.to_string().starts_with(&self.prefix),
            Key::Tuple(_) | Key::List(_) => self.wants_numbers && self.prefix.is_empty(),
        }
    }

    /// Looks at each distinct key once, and formats no small number.
    fn scan(&mut self, rows: &Facts, column: usize, counts: impl Fn(usize) -> bool) {
        let Some(arity) = rows.cells().len().checked_div(rows.len()).filter(|arity| column < *arity) else { return };
        let (interned, digits) = (rows.keys.interned(), self.prefix.parse::<u32>().ok());
        let mut is_settled = vec![false; interned.len()];
        let mut numbers = std::collections::HashSet::new();
        for (row, &id) in rows.cells().iter().skip(column).step_by(arity).enumerate() {
            if self.is_spent() {
                return;
            }
            self.rows_read += 1;
            let fits = match id.index() {
                Some(index) if is_settled[index] => continue,
                Some(index) => {
                    self.compared += 1;
                    self.fits(&interned[index])
                }
                None if !self.wants_numbers => continue,
                None if id.as_integer() < Some(0) => self.fits(&rows.keys.key(id)) && !numbers.contains(&id),
                None => digits.map_or(self.prefix.is_empty(), |it| starts_with(id, it)) && !numbers.contains(&id),
            };
            if fits && !counts(row) {
                continue;
            }
            match id.index() {
                Some(index) => is_settled[index] = true,
                None if fits => _ = numbers.insert(id),
                None => {}
            }
            if fits && self.keys.insert(rows.keys.key(id)) && self.keys.len() > MAX_ITEMS {
                return;
            }
        }
    }
}

fn starts_with(KeyId(mut number): KeyId, digits: u32) -> bool {
    while number > digits && number >= 10 {
        number /= 10;
    }
    number == digits
}

/// The text that the start of a string stands for.
fn string_value(start: &str) -> String {
    datalogo_syntax::parse(start).syntax().first_token().map(|token| name(&token)).unwrap_or_default()
}

pub(super) fn item(key: &Key, is_in_string: bool) -> Completion {
    let written = key.to_string();
    let label = if is_in_string && !written.starts_with('"') { format!("\"{written}\"") } else { written };
    let filter = match key {
        Key::Text(text) if !is_in_string => text.to_string(),
        _ => label.clone(),
    };
    Completion { filter, ..Completion::new(CompletionKind::Key, label, "") }
}
