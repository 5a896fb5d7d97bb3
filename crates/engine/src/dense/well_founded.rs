//! The alternating fixpoint, for `three`.

use datalogo_pops::Value;

use crate::budget::{Limit, Meter};
use crate::formula::Formula;
use crate::ground::Adjacency;

/// One step: with negated atoms read from J(t), what is surely true and what is possibly true.
pub(super) fn step(
    formulas: &[Formula],
    readers: &Adjacency,
    known: &[Value],
    meter: &Meter,
) -> Result<Vec<(u32, Value)>, Limit> {
    let estimate = |hopeful| {
        Estimate { known, hopeful, derived: vec![false; known.len()] }.least_fixpoint(formulas, readers, meter)
    };
    let value = |(surely, possibly)| if surely == possibly { Value::Bool(surely) } else { Value::Bot };
    Ok((0..).zip(estimate(false)?.into_iter().zip(estimate(true)?).map(value)).collect())
}

struct Estimate<'a> {
    known: &'a [Value],
    /// Whether what is undecided counts as true.
    hopeful: bool,
    derived: Vec<bool>,
}

impl Estimate<'_> {
    fn least_fixpoint(mut self, formulas: &[Formula], readers: &Adjacency, meter: &Meter) -> Result<Vec<bool>, Limit> {
        let mut pending: Vec<u32> = (0..formulas.len() as u32).collect();
        while let Some(atom) = pending.pop() {
            if !self.derived[atom as usize] && self.is(&formulas[atom as usize], true, meter)? {
                self.derived[atom as usize] = true;
                pending.extend(readers.of(atom));
            }
        }
        Ok(self.derived)
    }

    /// Whether the formula has the value `truth`, by this estimate.
    fn is(&self, formula: &Formula, truth: bool, meter: &Meter) -> Result<bool, Limit> {
        meter.spend(1)?;
        let matches = |value: &Value| *value == Value::Bool(truth) || self.hopeful && *value == Value::Bot;
        Ok(match formula {
            Formula::Const(value) => matches(value),
            Formula::Atom(atom) if truth => self.derived[*atom as usize],
            Formula::Atom(atom) => matches(&self.known[*atom as usize]),
            Formula::Not(operand) => self.is(operand, !truth, meter)?,
            Formula::Add(operands) | Formula::Mul(operands) => {
                let one_is_enough = matches!(formula, Formula::Add(_)) == truth;
                for operand in operands {
                    if self.is(operand, truth, meter)? == one_is_enough {
                        return Ok(one_is_enough);
                    }
                }
                !one_is_enough
            }
            _ => return Err(Limit::Complexity),
        })
    }
}
