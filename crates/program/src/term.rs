//! Terms: what stands for a key.

use datalogo_pops::{Key, Number, Rounding};

use crate::{Var, VarSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
}

impl Operator {
    /// The answer, unless the divisor is zero.
    pub fn apply(self, left: &Number, right: &Number, rounding: &Rounding) -> Option<Number> {
        match self {
            Self::Add => Some(left.plus(right)),
            Self::Subtract => Some(left.minus(right)),
            Self::Multiply => Some(left.times(right, rounding)),
            Self::Divide => left.divided_by(right, rounding),
            Self::Modulo => left.modulo(right),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Term {
    Var(Var),
    Const(Key),
    /// Arithmetic, from left to right.
    Chain(Box<Term>, Vec<(Operator, Term)>),
}

impl Term {
    pub fn each_variable(&self, visit: &mut impl FnMut(Var)) {
        match self {
            Self::Var(var) => visit(*var),
            Self::Const(_) => {}
            Self::Chain(first, rest) => {
                first.each_variable(visit);
                rest.iter().for_each(|(_, operand)| operand.each_variable(visit));
            }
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

    pub fn is_arithmetic(&self) -> bool {
        matches!(self, Self::Chain(..))
    }

    pub fn as_number(&self) -> Option<&Number> {
        if let Self::Const(key) = self { key.as_number() } else { None }
    }

    /// The one unbound variable of this term, if the term's value determines it, as that of `I - 1` does.
    pub fn solvable(&self, bound: &VarSet) -> Option<Var> {
        let mut unbound = Vec::new();
        self.each_variable(&mut |var| unbound.extend(Some(var).filter(|&var| !bound.contains(var))));
        match unbound[..] {
            [var] if self.is_injective_in(var) => Some(var),
            _ => None,
        }
    }

    fn is_injective_in(&self, var: Var) -> bool {
        let Self::Chain(first, rest) = self else { return true };
        let is_scale = |term: &Term| term.as_number().is_some_and(|number| !number.is_zero());
        let mut reached = first.mentions(var);
        if reached && !first.is_injective_in(var) {
            return false;
        }
        rest.iter().enumerate().all(|(index, (operator, operand))| {
            let additive = matches!(operator, Operator::Add | Operator::Subtract);
            if reached {
                return additive || *operator != Operator::Modulo && is_scale(operand);
            }
            reached = operand.mentions(var);
            let scaled = *operator == Operator::Multiply && index == 0 && is_scale(first);
            !reached || (additive || scaled) && operand.is_injective_in(var)
        })
    }
}
