//! Arithmetic on keys, in fixed point. It rounds as docs/language.md says, and shares no code with the product.

use std::cmp::Ordering;

use datalogo_pops::Number;

const PLACES: u32 = 32;
const SIGNIFICANT_DIGITS: u32 = 28;

/// The number 1.
pub(crate) const UNIT: i128 = 10i128.pow(PLACES);

/// `None` unless it is 0, or of a size at which its products and quotients fit.
pub(crate) fn from_number(number: &Number) -> Option<i128> {
    let digits: i128 = number.to_string().replace('.', "").parse().ok()?;
    let fixed = digits.checked_mul(10i128.pow(PLACES.checked_sub(number.scale())?))?;
    (fixed == 0 || (UNIT / 1000..1000 * UNIT).contains(&fixed.abs())).then_some(fixed)
}

pub(crate) fn to_number(fixed: i128) -> Number {
    format!("{fixed}e-{PLACES}").parse().unwrap()
}

/// The factor has at most two places.
pub(crate) fn times(fixed: i128, factor: i128) -> i128 {
    let hundredfold = fixed * (factor / (UNIT / 100));
    rounded(hundredfold / 100, hundredfold % 100 != 0)
}

pub(crate) fn divided(dividend: i128, divisor: i128) -> Option<i128> {
    let sign = dividend.signum() * divisor.signum();
    let (dividend, divisor) = (dividend.abs(), divisor.abs());
    let (mut quotient, mut remainder) = (dividend.checked_div(divisor)?, dividend % divisor);
    for _ in 0..PLACES {
        quotient = quotient.checked_mul(10)? + remainder * 10 / divisor;
        remainder = remainder * 10 % divisor;
    }
    Some(rounded(sign * quotient, remainder != 0))
}

/// To the nearest, ties to even. `was_cut` says that digits follow the last place.
fn rounded(fixed: i128, was_cut: bool) -> i128 {
    let digits = fixed.abs().checked_ilog10().map_or(0, |log| log + 1);
    let step = 10i128.pow(digits.saturating_sub(SIGNIFICANT_DIGITS));
    let (kept, dropped) = (fixed.abs() / step, fixed.abs() % step);
    let goes_up = match (2 * dropped).cmp(&step) {
        Ordering::Less => false,
        Ordering::Equal => was_cut || kept % 2 == 1,
        Ordering::Greater => true,
    };
    fixed.signum() * (kept + i128::from(goes_up)) * step
}

#[test]
fn it_rounds_as_the_product_does() {
    let rounding = datalogo_pops::Rounding::default();
    for factor in [3 * UNIT, UNIT / 2, UNIT / 100 * 119] {
        let mut key = -7 * UNIT;
        for _ in 0..6 {
            let (product, quotient) = (times(key, factor), divided(key, factor).unwrap());
            assert_eq!(to_number(product), to_number(key).times(&to_number(factor), &rounding));
            assert_eq!(Some(to_number(quotient)), to_number(key).divided_by(&to_number(factor), &rounding));
            key = -divided(key, 3 * UNIT).unwrap();
        }
    }
    assert!(rounding.happened());
}
