//! Values as machine words: numbers of at least 0 with a fixed number of decimal places, and `inf`.

use std::borrow::Cow;

use datalogo_pops::{Number, Value};
use datalogo_program::Values;

use super::directory::Tuples;
use crate::table::Table;

pub(super) type Word = i64;

const INFINITY: Word = Word::MAX;

/// A semiring on words. An operation gives `None` if its result does not fit.
pub(super) trait Words: Sync + Send {
    const ZERO: Word;
    const ONE: Word;
    const IS_WEIGHTED: bool = true;
    /// Whether ⊗ keeps the number of decimal places.
    const HAS_FRACTIONS: bool = true;

    fn plus(a: Word, b: Word) -> Option<Word>;

    fn times(a: Word, b: Word) -> Option<Word>;

    /// Greater for the value that ⊕ prefers.
    fn rank(word: Word) -> Word {
        word
    }
}

pub(super) struct OrAnd;
pub(super) struct MinPlus;
pub(super) struct MaxMin;
pub(super) struct PlusTimes;

impl Words for OrAnd {
    const ZERO: Word = 0;
    const ONE: Word = 1;
    const IS_WEIGHTED: bool = false;

    fn plus(a: Word, b: Word) -> Option<Word> {
        Some(a | b)
    }

    fn times(a: Word, b: Word) -> Option<Word> {
        Some(a & b)
    }
}

impl Words for MinPlus {
    const ZERO: Word = INFINITY;
    const ONE: Word = 0;

    fn plus(a: Word, b: Word) -> Option<Word> {
        Some(a.min(b))
    }

    fn times(a: Word, b: Word) -> Option<Word> {
        Some(a.saturating_add(b)).filter(|&sum| sum < INFINITY)
    }

    fn rank(word: Word) -> Word {
        -word
    }
}

impl Words for MaxMin {
    const ZERO: Word = 0;
    const ONE: Word = INFINITY;

    fn plus(a: Word, b: Word) -> Option<Word> {
        Some(a.max(b))
    }

    fn times(a: Word, b: Word) -> Option<Word> {
        Some(a.min(b))
    }
}

impl Words for PlusTimes {
    const ZERO: Word = 0;
    const ONE: Word = 1;
    const HAS_FRACTIONS: bool = false;

    fn plus(a: Word, b: Word) -> Option<Word> {
        Some(a.saturating_add(b)).filter(|&sum| sum < INFINITY)
    }

    fn times(a: Word, b: Word) -> Option<Word> {
        a.checked_mul(b).filter(|&product| product < INFINITY)
    }
}

/// The decimal places of every word of a stratum.
#[derive(Clone, Copy)]
pub(super) struct Scale(u32);

/// The words of a table's rows.
pub(super) enum Column<'a> {
    Same(Word),
    Each(Cow<'a, [Word]>),
}

impl Column<'_> {
    #[inline]
    pub(super) fn get(&self, row: usize) -> Word {
        match self {
            Self::Same(word) => *word,
            Self::Each(words) => words[row],
        }
    }
}

impl Scale {
    pub(super) fn of<'a, W: Words>(
        columns: impl Iterator<Item = &'a Values>,
        constants: impl Iterator<Item = &'a Value>,
    ) -> Option<Self> {
        let places = |value: &Value| value.as_number().map_or(0, Number::scale);
        let of_column = |values: &Values| match values {
            Values::Same { value, .. } => places(value),
            Values::Words { scale, .. } => *scale,
            Values::Mixed { values, .. } => values.iter().map(places).max().unwrap_or(0),
        };
        let most = columns.map(of_column).chain(constants.map(places)).max().unwrap_or(0);
        (most <= if W::HAS_FRACTIONS { Word::MAX.ilog10() } else { 0 }).then_some(Self(most))
    }

    /// The word of the number 1.
    pub(super) fn unit(self) -> Word {
        Word::pow(10, self.0)
    }

    pub(super) fn word<W: Words>(self, value: &Value) -> Option<Word> {
        match value {
            Value::Infinity if W::ONE == INFINITY => Some(INFINITY),
            _ => value.as_number()?.to_scaled(self.0).filter(|word| (0..INFINITY).contains(word)),
        }
    }

    pub(super) fn column<W: Words>(self, values: &Values) -> Option<Column<'_>> {
        Some(match values {
            Values::Same { len: 0, .. } => Column::Same(W::ONE),
            Values::Same { value, .. } => Column::Same(self.word::<W>(value)?),
            Values::Words { digits, scale } if *scale == self.0 => {
                Column::Each(digits.iter().all(|word| (0..INFINITY).contains(word)).then_some(&digits[..])?.into())
            }
            _ => Column::Each(
                (0..values.len()).map(|row| self.word::<W>(&values.get(row))).collect::<Option<Vec<_>>>()?.into(),
            ),
        })
    }

    pub(super) fn table<W: Words>(self, Tuples { arity, len, cells, words }: Tuples) -> Table {
        let values = if !W::IS_WEIGHTED {
            Values::Same { value: Value::TRUE, len }
        } else if words.contains(&INFINITY) {
            let value =
                |word| if word == INFINITY { Value::Infinity } else { Value::Number(Number::scaled(word, self.0)) };
            Values::Mixed { values: words.into_iter().map(value).collect(), heap_bytes: 0 }
        } else {
            Values::Words { digits: words, scale: self.0 }
        };
        Table::of_rows(arity, cells, values)
    }
}
