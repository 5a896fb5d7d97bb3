//! ⊕ and ⊗ within the budget, on single values, on columns and into tables.

use datalogo_pops::{Operation, Rounding, Space, Value, Values};

use super::Store;
use crate::budget::Limit;
use crate::table::{Table, Tuples};

impl Store<'_> {
    pub(crate) fn add(&self, space: &Space, a: &Value, b: &Value) -> Result<Value, Limit> {
        if let (Value::Event(a), Value::Event(b)) = (a, b) {
            return self.combine_events(Operation::Plus, a, b);
        }
        if !space.laws().distributive {
            self.meter.admit_pairs(a, b)?;
        }
        let rounding = Rounding::default();
        let sum = apply(space, Operation::Plus, [a, b], &rounding)?;
        self.rounded.raise_if(rounding.happened());
        if space.is_overflow(&sum) { Err(Limit::Overflow) } else { self.meter.admit(sum) }
    }

    pub(crate) fn mul(&self, space: &Space, a: &Value, b: &Value) -> Result<Value, Limit> {
        if let (Value::Event(a), Value::Event(b)) = (a, b) {
            return self.combine_events(Operation::Times, a, b);
        }
        self.meter.admit_pairs(a, b)?;
        let rounding = Rounding::default();
        let product = apply(space, Operation::Times, [a, b], &rounding)?;
        self.rounded.raise_if(rounding.happened());
        if rounding.overflowed() { Err(Limit::Overflow) } else { self.meter.admit(product) }
    }

    /// Applies an operation row by row.
    pub(crate) fn combine(&self, space: &Space, operation: Operation, a: Values, b: Values) -> Result<Values, Limit> {
        let rounding = Rounding::default();
        let combined = a.combine(b, (space, operation), &rounding, &|a, b| match operation {
            Operation::Plus => self.add(space, a, b),
            Operation::Times => self.mul(space, a, b),
        });
        self.rounded.raise_if(rounding.happened());
        combined
    }

    /// A column with the sum of all these terms. It adds one half to the other, which is quick on any form.
    pub(crate) fn total(&self, space: &Space, mut terms: Values) -> Result<Values, Limit> {
        self.meter.spend(terms.len() as u64)?;
        let mut odd_ones = Values::default();
        while terms.len() > 1 {
            odd_ones.append(terms.split_off(terms.len() / 2 * 2));
            let half = terms.split_off(terms.len() / 2);
            terms = self.combine(space, Operation::Plus, terms, half)?;
        }
        self.add_at(space, &mut terms, &vec![0; odd_ones.len()], odd_ones).map(|()| terms)
    }

    /// Adds each term to its row of `sums`.
    pub(crate) fn add_at(&self, space: &Space, sums: &mut Values, rows: &[u32], terms: Values) -> Result<(), Limit> {
        sums.add_at(rows, terms, space, &|a, b| self.add(space, a, b))
    }

    /// Like [`add_at`](Self::add_at), and tells which of the terms changed their rows.
    pub(crate) fn raise_at(
        &self,
        space: &Space,
        sums: &mut Values,
        rows: &[u32],
        terms: Values,
    ) -> Result<Vec<u32>, Limit> {
        sums.raise_at(rows, terms, space, &|a, b| self.add(space, a, b))
    }

    /// Adds each value to its tuple in a table.
    pub(crate) fn add_to(&self, table: &mut Table, terms: Tuples, space: &Space) -> Result<(), Limit> {
        self.meter.spend(terms.len() as u64)?;
        let initial = if space.is_bool() { space.one() } else { space.zero() };
        let rows = table.insert_all(&terms.keys(), terms.len(), initial);
        if space.is_bool() { Ok(()) } else { self.add_at(space, table.values_mut(), &rows, terms.values) }
    }
}

fn apply(space: &Space, operation: Operation, [a, b]: [&Value; 2], rounding: &Rounding) -> Result<Value, Limit> {
    space.try_apply(operation, a, b, rounding).map_err(|refusal| Limit::Refused(operation, refusal))
}
