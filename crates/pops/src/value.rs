use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use crate::{Event, Key, Number, Rounding};

/// An element of some value space. Equal elements of one space are equal in form.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    Bot,
    Bool(bool),
    NegativeInfinity,
    Number(Number),
    Infinity,
    /// A member of a set in `subsets`, or a value of a space that the program defines.
    Member(Key),
    /// A set or a bag, in ascending order.
    Set(Arc<Vec<Value>>),
    Tuple(Arc<Vec<Value>>),
    Top,
    /// Of `prob`, within an evaluation. Results hold its probability in its place.
    Event(Event),
    /// The `zero` or the `bot` of a space that the program defines. Like `inf` it stands for no key, but prints as this.
    Blank(Arc<Key>),
}

impl Value {
    pub const TRUE: Self = Self::Bool(true);
    pub const FALSE: Self = Self::Bool(false);

    pub const fn integer(number: i64) -> Self {
        Self::Number(Number::integer(number))
    }

    pub fn tuple(parts: Vec<Value>) -> Self {
        Self::Tuple(Arc::new(parts))
    }

    pub(crate) fn bag(mut members: Vec<Value>) -> Self {
        members.sort();
        Self::Set(Arc::new(members))
    }

    pub(crate) fn set(mut members: Vec<Value>) -> Self {
        members.sort();
        members.dedup();
        Self::Set(Arc::new(members))
    }

    pub fn as_number(&self) -> Option<&Number> {
        match self {
            Self::Number(number) => Some(number),
            _ => None,
        }
    }

    /// This value, or its probability if it is an event.
    pub fn weighed(self, rounding: &Rounding) -> Self {
        if let Self::Event(event) = self { Self::Number(event.probability(rounding)) } else { self }
    }

    /// The members of a set or a bag, or the parts of a tuple.
    pub fn members(&self) -> &[Value] {
        match self {
            Self::Set(members) | Self::Tuple(members) => members,
            _ => &[],
        }
    }

    /// The order of two numbers, infinite ones included; `None` if either is something else.
    pub fn compare_numbers(&self, other: &Self) -> Option<Ordering> {
        let is_numeric = |value: &Self| matches!(value, Self::NegativeInfinity | Self::Number(_) | Self::Infinity);
        (is_numeric(self) && is_numeric(other)).then(|| self.cmp(other))
    }

    /// About how many digits the longest number in this value has.
    pub fn digits(&self) -> u64 {
        match self {
            Self::Number(number) => number.length(),
            Self::Member(key) => digits_in(key),
            _ => self.members().iter().map(Self::digits).max().unwrap_or(0),
        }
    }

    /// The size of the largest set in this value.
    pub fn set_size(&self) -> usize {
        match self {
            Self::Set(members) => members.len(),
            _ => self.members().iter().map(Self::set_size).max().unwrap_or(0),
        }
    }

    /// About how much memory this value holds beyond its own size.
    pub fn heap_bytes(&self) -> usize {
        match self {
            Self::Number(number) => number.heap_bytes(),
            Self::Event(event) => event.heap_bytes(),
            Self::Member(key) => heap_bytes_of(key),
            Self::Set(members) | Self::Tuple(members) => {
                48 + members.iter().map(|member| size_of::<Self>() + member.heap_bytes()).sum::<usize>()
            }
            _ => 0,
        }
    }
}

fn digits_in(key: &Key) -> u64 {
    key.as_number().map_or_else(|| key.parts().iter().map(digits_in).max().unwrap_or(0), Number::length)
}

/// Short text is mostly a name that many values share.
fn heap_bytes_of(key: &Key) -> usize {
    match key {
        Key::Number(number) => number.heap_bytes(),
        Key::Text(text) => text.len().saturating_sub(64),
        _ => 16 + key.parts().iter().map(|part| size_of::<Key>() + heap_bytes_of(part)).sum::<usize>(),
    }
}

/// As it would be typed.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (open, close) = match self {
            Self::Bot => return f.write_str("bot"),
            Self::Top => return f.write_str("top"),
            Self::Infinity => return f.write_str("inf"),
            Self::NegativeInfinity => return f.write_str("-inf"),
            Self::Bool(truth) => return truth.fmt(f),
            Self::Number(number) => return number.fmt(f),
            Self::Member(key) => return key.fmt(f),
            Self::Blank(key) => return key.fmt(f),
            Self::Event(event) => return event.probability(&Rounding::default()).fmt(f),
            Self::Set(_) => ("{", "}"),
            Self::Tuple(_) => ("(", ")"),
        };
        f.write_str(open)?;
        for (index, member) in self.members().iter().enumerate() {
            write!(f, "{}{member}", if index == 0 { "" } else { ", " })?;
        }
        f.write_str(close)
    }
}
