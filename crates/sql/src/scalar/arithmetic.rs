//! Arithmetic: exact where a type of Spark's can hold the result, and else in doubles.

use datalogo_pops::{Number, Rounding};
use datalogo_program::Operator;

use super::{MAX_PLACES, Scalar, Type};
use crate::refusal::{Translated, Unsupported};

impl Scalar {
    /// `constant` is the right operand, if the text gives it. A double that comes of this may have overflowed.
    pub(crate) fn apply(&self, operator: Operator, right: &Self, constant: Option<&Number>) -> Translated<Self> {
        if !self.of.is_number() || !right.of.is_number() {
            return Ok(Self::never());
        }
        Ok(match operator {
            Operator::Add => self.plus(right),
            Operator::Subtract => self.infix("-", right),
            Operator::Multiply => self.times(right),
            Operator::Divide => match constant.and_then(reciprocal).filter(|_| self.of != Type::Double) {
                Some(reciprocal) => self.times(&Self::number(&reciprocal)?),
                None => {
                    let [dividend, divisor] = [self, right].map(|it| it.widened(Type::Double));
                    Self::new(Type::Double, format!("try_divide({dividend}, {divisor})")).made_of(&[self, right])
                }
            },
            Operator::Modulo | Operator::FloorDivide if self.of.max(right.of) == Type::Double => {
                return Err(Unsupported::new("`mod` or `div` on a number that it holds as a double"));
            }
            Operator::Modulo => self.modulo(right),
            Operator::FloorDivide => self.with(Type::Whole, |left| {
                let multiple = left.infix("-", &left.modulo(right));
                match multiple.of {
                    Type::Whole => format!("({multiple} div nullif({right}, 0))"),
                    of => format!("CAST({multiple} / nullif({}, 0) AS BIGINT)", right.widened(of)),
                }
            }),
        })
    }

    fn infix(&self, operator: &str, right: &Self) -> Self {
        let of = if self.of.min(right.of) == Type::Never { Type::Never } else { self.of.max(right.of) };
        Self::new(of, format!("({} {operator} {})", self.widened(of), right.widened(of)))
    }

    pub(crate) fn plus(&self, right: &Self) -> Self {
        self.infix("+", right)
    }

    pub(crate) fn times(&self, right: &Self) -> Self {
        let places = self.of.places() + right.of.places();
        match (self.of.min(right.of), self.of.max(right.of)) {
            (Type::Never, _) | (_, Type::Whole | Type::Double) => self.infix("*", right),
            _ if places > MAX_PLACES => self.widened(Type::Double).infix("*", right),
            _ => {
                let [left, right] = [self, right].map(|it| it.widened(Type::Decimal(it.of.places())));
                Self::new(Type::Decimal(places), format!("({left} * {right})"))
            }
        }
    }

    /// Spark's remainder has the sign of the dividend, and ours that of the divisor.
    fn modulo(&self, divisor: &Self) -> Self {
        let of = self.of.max(divisor.of);
        divisor.widened(of).with(of, |divisor| {
            let rest = Self::new(of, format!("({} % nullif({divisor}, 0))", self.widened(of)));
            rest.with(of, |rest| format!("if(sign({rest}) * sign({divisor}) < 0, {rest} + {divisor}, {rest})")).sql
        })
    }

    /// `function` is `floor`, `ceil` or `round`.
    pub(crate) fn rounded(&self, function: &str) -> Self {
        match self.of {
            Type::Whole => self.clone(),
            Type::Decimal(_) => Self::new(Type::Whole, format!("CAST({function}({self}) AS BIGINT)")),
            Type::Double => Self::new(Type::Whole, format!("CAST({function}({}) AS BIGINT)", self.countable())),
            _ => Self::never(),
        }
    }

    /// This number if it is whole, and else `NULL`.
    pub(crate) fn if_whole(&self) -> Self {
        match self.of {
            Type::Whole => self.clone(),
            of if of.is_number() => self.with(Type::Whole, |it| it.rounded("floor").when(&format!("{it} % 1 = 0")).sql),
            _ => Self::never(),
        }
    }

    /// A number as a program prints it, or text as it is.
    pub(crate) fn printed(&self) -> Translated<Self> {
        let text = self.widened(Type::Text);
        match self.of {
            Type::Never => Ok(Self::never()),
            Type::Double => Err(Unsupported::new("the text of a number that it holds as a double")),
            Type::Decimal(1..) => Ok(Self::new(Type::Text, format!("regexp_replace({text}, '[.]?0*$', '')"))),
            _ => Ok(text),
        }
    }
}

/// Dividing by 2 or by 100 is exact, as a product.
fn reciprocal(divisor: &Number) -> Option<Number> {
    let rounding = Rounding::default();
    Number::ONE.divided_by(divisor, &rounding).filter(|it| !rounding.happened() && it.scale() <= MAX_PLACES)
}
