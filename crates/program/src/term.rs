//! Terms: what stands for a key.

use datalogo_pops::{Key, Number, Rounding};

use crate::{Function, Predicate, Shape, Sort, Var, VarSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    /// `div`, which rounds down.
    FloorDivide,
}

impl Operator {
    /// Whether its right operand is a divisor.
    pub fn divides(self) -> bool {
        matches!(self, Self::Divide | Self::Modulo | Self::FloorDivide)
    }

    /// The answer, unless the divisor is zero.
    pub fn apply(self, left: &Number, right: &Number, rounding: &Rounding) -> Option<Number> {
        match self {
            Self::Add => Some(left.plus(right)),
            Self::Subtract => Some(left.minus(right)),
            Self::Multiply => Some(left.times(right, rounding)),
            Self::Divide => left.divided_by(right, rounding),
            Self::Modulo => left.modulo(right),
            Self::FloorDivide => left.floor_divided_by(right),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Term {
    Var(Var),
    Const(Key),
    /// Arithmetic, from left to right.
    Chain(Box<Term>, Vec<(Operator, Term)>),
    Call(Function, Vec<Term>),
    /// A tuple or a list. Opposite a key, it is a pattern.
    Compound(Shape, Vec<Term>),
    /// The term of the first arm whose condition holds. If none does, there is no answer.
    Case(Vec<(Predicate, Term)>),
    /// The [`truth`](crate::truth) of a condition, as the body of a function.
    Truth(Box<Predicate>),
}

impl Term {
    /// Visits the terms that stand directly in this one.
    pub fn each_operand<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        match self {
            Self::Var(_) | Self::Const(_) => {}
            Self::Chain(first, rest) => {
                visit(first);
                rest.iter().for_each(|(_, operand)| visit(operand));
            }
            Self::Call(_, operands) | Self::Compound(_, operands) => operands.iter().for_each(visit),
            Self::Case(arms) => arms.iter().for_each(|(condition, value)| {
                condition.each_term(visit);
                visit(value);
            }),
            Self::Truth(condition) => condition.each_term(visit),
        }
    }

    pub fn each_variable(&self, visit: &mut impl FnMut(Var)) {
        match self {
            Self::Var(var) => visit(*var),
            _ => self.each_operand(&mut |operand| operand.each_variable(visit)),
        }
    }

    pub fn variables(&self) -> VarSet {
        let mut variables = VarSet::default();
        self.each_variable(&mut |var| variables.insert(var));
        variables
    }

    pub fn mentions(&self, var: Var) -> bool {
        let mut found = false;
        self.each_variable(&mut |other| found |= other == var);
        found
    }

    /// Whether it computes its key, and so may have no answer.
    pub fn is_arithmetic(&self) -> bool {
        !matches!(self, Self::Var(_) | Self::Const(_))
    }

    /// What sort of key it is, as far as the text tells.
    pub fn sort(&self) -> Sort {
        fn common<'a>(terms: impl Iterator<Item = &'a Term>) -> Sort {
            terms.map(Term::sort).reduce(|a, b| if a == b { a } else { Sort::Any }).unwrap_or(Sort::Any)
        }
        match self {
            Self::Var(_) => Sort::Any,
            Self::Const(key) => Sort::of(key),
            Self::Chain(..) => Sort::Number,
            Self::Call(Function::Builtin(it), arguments) if matches!(it.name, "min" | "max") => {
                common(arguments.iter())
            }
            Self::Call(function, _) => function.result(),
            Self::Case(arms) => common(arms.iter().map(|(_, value)| value)),
            Self::Compound(Shape::Tuple, _) => Sort::Tuple,
            Self::Compound(..) => Sort::List,
            Self::Truth(_) => Sort::Truth,
        }
    }

    /// Whether it has an answer whenever its variables hold keys of the sorts that it needs.
    pub fn is_total(&self) -> bool {
        let mut is_total = match self {
            Self::Chain(_, rest) => rest.iter().all(|(operator, operand)| {
                !operator.divides() || operand.as_number().is_some_and(|divisor| !divisor.is_zero())
            }),
            Self::Call(function, _) => function.is_total(),
            Self::Case(arms) => arms.last().is_some_and(|(condition, _)| *condition == Predicate::ALWAYS),
            _ => true,
        };
        self.each_operand(&mut |operand| is_total = is_total && operand.is_total());
        is_total
    }

    pub fn as_number(&self) -> Option<&Number> {
        if let Self::Const(key) = self { key.as_number() } else { None }
    }

    /// The one unbound variable of this term, if the term's value determines it, as that of `I - 1` does.
    /// A tuple or a list may determine several, and this is the first.
    pub fn solvable(&self, bound: &VarSet) -> Option<Var> {
        if let Self::Compound(_, parts) = self {
            return parts.iter().find_map(|part| part.solvable(bound));
        }
        let mut unbound = Vec::new();
        self.each_variable(&mut |var| unbound.extend(Some(var).filter(|&var| !bound.contains(var))));
        match unbound[..] {
            [var] if self.is_injective_in(var) => Some(var),
            [var, _, ..] if unbound.iter().all(|&other| other == var) => self.repeated_slope(var).map(|_| var),
            _ => None,
        }
    }

    /// If this is a sum of several multiples of a variable, and of terms without it: by how much it grows with the
    /// variable, unless that is 0. It is 2 for `3 * X - X + Y`.
    pub fn repeated_slope(&self, var: Var) -> Option<Number> {
        let (mut uses, rounding) = (0, Rounding::default());
        self.each_variable(&mut |other| uses += usize::from(other == var));
        (uses > 1).then(|| self.coefficient(var, &rounding))?.filter(|slope| !slope.is_zero() && !rounding.happened())
    }

    fn coefficient(&self, var: Var, rounding: &Rounding) -> Option<Number> {
        let (first, rest) = match self {
            _ if !self.mentions(var) => return Some(Number::ZERO),
            Self::Var(_) => return Some(Number::ONE),
            Self::Chain(first, rest) => (first, rest),
            _ => return None,
        };
        let (mut slope, mut is_reached) = (first.coefficient(var, rounding)?, first.mentions(var));
        for (index, (operator, operand)) in rest.iter().enumerate() {
            slope = match operator {
                Operator::Add | Operator::Subtract => {
                    operator.apply(&slope, &operand.coefficient(var, rounding)?, rounding)?
                }
                _ if !is_reached && !operand.mentions(var) => slope,
                Operator::Multiply if !is_reached && index == 0 => {
                    first.as_number()?.times(&operand.coefficient(var, rounding)?, rounding)
                }
                Operator::Multiply | Operator::Divide => operator.apply(&slope, operand.as_number()?, rounding)?,
                Operator::Modulo | Operator::FloorDivide => return None,
            };
            is_reached |= operand.mentions(var);
        }
        Some(slope)
    }

    fn is_injective_in(&self, var: Var) -> bool {
        let Self::Chain(first, rest) = self else { return matches!(self, Self::Var(_)) };
        let is_scale = |term: &Term| term.as_number().is_some_and(|number| !number.is_zero());
        let mut reached = first.mentions(var);
        if reached && !first.is_injective_in(var) {
            return false;
        }
        rest.iter().enumerate().all(|(index, (operator, operand))| {
            let additive = matches!(operator, Operator::Add | Operator::Subtract);
            if reached {
                return additive || matches!(operator, Operator::Multiply | Operator::Divide) && is_scale(operand);
            }
            reached = operand.mentions(var);
            let scaled = *operator == Operator::Multiply && index == 0 && is_scale(first);
            !reached || (additive || scaled) && operand.is_injective_in(var)
        })
    }
}
