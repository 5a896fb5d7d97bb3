use std::cmp::Ordering;
use std::sync::{Arc, Mutex, OnceLock};

use datalogo_pops::{Value, positions};

use super::matches::{Matches, Span};
use super::{Columns, NO_ROW, Table, Tuples};
use crate::budget::lock;

/// The rows of a table, grouped by their keys in some columns.
pub(crate) struct Index {
    pub(super) columns: Vec<usize>,
    /// The distinct keys. The row of each is the number of its group.
    pub(crate) keys: Table,
    groups: Vec<Group>,
    rows: Vec<u32>,
    /// How many rows of the table are here.
    len: usize,
    /// For the columns that windows have asked for.
    sorted: Mutex<Vec<(usize, Arc<Sorted>)>>,
    /// The table's next index. A chain can grow while threads read it.
    pub(super) next: OnceLock<Box<Index>>,
}

/// The rows of an index, with each group in the order of one more column, and their keys in that column.
pub(crate) struct Sorted {
    pub(super) rows: Vec<u32>,
    pub(crate) keys: Vec<u32>,
}

/// A stretch of `rows`.
#[derive(Clone, Copy, Default)]
struct Group {
    start: u32,
    len: u32,
    capacity: u32,
}

impl Index {
    /// A counting sort, which leaves no room between the groups.
    pub(super) fn new(columns: &[usize], tuples: &Tuples) -> Self {
        let (keys, rows) = (Table::new(columns.len()), vec![0; tuples.len()]);
        let (groups, len, sorted, next) = Default::default();
        let mut index = Self { columns: columns.to_vec(), keys, groups, rows, len, sorted, next };
        let group_of_row = index.groups_of_new_rows(tuples);
        group_of_row.iter().for_each(|&group| index.groups[group as usize].capacity += 1);
        let mut end = 0;
        for group in &mut index.groups {
            (group.start, end) = (end, end + group.capacity);
        }
        index.place(&group_of_row);
        index
    }

    pub(super) fn catch_up(&mut self, tuples: &Tuples) {
        let group_of_row = self.groups_of_new_rows(tuples);
        self.place(&group_of_row);
        self.sorted = Mutex::default();
    }

    fn groups_of_new_rows(&mut self, tuples: &Tuples) -> Vec<u32> {
        let keys: Columns<'_> = self.columns.iter().map(|&column| &tuples.columns[column][self.len..]).collect();
        let groups = self.keys.insert_all(&keys, tuples.len() - self.len, &Value::TRUE);
        self.groups.resize(self.keys.len(), Group::default());
        groups
    }

    /// A group that is full moves to the end, with twice the room.
    fn place(&mut self, group_of_row: &[u32]) {
        for (row, &group) in (self.len as u32..).zip(group_of_row) {
            let group = &mut self.groups[group as usize];
            if group.len == group.capacity {
                let start = self.rows.len();
                self.rows.extend_from_within(group.start as usize..(group.start + group.len) as usize);
                (group.start, group.capacity) = (start as u32, (group.len * 2).max(2));
                self.rows.resize(start + group.capacity as usize, 0);
            }
            self.rows[(group.start + group.len) as usize] = row;
            group.len += 1;
        }
        self.len += group_of_row.len();
    }

    /// `keys` are those of the table in this column, and `compare` orders two.
    pub(crate) fn sorted(&self, column: usize, keys: &[u32], compare: impl Fn(u32, u32) -> Ordering) -> Arc<Sorted> {
        let mut known = lock(&self.sorted);
        if let Some((_, sorted)) = known.iter().find(|(own, _)| *own == column) {
            return sorted.clone();
        }
        let mut pairs = Vec::from_iter(self.rows.iter().map(|&row| (keys[row as usize], row)));
        for group in &self.groups {
            pairs[group.start as usize..][..group.len as usize].sort_by(|a, b| compare(a.0, b.0));
        }
        let (keys, rows) = pairs.into_iter().unzip();
        let sorted = Arc::new(Sorted { rows, keys });
        known.push((column, sorted.clone()));
        sorted
    }

    /// For each of `count` keys, the rows that have it.
    pub(crate) fn matches(&self, keys: &[&[u32]], count: usize) -> Matches<'_> {
        let groups = self.keys.find_all(keys, count);
        let span = |&owner: &u32| {
            let Group { start, len, .. } = self.groups[groups[owner as usize] as usize];
            Span { owner, start, len }
        };
        let spans = positions(groups.iter().map(|&group| group != NO_ROW)).iter().map(span).collect();
        Matches::new(&self.rows, spans)
    }
}
