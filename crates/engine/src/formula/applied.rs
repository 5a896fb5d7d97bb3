//! Arithmetic on a stratum's own atoms, where `bot` is not `zero`. Such a stratum iterates its formulas.

use std::sync::Arc;

use datalogo_pops::{Key, Space, Value};
use datalogo_program::{Calculation, KeyId, Var};

use super::{Formula, Resolve};
use crate::budget::Limit;
use crate::execute::{Batch, Executor, undefined};
use crate::store::RelationId;

/// A calculation at some keys. The formulas of its operands stand beside it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Applied {
    calculation: Arc<Calculation>,
    keys: Vec<(Var, Key)>,
    rule: Option<(RelationId, u32)>,
}

impl Applied {
    /// `None` if it has no answer.
    pub(super) fn value(
        &self,
        operands: &[Formula],
        (mut executor, space): (Executor<'_, '_>, &Space),
        atoms: &[Value],
    ) -> Result<Option<Value>, Limit> {
        let pairs = operands.iter().zip(&self.calculation.operands);
        let values: Vec<Value> =
            pairs.map(|(it, own)| it.value(executor, &own.space, atoms)).collect::<Result<_, _>>()?;
        let mut keys = self.keys.clone();
        for (operand, value) in self.calculation.operands.iter().zip(&values) {
            let Some(key) = operand.space.key_of_value(value) else { return Ok(undefined(space, &values)) };
            keys.push((operand.var, key));
        }
        executor.rule = self.rule;
        executor.answer(&self.calculation.term, &keys, space, (&Batch::new(1), 0))
    }
}

impl<'p> Executor<'_, 'p> {
    pub(super) fn applied(
        self,
        calculation: &'p Calculation,
        batch: &Batch,
        resolve: Resolve<'_>,
    ) -> Result<Vec<Formula>, Limit> {
        let mut rows = vec![Vec::new(); batch.len];
        for operand in &calculation.operands {
            let formulas = self.whole_formulas(&operand.expr, &operand.space, batch, resolve)?;
            rows.iter_mut().zip(formulas).for_each(|(row, formula)| row.push(formula));
        }
        let (shared, variables) = (Arc::new(calculation.clone()), calculation.key_variables());
        let unnamed = self.rows_with_stand_ins(calculation, batch);
        let formula = |(row, operands): (usize, Vec<Formula>)| {
            let keys = variables.iter().map(|var| (var, self.store.key(KeyId(batch.column(var)[row])))).collect();
            let applied = Applied { calculation: shared.clone(), keys, rule: self.rule.filter(|_| unnamed[row] == 0) };
            Formula::Calculate(applied.into(), operands)
        };
        Ok(rows.into_iter().enumerate().map(formula).collect())
    }
}
