//! Arithmetic on a stratum's own atoms. Where `bot` is not `zero`, the stratum iterates these formulas.

use std::sync::Arc;

use datalogo_pops::{Key, Space, Value};
use datalogo_program::{Calculation, KeyId, Var};

use super::{Folder, Formula, Resolve};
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
    /// A calculation that is proportional to one operand, as that operand times what it gives for 1. That may round
    /// otherwise than the rule does, so it serves only to judge the recursion.
    pub(super) fn scaled(
        self,
        calculation: &'p Calculation,
        place: usize,
        batch: &Batch,
        resolve: Resolve<'_>,
    ) -> Result<Vec<Formula>, Limit> {
        let space = &calculation.operands[place].space;
        let as_product = |formula| {
            let Formula::Calculate(applied, mut operands) = formula else { return Ok(formula) };
            let mut product = Folder::product(space);
            product.push(self.store, std::mem::replace(&mut operands[place], Formula::Const(space.one().clone())))?;
            let factor = applied.value(&operands, (self, space), &[])?.unwrap_or_else(|| space.zero().clone());
            product.push(self.store, Formula::Const(factor))?;
            Ok(product.finish())
        };
        self.applied(calculation, batch, resolve)?.into_iter().map(as_product).collect()
    }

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
