//! Roots, powers, logarithms and angles, with at least 15 correct digits.
//!
//! A double would lose digits of a large argument, so each argument is first reduced exactly to a range near zero.

use std::sync::LazyLock;

use num_integer::Integer;

use super::{Number, PRECISION, Rounding, decimal_length, ten_to};

static LN_10: LazyLock<Number> = LazyLock::new(|| constant("2.3025850929940456840179914546843642076"));

static HALF_PI: LazyLock<Number> = LazyLock::new(|| {
    constant("1.5707963267948966192313216916397514420985846996875529104874722961539082031431044993140174126710585340")
});

/// From 10 to this power on, [`HALF_PI`] has too few digits to reduce an angle.
const MAX_ANGLE_MAGNITUDE: i64 = 40;

/// Below 10 to this power, `sin(x)`, `tanh(x)` and `ln(1 + x)` are `x` in all the digits that count.
const NEGLIGIBLE_MAGNITUDE: i64 = -20;

/// Each squaring doubles the rounding error, so a greater exponent would leave too few correct digits.
const MAX_EXPONENT: i64 = 1_000_000_000_000;

/// A power whose exponent has a denominator up to this is taken as a root, which is exact where it can be.
const MAX_ROOT: u32 = 10;

/// An exponential below 10 to this power is rounded to zero.
const UNDERFLOW_MAGNITUDE: f64 = -1000.0;

/// A result would have more digits than were allowed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooManyDigits;

fn constant(digits: &str) -> Number {
    digits.parse().expect("a constant is a decimal")
}

fn inexact(double: f64, rounding: &Rounding) -> Number {
    rounding.note();
    Number::from_f64(double).expect("a reduced argument has a finite result")
}

impl Number {
    /// The quotient rounded down, or `None` for a divisor of zero.
    pub fn floor_divided_by(&self, other: &Self) -> Option<Self> {
        let scale = self.scale().max(other.scale());
        (!other.is_zero()).then(|| Self::from_big(self.big_at(scale).div_floor(&other.big_at(scale)), 0))
    }

    /// The nearest whole number. Halves go away from zero.
    pub fn round(&self) -> Self {
        let size = self.abs().plus(&Self::scaled(5, 1)).floor();
        if self.is_negative() { size.negated() } else { size }
    }

    /// The power of ten of the leading digit.
    fn magnitude(&self) -> i64 {
        decimal_length(&self.big()) as i64 - 1 - i64::from(self.scale())
    }

    /// This number times `10^places`.
    fn shifted(&self, places: i64) -> Self {
        let scale = i64::from(self.scale()) - places;
        Self::from_big(self.big() * ten_to((-scale).max(0) as u32), scale.max(0) as u32)
    }

    fn is_negligible(&self) -> bool {
        self.magnitude() < NEGLIGIBLE_MAGNITUDE
    }

    /// The square root, or `None` for a negative number.
    pub fn sqrt(&self, rounding: &Rounding) -> Option<Self> {
        (!self.is_negative()).then(|| self.root(2, rounding))
    }

    /// The root of a number that is not negative, rounded down.
    fn root(&self, degree: u32, rounding: &Rounding) -> Self {
        let wanted = PRECISION as i64 - 1 - self.magnitude().div_euclid(degree.into());
        let scale = (wanted.max(0) as u32).max(self.scale().div_ceil(degree));
        let digits = self.big_at(scale * degree);
        let root = digits.nth_root(degree);
        if root.pow(degree) != digits {
            rounding.note();
        }
        Self::from_big(root, scale)
    }

    /// `e` to the power of this number.
    pub fn exp(&self, max_digits: u64, rounding: &Rounding) -> Result<Self, TooManyDigits> {
        if self.to_f64() * std::f64::consts::LOG10_E > max_digits.min(u32::MAX.into()) as f64 {
            return Err(TooManyDigits);
        }
        Ok(if self.is_zero() { Self::ONE } else { self.exp_over(1.0, rounding) })
    }

    /// `exp(self) / divisor`.
    fn exp_over(&self, divisor: f64, rounding: &Rounding) -> Self {
        let tens = (self.to_f64() * std::f64::consts::LOG10_E).round();
        if tens < UNDERFLOW_MAGNITUDE {
            return inexact(0.0, rounding);
        }
        let rest = self.minus(&LN_10.times(&Self::integer(tens as i64), rounding));
        inexact(rest.to_f64().exp() / divisor, rounding).shifted(tens as i64)
    }

    /// The natural logarithm, or `None` for a number that is not positive.
    pub fn ln(&self, rounding: &Rounding) -> Option<Self> {
        let (excess, double) = (self.minus(&Self::ONE), self.to_f64());
        Some(match double {
            _ if !self.is_positive() => return None,
            _ if excess.is_zero() => Self::ZERO,
            0.5..2.0 => excess.near_identity(f64::ln_1p, rounding),
            _ if double.is_normal() => inexact(double.ln(), rounding),
            _ => inexact(self.wide_ln(rounding).to_f64(), rounding),
        })
    }

