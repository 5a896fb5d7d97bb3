//! Sets of kinds of keys, and which of them the columns of some rows hold.

use std::fmt;
use std::ops::{BitAnd, BitOr, BitOrAssign};

use datalogo_data::is_missing_marker;
use datalogo_pops::Key;
use datalogo_program::{Facts, KeyId, Sort};

/// A set of kinds of keys. Text is told apart by what it looks like.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Kinds(u16);

impl Kinds {
    pub(crate) const NONE: Self = Self(0);
    pub(crate) const NUMBER: Self = Self(1);
    pub(super) const TUPLE: Self = Self(1 << 1);
    pub(super) const LIST: Self = Self(1 << 2);
    pub(crate) const EMPTY_TEXT: Self = Self(1 << 3);
    /// Text such as `NA`, which often stands for a missing cell.
    pub(crate) const MARKER: Self = Self(1 << 4);
    /// Text that spells a number, with no zeros in front.
    pub(super) const NUMERAL: Self = Self(1 << 5);
    const OTHER_TEXT: Self = Self(1 << 6);
    /// Times of day whose hours take one, two or three places.
    const TIMES: [Self; 3] = [Self(1 << 7), Self(1 << 8), Self(1 << 9)];
    const TIME: Self = Self(0b111 << 7);
    /// Text such as `1e-05`, which only a `number` column reads as a number.
    pub(super) const SCIENTIFIC: Self = Self(1 << 10);
    pub(super) const TEXT: Self = Self(0b1111_1111 << 3);
    pub(super) const ANY: Self = Self(Self::TEXT.0 | 0b111);

    const NAMES: [(Self, &str, &str); 4] = [
        (Self::NUMBER, "a number", "numbers"),
        (Self::TEXT, "text", "text"),
        (Self::TUPLE, "a tuple", "tuples"),
        (Self::LIST, "a list", "lists"),
    ];

    pub(crate) fn of(key: &Key) -> Self {
        match key {
            Key::Number(_) => Self::NUMBER,
            Key::Tuple(_) => Self::TUPLE,
            Key::List(_) => Self::LIST,
            Key::Text(text) if text.is_empty() => Self::EMPTY_TEXT,
            Key::Text(text) if is_missing_marker(text) => Self::MARKER,
            Key::Text(text) if is_numeral(text) => Self::NUMERAL,
            Key::Text(text) if is_scientific(text) => Self::SCIENTIFIC,
            Key::Text(text) => width_of_hours(text).map_or(Self::OTHER_TEXT, |width| Self::TIMES[width - 1]),
        }
    }

    /// What each column holds, or nothing if there are no rows. It looks at each distinct key once.
    pub(crate) fn of_columns(facts: &Facts) -> Vec<Self> {
        let arity = facts.cells().len().checked_div(facts.len()).unwrap_or(0);
        let interned: Vec<Self> = facts.keys.interned().iter().map(Self::of).collect();
        if arity == 0 || interned.iter().all(|&kinds| kinds == Self::NUMBER) {
            return vec![Self::NUMBER; arity];
        }
        // With a million keys, looking each cell up would miss the processor's cache.
        let only = Some(interned[0]).filter(|first| interned.iter().all(|kinds| kinds == first));
        let of_cell = |id: &KeyId| id.index().map_or(Self::NUMBER, |index| only.unwrap_or_else(|| interned[index]));
        let of_column = |column| facts.cells()[column..].iter().step_by(arity).map(of_cell).fold(Self::NONE, Self::or);
        (0..arity).map(of_column).collect()
    }

    pub(super) fn of_sort(sort: Sort) -> Self {
        match sort {
            Sort::Any => Self::ANY,
            Sort::Number | Sort::Truth => Self::NUMBER,
            Sort::Text | Sort::Pattern => Self::TEXT,
            Sort::Tuple => Self::TUPLE,
            Sort::List => Self::LIST,
            Sort::Sequence => Self::TEXT | Self::LIST,
        }
    }

    pub(super) const fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(crate) fn overlaps(self, other: Self) -> bool {
        self & other != Self::NONE
    }

    /// Whether there is some key, and each is of these kinds.
    pub(super) fn is_only(self, other: Self) -> bool {
        self != Self::NONE && self & other == self
    }

    /// With all text as one kind, as the language has it.
    pub(super) fn widened(self) -> Self {
        if self.overlaps(Self::TEXT) { self | Self::TEXT } else { self }
    }

    /// Whether both have keys, and of different kinds.
    pub(super) fn clashes_with(self, other: Self) -> bool {
        self != Self::NONE && other != Self::NONE && !self.widened().overlaps(other)
    }

    /// Whether each key is of this kind or stands for a missing cell, and some key is of this kind.
    pub(crate) fn is_only_or_missing(self, kind: Self) -> bool {
        self.overlaps(kind) && self.is_only(kind | Self::EMPTY_TEXT | Self::MARKER)
    }

    pub(super) fn are_times(self) -> bool {
        self.is_only_or_missing(Self::TIME)
    }

    /// Times order rightly as text only if their hours are equally wide.
    pub(super) fn has_uneven_hours(self) -> bool {
        (self & Self::TIME).0.count_ones() > 1
    }

    /// As said of one key: "a number or text".
    pub(super) fn singular(self) -> String {
        Vec::from_iter(Self::NAMES.iter().filter(|it| self.overlaps(it.0)).map(|it| it.1)).join(" or ")
    }
}

/// As said of a column: "numbers and text".
impl fmt::Display for Kinds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Vec::from_iter(Self::NAMES.iter().filter(|it| self.overlaps(it.0)).map(|it| it.2)).join(" and "))
    }
}

impl BitOr for Kinds {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Kinds {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl BitAnd for Kinds {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_numeral(text: &str) -> bool {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    if !unsigned.starts_with(|first: char| first.is_ascii_digit()) {
        return false;
    }
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, "0"));
    is_digits(whole) && is_digits(fraction) && (whole.len() == 1 || !whole.starts_with('0'))
}

/// Without a point or a sign it may be a code, as `1E5` is.
fn is_scientific(text: &str) -> bool {
    text.split_once(['e', 'E']).is_some_and(|(mantissa, exponent)| {
        let digits = exponent.strip_prefix(['+', '-']);
        is_numeral(mantissa) && is_digits(digits.unwrap_or(exponent)) && (digits.is_some() || mantissa.contains('.'))
    })
}

/// How many places stand before the first colon of `H:MM` or `H:MM:SS`.
fn width_of_hours(text: &str) -> Option<usize> {
    let width = text.bytes().take(Kinds::TIMES.len() + 1).position(|byte| byte == b':')?;
    let is_time = is_digits(text[..width].trim_start())
        && match &text.as_bytes()[width..] {
            [b':', b'0'..=b'5', b'0'..=b'9'] | [b':', b'0'..=b'5', b'0'..=b'9', b':', b'0'..=b'5', b'0'..=b'9'] => true,
            [b':', b'0'..=b'5', b'0'..=b'9', b':', b'0'..=b'5', b'0'..=b'9', b'.', fraction @ ..] => {
                fraction.iter().all(u8::is_ascii_digit)
            }
            _ => false,
        };
    is_time.then_some(width)
}
