//! Decimals of up to 38 digits, which compute as [`Number`] does without allocating.

use std::cmp::Ordering;

use crate::Rounding;
use crate::number::PRECISION;

/// `digits / 10^scale`, perhaps with trailing zeros. The two extreme `digits` are the infinities.
#[derive(Clone, Copy, Debug)]
#[repr(C, packed(2))]
pub struct Decimal {
    pub(crate) digits: i128,
    scale: u16,
}

const POWERS_OF_TEN: [u128; 39] = {
    let (mut powers, mut exponent) = ([1; 39], 1);
    while exponent < powers.len() {
        powers[exponent] = powers[exponent - 1] * 10;
        exponent += 1;
    }
    powers
};

/// The greatest number that each of those can multiply.
const GREATEST_FACTORS: [u128; 39] = {
    let (mut factors, mut exponent) = (POWERS_OF_TEN, 0);
    while exponent < factors.len() {
        factors[exponent] = i128::MAX as u128 / factors[exponent];
        exponent += 1;
    }
    factors
};

/// The greatest power of ten in 64 bits.
const DIGITS_PER_LIMB: u32 = 19;

/// Longer fractions go to [`Number`](crate::Number), where a budget limits their length.
const MAX_SCALE: u32 = 1000;

impl Decimal {
    pub(crate) const INFINITY: Self = Self { digits: i128::MAX, scale: 0 };
    pub(crate) const NEGATIVE_INFINITY: Self = Self { digits: i128::MIN, scale: 0 };

    #[inline]
    pub(crate) fn finite(digits: i128, scale: u32) -> Option<Self> {
        Some(Self { digits, scale: scale as u16 }).filter(|decimal| decimal.is_finite() && scale <= MAX_SCALE)
    }

    #[inline]
    pub(crate) fn of_word(word: i64, scale: u32) -> Self {
        Self { digits: word.into(), scale: scale as u16 }
    }

    #[inline]
    pub(crate) fn scale(self) -> u32 {
        self.scale.into()
    }

    #[inline]
    pub(crate) fn is_finite(self) -> bool {
        self.digits != i128::MAX && self.digits != i128::MIN
    }

    #[inline]
    fn is_one(self) -> bool {
        POWERS_OF_TEN.get(self.scale() as usize) == Some(&(self.digits as u128))
    }

    /// The digits at a scale that is at least its own.
    #[inline]
    fn digits_at(self, scale: u32) -> Option<i128> {
        let exponent = (scale - self.scale()) as usize;
        let Some(&power) = POWERS_OF_TEN.get(exponent) else { return (self.digits == 0).then_some(0) };
        // This is much cheaper than a checked product.
        (self.digits.unsigned_abs() <= GREATEST_FACTORS[exponent]).then(|| self.digits.wrapping_mul(power as i128))
    }

    /// The exact sum of finite decimals, if it fits.
    #[inline]
    pub(crate) fn plus(self, other: Self) -> Option<Self> {
        let scale = self.scale().max(other.scale());
        let (fine, coarse) = std::hint::select_unpredictable(self.scale() == scale, (self, other), (other, self));
        Self::finite(fine.digits.checked_add(coarse.digits_at(scale)?)?, scale)
    }

    /// The product of finite decimals, rounded as [`Number::times`](crate::Number::times) rounds, if it fits.
    #[inline]
    pub(crate) fn times(self, other: Self, rounding: &Rounding) -> Option<Self> {
        let scale = self.scale() + other.scale();
        let (low, high) = self.digits.unsigned_abs().carrying_mul(other.digits.unsigned_abs(), 0);
        let (magnitude, scale) = if high == 0 && low < POWERS_OF_TEN[PRECISION as usize] {
            (low, scale)
        } else if self.is_one() || other.is_one() {
            return Some(if self.is_one() { other } else { self });
        } else {
            rounded(low, high, scale, rounding)?
        };
        let magnitude = i128::try_from(magnitude).ok()?;
        Self::finite(if (self.digits < 0) == (other.digits < 0) { magnitude } else { -magnitude }, scale)
    }

    /// A double near it.
    #[inline]
    pub(crate) fn approximate(self) -> f64 {
        let (high, low) = ((self.digits >> 64) as i64, self.digits as u64);
        let digits = i64::try_from(self.digits).map_or(high as f64 * 2f64.powi(64) + low as f64, |small| small as f64);
        digits * 0.1f64.powi(self.scale() as i32)
    }
}

/// Rounds a 256-bit product to [`PRECISION`] digits, ties to even, taking digits only from its fraction.
#[inline]
fn rounded(mut low: u128, mut high: u128, mut scale: u32, rounding: &Rounding) -> Option<(u128, u32)> {
    let mut has_dropped_more = false;
    while high != 0 {
        // This leaves over PRECISION digits, so the digit that decides the rounding is still there.
        let dropped = (length(high) + 1).clamp(9, DIGITS_PER_LIMB);
        let (divisor, mut remainder) = (POWERS_OF_TEN[dropped as usize], 0);
        let limbs = [high >> 64, high & u128::from(u64::MAX), low >> 64, low & u128::from(u64::MAX)].map(|limb| {
            let dividend = remainder << 64 | limb;
            let quotient = if dividend < divisor { 0 } else { dividend / divisor };
            remainder = dividend - quotient * divisor;
            quotient
        });
        (high, low) = (limbs[0] << 64 | limbs[1], limbs[2] << 64 | limbs[3]);
        (scale, has_dropped_more) = (scale.checked_sub(dropped + 1)? + 1, has_dropped_more || remainder != 0);
    }
    let excess = (length(low) - PRECISION as u32).min(scale);
    let divisor = POWERS_OF_TEN[excess as usize];
    let quotient = low / divisor;
    let twice_the_rest = (low - quotient * divisor) * 2 + u128::from(has_dropped_more);
    if twice_the_rest != 0 {
        rounding.note();
    }
    Some((quotient + u128::from(twice_the_rest + (quotient & 1) > divisor), scale - excess))
}

/// The number of digits of a positive number.
#[inline]
fn length(number: u128) -> u32 {
    // 1233 / 4096 is just under log10(2).
    let at_least = ((128 - number.leading_zeros()) * 1233) >> 12;
    at_least + u32::from(number >= POWERS_OF_TEN[at_least as usize])
}

impl Ord for Decimal {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        let (own, others) = (self.digits, other.digits);
        if self.scale() == other.scale() || others == 0 || !self.is_finite() || !other.is_finite() {
            return own.cmp(&others);
        }
        let scale = self.scale().max(other.scale());
        // Digits that overflow at the common scale are the greater in size.
        match (self.digits_at(scale), other.digits_at(scale)) {
            (Some(own), Some(others)) => own.cmp(&others),
            (None, _) => own.cmp(&0),
            (_, None) => 0.cmp(&others),
        }
    }
}

impl PartialOrd for Decimal {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Decimal {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Decimal {}
