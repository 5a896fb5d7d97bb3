//! Finds a tuple's row: by its place in an array where the keys are dense, and else by its hash.

use datalogo_program::KeyId;

use super::Tuples;
use super::hashed::Hashed;
use super::prints::Printer;

/// An array may have this many places for each row, and any table may have a small one.
const PLACES_PER_ROW: u64 = 12;
const BITS_PER_ROW: u64 = 256;
const FREE_ROWS: u64 = 64;

/// Rows are stored plus one, so that zero is an empty place and new memory needs no writing.
pub(super) enum Directory {
    Array(Shape, Vec<u32>),
    /// For a set: only whether a tuple is there.
    Bits(Shape, Vec<u64>),
    /// With the number of rows at which to look again whether the keys have become dense.
    Hash(Hashed, usize),
}

/// The least and the greatest key of each column. Read as signed, neighbouring numbers are neighbours across zero.
#[derive(Clone, PartialEq)]
pub(super) struct Shape(Vec<(i32, i32)>);

const OUTSIDE: u32 = u32::MAX;

impl Shape {
    fn of(keys: &[&[u32]]) -> Self {
        let widened = |(least, greatest): (i32, i32), &key: &u32| (least.min(key as i32), greatest.max(key as i32));
        Self(keys.iter().map(|column| column.iter().fold((i32::MAX, i32::MIN), widened)).collect())
    }

    /// With half as much again on each side where it has to grow, so that it seldom has to.
    fn around(&self, other: &Self) -> Self {
        let grown = |(&(least, greatest), &(low, high)): (&(i32, i32), &(i32, i32))| {
            let slack = if least > greatest { 0 } else { (greatest.abs_diff(least) / 2) as i32 };
            let low = if low < least { low.min(least.saturating_sub(slack)) } else { least };
            (low, if high > greatest { high.max(greatest.saturating_add(slack)) } else { greatest })
        };
        Self(self.0.iter().zip(&other.0).map(grown).collect())
    }

    fn volume(&self) -> u64 {
        let extent = |&(least, greatest): &(i32, i32)| (i64::from(greatest) - i64::from(least) + 1).max(0) as u64;
        self.0.iter().map(extent).fold(1, u64::saturating_mul)
    }

    fn is_dense(&self, rows: usize, is_set: bool) -> bool {
        let most = (rows as u64 + FREE_ROWS) * if is_set { BITS_PER_ROW } else { PLACES_PER_ROW };
        self.volume() <= most.min(u64::from(OUTSIDE) - 64)
    }

    #[inline]
    fn step(place: u32, key: u32, (least, greatest): (i32, i32)) -> u32 {
        let is_inside = (place != OUTSIDE) & (least <= key as i32) & (key as i32 <= greatest);
        let extent = greatest.wrapping_sub(least).wrapping_add(1) as u32;
        if is_inside { place.wrapping_mul(extent).wrapping_add(key.wrapping_sub(least as u32)) } else { OUTSIDE }
    }

    fn place(&self, tuple: &[KeyId]) -> u32 {
        tuple.iter().zip(&self.0).fold(0, |place, (key, &ends)| Self::step(place, key.0, ends))
    }

    fn places(&self, keys: &[&[u32]], count: usize) -> Vec<u32> {
        let mut columns = keys.iter().zip(&self.0);
        let Some((first, &ends)) = columns.next() else { return vec![0; count] };
        let mut places: Vec<u32> = first.iter().map(|&key| Self::step(0, key, ends)).collect();
        for (column, &ends) in columns {
            places.iter_mut().zip(*column).for_each(|(place, &key)| *place = Self::step(*place, key, ends));
        }
        places
    }
}

#[inline]
fn is_same(columns: &[Vec<u32>], row: usize, keys: &[&[u32]], index: usize) -> bool {
    columns.iter().zip(keys).all(|(column, keys)| column[row] == keys[index])
}

/// The last word is always empty, and answers for the places outside without a branch.
#[inline]
fn row_of_bit(bits: &[u64], place: u32) -> u32 {
    ((bits[(place as usize / 64).min(bits.len() - 1)] >> (place % 64)) as u32 & 1).wrapping_sub(1)
}

/// Likewise.
#[inline]
fn row_in_array(rows: &[u32], place: u32) -> u32 {
    rows[(place as usize).min(rows.len() - 1)].wrapping_sub(1)
}

#[inline]
fn in_place(mut words: Vec<u32>, change: impl Fn(u32) -> u32) -> Vec<u32> {
    words.iter_mut().for_each(|word| *word = change(*word));
    words
}

impl Directory {
    pub(super) fn of(tuples: &Tuples, is_set: bool) -> Self {
        Self::new(tuples, Shape::of(&tuples.keys()), tuples.len(), is_set)
    }

