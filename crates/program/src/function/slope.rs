//! Which way a term moves as one of its variables rises.

use datalogo_pops::Number;

use crate::{Operator, Term, Var};

/// Which way a result moves as a number rises. A result that rises or falls may also stay where it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slope {
    Level,
    Rises,
    Falls,
    Varies,
}

impl Slope {
    /// The slope of a function with this slope, applied to something with the slope `inner`.
    pub fn after(self, inner: Self) -> Self {
        match (self, inner) {
            (Self::Level, _) | (_, Self::Level) => Self::Level,
            (Self::Varies, _) | (_, Self::Varies) => Self::Varies,
            _ if self == inner => Self::Rises,
            _ => Self::Falls,
        }
    }

    /// The slope of a result that is moved in both of these ways at once.
    pub fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Level, either) | (either, Self::Level) => either,
            _ if self == other => self,
            _ => Self::Varies,
        }
    }

    /// The slope of multiplying by a factor, which may be unknown.
    fn of_scaling(factor: Option<&Number>) -> Self {
        factor.map_or(Self::Varies, |factor| if factor.is_negative() { Self::Falls } else { Self::Rises })
    }
}

impl Term {
    /// How this term moves as the number in `var` rises, where the term has an answer.
    pub fn slope(&self, var: Var) -> Slope {
        match self {
            Self::Var(own) if *own == var => Slope::Rises,
            Self::Chain(first, rest) => {
                rest.iter().enumerate().fold(first.slope(var), |left, (index, (operator, operand))| {
                    let (by_right, by_left) = (operand.as_number(), first.as_number().filter(|_| index == 0));
                    let (in_left, in_right) = match operator {
                        Operator::Add => (Slope::Rises, Slope::Rises),
                        Operator::Subtract => (Slope::Rises, Slope::Falls),
                        Operator::Multiply => (Slope::of_scaling(by_right), Slope::of_scaling(by_left)),
                        Operator::Divide | Operator::FloorDivide => (Slope::of_scaling(by_right), Slope::Varies),
                        Operator::Modulo => (Slope::Varies, Slope::Varies),
                    };
                    in_left.after(left).and(in_right.after(operand.slope(var)))
                })
            }
            Self::Call(function, arguments) => (arguments.iter().enumerate())
                .map(|(index, argument)| function.slope(index).after(argument.slope(var)))
                .fold(Slope::Level, Slope::and),
            _ if self.mentions(var) => Slope::Varies,
            _ => Slope::Level,
        }
    }
}
