//! What is known of the result of a call or a `case`, from what is known of its operands.

use datalogo_program::{Function, Sort, Term};

/// How a result lies among its operands: the arguments of a call, or the arms of a `case`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    Least,
    Greatest,
    /// It is one of them.
    Choice,
    /// The operand without its sign.
    Size,
    /// A whole number next to the operand.
    Rounded,
    /// Any whole number.
    Whole,
    Anything,
}

impl Reach {
    pub(super) fn of(term: &Term) -> Self {
        match term {
            Term::Case(_) => Self::Choice,
            Term::Call(Function::Builtin(builtin), _) => match builtin.name {
                "min" => Self::Least,
                "max" => Self::Greatest,
                "abs" => Self::Size,
                "floor" | "ceil" | "round" => Self::Rounded,
                "length" | "days" => Self::Whole,
                _ => Self::Anything,
            },
            _ => Self::Anything,
        }
    }

    /// Whether the result has no more decimal places than its operands' sources, and is no new text.
    pub(super) fn keeps_places(self, operands_do: impl FnOnce() -> bool) -> bool {
        match self {
            Self::Rounded | Self::Whole => true,
            Self::Anything => false,
            _ => operands_do(),
        }
    }

    /// Whether the result stays below a bound, or `from_below` above one. `is_capped` tells that of an operand.
    ///
    /// All bounds can be taken to be one large whole number and its negative, so no sign or rounding leads past them.
    pub(super) fn is_capped(
        self,
        term: &Term,
        from_below: bool,
        trusts_data: bool,
        mut is_capped: impl FnMut(usize, bool) -> bool,
    ) -> bool {
        let operands = operands(term);
        // Text is above all numbers, so it is no ceiling.
        let is_ceiling = |it: &Term| it.sort() == Sort::Number || trusts_data && matches!(it, Term::Var(_));
        let mut indexes = 0..operands.len();
        match self {
            Self::Least
                if !from_below && indexes.clone().any(|it| is_ceiling(operands[it]) && is_capped(it, false)) =>
            {
                true
            }
            Self::Greatest if from_below => indexes.any(|it| is_capped(it, true)),
            Self::Least | Self::Greatest | Self::Choice | Self::Rounded => indexes.all(|it| is_capped(it, from_below)),
            Self::Size => from_below || is_capped(0, false) && is_capped(0, true),
            Self::Whole | Self::Anything => false,
        }
    }
}

/// The arguments of a call, or the results of a `case`.
pub(in crate::convergence) fn operands(term: &Term) -> Vec<&Term> {
    match term {
        Term::Call(_, arguments) => arguments.iter().collect(),
        Term::Case(arms) => arms.iter().map(|(_, result)| result).collect(),
        _ => Vec::new(),
    }
}