    /// With room for `capacity` rows, whose keys all lie in `shape`.
    fn new(tuples: &Tuples, shape: Shape, capacity: usize, is_set: bool) -> Self {
        let (volume, keys, len) = (shape.volume(), tuples.keys(), tuples.len());
        // A stretch at a time, which keeps the scratch space small.
        let stretches = (0..len).step_by(1 << 14).map(|first| {
            let end = len.min(first + (1 << 14));
            (first as u32, Vec::from_iter(keys.iter().map(|column| &column[first..end])), end - first)
        });
        if is_set && shape.is_dense(capacity, true) {
            let mut bits = vec![0u64; volume.div_ceil(64) as usize + 1];
            let places = stretches.flat_map(|(_, keys, count)| shape.places(&keys, count));
            places.for_each(|place| bits[place as usize / 64] |= 1 << (place % 64));
            Self::Bits(shape, bits)
        } else if shape.is_dense(capacity, false) {
            let mut rows = vec![0; volume as usize + 1];
            let places = stretches.flat_map(|(first, keys, count)| shape.places(&keys, count).into_iter().zip(first..));
            places.for_each(|(place, row)| rows[place as usize] = row + 1);
            Self::Array(shape, rows)
        } else {
            let mut hashed = Hashed::new(&keys, Printer::new(&shape.0), capacity, is_set);
            let is_same = |_, _| false;
            stretches.for_each(|(first, keys, _)| _ = hashed.insert_all(&keys, first as usize, is_same));
            Self::Hash(hashed, capacity)
        }
    }

    /// Makes sure that `count` more tuples with these keys fit. Growing is the moment to change its kind.
    pub(super) fn make_room(&mut self, tuples: &Tuples, keys: &[&[u32]], count: usize, is_set: bool) {
        let (needed, capacity) = (tuples.len() + count, tuples.len() * 3 / 2 + count);
        let shape = match self {
            Self::Hash(hashed, _) if !hashed.takes(keys) => Shape::of(&tuples.keys()).around(&Shape::of(keys)),
            Self::Hash(_, next_look) if needed <= *next_look => return,
            Self::Hash(hashed, next_look) => match Shape::of(&tuples.keys()).around(&Shape::of(keys)) {
                shape if hashed.befits(capacity) && !shape.is_dense(capacity, is_set) => return *next_look = capacity,
                shape => shape,
            },
            Self::Array(shape, _) | Self::Bits(shape, _) => match shape.around(&Shape::of(keys)) {
                grown if grown == *shape => return,
                grown => grown,
            },
        };
        // The old one goes first, so that both are never in memory.
        *self = Self::Bits(Shape(Vec::new()), Vec::new());
        *self = Self::new(tuples, shape, capacity, is_set);
    }

    pub(super) fn find(&self, tuples: &Tuples, tuple: &[KeyId]) -> u32 {
        match self {
            Self::Array(shape, rows) => row_in_array(rows, shape.place(tuple)),
            Self::Bits(shape, bits) => row_of_bit(bits, shape.place(tuple)),
            Self::Hash(hashed, _) => {
                hashed.find(tuple, |row| tuples.columns.iter().zip(tuple).all(|(column, key)| column[row] == key.0))
            }
        }
    }

    pub(super) fn find_all(&self, tuples: &Tuples, keys: &[&[u32]], count: usize) -> Vec<u32> {
        match self {
            Self::Array(shape, rows) => in_place(shape.places(keys, count), |place| row_in_array(rows, place)),
            Self::Bits(shape, bits) => in_place(shape.places(keys, count), |place| row_of_bit(bits, place)),
            Self::Hash(hashed, _) => hashed.find_all(keys, |row, index| is_same(&tuples.columns, row, keys, index)),
        }
    }

    /// Adds the keys of the new tuples, but no values. Gives each tuple's row, and how many rows there are now.
    pub(super) fn insert_all(&mut self, tuples: &mut Tuples, keys: &[&[u32]], count: usize) -> (Vec<u32>, usize) {
        let old_len = tuples.len();
        let (mut new, mut added) = (vec![0; count], 0);
        let rows = match self {
            Self::Array(shape, rows) => {
                let mut places = shape.places(keys, count);
                for (place, index) in places.iter_mut().zip(0..) {
                    let row = &mut rows[*place as usize];
                    new[added] = index;
                    added += usize::from(*row == 0);
                    *row = if *row == 0 { (old_len + added) as u32 } else { *row };
                    *place = *row - 1;
                }
                places
            }
            Self::Bits(shape, bits) => {
                let mut places = shape.places(keys, count);
                for (place, index) in places.iter_mut().zip(0..) {
                    let (word, bit) = (&mut bits[*place as usize / 64], 1 << (*place % 64));
                    new[added] = index;
                    added += usize::from(*word & bit == 0);
                    (*word, *place) = (*word | bit, 0);
                }
                places
            }
            Self::Hash(hashed, _) => {
                let rows;
                (rows, new) = hashed.insert_all(keys, old_len, |row, index| is_same(&tuples.columns, row, keys, index));
                added = new.len();
                rows
            }
        };
        for (column, keys) in tuples.columns.iter_mut().zip(keys) {
            match added == count {
                true => column.extend_from_slice(keys),
                false => column.extend(new[..added].iter().map(|&index| keys[index as usize])),
            }
        }
        (rows, old_len + added)
    }
}
