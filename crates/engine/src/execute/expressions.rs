//! The values of expressions, as they were written, in each row of a batch.

use datalogo_pops::{Operation, Space, Value, Values, positions};
use datalogo_program::{Atom, Comparison, Expr, ExprKind, KeyId, Side, Source, Var};

use super::keys::acceptor;
use super::{Batch, Executor, Flow, NO_KEY, Plan, address, had_enough};
use crate::budget::Limit;
use crate::form::Factor;
use crate::table::{Columns, NO_ROW, Tuple};

fn same(value: &Value, batch: &Batch) -> Values {
    Values::Same { value: value.clone(), len: batch.len }
}

/// Evaluates something in these rows alone, so that the others meet no arithmetic. They get `default`.
fn in_rows(
    rows: &[u32],
    batch: &Batch,
    default: &Value,
    evaluate: impl FnOnce(&Batch) -> Result<Values, Limit>,
) -> Result<Values, Limit> {
    if rows.is_empty() {
        return Ok(same(default, batch));
    } else if rows.len() == batch.len {
        return evaluate(batch);
    }
    let mut places = vec![NO_ROW; batch.len];
    rows.iter().zip(0..).for_each(|(&row, place)| places[row as usize] = place);
    Ok(evaluate(&batch.subset(rows))?.gather_or(&places, default))
}

pub(super) fn differs(values: &Values, value: &Value) -> Vec<bool> {
    let rows = values.rows_without(value);
    let mut flags = vec![rows.is_none(); values.len()];
    rows.into_iter().flatten().for_each(|row| flags[row as usize] = true);
    flags
}

impl<'a, 'p> Executor<'a, 'p> {
    /// The product of a plan's factors.
    pub(super) fn product(self, plan: &Plan<'p>, batch: &Batch) -> Result<Values, Limit> {
        let is_plain = plan.factors.iter().all(|factor| matches!(factor, Factor::Row(_)));
        self.fold((plan.space, Operation::Times), &plan.factors, !is_plain, batch, |factor, batch| match *factor {
            Factor::Expr(expr) => self.whole_values(expr, plan.space, batch),
            Factor::Row(slot) => {
                let (_, origin, _) = plan.frame.rows.iter().find(|row| row.0 == slot).ok_or(Limit::Complexity)?;
                Ok(self.table(origin).values.gather(batch.column(slot)))
            }
        })
    }

    /// If it `skips`, a row is left alone once a value decides its sum or product.
    fn fold<T>(
        self,
        (space, operation): (&Space, Operation),
        operands: &[T],
        skips: bool,
        batch: &Batch,
        evaluate: impl Fn(&T, &Batch) -> Result<Values, Limit>,
    ) -> Result<Values, Limit> {
        let (neutral, deciding) = match operation {
            Operation::Plus => (space.zero(), [space.one(), space.bot()].into_iter().find(|it| space.decides_sum(it))),
            Operation::Times => {
                (space.one(), [space.zero(), space.bot()].into_iter().find(|it| space.decides_product(it)))
            }
        };
        let Some((first, rest)) = operands.split_first() else { return Ok(same(neutral, batch)) };
        rest.iter().try_fold(evaluate(first, batch)?, |so_far, operand| {
            let next = match deciding.filter(|_| skips).and_then(|deciding| so_far.rows_without(deciding)) {
                Some(open) => in_rows(&open, batch, neutral, |batch| evaluate(operand, batch))?,
                None => evaluate(operand, batch)?,
            };
            self.store.combine(space, operation, so_far, next)
        })
    }

    pub(crate) fn values(self, expr: &'p Expr, space: &'p Space, batch: &Batch) -> Result<Values, Limit> {
        if space.is_bool() {
            return Ok(self.holds(expr, batch)?.into_iter().map(Value::Bool).collect());
        }
        self.store.meter.spend(batch.len as u64)?;
        let each = |operand: &'p Expr, batch: &Batch| self.values(operand, space, batch);
        Ok(match &expr.kind {
            ExprKind::Const(value) => same(value, batch),
            ExprKind::Atom(atom) => self.lookup(atom, batch)?,
            ExprKind::KeyValue(term) => self.key_values(term, space, batch)?.0,
            ExprKind::Calculate(calculation) => self.calculate(calculation, space, batch)?.0,
            ExprKind::Aggregate(aggregate) => self.aggregate(expr, aggregate, batch)?,
            ExprKind::Add(operands) | ExprKind::Mul(operands) => {
                let operation = if matches!(expr.kind, ExprKind::Add(_)) { Operation::Plus } else { Operation::Times };
                self.fold((space, operation), &Vec::from_iter(operands), true, batch, |operand, batch| {
                    each(operand, batch)
                })?
            }
            ExprKind::Sum(summed, body) if summed.is_empty() => self.whole_values(body, space, batch)?,
            ExprKind::Sum(..) => {
                let mut sums = same(space.zero(), batch);
                self.each_term(expr, batch, &mut |executor, plan, terms| {
                    let values = executor.product(plan, &terms)?;
                    Ok(self.store.add_at(space, &mut sums, terms.column(plan.head[0]), values)?)
                })?;
                sums
            }
            ExprKind::Guard { body, condition } => {
                let rows = positions(self.holds(condition, batch)?.into_iter());
                in_rows(&rows, batch, space.zero(), |batch| self.whole_values(body, space, batch))?
            }
            ExprKind::Not(operand) => {
                let values = each(operand, batch)?;
                (0..batch.len).map(|row| space.not(&values.get(row))).collect()
            }
            ExprKind::Tuple(parts) => {
                let parts = parts.iter().zip(space.parts()).map(|(part, space)| self.whole_values(part, space, batch));
                let parts: Vec<Values> = parts.collect::<Result<_, _>>()?;
                (0..batch.len).map(|row| Value::tuple(parts.iter().map(|part| part.get(row)).collect())).collect()
            }
            ExprKind::CompareKeys(..) | ExprKind::InRange(_) | ExprKind::InList(..) | ExprKind::CompareValues(..) => {
                self.values(expr, Space::bool(), batch)?
            }
        })
    }

