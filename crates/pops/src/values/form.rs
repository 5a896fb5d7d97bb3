//! The forms of a column, and the moves from one to another.

use super::Values;
use super::packed::{Bag, Packed, is_finite};
use crate::decimal::Decimal;
use crate::{Space, Value};

/// With more decimal places, a word has no room for a whole part.
const MAX_SCALE_OF_WORDS: u32 = 18;

/// Words below this are exact as doubles, and no two of them have the same nearest double at any scale.
const WORDS_OF_DOUBLES: u64 = 1_000_000_000_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Words(u32),
    Decimals,
    Floats,
    Bags(u32),
    Tuples(u32),
    Mixed,
}

impl Form {
    /// The first form to try for a value.
    pub(super) fn of(value: &Value) -> Self {
        let scale = |value: &Value| value.as_number().map_or(0, |number| number.scale());
        match value {
            Value::Number(_) if scale(value) > MAX_SCALE_OF_WORDS => Self::Decimals,
            Value::Number(_) | Value::Infinity | Value::NegativeInfinity => Self::Words(scale(value)),
            Value::Set(members) => Self::Bags(members.iter().map(scale).max().unwrap_or(0)),
            Value::Tuple(parts) => Self::Tuples(parts.iter().map(scale).max().unwrap_or(0)),
            _ => Self::Mixed,
        }
    }

    /// The first form to try for the values of both.
    pub(super) fn join(self, other: Self) -> Self {
        match (self, other) {
            (Self::Words(a), Self::Words(b)) => Self::Words(a.max(b)),
            (Self::Bags(a), Self::Bags(b)) => Self::Bags(a.max(b)),
            (Self::Tuples(a), Self::Tuples(b)) => Self::Tuples(a.max(b)),
            (Self::Mixed | Self::Bags(_) | Self::Tuples(_), _) | (_, Self::Mixed | Self::Bags(_) | Self::Tuples(_)) => {
                Self::Mixed
            }
            (Self::Floats, _) | (_, Self::Floats) => Self::Floats,
            _ => Self::Decimals,
        }
    }

    pub(super) fn wider(self) -> Self {
        if let Self::Words(_) = self { Self::Decimals } else { Self::Mixed }
    }
}

impl Values {
    pub(super) fn form(&self) -> Form {
        match self {
            Self::Same { value, .. } => Form::of(value),
            Self::Words { scale, .. } => Form::Words(*scale),
            Self::Decimals(_) => Form::Decimals,
            Self::Floats(_) => Form::Floats,
            Self::Bags { scale, .. } => Form::Bags(*scale),
            Self::Tuples { scale, .. } => Form::Tuples(*scale),
            Self::Mixed { .. } => Form::Mixed,
        }
    }

    /// Takes the form in which `space` computes, so that no operation has to convert it.
    pub fn prepare_for(&mut self, space: &Space) {
        if space.is_float() && !matches!(self, Self::Same { .. }) {
            self.convert(self.form().join(Form::Floats));
        }
    }

    /// Gives both columns one form, with a cell for each row, that is no narrower than `least`.
    pub(super) fn unify(&mut self, other: &mut Self, least: Option<Form>) {
        let form = self.form().join(other.form());
        other.convert(least.map_or(form, |least| form.join(least)));
        self.convert(other.form());
        if self.form() != other.form() {
            self.unify(other, None);
        }
    }

    /// Takes this form, or the first wider one that holds the values.
    pub(super) fn convert(&mut self, mut form: Form) {
        while self.form() != form || matches!(self, Self::Same { .. }) {
            match self.in_form(form) {
                Some(converted) => return *self = converted,
                None => form = form.wider(),
            }
        }
    }

    fn in_form(&self, form: Form) -> Option<Self> {
        Some(match (self, form) {
            (Self::Words { digits, scale: own }, Form::Words(scale)) if scale >= *own => {
                let factor = 10i64.pow(scale - own);
                let rescaled = |&word: &i64| match is_finite(word) {
                    true => word.checked_mul(factor).filter(|&word| is_finite(word)),
                    false => Some(word),
                };
                Self::Words { digits: digits.iter().map(rescaled).collect::<Option<_>>()?, scale }
            }
            (Self::Words { digits, scale }, Form::Decimals) => {
                let decimal = |&word: &i64| match word {
                    i64::MAX => Decimal::INFINITY,
                    i64::MIN => Decimal::NEGATIVE_INFINITY,
                    _ => Decimal::of_word(word, *scale),
                };
                Self::Decimals(digits.iter().map(decimal).collect())
            }
            (Self::Words { digits, scale }, Form::Floats)
                if digits.iter().all(|word| word.unsigned_abs() < WORDS_OF_DOUBLES) =>
            {
                let divisor = 10u64.pow(*scale) as f64;
                Self::Floats(digits.iter().map(|&word| word as f64 / divisor).collect())
            }
            (_, Form::Words(scale)) => Self::Words { digits: self.packed(scale)?, scale },
            (_, Form::Bags(scale)) => Self::Bags { bags: self.packed::<Bag>(scale)?, scale },
            (_, Form::Tuples(scale)) => Self::Tuples { tuples: self.packed(scale)?, scale },
            (_, Form::Decimals) => Self::Decimals(self.packed(0)?),
            (_, Form::Floats) => Self::Floats(self.packed(0)?),
            (_, Form::Mixed) => Self::boxed((0..self.len()).map(|row| self.get(row)).collect()),
        })
    }

    fn packed<T: Packed>(&self, scale: u32) -> Option<Vec<T>> {
        match self {
            Self::Same { value, len } => Some(vec![T::pack(value, scale)?; *len]),
            _ => (0..self.len()).map(|row| T::pack(&self.get(row), scale)).collect(),
        }
    }
}
