//! A set of tuples with values, in flat storage, with indexes made on first use.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeMap;
use std::hash::Hasher;
use std::rc::Rc;

use datalogo_pops::Value;
use datalogo_program::{KeyId, Values};
use hashbrown::hash_table::Entry;
use rustc_hash::FxHasher;
use smallvec::SmallVec;

use crate::shards::Shards;

pub(crate) type Tuple = SmallVec<[KeyId; 4]>;

const NO_ROW: u32 = u32::MAX;

/// From so many rows on, a table's hash tables would outgrow the cache, and are split.
const ROWS_OF_LARGE: usize = 1 << 15;
const SHARDS_OF_LARGE: usize = 1 << 12;

#[derive(Clone, Default)]
pub(crate) struct Table {
    pub(crate) arity: usize,
    pub(crate) cells: Vec<KeyId>,
    pub(crate) values: Values,
    /// Rows from this one on came in the last round.
    pub(crate) recent_from: usize,
    rows: OnceCell<Shards>,
    indexes: RefCell<Vec<Rc<Index>>>,
}

/// The rows that share keys in some columns, chained from the newest.
#[derive(Clone)]
struct Index {
    columns: Vec<usize>,
    newest: Shards,
    older: Vec<u32>,
}

pub(crate) fn hash(keys: impl IntoIterator<Item = KeyId>) -> u64 {
    let mut hasher = FxHasher::default();
    keys.into_iter().for_each(|key| hasher.write_u32(key.0));
    hasher.finish()
}

impl Index {
    fn add_next_row(&mut self, cells: &[KeyId], arity: usize) {
        let row = self.older.len() as u32;
        let keys = |row: u32| self.columns.iter().map(move |column| cells[row as usize * arity + column]);
        match self.newest.of_mut(keys(row)).entry(
            hash(keys(row)),
            |&other| keys(other).eq(keys(row)),
            |&other| hash(keys(other)),
        ) {
            Entry::Occupied(mut newest) => self.older.push(std::mem::replace(newest.get_mut(), row)),
            Entry::Vacant(vacant) => {
                vacant.insert(row);
                self.older.push(NO_ROW);
            }
        }
    }
}

impl Table {
    pub(crate) fn new(arity: usize) -> Self {
        Self { arity, ..Self::default() }
    }

    /// A table of rows that are known to be distinct.
    pub(crate) fn of_rows(arity: usize, cells: Vec<KeyId>, values: Values) -> Self {
        Self { cells, values, ..Self::new(arity) }
    }

    /// The rows without the indexes.
    pub(crate) fn copy(&self) -> Self {
        Self::of_rows(self.arity, self.cells.clone(), self.values.clone())
    }

    pub(crate) fn len(&self) -> usize {
        self.values.len()
    }

    pub(crate) fn tuple(&self, row: usize) -> &[KeyId] {
        &self.cells[row * self.arity..][..self.arity]
    }

    fn row_hash(&self, row: u32) -> u64 {
        hash(self.tuple(row as usize).iter().copied())
    }

    fn new_shards(&self) -> Shards {
        Shards::new(if self.len() < ROWS_OF_LARGE { 1 } else { SHARDS_OF_LARGE })
    }

    fn rows(&self) -> &Shards {
        self.rows.get_or_init(|| {
            let mut rows = self.new_shards();
            (0..self.len() as u32).for_each(|row| {
                _ = rows.of_mut(self.tuple(row as usize).iter().copied()).insert_unique(
                    self.row_hash(row),
                    row,
                    |&row| self.row_hash(row),
                )
            });
            rows
        })
    }

    pub(crate) fn find(&self, tuple: &[KeyId]) -> Option<usize> {
        let is_it = |&row: &u32| self.tuple(row as usize).iter().eq(tuple);
        self.rows().of(tuple.iter().copied()).find(hash(tuple.iter().copied()), is_it).map(|&row| row as usize)
    }

    pub(crate) fn get(&self, tuple: &[KeyId]) -> Option<Value> {
        self.find(tuple).map(|row| self.values.get(row))
    }

