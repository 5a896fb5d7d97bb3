//! SQL expressions with their types.

mod arithmetic;
mod comparison;

use std::fmt::{self, Write};
use std::hash::{DefaultHasher, Hash, Hasher};

use datalogo_pops::{Key, Number};

pub(crate) use self::comparison::{all, any};
use crate::refusal::{Translated, Unsupported};

/// The most places of a decimal. That leaves 20 of Spark's 38 digits before the point.
pub(crate) const MAX_PLACES: u32 = 18;
const MAX_DIGITS: usize = 38;

/// A double tells apart all the whole numbers below this.
pub(crate) const EXACT_IN_DOUBLES: &str = "9007199254740992";
pub(crate) const INFINITY: &str = "double('inf')";
/// The driver knows an overflow by this word, as it does Spark's own.
pub(crate) const OVERFLOW: &str = "raise_error('[DOUBLE_OVERFLOW] a number is too large for a double to hold')";

/// Of two types of numbers, the later holds both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Type {
    /// Always `NULL`, or a column without rows.
    Never,
    Whole,
    /// With so many places.
    Decimal(u32),
    Double,
    Text,
    Truth,
}

/// It needs no brackets as an operand.
#[derive(Clone, Debug)]
pub(crate) struct Scalar {
    pub(crate) sql: String,
    pub(crate) of: Type,
}

impl Type {
    pub(crate) fn with_places(places: u32) -> Self {
        match places {
            0 => Self::Whole,
            1..=MAX_PLACES => Self::Decimal(places),
            _ => Self::Double,
        }
    }

    /// The least type that holds a number, or comes near it.
    pub(crate) fn of_number(number: &Number) -> Translated<Self> {
        if number.to_i64().is_some() {
            return Ok(Self::Whole);
        }
        let digits = number.to_string().bytes().filter(u8::is_ascii_digit).count();
        if digits <= MAX_DIGITS && number.scale() <= MAX_PLACES {
            Ok(Self::Decimal(number.scale()))
        } else if number.to_f64().is_normal() && (!number.is_integer() || is_double(number)) {
            Ok(Self::Double)
        } else {
            Err(Unsupported::new(format!("a number of {digits} digits")))
        }
    }

    pub(crate) fn of_key(key: &Key) -> Translated<Self> {
        match key {
            Key::Number(number) => Self::of_number(number),
            Key::Text(_) => Ok(Self::Text),
            _ => Err(Unsupported::new(format!("a {} as a key", key.kind()))),
        }
    }

    pub(crate) fn is_number(self) -> bool {
        matches!(self, Self::Whole | Self::Decimal(_) | Self::Double)
    }

    pub(crate) fn places(self) -> u32 {
        if let Self::Decimal(places) = self { places } else { 0 }
    }

    /// The type that holds both.
    pub(crate) fn join(self, other: Self) -> Translated<Self> {
        if self == other || self.min(other) == Self::Never || self.is_number() && other.is_number() {
            return Ok(self.max(other));
        }
        let help = "a column has one type in Spark: declare it `: text` or `: number`, or convert with `text(…)`";
        Err(Unsupported::new("text and numbers in one column").help(help))
    }

    pub(crate) fn common(types: impl IntoIterator<Item = Self>) -> Translated<Self> {
        types.into_iter().try_fold(Self::Never, Self::join)
    }
}

/// Whether a number is the shortest decimal of some double.
pub(crate) fn is_double(number: &Number) -> bool {
    Number::from_f64(number.to_f64()).as_ref() == Some(number)
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Whole => f.write_str("BIGINT"),
            Self::Decimal(places) => write!(f, "DECIMAL({MAX_DIGITS}, {places})"),
            Self::Double => f.write_str("DOUBLE"),
            Self::Never | Self::Text => f.write_str("STRING"),
            Self::Truth => f.write_str("BOOLEAN"),
        }
    }
}

impl Scalar {
    pub(crate) fn new(of: Type, sql: impl Into<String>) -> Self {
        if of == Type::Never { Self::never() } else { Self { sql: sql.into(), of } }
    }

    pub(crate) fn never() -> Self {
        Self { sql: "NULL".into(), of: Type::Never }
    }