    /// The values of a whole term. Where `bot` absorbs everything, one with unanswered arithmetic contributes nothing:
    /// otherwise `Cost(I - 1) + 5` would be 5 at every text.
    pub(crate) fn whole_values(self, expr: &'p Expr, space: &'p Space, batch: &Batch) -> Result<Values, Limit> {
        let mut values = self.values(expr, space, batch)?;
        if space.laws().bot_absorbs_sums {
            let defined = positions(differs(&values, space.bot()).into_iter());
            values.fill(&self.unanswered_among(&defined, (expr, space), batch, 0)?, space.zero());
        }
        Ok(values)
    }

    /// The values of a whole term that is compared or computed with.
    pub(super) fn operand_values(self, expr: &'p Expr, space: &'p Space, batch: &Batch) -> Result<Values, Limit> {
        Ok(self.store.weighed(space, self.whole_values(expr, space, batch)?))
    }

    /// Those of these rows in which a term has arithmetic without an answer, outside the whole terms within it.
    /// Arithmetic on the first `open` relations of the scope is left out.
    pub(crate) fn unanswered_among(
        self,
        rows: &[u32],
        (expr, space): (&'p Expr, &Space),
        batch: &Batch,
        open: usize,
    ) -> Result<Vec<u32>, Limit> {
        let mut found = Vec::new();
        match &expr.kind {
            _ if rows.is_empty() => {}
            ExprKind::Atom(atom) => {
                for term in atom.arguments.iter().filter(|term| term.is_arithmetic()) {
                    let keys = self.keys(term, &batch.subset(rows))?;
                    found.extend(rows.iter().zip(keys).filter(|(_, key)| *key == NO_KEY).map(|(row, _)| row));
                }
            }
            ExprKind::KeyValue(term) => {
                found.extend(self.key_values(term, space, &batch.subset(rows))?.1.iter().map(|&it| rows[it as usize]));
            }
            ExprKind::Calculate(calculation) if !expr.mentions_member(open) => {
                found.extend(
                    self.calculate(calculation, space, &batch.subset(rows))?.1.iter().map(|&it| rows[it as usize]),
                );
            }
            ExprKind::Add(operands) | ExprKind::Mul(operands) => {
                for operand in operands {
                    found.extend(self.unanswered_among(rows, (operand, space), batch, open)?);
                }
            }
            _ => {}
        }
        Ok(found)
    }

    pub(crate) fn holds(self, condition: &'p Expr, batch: &Batch) -> Result<Vec<bool>, Limit> {
        self.store.meter.spend(batch.len as u64)?;
        Ok(match &condition.kind {
            ExprKind::Const(value) => vec![*value == Value::TRUE; batch.len],
            ExprKind::Atom(atom) if self.context.space(atom.relation).is_bool() => {
                self.find(atom, &self.arguments(atom, batch)?, batch).iter().map(|&row| row != NO_ROW).collect()
            }
            ExprKind::Atom(atom) => differs(&self.lookup(atom, batch)?, self.context.space(atom.relation).zero()),
            ExprKind::KeyValue(term) => differs(&self.key_values(term, Space::bool(), batch)?.0, &Value::FALSE),
            ExprKind::Add(operands) => self.until(true, operands, batch)?,
            ExprKind::Mul(operands) => self.until(false, operands, batch)?,
            ExprKind::Guard { body, condition } => self.until(false, [&**condition, body], batch)?,
            ExprKind::Sum(summed, body) if summed.is_empty() => self.holds(body, batch)?,
            ExprKind::Sum(..) => self.exists(condition, batch)?,
            ExprKind::Not(operand) => self.holds(operand, batch)?.into_iter().map(|holds| !holds).collect(),
            ExprKind::Tuple(_) | ExprKind::Calculate(_) | ExprKind::Aggregate(_) => vec![false; batch.len],
            ExprKind::CompareKeys(comparison, left, right) => self.compare_keys(*comparison, [left, right], batch)?,
            ExprKind::InList(member, list) => self.in_list(member, list, batch)?,
            ExprKind::InRange(terms) => self.in_range(terms.each_ref(), batch)?,
            ExprKind::CompareValues(comparison, sides) => self.compare_values(*comparison, sides, batch)?,
        })
    }

    /// Tries the conditions in turn on each row, until one of them is `deciding` there.
    fn until(
        self,
        deciding: bool,
        conditions: impl IntoIterator<Item = &'p Expr>,
        batch: &Batch,
    ) -> Result<Vec<bool>, Limit> {
        let mut truths = vec![!deciding; batch.len];
        for condition in conditions {
            let open = positions(truths.iter().map(|&truth| truth != deciding));
            if open.is_empty() {
                break;
            }
            let found = self.holds(condition, &batch.subset(&open))?;
            open.iter().zip(found).for_each(|(&row, truth)| truths[row as usize] = truth);
        }
        Ok(truths)
    }

    fn compare_values(self, comparison: Comparison, sides: &'p [Side; 2], batch: &Batch) -> Result<Vec<bool>, Limit> {
        let (mut left, mut right) = (self.side(&sides[0], batch)?, self.side(&sides[1], batch)?);
        if let Some(orders) = left.compare(&mut right) {
            return Ok(orders.into_iter().map(acceptor(comparison)).collect());
        }
        let holds = |row| {
            let values = [left.get(row), right.get(row)];
            let is_unanswered = |side: usize| matches!(sides[side], Side::Key(_)) && values[side] == Value::Bot;
            !is_unanswered(0) && !is_unanswered(1) && Side::compare(sides.each_ref(), comparison, values.each_ref())
        };
        Ok((0..batch.len).map(holds).collect())
    }

    /// A key without an answer is `bot`.
    pub(crate) fn side(self, side: &'p Side, batch: &Batch) -> Result<Values, Limit> {
        match side {
            Side::Value(space, expr) => self.operand_values(expr, space, batch),
            Side::Key(term) => self.side_values(term, batch),
        }
    }

    /// The free variables of a sum, and the plans of its products.
    pub(super) fn terms_of(self, sum: &Expr) -> Result<&'a (Vec<Var>, Vec<Plan<'p>>), Limit> {
        self.frame.and_then(|frame| frame.sums.get(&address(sum))).ok_or(Limit::Complexity)
    }

