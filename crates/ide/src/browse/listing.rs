//! The rows that a selection lists, in its order.

use std::cmp::Reverse;
use std::fmt::Write;

use datalogo_engine::{Control, Rows};
use datalogo_pops::Value;
use datalogo_program::Query;

use super::{PageRow, Selection};

/// So many rows can be picked out of millions in a fraction of the time that sorting them all takes.
const FIRST_ROWS: usize = 1000;

#[derive(Debug)]
pub(super) struct Listing {
    pub(super) total: usize,
    pub(super) changed: usize,
    pub(super) count: usize,
    /// All `count` of them, or only the first.
    pub(super) entries: Vec<Entry>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    row: u32,
    /// Its value one step earlier, if that was another.
    before: Option<Before>,
}

#[derive(Clone, Copy, Debug)]
enum Before {
    Unlisted,
    Row(u32),
}

impl Listing {
    /// Only the first rows, if the selection is of a result as it stands and they reach to `end`.
    pub(super) fn start(rows: &Rows, selection: &Selection, end: usize) -> Option<Self> {
        let Selection { step: None, changed_only: false, sort: None, descending: false, filter, .. } = selection else {
            return None;
        };
        (filter.is_empty() && end <= FIRST_ROWS).then(|| Self {
            total: rows.len(),
            changed: 0,
            count: rows.len(),
            entries: first_entries(rows, FIRST_ROWS),
        })
    }

    /// `None` if it is stopped.
    pub(super) fn new(
        now: &Rows,
        before: Option<&Rows>,
        query: Option<&Query>,
        selection: &Selection,
        control: &Control,
    ) -> Option<Self> {
        let mut entries = first_entries(now, now.len());
        if let Some(query) = query {
            entries.retain(|entry| query.accepts(now.keys(entry.row())));
        }
        if let Some(before) = before {
            mark_changes(&mut entries, now, before);
        }
        let (total, changed) = (entries.len(), entries.iter().filter(|entry| entry.before.is_some()).count());
        if selection.changed_only {
            entries.retain(|entry| entry.before.is_some());
        }
        filter(&mut entries, now, &selection.filter, control);
        match selection.sort {
            _ if control.is_stopped() => return None,
            None if selection.descending => entries.reverse(),
            None => {}
            Some(column) if column == now.signature.arity() => {
                sort(&mut entries, selection.descending, |row| now.value(row));
            }
            Some(column) => sort(&mut entries, selection.descending, |row| now.keys(row).nth(column)),
        }
        Some(Self { total, changed, count: entries.len(), entries })
    }

    pub(super) fn reaches(&self, end: usize) -> bool {
        self.entries.len() >= end.min(self.count)
    }
}

impl Entry {
    fn row(self) -> usize {
        self.row as usize
    }

    pub(super) fn printed(self, now: &Rows, before: Option<&Rows>) -> PageRow {
        PageRow {
            key: now.keys(self.row()).map(|key| key.to_string()).collect(),
            value: now.value(self.row()).to_string(),
            before: self.before.zip(before).map(|(place, rows)| place.value(rows).to_string()),
        }
    }
}

impl Before {
    fn value(self, rows: &Rows) -> Value {
        match self {
            Self::Unlisted => rows.signature.space.bot().clone(),
            Self::Row(row) => rows.value(row as usize),
        }
    }
}

fn first_entries(rows: &Rows, count: usize) -> Vec<Entry> {
    rows.sorted(count).into_iter().map(|row| Entry { row: row as u32, before: None }).collect()
}

/// Merges the two steps in the order of their keys, since each has its own dictionary.
fn mark_changes(entries: &mut [Entry], now: &Rows, before: &Rows) {
    let mut earlier = before.sorted(before.len()).into_iter().peekable();
    for entry in entries {
        let row = entry.row();
        while earlier.next_if(|&old| before.keys(old).lt(now.keys(row))).is_some() {}
        let same_tuple = earlier.next_if(|&old| before.keys(old).eq(now.keys(row)));
        let place = same_tuple.map_or(Before::Unlisted, |old| Before::Row(old as u32));
        entry.before = (place.value(before) != now.value(row)).then_some(place);
    }
}

fn filter(entries: &mut Vec<Entry>, rows: &Rows, words: &str, control: &Control) {
    let words: Vec<String> = words.split_whitespace().map(str::to_lowercase).collect();
    if words.is_empty() {
        return;
    }
    // Tables leave out a column that says `true` in every row, so it must not match.
    let is_shown =
        |value: &Value| !rows.signature.space.is_bool() || rows.signature.arity() == 0 || *value != Value::TRUE;
    let mut cells = String::new();
    entries.retain(|entry| {
        if control.is_stopped() {
            return false;
        }
        cells.clear();
        rows.keys(entry.row()).for_each(|key| _ = write!(cells, "{key} "));
        _ = Some(rows.value(entry.row())).filter(is_shown).map(|value| write!(cells, "{value}"));
        let cells = cells.to_lowercase();
        words.iter().all(|word| cells.contains(word))
    });
}

fn sort<K: Ord>(entries: &mut [Entry], descending: bool, key: impl Fn(usize) -> K) {
    if descending {
        entries.sort_by_cached_key(|entry| Reverse(key(entry.row())));
    } else {
        entries.sort_by_cached_key(|entry| key(entry.row()));
    }
}
