//! The narrowest type of Parquet or Arrow that holds every cell of a column exactly.

use datalogo_pops::{Key, Number, Value};

use super::json_lines;

/// The digits of a decimal in 64 bits, and in 128.
pub const SHORT_DIGITS: u32 = 18;
pub const LONG_DIGITS: u32 = 38;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColumnType {
    Boolean,
    Integer,
    ShortDecimal {
        scale: u32,
    },
    LongDecimal {
        scale: u32,
    },
    Double,
    /// Text keys, or values as they would be typed.
    String,
    /// Keys that share no other type.
    Json,
}

impl ColumnType {
    /// There must be a key.
    pub fn of_keys(keys: impl Iterator<Item = Key> + Clone) -> Self {
        if keys.clone().all(|key| matches!(key, Key::Text(_))) {
            return Self::String;
        }
        let numbers = keys.map(|key| if let Key::Number(number) = key { Some(number) } else { None });
        Self::of_numbers(numbers).unwrap_or(Self::Json)
    }

    /// There must be a value.
    pub fn of_values(mut values: impl Iterator<Item = Value> + Clone, are_floats: bool) -> Self {
        if values.clone().all(|value| matches!(value, Value::Bool(_))) {
            return Self::Boolean;
        }
        let numbers = values.clone().map(|value| if let Value::Number(number) = value { Some(number) } else { None });
        if !are_floats && let Some(exact) = Self::of_numbers(numbers) {
            return exact;
        }
        // A decimal has no `inf`.
        let is_double = |value: Value| value.to_f64().is_some() && (are_floats || value.digits() <= f64::DIGITS.into());
        if values.all(is_double) { Self::Double } else { Self::String }
    }

    fn of_numbers(numbers: impl Iterator<Item = Option<Number>>) -> Option<Self> {
        let (mut whole_digits, mut scale, mut are_words) = (0, 0, true);
        for number in numbers {
            let number = number?;
            are_words &= number.to_i64().is_some();
            whole_digits = whole_digits.max(digits_before_point(&number));
            scale = scale.max(number.scale());
        }
        match whole_digits.saturating_add(scale) {
            _ if are_words => Some(Self::Integer),
            digits if digits <= SHORT_DIGITS => Some(Self::ShortDecimal { scale }),
            digits if digits <= LONG_DIGITS => Some(Self::LongDecimal { scale }),
            _ => None,
        }
    }
}

fn digits_before_point(number: &Number) -> u32 {
    match number.to_scaled(number.scale()) {
        Some(digits) => digits.unsigned_abs().checked_ilog10().map_or(0, |log| log + 1).saturating_sub(number.scale()),
        None => number.to_string().trim_start_matches(['-', '0']).bytes().take_while(u8::is_ascii_digit).count() as u32,
    }
}

/// The number times `10^scale`, if that is a whole number in 128 bits.
pub fn unscaled(number: &Number, scale: u32) -> Option<i128> {
    let digits = number.to_scaled(number.scale()).map(i128::from);
    let digits = digits.or_else(|| number.to_string().replace('.', "").parse().ok())?;
    digits.checked_mul(10i128.checked_pow(scale.checked_sub(number.scale())?)?)
}

/// A cell of a column of [`ColumnType::Json`].
pub fn key_json(key: Key) -> Vec<u8> {
    let mut json = Vec::new();
    json_lines::write_key(&mut json, key).expect("a vector takes any bytes");
    json
}