    /// Adds a tuple that is not here yet.
    pub(crate) fn push(&mut self, tuple: &[KeyId], value: Value) -> usize {
        let (row, arity) = (self.len(), self.arity);
        self.cells.extend_from_slice(tuple);
        self.values.push(value);
        if self.len() == ROWS_OF_LARGE {
            (self.rows, self.indexes) = Default::default();
        }
        if let Some(rows) = self.rows.get_mut() {
            let row_hash = |&row: &u32| hash(self.cells[row as usize * arity..][..arity].iter().copied());
            rows.of_mut(tuple.iter().copied()).insert_unique(row_hash(&(row as u32)), row as u32, row_hash);
        }
        self.indexes.get_mut().iter_mut().for_each(|index| Rc::make_mut(index).add_next_row(&self.cells, arity));
        row
    }

    /// Adds a tuple to a table that is only a set, and says whether it is new.
    pub(crate) fn insert(&mut self, tuple: &[KeyId]) -> bool {
        let is_new = self.find(tuple).is_none();
        if is_new {
            self.push(tuple, Value::TRUE);
        }
        is_new
    }

    pub(crate) fn put(&mut self, tuple: &[KeyId], value: Value) {
        match self.find(tuple) {
            Some(row) => self.values.set(row, value),
            None => _ = self.push(tuple, value),
        }
    }

    /// The rows from `first` on that have these keys in these columns, newest first.
    pub(crate) fn matching(
        &self,
        columns: &[usize],
        keys: &[KeyId],
        first: usize,
    ) -> impl Iterator<Item = usize> + use<> {
        let (mut next, mut chain) = (None, None);
        if columns.is_empty() {
            next = self.len().checked_sub(1);
        } else if columns.len() == self.arity {
            next = self.find(keys);
        } else if self.len() > first {
            let index = self.index(columns);
            let is_it =
                |&row: &u32| columns.iter().zip(keys).all(|(&column, key)| self.tuple(row as usize)[column] == *key);
            next =
                index.newest.of(keys.iter().copied()).find(hash(keys.iter().copied()), is_it).map(|&row| row as usize);
            chain = Some(index);
        }
        let scans_all = columns.is_empty();
        let older = move |&row: &usize| match &chain {
            Some(index) => Some(index.older[row]).filter(|&row| row != NO_ROW).map(|row| row as usize),
            None => row.checked_sub(1).filter(|_| scans_all),
        };
        std::iter::successors(next, older).take_while(move |&row| row >= first)
    }

    fn index(&self, columns: &[usize]) -> Rc<Index> {
        let mut indexes = self.indexes.borrow_mut();
        indexes.iter().find(|index| index.columns == columns).cloned().unwrap_or_else(|| {
            let mut index = Index { columns: columns.to_vec(), newest: self.new_shards(), older: Vec::new() };
            (0..self.len()).for_each(|_| index.add_next_row(&self.cells, self.arity));
            indexes.push(Rc::new(index));
            indexes[indexes.len() - 1].clone()
        })
    }

    /// About how much memory this takes, with room for its indexes.
    pub(crate) fn bytes(&self) -> usize {
        self.cells.len() * 4 + self.values.bytes() + self.len() * 16
    }
}

/// Rows for some members of a stratum. Those without any cost nothing.
#[derive(Default)]
pub(crate) struct Batch(BTreeMap<usize, Table>);

impl Batch {
    pub(crate) fn table(&mut self, member: usize, arity: usize) -> &mut Table {
        self.0.entry(member).or_insert_with(|| Table::new(arity))
    }

    pub(crate) fn has(&self, member: usize, tuple: &[KeyId]) -> bool {
        self.0.get(&member).is_some_and(|table| table.find(tuple).is_some())
    }

    pub(crate) fn members(&self) -> Vec<usize> {
        self.0.keys().copied().collect()
    }

    pub(crate) fn tables(&self) -> impl Iterator<Item = (usize, &Table)> {
        self.0.iter().map(|(&member, table)| (member, table))
    }

    pub(crate) fn into_tables(self) -> impl Iterator<Item = (usize, Table)> {
        self.0.into_iter()
    }
}
