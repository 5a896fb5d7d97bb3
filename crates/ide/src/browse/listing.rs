//! The rows that a selection lists, in its order.

use std::cmp::Reverse;

use datalogo_engine::{Control, Rows};
use datalogo_pops::Value;
use datalogo_program::Query;

use super::{ColumnFilter, PageRow, Selection};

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
    /// It has at least the rows up to `end`. `None` if it is stopped.
    pub(super) fn new(
        (now, before): (&Rows, Option<&Rows>),
        query: Option<&Query>,
        (selection, filters): (&Selection, &[ColumnFilter]),
        end: usize,
        control: &Control,
    ) -> Option<Self> {
        let is_start = selection.sort.is_none() && !selection.descending && end <= FIRST_ROWS;
        let is_filtered = !filters.is_empty() || !selection.filter.is_empty() || selection.changed_only;
        if is_start && !is_filtered && query.is_none() && before.is_none() {
            // These stay sorted with a table that is kept, so an edit need not go through its rows.
            let entries = now.sorted(FIRST_ROWS).into_iter().map(|row| Entry { row: row as u32, before: None });
            return Some(Self { total: now.len(), changed: 0, count: now.len(), entries: entries.collect() });
        }
        let mut rows: Vec<usize> = (0..now.len()).collect();
        if let Some(query) = query {
            rows.retain(|&row| query.accepts(now.keys(row)));
        }
        let (total, words) = (rows.len(), words(now, &selection.filter));
        let mut passes = test(now, filters, &words, control);
        let (changed, count, mut entries) = match before {
            // The changes are counted before filtering, and found by merging, so all the rows are sorted.
            Some(before) => {
                let mut entries = first_entries(now, rows, usize::MAX);
                mark_changes(&mut entries, now, before);
                let changed = entries.iter().filter(|entry| entry.before.is_some()).count();
                entries.retain(|entry| (entry.before.is_some() || !selection.changed_only) && passes(entry.row()));
                (changed, entries.len(), entries)
            }
            None => {
                rows.retain(|&row| !selection.changed_only && passes(row));
                (0, rows.len(), first_entries(now, rows, if is_start { FIRST_ROWS } else { usize::MAX }))
            }
        };
        match selection.sort {
            _ if control.is_stopped() => return None,
            None if selection.descending => entries.reverse(),
            None => {}
            Some(column) if column == now.signature.arity() => {
                sort(&mut entries, selection.descending, |row| now.value(row));
            }
            Some(column) => sort(&mut entries, selection.descending, |row| now.key(row, column)),
        }
        Some(Self { total, changed, count, entries })
    }

    pub(super) fn reaches(&self, end: usize) -> bool {
        self.entries.len() >= end.min(self.count)
    }
}

impl Entry {
    pub(super) fn row(self) -> usize {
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

fn first_entries(rows: &Rows, among: Vec<usize>, count: usize) -> Vec<Entry> {
    rows.sorted_among(among, count).into_iter().map(|row| Entry { row: row as u32, before: None }).collect()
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

/// For each word, its test of each column.
fn words(rows: &Rows, words: &str) -> Vec<Vec<ColumnFilter>> {
    let arity = rows.signature.arity();
    // Tables leave out a column that says `true` in every row, so it must not match.
    let columns = if rows.signature.space.is_bool() && arity > 0 { arity } else { arity + 1 };
    let in_each_column = |word| (0..columns).map(|column| ColumnFilter::containing(column, word)).collect();
    words.split_whitespace().map(in_each_column).collect()
}

/// Says whether a row passes every filter, and has every word in some cell. Once it is stopped, none does.
fn test<'a>(
    rows: &'a Rows,
    filters: &'a [ColumnFilter],
    words: &'a [Vec<ColumnFilter>],
    control: &'a Control,
) -> impl FnMut(usize) -> bool + 'a {
    let alternatives = filters.iter().map(std::slice::from_ref).chain(words.iter().map(Vec::as_slice));
    let mut tests: Vec<Vec<_>> = alternatives.map(|any| any.iter().map(|filter| filter.on(rows)).collect()).collect();
    move |row| tests.iter_mut().all(|any| !control.is_stopped() && any.iter_mut().any(|passes| passes(row)))
}

fn sort<K: Ord>(entries: &mut [Entry], descending: bool, key: impl Fn(usize) -> K) {
    if descending {
        entries.sort_by_cached_key(|entry| Reverse(key(entry.row())));
    } else {
        entries.sort_by_cached_key(|entry| key(entry.row()));
    }
}
