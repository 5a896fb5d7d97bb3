//! The rows that an index has for some keys, handed out a batch at a time.

use std::ops::Range;

use super::Sorted;

/// The rows for each key are in ascending order, unless they are reordered.
pub(crate) struct Matches<'a> {
    rows: &'a [u32],
    /// None for a key without rows.
    spans: Vec<Span>,
    next: usize,
}

/// A stretch of rows, and the number of the key that they match.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub(super) owner: u32,
    pub(super) start: u32,
    pub(super) len: u32,
}

impl<'a> Matches<'a> {
    pub(super) fn new(rows: &'a [u32], spans: Vec<Span>) -> Self {
        Self { rows, spans, next: 0 }
    }

    pub(crate) fn len(&self) -> usize {
        self.spans[self.next..].iter().map(|span| span.len as usize).sum()
    }

    /// How many rows each of `count` keys has.
    pub(crate) fn sizes(&self, count: usize) -> Vec<u32> {
        let mut sizes = vec![0; count];
        self.spans.iter().for_each(|span| sizes[span.owner as usize] = span.len);
        sizes
    }

    pub(crate) fn reorder(&mut self, sorted: &'a Sorted) {
        self.rows = &sorted.rows;
    }

    /// The numbers of the keys that have rows.
    pub(crate) fn owners(&self) -> impl Iterator<Item = u32> {
        self.spans.iter().map(|span| span.owner)
    }

    /// Keeps the stretch that `kept` picks for each of the [`owners`](Self::owners) in turn. `cells` has one for each row
    /// of the index, and `kept` sees those of the owner.
    pub(crate) fn narrow(&mut self, cells: &[u32], mut kept: impl FnMut(&[u32]) -> Range<usize>) {
        self.spans.retain_mut(|Span { start, len, .. }| {
            let kept = kept(&cells[*start as usize..][..*len as usize]);
            (*start, *len) = (*start + kept.start as u32, kept.len() as u32);
            *len > 0
        });
    }

    pub(crate) fn retain(&mut self, kept: &Range<u32>) {
        self.narrow(self.rows, |rows| {
            rows.partition_point(|&it| it < kept.start)..rows.partition_point(|&it| it < kept.end)
        });
    }

    /// Takes up to so many rows of each key that is still wanted; `None` if that is no row.
    pub(crate) fn split_off(&mut self, most: u32, from_end: bool, is_wanted: impl Fn(usize) -> bool) -> Option<Self> {
        self.spans.retain(|span| span.len > 0 && is_wanted(span.owner as usize));
        let split = |span: &mut Span| {
            let (start, len) = (span.start, most.min(span.len));
            span.len -= len;
            span.start += if from_end { 0 } else { len };
            Span { start: if from_end { start + span.len } else { start }, len, ..*span }
        };
        Some(Self::new(self.rows, self.spans.iter_mut().map(split).collect())).filter(|taken| !taken.spans.is_empty())
    }

    /// Takes the next `count` rows. Gives the number of each one's key, and the rows.
    pub(crate) fn take(&mut self, count: usize) -> (Vec<u32>, Vec<u32>) {
        let first_spans = &self.spans[self.next..self.spans.len().min(self.next + 32)];
        match first_spans.iter().filter(|span| span.len > 4).count() {
            ..=2 => self.take_in_moves::<4>(count),
            _ => self.take_in_moves::<16>(count),
        }
    }

    /// A span of up to `MOVE` rows is copied with whatever follows it, in one move that takes no branch.
    fn take_in_moves<const MOVE: usize>(&mut self, count: usize) -> (Vec<u32>, Vec<u32>) {
        let (mut owners, mut rows) = (vec![0; count + MOVE], vec![0; count + MOVE]);
        let (mut filled, mut next) = (0, self.next);
        while filled < count {
            let Span { owner, start, len } = self.spans[next];
            let (from, taken) = (start as usize, (len as usize).min(count - filled));
            if let Some(short) = self.rows.get(from..from + MOVE).filter(|_| taken <= MOVE) {
                rows[filled..filled + MOVE].copy_from_slice(short);
                owners[filled..filled + MOVE].fill(owner);
            } else {
                rows[filled..filled + taken].copy_from_slice(&self.rows[from..from + taken]);
                owners[filled..filled + taken].fill(owner);
            }
            if taken < len as usize {
                self.spans[next] = Span { owner, start: start + taken as u32, len: len - taken as u32 };
            } else {
                next += 1;
            }
            filled += taken;
        }
        self.next = next;
        owners.truncate(count);
        rows.truncate(count);
        (owners, rows)
    }

    pub(crate) fn into_rows(mut self) -> Vec<u32> {
        self.take(self.len()).1
    }
}