    /// Gives `emit` the rows of each product of a sum. The head of each is its row of `batch`.
    pub(crate) fn each_term(
        self,
        sum: &'p Expr,
        batch: &Batch,
        emit: &mut dyn FnMut(Self, &Plan<'p>, Batch) -> Flow,
    ) -> Result<(), Limit> {
        let ((free, plans), executor) = (self.terms_of(sum)?, Self { witnesses: None, ..self });
        let each_plan = plans.iter().try_for_each(|plan| {
            executor.each_batch(plan, batch.numbered(plan.head[0], free), &mut |executor, terms| {
                emit(executor, plan, terms)
            })
        });
        had_enough(each_plan).map(drop)
    }

    pub(crate) fn arguments(self, atom: &Atom, batch: &Batch) -> Result<Vec<Vec<u32>>, Limit> {
        atom.arguments.iter().map(|term| self.keys(term, batch)).collect()
    }

    fn find(self, atom: &Atom, keys: &[Vec<u32>], batch: &Batch) -> Vec<u32> {
        self.table(&self.context.origin(atom.relation, Source::Listed))
            .find_all(&Columns::from_iter(keys.iter().map(Vec::as_slice)), batch.len)
    }

    /// An atom whose arithmetic has no answer is `zero`.
    fn lookup(self, atom: &Atom, batch: &Batch) -> Result<Values, Limit> {
        let mut joined = self.frame.iter().flat_map(|frame| &frame.rows);
        if let Some((slot, origin, _)) = joined.find(|(slot, _, known)| *known == Some(atom) && batch.has(*slot)) {
            return Ok(self.table(origin).values.gather(batch.column(*slot)));
        }
        let (keys, space) = (self.arguments(atom, batch)?, self.context.space(atom.relation));
        let rows = self.find(atom, &keys, batch);
        let mut values =
            self.table(&self.context.origin(atom.relation, Source::Listed)).values.gather_or(&rows, space.bot());
        if space.bot_is_zero() {
            return Ok(values);
        }
        for row in (0..batch.len).filter(|&row| rows[row] == NO_ROW) {
            let tuple: Tuple = keys.iter().map(|column| KeyId(column[row])).collect();
            if tuple.contains(&KeyId(NO_KEY)) {
                values.set(row, space.zero().clone());
            } else {
                values.set(row, self.store.lookup(self.context.ids[atom.relation], &tuple)?);
            }
        }
        Ok(values)
    }
}
