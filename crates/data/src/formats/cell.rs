//! A cell of a format that has types.

use std::borrow::Cow;
use std::fmt;

use datalogo_pops::{Key, Number};

use super::batch::{Kind, Raw};

/// A cell of a table that has types. Most of Rust's own types convert to one.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Cell<'a> {
    #[default]
    Null,
    Number(Number),
    Infinity {
        is_negative: bool,
    },
    Text(Cow<'a, str>),
    Truth(bool),
    List(Vec<Cell<'a>>),
    /// Of two or more parts.
    Tuple(Vec<Cell<'a>>),
    /// What is there instead, such as "a JSON object". It is a fault only in a column that is read.
    Unreadable(Cow<'static, str>),
}

impl<'a> Cell<'a> {
    /// The same cell, with a copy of any text that it borrows.
    pub fn into_owned(self) -> Cell<'static> {
        let owned = |cells: Vec<Self>| cells.into_iter().map(Self::into_owned).collect();
        match self {
            Self::Null => Cell::Null,
            Self::Number(number) => Cell::Number(number),
            Self::Infinity { is_negative } => Cell::Infinity { is_negative },
            Self::Text(text) => Cell::Text(text.into_owned().into()),
            Self::Truth(truth) => Cell::Truth(truth),
            Self::List(cells) => Cell::List(owned(cells)),
            Self::Tuple(cells) => Cell::Tuple(owned(cells)),
            Self::Unreadable(what) => Cell::Unreadable(what),
        }
    }

    /// The shortest decimal that reads back as the double. NaN is how NumPy writes a null.
    pub(super) fn of_double(double: f64) -> Self {
        match Number::from_f64(double) {
            Some(number) => Self::Number(number),
            None if double.is_nan() => Self::Null,
            None => Self::Infinity { is_negative: double < 0.0 },
        }
    }

    pub(super) fn of_utf8(bytes: &'a [u8]) -> Self {
        let binary = Self::Unreadable("binary data that is not UTF-8".into());
        str::from_utf8(bytes).map_or(binary, |text| Self::Text(text.into()))
    }

    pub(super) fn of_date(text: Option<String>) -> Self {
        text.map_or(Self::Unreadable("a date that is out of range".into()), |text| Self::Text(text.into()))
    }

    /// Its text for a sample of the rows, where a long one would only take memory.
    pub(super) fn excerpt(&self) -> String {
        const MAX_BYTES: usize = 256;
        let start = |text: &str| text[..text.floor_char_boundary(MAX_BYTES)].to_owned();
        if let Self::Text(text) = self { start(text) } else { start(&self.to_string()) }
    }
}

macro_rules! conversions {
    ($($($source:ty),+ => $convert:expr;)*) => {$($(
        impl<'a> From<$source> for Cell<'a> {
            fn from(source: $source) -> Self {
                let convert: fn($source) -> Self = $convert;
                convert(source)
            }
        }
    )+)*};
}

conversions! {
    bool => Self::Truth;
    Number => Self::Number;
    i8, i16, i32, u8, u16, u32 => |integer| i64::from(integer).into();
    i64 => |integer| Number::integer(integer).into();
    u64 => |integer| Kind::Unsigned64.cell(Raw::Word(integer as i64));
    usize => |integer| (integer as u64).into();
    f32 => |float| Kind::Float.cell(Raw::Word(float.to_bits().into()));
    f64 => Self::of_double;
    &'a str, String => |text| Self::Text(text.into());
    Key => |key| match key {
        Key::Number(number) => number.into(),
        Key::Text(text) => text.to_string().into(),
        Key::Tuple(parts) => Self::Tuple(parts.iter().cloned().map(Self::from).collect()),
        Key::List(parts) => Self::List(parts.iter().cloned().map(Self::from).collect()),
    };
}

impl<T: Into<Self>> From<Option<T>> for Cell<'_> {
    fn from(cell: Option<T>) -> Self {
        cell.map_or(Self::Null, Into::into)
    }
}

impl fmt::Display for Cell<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let joined = |cells: &[Self]| Vec::from_iter(cells.iter().map(Self::to_string)).join(", ");
        match self {
            Self::Null => Ok(()),
            Self::Number(number) => number.fmt(f),
            Self::Infinity { is_negative } => f.write_str(if *is_negative { "-inf" } else { "inf" }),
            Self::Text(text) => f.write_str(text),
            Self::Truth(truth) => truth.fmt(f),
            Self::List(cells) => write!(f, "[{}]", joined(cells)),
            Self::Tuple(cells) => write!(f, "({})", joined(cells)),
            Self::Unreadable(what) => write!(f, "({what})"),
        }
    }
}
