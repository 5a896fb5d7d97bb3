//! Exact decimals of any size, in a machine word while they fit.

mod elementary;

use std::cell::Cell;
use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

pub use self::elementary::TooManyDigits;
use crate::decimal::Decimal;

/// A product or quotient with a fraction keeps this many significant digits.
pub(crate) const PRECISION: u64 = 28;

/// The most digits that a written number may have, once its exponent is spelt out.
pub const MAX_LITERAL_DIGITS: u64 = 10_000;

/// `digits / 10^scale`, with no trailing zero in the fraction, so that equal numbers are equal in form.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Number(Form);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Form {
    Small { digits: i64, scale: u32 },
    Big { digits: Arc<BigInt>, scale: u32 },
}

/// Remembers whether any operation rounded.
#[derive(Debug, Default)]
pub struct Rounding {
    happened: Cell<bool>,
    overflowed: Cell<bool>,
}

impl Rounding {
    pub fn happened(&self) -> bool {
        self.happened.get()
    }

    pub fn note(&self) {
        self.happened.set(true);
    }

    /// Whether an operation on finite doubles gave an infinite one.
    pub fn overflowed(&self) -> bool {
        self.overflowed.get()
    }

    pub fn note_overflow(&self) {
        self.overflowed.set(true);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NumberError {
    Malformed,
    TooManyDigits,
}

impl fmt::Display for NumberError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Malformed => write!(f, "this is not a number"),
            Self::TooManyDigits => write!(f, "written out, this number has more than {MAX_LITERAL_DIGITS} digits"),
        }
    }
}

fn ten_to(power: u32) -> BigInt {
    BigInt::from(10).pow(power)
}

fn decimal_length(digits: &BigInt) -> u64 {
    if let Some(small) = digits.magnitude().to_u128() {
        return small.checked_ilog10().map_or(1, |log| u64::from(log) + 1);
    }
    let at_least = ((digits.bits() - 1) as f64 * std::f64::consts::LOG10_2) as u32;
    (at_least..).find(|&length| digits.magnitude() < ten_to(length).magnitude()).map_or(0, u64::from)
}

/// `numerator / denominator` to the nearest integer, ties to even.
fn nearest(numerator: &BigInt, denominator: &BigInt, rounding: &Rounding) -> BigInt {
    let (quotient, remainder) = numerator.div_rem(denominator);
    if remainder.is_zero() {
        return quotient;
    }
    rounding.note();
    match (remainder.magnitude() * 2u8).cmp(denominator.magnitude()) {
        Ordering::Less => quotient,
        Ordering::Equal if quotient.is_even() => quotient,
        _ => quotient + numerator.signum() * denominator.signum(),
    }
}

impl Number {
    pub const ZERO: Self = Self::integer(0);
    pub const ONE: Self = Self::integer(1);

    pub const fn integer(digits: i64) -> Self {
        Self(Form::Small { digits, scale: 0 })
    }

    /// The number `digits / 10^scale`.
    pub fn scaled(mut digits: i64, mut scale: u32) -> Self {
        while scale > 0 && digits % 10 == 0 {
            digits /= 10;
            scale = if digits == 0 { 0 } else { scale - 1 };
        }
        Self(Form::Small { digits, scale })
    }

    fn from_big(mut digits: BigInt, mut scale: u32) -> Self {
        for (power, divisor) in [(18, 10u64.pow(18)), (1, 10)] {
            while scale >= power && digits.is_even() && !digits.is_zero() && (&digits % divisor).is_zero() {
                digits /= divisor;
                scale -= power;
            }
        }
        match digits.to_i64() {
            Some(digits) => Self::scaled(digits, scale),
            None => Self(Form::Big { digits: Arc::new(digits), scale }),
        }
    }

    /// The number of digits after the point.
    pub fn scale(&self) -> u32 {
        let (Form::Small { scale, .. } | Form::Big { scale, .. }) = self.0;
        scale
    }

    /// This number times `10^scale`, if that is a whole number in a machine word.
    pub fn to_scaled(&self, scale: u32) -> Option<i64> {
        match self.0 {
            Form::Small { digits, scale: own } if own == scale || digits == 0 => Some(digits),
            Form::Small { digits, scale: own } => digits.checked_mul(10i64.checked_pow(scale.checked_sub(own)?)?),
            Form::Big { .. } => None,
        }
    }

