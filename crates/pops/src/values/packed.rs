//! The machine types that hold values.

use crate::decimal::Decimal;
use crate::{Number, Rounding, Value};

/// The most members of a bag that is held in words.
pub(crate) const BAG_SIZE: usize = 4;

/// The members of a bag in ascending order, as words, with `inf` in the places left over.
pub(crate) type Bag = [i64; BAG_SIZE];

/// The most parts of a tuple that is held in words.
pub(super) const TUPLE_SIZE: usize = 3;

/// The parts of a tuple, as words, with 0 in the places left over.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Parts {
    pub(super) words: [i64; TUPLE_SIZE],
    len: u8,
}

/// With at most so many digits, no two decimals have the same nearest double.
const DIGITS_OF_DOUBLE: u64 = 15;

pub(super) trait Packed: Copy + PartialEq {
    /// `scale` is the number of decimal places of a word.
    fn pack(value: &Value, scale: u32) -> Option<Self>;
    fn unpack(self, scale: u32) -> Value;
    /// A double that orders cells of one scale about as their numbers, or their least members.
    fn approximate(self) -> f64;
}

/// A number or an infinity. An operation gives `None` where its answer does not fit.
pub(super) trait Scalar: Packed + PartialOrd {
    fn plus(self, other: Self) -> Option<Self>;
    fn times(self, other: Self, rounding: &Rounding) -> Option<Self>;
}

#[inline]
pub(super) fn is_finite(word: i64) -> bool {
    word != i64::MAX && word != i64::MIN
}

/// Whether all are under 2⁶¹ in size, so that the sum of any two is finite. That is nearly always so.
#[inline]
pub(super) fn are_small(words: &[i64]) -> bool {
    words.iter().fold(0, |all, word| all | word.wrapping_add(1 << 61)) >> 62 == 0
}

impl Packed for i64 {
    #[inline]
    fn pack(value: &Value, scale: u32) -> Option<Self> {
        match value {
            Value::Infinity => Some(Self::MAX),
            Value::NegativeInfinity => Some(Self::MIN),
            _ => value.as_number()?.to_scaled(scale).filter(|&word| is_finite(word)),
        }
    }

    #[inline]
    fn unpack(self, scale: u32) -> Value {
        match self {
            Self::MAX => Value::Infinity,
            Self::MIN => Value::NegativeInfinity,
            _ => Value::Number(Number::scaled(self, scale)),
        }
    }

    #[inline]
    fn approximate(self) -> f64 {
        self as f64
    }
}

impl Scalar for i64 {
    #[inline]
    fn plus(self, other: Self) -> Option<Self> {
        match (is_finite(self), is_finite(other)) {
            _ if are_small(&[self, other]) => Some(self + other),
            (true, true) => self.checked_add(other).filter(|&sum| is_finite(sum)),
            (true, false) => Some(other),
            (false, _) => Some(self),
        }
    }

    /// Of whole numbers.
    #[inline]
    fn times(self, other: Self, _: &Rounding) -> Option<Self> {
        self.checked_mul(other).filter(|&product| is_finite(product) && is_finite(self) && is_finite(other))
    }
}

impl Packed for Decimal {
    fn pack(value: &Value, _: u32) -> Option<Self> {
        match value {
            Value::Infinity => Some(Self::INFINITY),
            Value::NegativeInfinity => Some(Self::NEGATIVE_INFINITY),
            _ => value.as_number()?.to_decimal(),
        }
    }

    fn unpack(self, _: u32) -> Value {
        match self.digits {
            i128::MAX => Value::Infinity,
            i128::MIN => Value::NegativeInfinity,
            _ => Value::Number(Number::from_decimal(self)),
        }
    }

    #[inline]
    fn approximate(self) -> f64 {
        Decimal::approximate(self)
    }
}

impl Scalar for Decimal {
    #[inline]
    fn plus(self, other: Self) -> Option<Self> {
        match (self.is_finite(), other.is_finite()) {
            (true, true) => Decimal::plus(self, other),
            (true, false) => Some(other),
            (false, _) => Some(self),
        }
    }

    #[inline]
    fn times(self, other: Self, rounding: &Rounding) -> Option<Self> {
        if self.is_finite() && other.is_finite() { Decimal::times(self, other, rounding) } else { None }
    }
}

impl Packed for f64 {
    fn pack(value: &Value, _: u32) -> Option<Self> {
        value.to_f64().filter(|&double| value.digits() <= DIGITS_OF_DOUBLE || Value::from_f64(double) == *value)
    }

    fn unpack(self, _: u32) -> Value {
        Value::from_f64(self)
    }

    #[inline]
    fn approximate(self) -> f64 {
        self
    }
}

impl Scalar for f64 {
    #[inline]
    fn plus(self, other: Self) -> Option<Self> {
        Some(self + other).filter(|sum| sum.is_finite() || self.is_infinite() != other.is_infinite() || self == *sum)
    }

    #[inline]
    fn times(self, other: Self, _: &Rounding) -> Option<Self> {
        Some(self * other).filter(|product| product.is_finite())
    }
}

impl Packed for Bag {
    fn pack(value: &Value, scale: u32) -> Option<Self> {
        let Value::Set(members) = value else { return None };
        let mut bag = [i64::MAX; BAG_SIZE];
        for (place, member) in members.iter().enumerate() {
            *bag.get_mut(place)? = i64::pack(member, scale).filter(|&word| is_finite(word))?;
        }
        Some(bag)
    }

    fn unpack(self, scale: u32) -> Value {
        Value::bag(self.iter().take_while(|&&word| is_finite(word)).map(|word| word.unpack(scale)).collect())
    }

    #[inline]
    fn approximate(self) -> f64 {
        self[0] as f64
    }
}

impl Packed for Parts {
    fn pack(value: &Value, scale: u32) -> Option<Self> {
        let Value::Tuple(parts) = value else { return None };
        let mut words = [0; TUPLE_SIZE];
        for (place, part) in parts.iter().enumerate() {
            *words.get_mut(place)? = i64::pack(part, scale)?;
        }
        Some(Self { words, len: parts.len() as u8 })
    }

    fn unpack(self, scale: u32) -> Value {
        Value::tuple(self.words[..self.len.into()].iter().map(|word| word.unpack(scale)).collect())
    }

    #[inline]
    fn approximate(self) -> f64 {
        self.words[0] as f64
    }
}

/// Puts a word among the `kept` least of a bag, if it is one of them.
#[inline]
fn insert(bag: &mut Bag, mut word: i64, kept: usize) {
    for member in bag.iter_mut().take(kept) {
        (*member, word) = (word.min(*member), word.max(*member));
    }
}

/// The `kept` least members of both.
#[inline]
pub(super) fn least_of_union(mut bag: Bag, other: Bag, kept: usize) -> Bag {
    other.into_iter().take(kept).for_each(|word| insert(&mut bag, word, kept));
    bag
}

/// The `kept` least sums of a member of each.
#[inline]
pub(super) fn least_of_sums(left: Bag, right: Bag, kept: usize) -> Option<Bag> {
    let mut bag = [i64::MAX; BAG_SIZE];
    for a in left.into_iter().take_while(|&word| is_finite(word)) {
        for b in right.into_iter().take_while(|&word| is_finite(word)) {
            insert(&mut bag, a.plus(b)?, kept);
        }
    }
    Some(bag)
}