    /// The logarithm of a positive number, with 15 correct digits after the point, however many stand before it.
    fn wide_ln(&self, rounding: &Rounding) -> Self {
        let tens = self.times(&Self::integer(3), rounding).magnitude();
        inexact(self.shifted(-tens).to_f64().ln(), rounding).plus(&LN_10.times(&Self::integer(tens), rounding))
    }

    /// Applies a function whose graph goes through zero with slope 1.
    fn near_identity(&self, function: fn(f64) -> f64, rounding: &Rounding) -> Self {
        if self.is_zero() {
            Self::ZERO
        } else if self.is_negligible() {
            let magnitude = self.magnitude();
            inexact(self.shifted(-magnitude).to_f64(), rounding).shifted(magnitude)
        } else {
            inexact(function(self.to_f64()), rounding)
        }
    }

    /// The power, or `None` if it is no real number.
    pub fn pow(&self, exponent: &Self, max_digits: u64, rounding: &Rounding) -> Result<Option<Self>, TooManyDigits> {
        let whole = exponent.round();
        let fraction = exponent.minus(&whole);
        if self.is_zero() {
            return Ok((!exponent.is_negative()).then(|| Self::integer(exponent.is_zero().into())));
        } else if self.is_negative() && !fraction.is_zero() {
            return Ok(None);
        } else if self.abs() == Self::ONE {
            return Ok(Some(if whole.big().is_even() { Self::ONE } else { self.clone() }));
        }
        let count = whole.abs().to_i64().filter(|&count| count <= MAX_EXPONENT).ok_or(TooManyDigits)?;
        let digits = self.abs().wide_ln(&Rounding::default()).to_f64() * std::f64::consts::LOG10_E * count as f64;
        if digits.abs() > max_digits as f64 {
            return Err(TooManyDigits);
        }
        let power = self.whole_power(count as u64, rounding);
        let part = self.fractional_power(&fraction.abs(), rounding);
        Ok(match (whole.is_negative(), fraction.is_negative()) {
            (false, false) => Some(power.times(&part, rounding)),
            (false, true) => power.divided_by(&part, rounding),
            (true, false) => part.divided_by(&power, rounding),
            (true, true) => Self::ONE.divided_by(&power.times(&part, rounding), rounding),
        })
    }

    fn whole_power(&self, exponent: u64, rounding: &Rounding) -> Self {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(Self::ONE, |power, bit| {
            let square = power.times(&power, rounding);
            if exponent >> bit & 1 == 1 { square.times(self, rounding) } else { square }
        })
    }

    /// A positive number to a power between 0 and 1.
    fn fractional_power(&self, exponent: &Self, rounding: &Rounding) -> Self {
        if exponent.is_zero() {
            return Self::ONE;
        }
        let numerator = |degree: u32| Self::from_big(exponent.big() * degree, exponent.scale()).to_i64();
        match (2..=MAX_ROOT).find_map(|degree| Some((numerator(degree)?, degree))) {
            Some((numerator, degree)) => self.root(degree, rounding).whole_power(numerator as u64, rounding),
            None => {
                // A power of the reciprocal cannot underflow.
                let logarithm = self.wide_ln(rounding).times(exponent, rounding);
                let power = logarithm.abs().exp_over(1.0, rounding);
                let inverted = logarithm.is_negative().then(|| Self::ONE.divided_by(&power, rounding));
                inverted.flatten().unwrap_or(power)
            }
        }
    }

    /// The sine of an angle in radians, or `None` for one of 1e40 or more.
    pub fn sin(&self, rounding: &Rounding) -> Option<Self> {
        self.sine_after(0, rounding)
    }

    /// The cosine of an angle in radians, or `None` for one of 1e40 or more.
    pub fn cos(&self, rounding: &Rounding) -> Option<Self> {
        if self.is_zero() { Some(Self::ONE) } else { self.sine_after(1, rounding) }
    }

    /// The sine of this angle plus so many quarter turns.
    fn sine_after(&self, quarter_turns: i64, rounding: &Rounding) -> Option<Self> {
        if self.magnitude() >= MAX_ANGLE_MAGNITUDE {
            return None;
        }
        let eighth_turn = Self::scaled(785, 3);
        let moved = self.plus(&eighth_turn);
        let rest = moved.modulo(&HALF_PI)?.minus(&eighth_turn);
        let turns = moved.floor_divided_by(&HALF_PI)?.plus(&Self::integer(quarter_turns));
        let quadrant = turns.modulo(&Self::integer(4))?.to_i64()?;
        let size = match quadrant % 2 {
            0 => rest.near_identity(f64::sin, rounding),
            _ => inexact(rest.to_f64().cos(), rounding),
        };
        Some(if quadrant < 2 { size } else { size.negated() })
    }

    pub fn tanh(&self, rounding: &Rounding) -> Self {
        self.near_identity(f64::tanh, rounding)
    }

    /// `1 / (1 + exp(-self))`
    pub fn sigmoid(&self, rounding: &Rounding) -> Self {
        match self.to_f64() {
            _ if self.is_zero() => Self::scaled(5, 1),
            double @ -1.0.. => inexact(1.0 / (1.0 + (-double).exp()), rounding),
            double => self.exp_over(1.0 + double.exp(), rounding),
        }
    }
}
