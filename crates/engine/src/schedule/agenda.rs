//! The tuples that wait to be taken up.

use std::collections::BTreeMap;

use datalogo_pops::positions;

/// A best-first round takes a share of those that wait. With fewer, the steps of a plan would cost more than their rows.
/// With more, too many would be taken before their values are final, and then again.
const SHARE_PER_ROUND: usize = 8;
const ROWS_PER_ROUND: std::ops::RangeInclusive<usize> = 96..=512;
/// Where most are taken again all the same, rounds shrink, until they join about so many rows.
const LEAST_JOINED_ROWS: f64 = 1024.0;

/// With more, it pays to drop the void entries on the way to the least ones.
const MAX_ENTRIES_PER_ROW: usize = 8;

/// For each member, some of its rows.
pub(super) type Round = BTreeMap<usize, Vec<u32>>;

#[derive(Default)]
pub(super) struct Agenda {
    /// For each count and member, rows.
    by_count: BTreeMap<(i64, usize), Vec<u32>>,
    /// For each member and row, whether it is among those.
    is_waiting: Vec<Vec<bool>>,
    by_cost: RadixHeap,
    /// For each member and row, the key of its entry there. A row that gains is entered again, which voids the last entry.
    keys: Vec<Vec<u64>>,
    /// How many times the size of a round is halved.
    caution: u32,
}

/// The last bit of a key tells whether its row has been taken before. These two are above all others.
const NEVER_ENTERED: u64 = u64::MAX - 1;
const TAKEN: u64 = u64::MAX;

impl Agenda {
    pub(super) fn new(members: usize) -> Self {
        Self { is_waiting: vec![Vec::new(); members], keys: vec![Vec::new(); members], ..Self::default() }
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
        let keys = &mut self.keys[member];
        keys.resize(len, NEVER_ENTERED);
        for (&row, cost) in rows.iter().zip(costs) {
            // The bits of a double, turned so that they order as it does.
            let bits = cost.to_bits() ^ (((cost.to_bits() as i64 >> 63) as u64) | 1 << 63);
            let key = (bits.min(NEVER_ENTERED - 1) & !1) | (keys[row as usize] & 1);
            if key < keys[row as usize] {
                self.by_cost.counting += usize::from(keys[row as usize] >= NEVER_ENTERED);
                keys[row as usize] = key;
                self.by_cost.push(Entry { key, member: member as u32, row });
            }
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

    /// The next rows to take up; none at the end. Each is likely to join `fan_out` others.
    pub(super) fn pop(&mut self, fan_out: f64) -> Round {
        if self.by_cost.counting > 0 { self.pop_by_cost(fan_out) } else { self.pop_by_count() }
    }

    fn pop_by_count(&mut self) -> Round {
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
        round
    }

    fn pop_by_cost(&mut self, fan_out: f64) -> Round {
        let usual = (self.by_cost.len / SHARE_PER_ROUND).clamp(*ROWS_PER_ROUND.start(), *ROWS_PER_ROUND.end());
        let wanted = (usual >> self.caution).max((LEAST_JOINED_ROWS / fan_out) as usize).clamp(1, usual);
        let (mut round, mut taken, mut again) = (Round::new(), 0, 0);
        while taken < wanted.min(self.by_cost.counting) {
            let counts = |entry: &Entry| self.keys[entry.member as usize][entry.row as usize] == entry.key;
            let least = self.by_cost.least(wanted, SHARE_PER_ROUND << self.caution.min(3), counts);
            for run in least.chunk_by(|a, b| a.member == b.member) {
                let (keys, rows) =
                    (&mut self.keys[run[0].member as usize], round.entry(run[0].member as usize).or_default());
                let counting = positions(run.iter().map(|entry| {
                    let key = &mut keys[entry.row as usize];
                    let counts = *key == entry.key;
                    *key = if counts { TAKEN } else { *key };
                    counts
                }));
                rows.extend(counting.iter().map(|&place| run[place as usize].row));
                again += counting.iter().filter(|&&place| run[place as usize].key & 1 == 1).count();
                taken += counting.len();
            }
        }
        self.by_cost.counting -= taken;
        if again * 2 > taken {
            self.caution = (self.caution + 1).min(ROWS_PER_ROUND.end().ilog2());
        } else if again * 8 < taken && taken >= SHARE_PER_ROUND {
            self.caution = self.caution.saturating_sub(1);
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
    /// How many of the entries are not void.
    counting: usize,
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
    /// Of those up to the floor that still count it takes at least one in `share`, since it has to look at them all.
    fn least(&mut self, most: usize, share: usize, counts: impl Fn(&Entry) -> bool) -> Vec<Entry> {
        let is_crowded = self.len > self.counting * MAX_ENTRIES_PER_ROW;
        loop {
            let index = self.buckets.iter().position(|bucket| !bucket.is_empty()).unwrap_or(0);
            let bucket = &mut self.buckets[index];
            if is_crowded || index == 0 && bucket.len() > most {
                self.len -= bucket.extract_if(.., |entry| !counts(entry)).count();
            }
            if index == 0 && bucket.len() > most {
                // A round's rows may lead to others below the floor, and those need an order too.
                let middle = most.max(bucket.len() / share);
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

    /// Each row lowers the cost of all that follow it, as on a complete graph whose best route takes every node.
    #[test]
    fn rounds_shrink_where_rows_are_taken_again() {
        let (mut agenda, rows) = (Agenda::new(1), Vec::from_iter(0..400));
        let (mut done, mut taken) = (0, 0);
        while done < rows.len() {
            agenda.push_by_cost(
                0,
                &rows[done..],
                rows[done..].iter().map(|&row| f64::from(row).powi(2) / (done + 1) as f64),
                400,
            );
            (done, taken) = (done + 1, taken + agenda.pop(400.0)[&0].len());
        }
        assert!(taken < 10 * rows.len(), "{taken}");
    }

    #[test]
    fn each_row_comes_once_and_no_round_before_a_cheaper_one() {
        let (mut agenda, rows) = (Agenda::new(1), Vec::from_iter(0..10_000));
        let cost = |row: &u32| f64::from(row * 7919 % 10_000) - 1000.5;
        agenda.push_by_cost(0, &rows, rows.iter().map(|_| 1e9), rows.len());
        agenda.push_by_cost(0, &rows, rows.iter().map(cost), rows.len());
        let rounds: Vec<Vec<u32>> = std::iter::from_fn(|| agenda.pop(1.0).remove(&0)).collect();
        assert!(rounds.len() > 10 && rounds.concat().len() == rows.len());
        assert!(rounds.windows(2).all(|pair| pair[0].iter().all(|a| pair[1].iter().all(|b| cost(a) < cost(b)))));
    }
}
