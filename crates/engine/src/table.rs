//! Relations in columns of words, with the indexes that plans ask for.

mod directory;
mod hashed;
mod index;
mod matches;
mod prints;

use std::fmt;
use std::ops::Deref;
use std::sync::OnceLock;

use datalogo_pops::{Space, Value, Values, positions};
use datalogo_program::KeyId;
use smallvec::SmallVec;

use self::directory::Directory;
use self::index::Index;
pub(crate) use self::index::Sorted;
pub(crate) use self::matches::Matches;
use self::prints::Printer;

pub(crate) type Tuple = SmallVec<[KeyId; 4]>;

/// Keys to look up or to insert: one slice for each column.
pub(crate) type Columns<'a> = SmallVec<[&'a [u32]; 4]>;

pub(crate) const NO_ROW: u32 = u32::MAX;

pub(crate) fn gather(words: &[u32], rows: &[u32]) -> Vec<u32> {
    rows.iter().map(|&row| words[row as usize]).collect()
}

/// Rows that may repeat a tuple.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tuples {
    pub(crate) columns: Vec<Vec<u32>>,
    pub(crate) values: Values,
}

impl Tuples {
    pub(crate) fn new(arity: usize) -> Self {
        Self { columns: vec![Vec::new(); arity], values: Values::default() }
    }

    pub(crate) fn len(&self) -> usize {
        self.values.len()
    }

    pub(crate) fn arity(&self) -> usize {
        self.columns.len()
    }

    pub(crate) fn keys(&self) -> Columns<'_> {
        self.columns.iter().map(Vec::as_slice).collect()
    }

    pub(crate) fn tuple(&self, row: usize) -> Tuple {
        self.columns.iter().map(|column| KeyId(column[row])).collect()
    }

    pub(crate) fn select(&self, rows: &[u32]) -> Self {
        let columns = self.columns.iter().map(|column| gather(column, rows)).collect();
        Self { columns, values: self.values.gather(rows) }
    }

    pub(crate) fn without(self, value: &Value) -> Self {
        self.values.rows_without(value).map(|rows| self.select(&rows)).unwrap_or(self)
    }

    /// Growing by doubling leaves holes that the allocator seldom fills.
    pub(crate) fn reserve(&mut self, rows: usize) {
        self.columns.iter_mut().for_each(|column| column.reserve(rows));
    }

    pub(crate) fn append(&mut self, other: Self) {
        self.columns.iter_mut().zip(other.columns).for_each(|(column, more)| column.extend(more));
        self.values.append(other.values);
    }

    /// About how much memory this takes as a table, with room for its indexes.
    pub(crate) fn bytes(&self) -> usize {
        self.len() * (self.arity() * 4 + 16) + self.values.bytes()
    }

    /// Whether it is sure that no tuple is repeated. Sorting a fingerprint of each takes less room than a table.
    pub(crate) fn are_distinct(&self) -> bool {
        let mut prints = Printer::Plain.prints(&self.keys(), self.len());
        prints.sort_unstable();
        prints.windows(2).all(|pair| pair[0] != pair[1])
    }

    /// Whether each tuple comes after the last, which shows cheaply that none is repeated.
    pub(crate) fn is_ascending(&self) -> bool {
        let keys = |row: usize| self.columns.iter().map(move |column| column[row]);
        (1..self.len()).all(|row| keys(row - 1).lt(keys(row)))
    }
}

/// Distinct tuples, in the order in which they came.
#[derive(Default)]
pub(crate) struct Table {
    tuples: Tuples,
    /// Rows from this one on came in the last round.
    pub(crate) recent_from: usize,
    /// Every value is `true`, so a look-up may give any row for a tuple that is here.
    is_set: bool,
    directory: OnceLock<Directory>,
    indexes: OnceLock<Box<Index>>,
    /// Of a table that is final: its first rows in the order of their keys.
    pub(crate) first_rows: OnceLock<Box<[usize]>>,
}

/// A copy has no indexes yet.
impl Clone for Table {
    fn clone(&self) -> Self {
        Self { tuples: self.tuples.clone(), recent_from: self.recent_from, is_set: self.is_set, ..Self::default() }
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tuples.fmt(f)
    }
}

impl Deref for Table {
    type Target = Tuples;

    fn deref(&self) -> &Tuples {
        &self.tuples
    }
}

