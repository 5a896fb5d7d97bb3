//! A set of tuples that threads add to at once: a bit for each address.

use std::sync::atomic::{AtomicU64, Ordering};

use datalogo_program::KeyId;

use super::directory::{Addresses, Tuples};

pub(super) struct Matrix {
    arity: usize,
    addresses: Addresses,
    bits: Vec<AtomicU64>,
}

impl Matrix {
    pub(super) fn new(arity: usize, addresses: Addresses, bits: Vec<u64>) -> Self {
        Self { arity, addresses, bits: bits.into_iter().map(AtomicU64::new).collect() }
    }

    #[inline(always)]
    pub(super) fn has(&self, address: usize) -> bool {
        self.bits[address / 64].load(Ordering::Relaxed) >> (address % 64) & 1 == 1
    }

    /// Two threads may both find a tuple missing and add it. That costs only time.
    #[inline(always)]
    pub(super) fn add(&self, address: usize) {
        self.bits[address / 64].fetch_or(1 << (address % 64), Ordering::Relaxed);
    }

    /// In the order of their addresses.
    pub(super) fn tuples(&self) -> Tuples {
        let words = || self.bits.iter().map(|word| word.load(Ordering::Relaxed));
        let (len, count) = (words().map(|word| word.count_ones() as usize).sum(), self.addresses.count());
        let mut cells = Vec::with_capacity(len * self.arity);
        // Neighbours share all keys but the last, so those are worked out once for each line of the matrix.
        let (mut leading, mut line) = (vec![KeyId::default(); self.arity - 1], 0..0);
        for (index, mut word) in words().enumerate() {
            while word != 0 {
                let address = index * 64 + word.trailing_zeros() as usize;
                word &= word - 1;
                if address >= line.end {
                    let mut rest = address / count;
                    line = rest * count..(rest + 1) * count;
                    for key in leading.iter_mut().rev() {
                        (*key, rest) = (self.addresses.key(rest % count), rest / count);
                    }
                }
                leading.iter().for_each(|&key| cells.push(key));
                cells.push(self.addresses.key(address - line.start));
            }
        }
        Tuples { arity: self.arity, len, cells, words: Vec::new() }
    }
}
