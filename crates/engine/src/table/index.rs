use std::ops::Range;
use std::sync::OnceLock;

use datalogo_pops::Value;

use super::{Columns, Table, Tuples};

/// The rows of a table, grouped by their keys in some columns.
pub(crate) struct Index {
    pub(super) columns: Vec<usize>,
    /// The distinct keys. The row of each is the number of its group.
    pub(crate) keys: Table,
    groups: Vec<Group>,
    rows: Vec<u32>,
    /// How many rows of the table are here.
    len: usize,
    /// The table's next index. A chain can grow while threads read it.
    pub(super) next: OnceLock<Box<Index>>,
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
        let mut index = Self { columns: columns.to_vec(), keys, groups: vec![], rows, len: 0, next: OnceLock::new() };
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

    /// For each of `count` keys, the rows that have it.
    pub(crate) fn matches(&self, keys: &[&[u32]], count: usize) -> Matches<'_> {
        let span = |group: &Group| (group.start, group.len);
        let groups = self.keys.find_all(keys, count).into_iter();
        let spans = groups.map(|group| self.groups.get(group as usize).map_or((0, 0), span)).collect();
        Matches { rows: &self.rows, spans, next: 0 }
    }
}

/// Groups of rows, each in ascending order.
pub(crate) struct Matches<'a> {
    rows: &'a [u32],
    /// The start and the length of each.
    spans: Vec<(u32, u32)>,
    next: usize,
}

/// A group up to this size is copied with whatever follows it, in one move that takes no branch.
const SHORT_GROUP: usize = 16;

impl Matches<'_> {
    pub(crate) fn sizes(&self) -> impl Iterator<Item = usize> {
        self.spans.iter().map(|&(_, len)| len as usize)
    }

    pub(crate) fn retain(&mut self, kept: &Range<u32>) {
        for (start, len) in &mut self.spans {
            let group = &self.rows[*start as usize..][..*len as usize];
            let [first, end] = [kept.start, kept.end].map(|row| group.partition_point(|&it| it < row) as u32);
            (*start, *len) = (*start + first, end - first);
        }
    }

    /// Takes the next `count` rows. Gives the number of each one's group, and the rows.
    pub(crate) fn take(&mut self, count: usize) -> (Vec<u32>, Vec<u32>) {
        let (mut groups, mut rows) = (vec![0; count + SHORT_GROUP], vec![0; count + SHORT_GROUP]);
        let (mut filled, mut next) = (0, self.next);
        while filled < count {
            let (start, len) = (self.spans[next].0 as usize, self.spans[next].1 as usize);
            let taken = len.min(count - filled);
            if let Some(short) = self.rows.get(start..start + SHORT_GROUP).filter(|_| taken <= SHORT_GROUP) {
                rows[filled..filled + SHORT_GROUP].copy_from_slice(short);
                groups[filled..filled + SHORT_GROUP].fill(next as u32);
            } else {
                rows[filled..filled + taken].copy_from_slice(&self.rows[start..start + taken]);
                groups[filled..filled + taken].fill(next as u32);
            }
            if taken < len {
                self.spans[next] = ((start + taken) as u32, (len - taken) as u32);
            } else {
                next += 1;
            }
            filled += taken;
        }
        self.next = next;
        groups.truncate(count);
        rows.truncate(count);
        (groups, rows)
    }

    pub(crate) fn into_rows(mut self) -> Vec<u32> {
        self.take(self.sizes().sum()).1
    }
}