impl Table {
    pub(crate) fn new(arity: usize) -> Self {
        Self { tuples: Tuples::new(arity), ..Self::default() }
    }

    /// An empty table that tells only whether it holds a tuple, and not in which row.
    pub(crate) fn set(arity: usize) -> Self {
        Self { is_set: true, ..Self::new(arity) }
    }

    /// A table of tuples that are known to be distinct.
    pub(crate) fn of(tuples: Tuples, space: &Space) -> Self {
        Self { tuples, is_set: space.is_bool(), ..Self::default() }
    }

    pub(crate) fn into_tuples(self) -> Tuples {
        self.tuples
    }

    /// Frees the indexes and the directory, which are made again if they are asked for.
    pub(crate) fn without_indexes(self) -> Self {
        Self { tuples: self.tuples, is_set: self.is_set, ..Self::default() }
    }

    /// A copy for another dictionary.
    pub(crate) fn renumbered(&self, renumber: impl Fn(u32) -> u32) -> Self {
        let mut table = self.clone();
        table.tuples.columns.iter_mut().flatten().for_each(|id| *id = renumber(*id));
        table
    }

    pub(crate) fn reserve(&mut self, rows: usize) {
        self.tuples.reserve(rows);
    }

    pub(crate) fn values_mut(&mut self) -> &mut Values {
        &mut self.tuples.values
    }

    fn directory(&self) -> &Directory {
        self.directory.get_or_init(|| Directory::of(&self.tuples, self.is_set))
    }

    /// The row of each of `count` tuples, or [`NO_ROW`].
    pub(crate) fn find_all(&self, keys: &[&[u32]], count: usize) -> Vec<u32> {
        self.directory().find_all(&self.tuples, keys, count)
    }

    pub(crate) fn find(&self, tuple: &[KeyId]) -> Option<usize> {
        Some(self.directory().find(&self.tuples, tuple)).filter(|&row| row != NO_ROW).map(|row| row as usize)
    }

    pub(crate) fn get(&self, tuple: &[KeyId]) -> Option<Value> {
        self.find(tuple).map(|row| self.values.get(row))
    }

    /// The row of each of `count` tuples. One that is new gets the value `initial`.
    pub(crate) fn insert_all(&mut self, keys: &[&[u32]], count: usize, initial: &Value) -> Vec<u32> {
        let mut directory = self.directory.take().unwrap_or_else(|| Directory::of(&self.tuples, self.is_set));
        directory.make_room(&self.tuples, keys, count, self.is_set);
        let (rows, len) = directory.insert_all(&mut self.tuples, keys, count);
        self.directory = directory.into();
        self.tuples.values.grow_to(len, initial);
        self.update_indexes();
        rows
    }

    pub(crate) fn put(&mut self, tuple: &[KeyId], value: Value) -> usize {
        let keys: Columns<'_> = tuple.iter().map(|key| std::slice::from_ref(&key.0)).collect();
        let row = self.insert_all(&keys, 1, &value)[0] as usize;
        self.tuples.values.set(row, value);
        row
    }

    /// Adds tuples that are known to be new.
    pub(crate) fn append(&mut self, tuples: Tuples) {
        if let Some(directory) = self.directory.get_mut() {
            directory.make_room(&self.tuples, &tuples.keys(), tuples.len(), self.is_set);
            directory.insert_all(&mut self.tuples, &tuples.keys(), tuples.len());
            self.tuples.values.append(tuples.values);
        } else {
            self.tuples.append(tuples);
        }
        self.update_indexes();
    }

    /// Adds the tuples that are not here yet.
    pub(crate) fn extend(&mut self, other: Self) {
        if self.len() == 0 {
            return *self = other;
        }
        let rows = self.find_all(&other.keys(), other.len());
        self.append(other.select(&positions(rows.iter().map(|&row| row == NO_ROW))));
    }

    fn update_indexes(&mut self) {
        let mut link = &mut self.indexes;
        while let Some(index) = link.get_mut() {
            index.catch_up(&self.tuples);
            link = &mut index.next;
        }
    }

    /// The rows, grouped by their keys in these columns.
    pub(crate) fn index(&self, columns: &[usize]) -> &Index {
        let mut link = &self.indexes;
        loop {
            let index = link.get_or_init(|| Box::new(Index::new(columns, &self.tuples)));
            if index.columns == columns {
                return index;
            }
            link = &index.next;
        }
    }

