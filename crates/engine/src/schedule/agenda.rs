//! The tuples that wait to be taken up.

use std::collections::BTreeMap;

use datalogo_pops::positions;

/// A best-first round takes a share of those that wait. With fewer, the steps of a plan would cost more than their rows.
/// With more, too many would be taken before their values are final, and then again.
const SHARE_PER_ROUND: usize = 8;
const ROWS_PER_ROUND: std::ops::RangeInclusive<usize> = 96..=512;

/// For each member, some of its rows.
pub(super) type Round = BTreeMap<usize, Vec<u32>>;

#[derive(Default)]
pub(super) struct Agenda {
    /// For each count and member, rows.
    by_count: BTreeMap<(i64, usize), Vec<u32>>,
    by_cost: RadixHeap,
    /// For each member and row. A row that gains again is entered again, and only its first entry counts.
    is_waiting: Vec<Vec<bool>>,
}

impl Agenda {
    pub(super) fn new(members: usize) -> Self {
        Self { is_waiting: vec![Vec::new(); members], ..Self::default() }
    }

    /// For rows that are not waiting.
    pub(super) fn push(&mut self, count: i64, member: usize, rows: impl IntoIterator<Item = u32>) {
        let mut rows = rows.into_iter().peekable();
        if rows.peek().is_some() {
            self.by_count.entry((count, member)).or_default().extend(rows);
        }
    }

    /// For rows that may be waiting already, of a table of `len` rows.
    pub(super) fn push_changed(&mut self, member: usize, mut rows: Vec<u32>, len: usize) {
        let is_waiting = &mut self.is_waiting[member];
        is_waiting.resize(len, false);
        rows.retain(|&row| !std::mem::replace(&mut is_waiting[row as usize], true));
        self.push(0, member, rows);
    }

    /// Like [`push_changed`](Self::push_changed), to be taken in about the order of their costs.
    pub(super) fn push_by_cost(&mut self, member: usize, rows: &[u32], costs: impl Iterator<Item = f64>, len: usize) {
        self.is_waiting[member].resize(len, false);
        for (&row, cost) in rows.iter().zip(costs) {
            self.is_waiting[member][row as usize] = true;
            // The bits of a double, turned so that they order as it does.
            let key = cost.to_bits() ^ (((cost.to_bits() as i64 >> 63) as u64) | 1 << 63);
            self.by_cost.push(Entry { key, member: member as u32, row });
        }
    }

    /// Like [`pop`](Self::pop), for rows that all have one count and one cost.
    pub(super) fn pop_newest(&mut self, most: usize) -> Round {
        let newest = |(&(_, member), rows): (&(i64, usize), &mut Vec<u32>)| {
            (member, rows.split_off(rows.len().saturating_sub(most)))
        };
        let round = self.by_count.iter_mut().map(newest).collect();
        self.by_count.retain(|_, rows| !rows.is_empty());
        round
    }

    /// The next rows to take up; none at the end.
    pub(super) fn pop(&mut self) -> Round {
        let mut round = Round::new();
        let least = self.by_count.first_key_value().map(|((count, _), _)| *count);
        while let Some(entry) = self.by_count.first_entry().filter(|entry| Some(entry.key().0) == least) {
            let ((_, member), rows) = entry.remove_entry();
            let is_waiting = &mut self.is_waiting[member];
            if !is_waiting.is_empty() {
                rows.iter().for_each(|&row| is_waiting[row as usize] = false);
            }
            round.insert(member, rows);
        }
        let wanted = (self.by_cost.len / SHARE_PER_ROUND).clamp(*ROWS_PER_ROUND.start(), *ROWS_PER_ROUND.end());
        let mut taken = 0;
        while taken < wanted && self.by_cost.len > 0 {
            for run in self.by_cost.least(wanted).chunk_by(|a, b| a.member == b.member) {
                let (member, rows) = (run[0].member as usize, round.entry(run[0].member as usize).or_default());
                let (is_waiting, before) = (&mut self.is_waiting[member], rows.len());
                let first_entries = positions(run.iter().map(|it| std::mem::take(&mut is_waiting[it.row as usize])));
                rows.extend(first_entries.into_iter().map(|place| run[place as usize].row));
                taken += rows.len() - before;
            }
        }
        round.retain(|_, rows| !rows.is_empty());
        round
    }

    pub(super) fn bytes(&self) -> usize {
        self.by_cost.len * size_of::<Entry>()
    }
}

#[derive(Clone, Copy)]
struct Entry {
    key: u64,
    member: u32,
    row: u32,
}

/// Bucket i holds the keys whose highest bit that differs from `floor` is the i-th. Bucket 0 holds those up to `floor`.
#[derive(Default)]
struct RadixHeap {
    buckets: Vec<Vec<Entry>>,
    floor: u64,
    len: usize,
}

impl RadixHeap {
    #[inline]
    fn push(&mut self, entry: Entry) {
        if self.buckets.is_empty() {
            self.buckets.resize(65, Vec::new());
        }
        self.buckets[64 - (entry.key.max(self.floor) ^ self.floor).leading_zeros() as usize].push(entry);
        self.len += 1;
    }

    /// Takes some of the least entries, in no order: about `most` of them, and all that tie with those.
    fn least(&mut self, most: usize) -> Vec<Entry> {
        loop {
            let index = self.buckets.iter().position(|bucket| !bucket.is_empty()).unwrap_or(0);
            let bucket = &mut self.buckets[index];
            if index == 0 && bucket.len() > most {
                // A round's rows may lead to others below the floor, and those need an order too.
                let middle = most.max(bucket.len() / SHARE_PER_ROUND);
                let mut keys: Vec<u64> = bucket.iter().map(|entry| entry.key).collect();
                let limit = *keys.select_nth_unstable(middle).1;
                let least: Vec<Entry> = bucket.extract_if(.., |entry| entry.key <= limit).collect();
                self.len -= least.len();
                return least;
            }
            self.len -= bucket.len();
            if bucket.len() <= most {
                // The bucket keeps its room.
                return bucket.split_off(0);
            }
            let bucket = std::mem::take(bucket);
            self.floor = bucket.iter().map(|entry| entry.key).min().unwrap_or(self.floor);
            bucket.into_iter().for_each(|entry| self.push(entry));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_row_comes_once_and_no_round_before_a_cheaper_one() {
        let (mut agenda, rows) = (Agenda::new(1), Vec::from_iter(0..5000));
        let cost = |row: &u32| f64::from(row * 7919 % 5000) - 1000.5;
        agenda.push_by_cost(0, &rows, rows.iter().map(|_| 1e9), rows.len());
        agenda.push_by_cost(0, &rows, rows.iter().map(cost), rows.len());
        let rounds: Vec<Vec<u32>> = std::iter::from_fn(|| agenda.pop().remove(&0)).collect();
        assert!(rounds.len() > 5 && rounds.concat().len() == rows.len());
        assert!(rounds.windows(2).all(|pair| pair[0].iter().all(|a| pair[1].iter().all(|b| cost(a) < cost(b)))));
    }
}
