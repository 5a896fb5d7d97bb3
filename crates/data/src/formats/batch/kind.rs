//! What the words or bytes of a column stand for.

use datalogo_pops::Number;
use num_bigint::BigInt;

use crate::formats::cell::Cell;
use crate::formats::json;
use crate::formats::time::{self, NANOS_IN_A_DAY};

/// A cell as it is stored. Every type of up to 64 bits is a word.
#[derive(Clone, Copy, Debug)]
pub enum Raw<'a> {
    Word(i64),
    Bytes(&'a [u8]),
}

/// The type of a column's cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    Truth,
    Integer,
    Unsigned32,
    Unsigned64,
    /// Its digits are a word, or big-endian bytes in two's complement.
    Decimal {
        scale: i32,
    },
    /// The word has its bits, as has a double's.
    Float,
    Double,
    /// Days since 1970.
    Date,
    /// It counts units of so many nanoseconds, as does a timestamp.
    Time {
        nanos: i128,
    },
    Timestamp {
        nanos: i128,
        is_utc: bool,
    },
    /// The timestamp of Impala and older Spark: nanoseconds and a Julian day.
    Int96,
    Text,
    Json,
    Uuid,
}

impl Kind {
    #[inline]
    pub fn cell(self, raw: Raw<'_>) -> Cell<'_> {
        match raw {
            Raw::Word(word) => self.of_word(word),
            Raw::Bytes(bytes) => self.of_bytes(bytes),
        }
    }

    fn of_word(self, word: i64) -> Cell<'static> {
        match self {
            Self::Truth => Cell::Truth(word != 0),
            Self::Unsigned32 => Cell::Number(Number::integer((word as u32).into())),
            Self::Unsigned64 if word < 0 => decimal((word as u64).into(), 0),
            Self::Decimal { scale: scale @ 0.. } => Cell::Number(Number::scaled(word, scale.unsigned_abs())),
            Self::Decimal { scale } => decimal(word.into(), scale),
            // As a double, the float 0.1 would be 0.10000000149011612.
            Self::Float => Cell::of_double(format!("{:e}", f32::from_bits(word as u32)).parse().unwrap_or(f64::NAN)),
            Self::Double => Cell::of_double(f64::from_bits(word as u64)),
            Self::Date => Cell::of_date(time::date(word.into())),
            Self::Time { nanos } => Cell::Text(time::time(i128::from(word) * nanos).into()),
            Self::Timestamp { nanos, is_utc } => {
                Cell::of_date(time::timestamp(i128::from(word) * nanos).map(|it| it + if is_utc { "Z" } else { "" }))
            }
            _ => Cell::Number(Number::integer(word)),
        }
    }

    fn of_bytes(self, bytes: &[u8]) -> Cell<'_> {
        const JULIAN_DAY_OF_1970: i128 = 2_440_588;
        const MAX_DECIMAL_BYTES: usize = 4096;
        match self {
            Self::Decimal { scale } if bytes.len() <= size_of::<i128>() => {
                let sign = if bytes.first().is_some_and(|&first| first >= 0x80) { -1 } else { 0 };
                let digits = bytes.iter().fold(sign, |digits: i128, &byte| digits << 8 | i128::from(byte));
                i64::try_from(digits).map_or_else(|_| decimal(digits.into(), scale), |word| self.of_word(word))
            }
            Self::Decimal { scale } if bytes.len() <= MAX_DECIMAL_BYTES => {
                decimal(BigInt::from_signed_bytes_be(bytes), scale)
            }
            Self::Decimal { .. } => too_many_digits(),
            Self::Int96 if let (Some(&nanos), Some(&day)) = (bytes.first_chunk(), bytes.last_chunk()) => {
                let days = i128::from(i32::from_le_bytes(day)) - JULIAN_DAY_OF_1970;
                Cell::of_date(time::timestamp(days * NANOS_IN_A_DAY + i128::from(i64::from_le_bytes(nanos))))
            }
            Self::Uuid if let Ok(bytes) = bytes.try_into() => {
                let mut text = format!("{:032x}", u128::from_be_bytes(bytes));
                [20, 16, 12, 8].into_iter().for_each(|place| text.insert(place, '-'));
                Cell::Text(text.into())
            }
            Self::Json if let Ok(text) = str::from_utf8(bytes) => json::embedded(text),
            _ => Cell::of_utf8(bytes),
        }
    }
}

fn decimal(digits: BigInt, scale: i32) -> Cell<'static> {
    format!("{digits}e{}", -i64::from(scale)).parse().map_or_else(|_| too_many_digits(), Cell::Number)
}

fn too_many_digits() -> Cell<'static> {
    Cell::Unreadable("a number with too many digits".into())
}
