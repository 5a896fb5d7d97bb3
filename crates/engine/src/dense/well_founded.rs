//! The alternating fixpoint, for `three`.

use datalogo_pops::Value;
use rustc_hash::FxHashSet;

use crate::budget::{Limit, Meter};
use crate::formula::Formula;
use crate::ground::Adjacency;

/// With negated atoms read from J(t): what is surely true, and what is possibly true.
pub(super) struct Alternation {
    /// For each atom, those whose formulas hold it without negation.
    readers: Adjacency,
    surely: Vec<bool>,
    possibly: Vec<bool>,
}

impl Alternation {
    pub(super) fn new(formulas: &[Formula]) -> Self {
        let mut edges = Vec::new();
        for (reader, formula) in (0..).zip(formulas) {
            each_positive_atom(formula, true, &mut |atom| edges.push((atom, reader)));
        }
        let readers = Adjacency::new(formulas.len(), edges.iter().copied());
        Self { readers, surely: vec![false; formulas.len()], possibly: vec![false; formulas.len()] }
    }

    /// The values in J(t + 1) of the undecided atoms that the `unsettled` ones lead to. No other can change.
    pub(super) fn step(
        &mut self,
        formulas: &[Formula],
        unsettled: &[u32],
        known: &[Value],
        meter: &Meter,
    ) -> Result<Vec<(u32, Value)>, Limit> {
        let (mut pending, mut reached) = (unsettled.to_vec(), FxHashSet::default());
        while let Some(atom) = pending.pop() {
            if known[atom as usize] == Value::Bot && reached.insert(atom) {
                pending.extend(self.readers.of(atom));
            }
        }
        let mut reached = Vec::from_iter(reached);
        reached.sort_unstable();
        for (hopeful, derived) in [(false, &mut self.surely), (true, &mut self.possibly)] {
            Estimate { known, hopeful, derived }.derive_afresh(&reached, formulas, &self.readers, meter)?;
        }
        let value = |atom: usize| {
            if self.surely[atom] == self.possibly[atom] { Value::Bool(self.surely[atom]) } else { Value::Bot }
        };
        Ok(reached.into_iter().map(|atom| (atom, value(atom as usize))).collect())
    }
}

fn each_positive_atom(formula: &Formula, is_positive: bool, visit: &mut impl FnMut(u32)) {
    match formula {
        Formula::Atom(atom) if is_positive => visit(*atom),
        Formula::Not(operand) => each_positive_atom(operand, !is_positive, visit),
        _ => formula.operands().iter().for_each(|operand| each_positive_atom(operand, is_positive, visit)),
    }
}

struct Estimate<'a> {
    known: &'a [Value],
    /// Whether what is undecided counts as true.
    hopeful: bool,
    derived: &'a mut [bool],
}

impl Estimate<'_> {
    /// The least fixpoint of some atoms, given the others.
    fn derive_afresh(
        self,
        atoms: &[u32],
        formulas: &[Formula],
        readers: &Adjacency,
        meter: &Meter,
    ) -> Result<(), Limit> {
        atoms.iter().for_each(|&atom| self.derived[atom as usize] = false);
        let mut pending = atoms.to_vec();
        while let Some(atom) = pending.pop() {
            let is_open = self.known[atom as usize] == Value::Bot && !self.derived[atom as usize];
            if is_open && self.is(&formulas[atom as usize], true, meter)? {
                self.derived[atom as usize] = true;
                pending.extend(readers.of(atom));
            }
        }
        Ok(())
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