    pub fn to_i64(&self) -> Option<i64> {
        self.to_scaled(0)
    }

    pub(crate) fn to_decimal(&self) -> Option<Decimal> {
        match &self.0 {
            Form::Small { digits, scale } => Decimal::finite((*digits).into(), *scale),
            Form::Big { digits, scale } => Decimal::finite(digits.to_i128()?, *scale),
        }
    }

    pub(crate) fn from_decimal(decimal: Decimal) -> Self {
        let (digits, scale) = (decimal.digits, decimal.scale());
        i64::try_from(digits).map_or_else(|_| Self::from_big(digits.into(), scale), |small| Self::scaled(small, scale))
    }

    fn big_at(&self, scale: u32) -> BigInt {
        let digits = match &self.0 {
            Form::Small { digits, .. } => BigInt::from(*digits),
            Form::Big { digits, .. } => BigInt::clone(digits),
        };
        if scale == self.scale() { digits } else { digits * ten_to(scale - self.scale()) }
    }

    fn big(&self) -> BigInt {
        self.big_at(self.scale())
    }

    pub fn is_integer(&self) -> bool {
        self.scale() == 0
    }

    pub fn is_zero(&self) -> bool {
        *self == Self::ZERO
    }

    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Form::Small { digits, .. } => *digits < 0,
            Form::Big { digits, .. } => digits.sign() == Sign::Minus,
        }
    }

    pub fn is_positive(&self) -> bool {
        !self.is_negative() && !self.is_zero()
    }

    /// About how many digits this number prints as; cheap, for budgets.
    pub fn length(&self) -> u64 {
        let digits = match &self.0 {
            Form::Small { digits, .. } => digits.unsigned_abs().checked_ilog10().map_or(1, |log| u64::from(log) + 1),
            Form::Big { digits, .. } => (digits.bits() as f64 * std::f64::consts::LOG10_2) as u64 + 1,
        };
        digits.max(self.scale().into())
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        match &self.0 {
            Form::Small { .. } => 0,
            Form::Big { digits, .. } => 64 + digits.bits() as usize / 8,
        }
    }

    pub fn plus(&self, other: &Self) -> Self {
        let scale = self.scale().max(other.scale());
        match self.to_scaled(scale).zip(other.to_scaled(scale)).and_then(|(a, b)| a.checked_add(b)) {
            Some(digits) => Self::scaled(digits, scale),
            None => Self::from_big(self.big_at(scale) + other.big_at(scale), scale),
        }
    }

    pub fn negated(&self) -> Self {
        match self.0 {
            Form::Small { digits, scale } if digits != i64::MIN => Self(Form::Small { digits: -digits, scale }),
            _ => Self::from_big(-self.big(), self.scale()),
        }
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() { self.negated() } else { self.clone() }
    }

    /// The product. Only digits of the fraction are ever rounded away.
    pub fn times(&self, other: &Self, rounding: &Rounding) -> Self {
        let scale = self.scale().saturating_add(other.scale());
        if let (Form::Small { digits: a, .. }, Form::Small { digits: b, .. }) = (&self.0, &other.0)
            && let Some(digits) = a.checked_mul(*b)
        {
            return Self::scaled(digits, scale);
        }
        if *self == Self::ONE || *other == Self::ONE {
            return if *self == Self::ONE { other.clone() } else { self.clone() };
        }
        let digits = self.big() * other.big();
        if scale == 0 {
            return Self::from_big(digits, 0);
        }
        let excess = decimal_length(&digits).saturating_sub(PRECISION).min(scale.into()) as u32;
        Self::from_big(nearest(&digits, &ten_to(excess), rounding), scale - excess)
    }

    /// The quotient, or `None` for a divisor of zero.
    pub fn divided_by(&self, other: &Self, rounding: &Rounding) -> Option<Self> {
        if other.is_zero() {
            return None;
        }
        let common = self.scale().max(other.scale());
        let (numerator, denominator) = (self.big_at(common), other.big_at(common));
        let mut scale = (PRECISION + decimal_length(&denominator)).saturating_sub(decimal_length(&numerator)) as u32;
        if scale > 0 && decimal_length(&(&numerator * ten_to(scale) / &denominator)) > PRECISION {
            scale -= 1;
        }
        Some(Self::from_big(nearest(&(numerator * ten_to(scale)), &denominator, rounding), scale))
    }

    /// Whether the quotient is a decimal, however long: 1 / 8 is, and 1 / 3 is not.
    pub fn has_decimal_quotient(&self, divisor: &Self) -> bool {
        // The divisor has fewer factors 2 and 5 than bits.
        let divisor = divisor.big();
        !divisor.is_zero() && (self.big() * ten_to(divisor.bits() as u32) % divisor).is_zero()
    }

    /// The remainder of floored division, which has the divisor's sign; `None` for a divisor of zero.
    pub fn modulo(&self, other: &Self) -> Option<Self> {
        let scale = self.scale().max(other.scale());
        match (self.to_scaled(scale), other.to_scaled(scale)) {
            (_, Some(0)) => None,
            (Some(a), Some(b)) if b > 0 => Some(Self::scaled(a.rem_euclid(b), scale)),
            _ => Some(Self::from_big(self.big_at(scale).mod_floor(&other.big_at(scale)), scale)),
        }
    }

    pub fn floor(&self) -> Self {
        if self.is_integer() { self.clone() } else { Self::from_big(self.big().div_floor(&ten_to(self.scale())), 0) }
    }

    pub fn ceiling(&self) -> Self {
        self.negated().floor().negated()
    }
}

