//! Numbers as IEEE doubles. A double is written as the shortest decimal that reads back as it, so two doubles compare
//! as their decimals do.

use crate::{Number, Value};

/// Every whole number up to this is a double.
const MAX_EXACT_INTEGER: u64 = 1 << f64::MANTISSA_DIGITS;

/// The greatest power of ten that is a double.
const MAX_EXACT_SCALE: u32 = 22;

impl Number {
    /// The nearest double, which is infinite if this number is too large for one.
    pub fn to_f64(&self) -> f64 {
        let scale = self.scale();
        match self.to_scaled(scale) {
            // Both operands are exact, so the division is the only rounding.
            Some(digits) if digits.unsigned_abs() <= MAX_EXACT_INTEGER && scale <= MAX_EXACT_SCALE => {
                digits as f64 / 10u128.pow(scale) as f64
            }
            _ => self.to_string().parse().expect("a number prints as a decimal"),
        }
    }

    /// The shortest decimal that reads back as `double`; `None` if that is not finite.
    pub fn from_f64(double: f64) -> Option<Self> {
        if double.fract() == 0.0 && double.abs() <= MAX_EXACT_INTEGER as f64 {
            return Some(Self::integer(double as i64));
        }
        // No two decimals of up to 15 digits read back as the same double, so one that does is the shortest.
        let short = [2, 6, 12].into_iter().find_map(|scale| {
            let unit = 10u64.pow(scale) as f64;
            let digits = (double * unit + 0.5f64.copysign(double)) as i64;
            (digits.unsigned_abs() < 10u64.pow(15) && digits as f64 / unit == double)
                .then(|| Self::scaled(digits, scale))
        });
        short.or_else(|| format!("{double:e}").parse().ok())
    }
}

impl Value {
    /// The nearest double, if this is a number or an infinity.
    pub fn to_f64(&self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(number.to_f64()),
            Self::Infinity => Some(f64::INFINITY),
            Self::NegativeInfinity => Some(f64::NEG_INFINITY),
            _ => None,
        }
    }

    /// The shortest decimal that reads back as `double`, or an infinity. NaN comes only of an overflow, and is `inf`.
    pub fn from_f64(double: f64) -> Self {
        match Number::from_f64(double) {
            Some(number) => Self::Number(number),
            None if double == f64::NEG_INFINITY => Self::NegativeInfinity,
            None => Self::Infinity,
        }
    }
}