    pub(crate) fn key(key: &Key) -> Translated<Self> {
        match key {
            Key::Text(text) => Ok(Self::text(text)),
            Key::Number(number) => Self::number(number),
            _ => Type::of_key(key).map(|_| Self::never()),
        }
    }

    pub(crate) fn number(number: &Number) -> Translated<Self> {
        Ok(match Type::of_number(number)? {
            Type::Double => Self::double(number.to_f64()),
            Type::Whole if !number.is_negative() => Self::new(Type::Whole, format!("{number}L")),
            Type::Whole => Self::new(Type::Whole, format!("({number}L)")),
            decimal => Self::new(decimal, format!("CAST('{number}' AS {decimal})")),
        })
    }

    pub(crate) fn double(number: f64) -> Self {
        Self::new(Type::Double, format!("({number:e}D)"))
    }

    /// What a quote, a backslash or `${` means in a literal depends on the session, so those go as bytes.
    pub(crate) fn text(text: &str) -> Self {
        if text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b" _-.,/".contains(&byte)) {
            return Self::new(Type::Text, format!("'{text}'"));
        }
        let mut hex = String::new();
        text.bytes().for_each(|byte| _ = write!(hex, "{byte:02X}"));
        Self::new(Type::Text, format!("CAST(X'{hex}' AS STRING)"))
    }

    /// As a wider type. A double may only come near it.
    pub(crate) fn widened(&self, to: Type) -> Self {
        if self.of == to && to != Type::Never {
            self.clone()
        } else {
            Self { sql: format!("CAST({self} AS {to})"), of: to }
        }
    }

    /// As a wider type, in which different whole numbers stay different.
    pub(crate) fn exactly(&self, to: Type) -> Self {
        let widened = self.widened(to);
        if to == Type::Double && matches!(self.of, Type::Whole | Type::Decimal(_)) {
            widened.countable()
        } else {
            widened
        }
    }

    /// This double, which must be small enough to tell whole numbers apart.
    pub(crate) fn countable(&self) -> Self {
        self.with(self.of, |it| format!("if(abs({it}) >= {EXACT_IN_DOUBLES}, {OVERFLOW}, {it})"))
    }

    /// This double, made of some operands. Of exact ones, the engine may make a whole number that no double holds.
    pub(crate) fn made_of(self, operands: &[&Self]) -> Self {
        if operands.iter().all(|it| it.of != Type::Double) { self.countable() } else { self }
    }

    /// Doubles overflow in silence, even in ANSI mode. NaN is greater than infinity.
    pub(crate) fn finite(self) -> Self {
        if self.of == Type::Double {
            self.with(self.of, |it| format!("if(abs({it}) >= {INFINITY}, {OVERFLOW}, {it})"))
        } else {
            self
        }
    }

    /// This where a condition holds, and elsewhere `NULL`.
    pub(crate) fn when(&self, condition: &str) -> Self {
        if condition == "TRUE" { self.clone() } else { Self::new(self.of, format!("if({condition}, {self}, NULL)")) }
    }

    pub(crate) fn is_there(&self) -> String {
        if self.of == Type::Never { "FALSE".into() } else { format!("({self} IS NOT NULL)") }
    }

    /// An expression that uses this one several times. A long one gets a name, or nesting would double the text.
    pub(crate) fn with(&self, of: Type, body: impl FnOnce(&Self) -> String) -> Self {
        const MAX_REPEATED_BYTES: usize = 400;
        if self.sql.len() <= MAX_REPEATED_BYTES {
            return Self::new(of, body(self));
        }
        let mut hasher = DefaultHasher::new();
        self.sql.hash(&mut hasher);
        let name = Self::new(self.of, format!("x{:x}", hasher.finish()));
        Self::new(of, format!("transform(array({self}), {name} -> {})[0]", body(&name)))
    }

    /// A call whose result has the common type of its arguments.
    pub(crate) fn call_on_common(function: &str, arguments: &[Self]) -> Translated<Self> {
        let of = Type::common(arguments.iter().map(|it| it.of))?;
        Ok(match arguments {
            [only] => only.clone(),
            _ => Self::new(of, format!("{function}({})", listed(arguments.iter().map(|it| it.exactly(of))))),
        })
    }
}

impl fmt::Display for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.sql)
    }
}

pub(crate) fn listed(items: impl IntoIterator<Item = impl ToString>) -> String {
    Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(", ")
}