impl Ord for Number {
    fn cmp(&self, other: &Self) -> Ordering {
        let scale = self.scale().max(other.scale());
        match (self.to_scaled(scale), other.to_scaled(scale)) {
            (Some(a), Some(b)) => a.cmp(&b),
            _ => self.big_at(scale).cmp(&other.big_at(scale)),
        }
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl FromStr for Number {
    type Err = NumberError;

    /// Reads `-12.5e-3` and the like.
    fn from_str(text: &str) -> Result<Self, NumberError> {
        if let Ok(small) = text.parse::<i64>() {
            return Ok(Self::integer(small));
        }
        let all_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let exponent_digits = exponent.strip_prefix(['-', '+']).unwrap_or(exponent);
        let is_empty = whole.len() + fraction.len() == 0 || exponent_digits.is_empty();
        if is_empty || ![whole, fraction, exponent_digits].into_iter().all(all_digits) {
            return Err(NumberError::Malformed);
        }
        let exponent: i32 = exponent.parse().map_err(|_| NumberError::TooManyDigits)?;
        let (written, scale) = ((whole.len() + fraction.len()) as i64, fraction.len() as i64 - i64::from(exponent));
        if (written - scale.min(0)).max(scale) as u64 > MAX_LITERAL_DIGITS {
            return Err(NumberError::TooManyDigits);
        }
        let sign = if text.starts_with('-') { -1 } else { 1 };
        if written <= 18 && scale >= 0 {
            let digits = whole.bytes().chain(fraction.bytes()).fold(0, |sum, byte| sum * 10 + i64::from(byte - b'0'));
            return Ok(Self::scaled(sign * digits, scale as u32));
        }
        let digits: BigInt = format!("{whole}{fraction}").parse().map_err(|_| NumberError::Malformed)?;
        Ok(Self::from_big(digits * sign * ten_to((-scale).max(0) as u32), scale.max(0) as u32))
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = match &self.0 {
            Form::Small { digits, scale: 0 } => return write!(f, "{digits}"),
            Form::Small { digits, .. } => digits.unsigned_abs().to_string(),
            Form::Big { digits, .. } => digits.magnitude().to_string(),
        };
        let sign = if self.is_negative() { "-" } else { "" };
        let scale = self.scale() as usize;
        match digits.len().checked_sub(scale) {
            _ if scale == 0 => write!(f, "{sign}{digits}"),
            Some(point @ 1..) => write!(f, "{sign}{}.{}", &digits[..point], &digits[point..]),
            _ => write!(f, "{sign}0.{}{digits}", "0".repeat(scale - digits.len())),
        }
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