    /// About how many rows agree in these columns with a row drawn at random. A sample tells.
    pub(crate) fn fan_out(&self, columns: &[usize]) -> f64 {
        let len = self.len();
        if len <= 1 || columns.len() == self.arity() {
            return 1.0;
        } else if columns.is_empty() {
            return len as f64;
        }
        let size = 256 + 2 * len.isqrt();
        let draw = |draw: usize| prints::scatter(draw as u64, len);
        let mut rows: Vec<usize> = if size < len { (0..size).map(draw).collect() } else { (0..len).collect() };
        rows.sort_unstable();
        rows.dedup();
        let print = |&row: &usize| columns.iter().map(|&column| self.columns[column][row]).fold(0, prints::mix);
        let mut prints: Vec<u64> = rows.iter().map(print).collect();
        prints.sort_unstable();
        let alike: usize = prints.chunk_by(u64::eq).map(|run| run.len() * (run.len() - 1)).sum();
        1.0 + alike as f64 * (len - 1) as f64 / (rows.len() * (rows.len() - 1)) as f64
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;

    /// Keys that spread out and then fill in take a table through every kind of directory.
    #[test]
    fn it_finds_and_groups_rows_however_it_grows() {
        for (spread, is_set) in [(1, false), (1, true), (40, false), (40, true), (9_000_001, false)] {
            let (mut table, mut rows) = (Table { is_set, ..Table::new(2) }, HashMap::new());
            for round in 1..60u32 {
                let key = |seed: u32| {
                    (prints::scatter((round * 200 + seed).into(), round as usize * 2) as u32).wrapping_sub(round)
                };
                let firsts: Vec<u32> = (0..100).map(|seed| key(seed).wrapping_mul(spread)).collect();
                let seconds: Vec<u32> = (100..200).map(key).collect();
                let tuples = || firsts.iter().copied().zip(seconds.iter().copied());
                let found = table.find_all(&[&firsts, &seconds], 100);
                assert!(tuples().zip(found).all(|(tuple, row)| rows.contains_key(&tuple) == (row != NO_ROW)));
                for (tuple, row) in tuples().zip(table.insert_all(&[&firsts, &seconds], 100, &Value::TRUE)) {
                    let next = rows.len() as u32;
                    assert!(*rows.entry(tuple).or_insert(next) == row || is_set);
                }
                let mut wanted: Vec<u32> =
                    rows.iter().filter(|(it, _)| it.0 == firsts[0]).map(|(_, row)| *row).collect();
                wanted.sort_unstable();
                assert_eq!(
                    (table.len(), table.index(&[0]).matches(&[&firsts[..1]], 1).into_rows()),
                    (rows.len(), wanted)
                );
            }
        }
    }

    /// Keys that keep spreading outgrow their fields, and at last one word.
    #[test]
    fn it_tells_long_tuples_apart_however_far_they_spread() {
        let (mut table, mut rows) = (Table::new(3), HashMap::new());
        for round in 0..31u32 {
            let key =
                |seed: u32| (prints::scatter(seed.into(), 5) as u32).wrapping_sub(2).wrapping_shl(round) ^ seed & 1;
            let columns = [0, 1000, 2000].map(|first| Vec::from_iter((first..first + 300).map(key)));
            let keys = columns.each_ref().map(Vec::as_slice);
            let tuples = || (0..300).map(|row| keys.map(|column| KeyId(column[row])));
            for (tuple, row) in tuples().zip(table.find_all(&keys, 300)) {
                assert_eq!(rows.get(&tuple).copied().unwrap_or(NO_ROW), row);
                assert_eq!(rows.get(&tuple).map(|&row| row as usize), table.find(&tuple));
            }
            for (tuple, row) in tuples().zip(table.insert_all(&keys, 300, &Value::TRUE)) {
                let next = rows.len() as u32;
                assert_eq!(*rows.entry(tuple).or_insert(next), row);
            }
        }
    }

    #[test]
    fn a_sample_tells_the_fan_out() {
        let mut table = Table::new(2);
        let keys: Vec<u32> = (0..100_000).collect();
        table.insert_all(&[&Vec::from_iter(keys.iter().map(|key| key / 50)), &keys], keys.len(), &Value::TRUE);
        assert!((35.0..70.0).contains(&table.fan_out(&[0])) && table.fan_out(&[1]) < 2.0);
    }
}
