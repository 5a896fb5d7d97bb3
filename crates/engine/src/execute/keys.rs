//! Arithmetic on keys, forwards and backwards: on words where the numbers are whole, and else exactly, row by row.

use std::cell::Cell;
use std::sync::Arc;

use datalogo_pops::{Key, Literal, Number, Rounding, Space, Value, Values, positions};
use datalogo_program::{Comparison, Evaluator, Excess, Function, KeyId, Keys, NoAnswer, Operator, Term, Var};

use super::{Batch, Executor};
use crate::budget::Limit;
use crate::form::Slot;
use crate::table::{Columns, Table};

/// Stands for arithmetic without an answer. No key has this id, so no table holds it.
pub(crate) const NO_KEY: u32 = 0xbfff_ffff;

/// Among whole numbers, stands for whatever takes exact arithmetic to tell.
const NOT_WHOLE: i64 = i64::MIN;

/// A solution with fewer digits cannot have come about by rounding.
const DIGITS_OF_ROUNDED: u64 = 20;

fn each(left: &mut [i64], right: &[i64], apply: impl Fn(i64, i64) -> Option<i64>) {
    for (a, &b) in left.iter_mut().zip(right) {
        *a = apply(*a, b).filter(|_| *a != NOT_WHOLE && b != NOT_WHOLE).unwrap_or(NOT_WHOLE);
    }
}

fn apply(operator: Operator, left: &mut [i64], right: &[i64]) {
    match operator {
        Operator::Add => each(left, right, i64::checked_add),
        Operator::Subtract => each(left, right, i64::checked_sub),
        Operator::Multiply => each(left, right, i64::checked_mul),
        Operator::Divide => each(left, right, |a, b| (a.checked_rem(b)? == 0).then(|| a / b)),
        Operator::Modulo => each(left, right, |a, b| (b > 0).then(|| a.rem_euclid(b))),
        Operator::FloorDivide => each(left, right, |a, b| (b > 0).then(|| a.div_euclid(b))),
    }
}

fn integers(term: &Term, batch: &Batch) -> Vec<i64> {
    match term {
        Term::Var(var) => batch.column(*var).iter().map(|&key| KeyId(key).as_integer().unwrap_or(NOT_WHOLE)).collect(),
        Term::Const(_) => vec![term.as_number().and_then(Number::to_i64).unwrap_or(NOT_WHOLE); batch.len],
        Term::Chain(first, rest) => chain_of_integers(first, rest, batch),
        Term::Call(Function::Builtin(builtin), arguments) => call_on_integers(builtin.name, arguments, batch),
        _ => vec![NOT_WHOLE; batch.len],
    }
}

fn call_on_integers(name: &str, arguments: &[Term], batch: &Batch) -> Vec<i64> {
    let pick = match name {
        "min" => i64::min,
        "max" => i64::max,
        "floor" | "ceil" | "round" | "number" => return integers(&arguments[0], batch),
        // Wrapping leaves `NOT_WHOLE` as it is.
        "abs" => return integers(&arguments[0], batch).into_iter().map(i64::wrapping_abs).collect(),
        _ => return vec![NOT_WHOLE; batch.len],
    };
    let mut answers = integers(&arguments[0], batch);
    arguments[1..].iter().for_each(|it| each(&mut answers, &integers(it, batch), |a, b| Some(pick(a, b))));
    answers
}

fn chain_of_integers(first: &Term, rest: &[(Operator, Term)], batch: &Batch) -> Vec<i64> {
    let mut answers = integers(first, batch);
    rest.iter().for_each(|(operator, operand)| apply(*operator, &mut answers, &integers(operand, batch)));
    answers
}

/// How to undo `known OPERATOR unknown`, or `unknown OPERATOR known`: an operator, and whether `known` goes first.
fn inverse(operator: Operator, is_right_unknown: bool) -> (Operator, bool) {
    match operator {
        Operator::Add => (Operator::Subtract, false),
        Operator::Subtract if is_right_unknown => (Operator::Subtract, true),
        Operator::Subtract => (Operator::Add, false),
        Operator::Multiply => (Operator::Divide, false),
        // The planner solves for no divisor, and through no `mod` or `div`.
        Operator::Divide | Operator::Modulo | Operator::FloorDivide => (Operator::Multiply, false),
    }
}

fn solve_integers(term: &Term, var: Var, mut targets: Vec<i64>, batch: &Batch) -> Vec<i64> {
    let Term::Chain(first, rest) = term else { return targets };
    for (index, (operator, operand)) in rest.iter().enumerate().rev() {
        let is_unknown = operand.mentions(var);
        let mut known =
            if is_unknown { chain_of_integers(first, &rest[..index], batch) } else { integers(operand, batch) };
        let (undo, is_known_first) = inverse(*operator, is_unknown);
        if is_known_first {
            std::mem::swap(&mut targets, &mut known);
        }
        apply(undo, &mut targets, &known);
        if is_unknown {
            return solve_integers(operand, var, targets, batch);
        }
    }
    solve_integers(first, var, targets, batch)
}

fn small_keys(numbers: &[i64]) -> Vec<u32> {
    numbers.iter().map(|&number| KeyId::of_integer(number).map_or(NO_KEY, |key| key.0)).collect()
}

impl<'p> Executor<'_, 'p> {
    /// The key that a term is in each row, or [`NO_KEY`].
    pub(crate) fn keys(self, term: &Term, batch: &Batch) -> Result<Vec<u32>, Limit> {
        match term {
            Term::Var(var) => Ok(batch.column(*var).to_vec()),
            Term::Const(key) => Ok(vec![self.store.intern(key).0; batch.len]),
            _ => self.complete(
                small_keys(&integers(term, batch)),
                || term.variables().iter().collect(),
                batch,
                |row| row.key(term),
            ),
        }
    }

    /// The key that `var` must have for `term` to be what `slot` holds, or [`NO_KEY`].
    pub(super) fn solve(self, term: &Term, var: Var, slot: Slot, batch: &Batch) -> Result<Vec<u32>, Limit> {
        let target = Term::Var(slot);
        if !term.is_arithmetic() {
            return self.keys(&target, batch);
        }
        let keys = match term.repeated_slope(var) {
            Some(_) => vec![NO_KEY; batch.len],
            None => small_keys(&solve_integers(term, var, integers(&target, batch), batch)),
        };
        let inputs = || term.variables().iter().filter(|&other| other != var).chain([slot]).collect();
        self.complete(keys, inputs, batch, |row| match row.key(&target)? {
            Some(Key::Number(target)) => Ok(row.solution(term, var, &target)?.map(Key::Number)),
            _ => Ok(None),
        })
    }

    /// Works out exactly the keys that are still [`NO_KEY`], once for each distinct row of the inputs.
    fn complete(
        self,
        mut keys: Vec<u32>,
        inputs: impl FnOnce() -> Vec<Slot>,
        batch: &Batch,
        work_out: impl Fn(&Row<'_, 'p>) -> Result<Option<Key>, Limit>,
    ) -> Result<Vec<u32>, Limit> {
        if !keys.contains(&NO_KEY) {
            return Ok(keys);
        }
        let (rows, inputs) = (positions(keys.iter().map(|&key| key == NO_KEY)), inputs());
        let (open, mut distinct) = (batch.select(&rows, &inputs), Table::new(inputs.len()));
        let groups = distinct.insert_all(&open.keys(&inputs), open.len, &Value::TRUE);
        let mut firsts = Batch::new(distinct.len());
        inputs.iter().zip(distinct.into_tuples().columns).for_each(|(&slot, column)| firsts.set(slot, column));
        // Long lists and texts could fill the memory before they reach the store, so they go there a few at a time.
        const PENDING_BYTES: usize = 1 << 20;
        let mut ids: Vec<u32> = Vec::with_capacity(firsts.len);
        while ids.len() < firsts.len {
            let bytes = Cell::new(0);
            let some = (ids.len() as u32..firsts.len as u32).take_while(|_| bytes.get() < PENDING_BYTES);
            let note = |key: &Option<Key>| bytes.update(|bytes| bytes + key.as_ref().map_or(0, Keys::bytes_of));
            let found = self.each_row(&firsts, some, |row| work_out(row).inspect(note))?;
            ids.extend(found.iter().map(|key| key.as_ref().map_or(NO_KEY, |key| self.store.intern(key).0)));
            self.store.fits(0)?;
        }
        rows.iter().zip(groups).for_each(|(&row, group)| keys[row as usize] = ids[group as usize]);
        Ok(keys)
    }

    pub(super) fn each_row<T>(
        self,
        batch: &Batch,
        rows: impl IntoIterator<Item = u32>,
        work_out: impl Fn(&Row<'_, 'p>) -> Result<T, Limit>,
    ) -> Result<Vec<T>, Limit> {
        let (keys, rounding) = (self.store.keys(), Rounding::default());
        let row = |row: u32| Row {
            executor: self,
            keys: &keys,
            rounding: &rounding,
            batch,
            row: row as usize,
            trial: None,
            operands: &[],
        };
        let found = rows.into_iter().map(|index| work_out(&row(index))).collect();
        self.store.rounded.raise_if(rounding.happened());
        found
    }

    /// The key that a term is in one row, where these variables have keys that the store need not know.
    pub(super) fn key_in_row(
        self,
        term: &Term,
        operands: &[(Var, Key)],
        (batch, row): (&Batch, usize),
    ) -> Result<Option<Key>, Limit> {
        Ok(self.each_row(batch, [row as u32], |row| Row { operands, ..*row }.key(term))?.remove(0))
    }

    /// The number that a term is in each row. Text is none, and no fault.
    pub(super) fn numbers(self, term: &Term, batch: &Batch) -> Result<Vec<Option<Number>>, Limit> {
        let whole = integers(term, batch);
        self.each_row(batch, 0..batch.len as u32, |row| match whole[row.row] {
            NOT_WHOLE => Ok(row.key(term)?.and_then(|key| key.as_number().cloned())),
            number => Ok(Some(Number::integer(number))),
        })
    }

    pub(super) fn in_range(self, terms: [&Term; 3], batch: &Batch) -> Result<Vec<bool>, Limit> {
        let [keys, least, greatest] = terms.map(|term| integers(term, batch));
        if ![&keys, &least, &greatest].iter().any(|numbers| numbers.contains(&NOT_WHOLE)) {
            return Ok((0..batch.len).map(|row| least[row] <= keys[row] && keys[row] <= greatest[row]).collect());
        }
        let [keys, least, greatest] = terms.map(|term| self.numbers(term, batch));
        let holds = |((key, least), greatest): ((Option<Number>, Option<Number>), _)| {
            key.as_ref().is_some_and(Number::is_integer) && least.is_some() && least <= key && key <= greatest
        };
        Ok(keys?.into_iter().zip(least?).zip(greatest?).map(holds).collect())
    }

    pub(super) fn compare_keys(
        self,
        comparison: Comparison,
        terms: [&Term; 2],
        batch: &Batch,
    ) -> Result<Vec<bool>, Limit> {
        if !comparison.is_order() && !terms.iter().any(|term| term.is_arithmetic()) {
            let (left, right) = (self.keys(terms[0], batch)?, self.keys(terms[1], batch)?);
            return Ok(left.iter().zip(right).map(|(a, b)| (*a == b) == (comparison == Comparison::Equal)).collect());
        }
        let ([left, right], accepts) = (terms.map(|term| integers(term, batch)), acceptor(comparison));
        let mut truths: Vec<bool> = left.iter().zip(&right).map(|(a, b)| accepts(a.cmp(b))).collect();
        if left.contains(&NOT_WHOLE) || right.contains(&NOT_WHOLE) {
            let rows = positions(left.iter().zip(&right).map(|(&a, &b)| a == NOT_WHOLE || b == NOT_WHOLE));
            let exact = self.each_row(batch, rows.iter().copied(), |row| {
                let Some((left, right)) = row.key(terms[0])?.zip(row.key(terms[1])?) else { return Ok(false) };
                let is_mixed = left.as_number().is_some() != right.as_number().is_some();
                self.context.compared_with_text.raise_if(is_mixed && comparison.is_order());
                Ok(accepts(left.cmp(&right)))
            })?;
            rows.iter().zip(exact).for_each(|(&row, truth)| truths[row as usize] = truth);
        }
        Ok(truths)
    }

    /// A term as a side of a comparison of values. Arithmetic without an answer is `bot`.
    pub(super) fn side_values(self, term: &Term, batch: &Batch) -> Result<Values, Limit> {
        let digits = integers(term, batch);
        if let Some(number) = term.as_number() {
            return Ok(Values::Same { value: Value::Number(number.clone()), len: batch.len });
        } else if !digits.contains(&NOT_WHOLE) && !digits.contains(&i64::MAX) {
            return Ok(Values::Words { digits, scale: 0 });
        }
        let rows = 0..batch.len as u32;
        let values = self.each_row(batch, rows, |row| Ok(row.key(term)?.map_or(Value::Bot, Value::of_key)));
        Ok(values?.into_iter().collect())
    }

    /// The value of a space that a term is in each row, or else `zero`; and the rows in which it is none.
    pub(super) fn key_values(self, term: &Term, space: &Space, batch: &Batch) -> Result<(Values, Vec<u32>), Limit> {
        let digits = integers(term, batch);
        // The whole numbers that a built-in space takes as they are form an interval.
        let is_itself = |&end: &i64| {
            end.unsigned_abs() < 1 << 53
                && space.own().is_none()
                && space.value(&Literal::Number(Number::integer(end))) == Some(Value::integer(end))
        };
        if digits.iter().min().is_some_and(is_itself) && digits.iter().max().is_some_and(is_itself) {
            return Ok((Values::Words { digits, scale: 0 }, Vec::new()));
        }
        let (keys, mut distinct) = (self.keys(term, batch)?, Table::new(1));
        let groups = distinct.insert_all(&Columns::from_iter([keys.as_slice()]), batch.len, &Value::TRUE);
        let value = |&id: &u32| {
            let key = (id != NO_KEY).then(|| self.store.key(KeyId(id)))?;
            let value = space.value_of_key(key.clone());
            value.or_else(|| self.no_answer(&key, || format!("`{key}` is not a value of `{space}`")))
        };
        let found: Vec<Option<Value>> = distinct.columns[0].iter().map(value).collect();
        let lacking = positions(groups.iter().map(|&group| found[group as usize].is_none()));
        let mut values: Values = found.into_iter().map(|value| value.unwrap_or_else(|| space.zero().clone())).collect();
        values.prepare_for(space);
        Ok((values.gather(&groups), lacking))
    }

    /// The key that each value is, or [`NO_KEY`] where it is no number.
    pub(super) fn keys_of_values(self, values: &Values, space: &Space) -> Result<Vec<u32>, Limit> {
        let mut keys = match values {
            Values::Words { digits, scale: 0 } => small_keys(digits),
            _ => vec![NO_KEY; values.len()],
        };
        if keys.contains(&NO_KEY) {
            for (row, key) in keys.iter_mut().enumerate().filter(|(_, key)| **key == NO_KEY) {
                if let Some(found) = space.key_of_value(&values.get(row)) {
                    *key = self.store.intern(&found).0;
                }
            }
            self.store.fits(0)?;
        }
        Ok(keys)
    }

    /// Notes that something had no answer, unless only a stand-in for unknown keys was the cause.
    pub(super) fn no_answer<T>(self, cause: &Key, example: impl FnOnce() -> String) -> Option<T> {
        if !is_stand_in(cause) {
            self.note_no_answer(example);
        }
        None
    }

    fn note_no_answer(self, example: impl FnOnce() -> String) {
        if let Some(rule) = self.rule {
            self.store.note_unanswered(rule, example());
        }
    }
}

fn is_stand_in(key: &Key) -> bool {
    matches!(key, Key::Text(text) if text.starts_with(char::MAX)) || key.parts().iter().any(is_stand_in)
}

/// [`Comparison::accepts`] as a look-up, for a loop without branches.
pub(super) fn acceptor(comparison: Comparison) -> impl Fn(std::cmp::Ordering) -> bool {
    let accepted = [-1, 0, 1].map(|sign| comparison.accepts(sign.cmp(&0)));
    move |order| accepted[(order as i8 + 1) as usize]
}

/// Exact arithmetic in one row of a batch.
#[derive(Clone, Copy)]
pub(super) struct Row<'a, 'p> {
    executor: Executor<'a, 'p>,
    keys: &'a Keys,
    rounding: &'a Rounding,
    batch: &'a Batch,
    row: usize,
    /// A number to try for a variable that is not bound.
    trial: Option<(Var, &'a Number)>,
    /// The keys of the variables that stand for values.
    operands: &'a [(Var, Key)],
}

impl Evaluator for Row<'_, '_> {
    type Error = Limit;

    fn refusal(excess: Excess) -> Limit {
        if let Excess::Digits(digits) = excess { Limit::Digits(digits) } else { Limit::Function(excess) }
    }

    fn rounding(&self) -> &Rounding {
        self.rounding
    }

    fn max_digits(&self) -> u64 {
        self.executor.store.meter.budget.digits
    }

    fn admit(&self, key: &Key) -> Result<(), Limit> {
        let meter = &self.executor.store.meter;
        match key {
            Key::Number(number) => meter.spend(1).and_then(|()| meter.admit(Value::Number(number.clone())).map(drop)),
            Key::Text(text) => meter.spend(1 + text.len() as u64 / 16),
            _ => meter.spend(1 + key.size().map_err(Limit::Key)? as u64),
        }
    }

    fn note(&self, cause: NoAnswer<'_>) {
        let culprits = match cause {
            NoAnswer::Operand(key) | NoAnswer::NoList(key) => std::slice::from_ref(key),
            NoAnswer::Call(_, arguments, _) => arguments,
            _ => &[],
        };
        if !culprits.iter().any(is_stand_in) {
            self.executor.note_no_answer(|| cause.to_string());
        }
    }
}

impl Row<'_, '_> {
    fn binding(&self, var: Var) -> Key {
        match self.trial {
            Some((tried, number)) if var == tried => Key::Number(number.clone()),
            _ if let Some((_, key)) = self.operands.iter().find(|it| it.0 == var) => key.clone(),
            _ => self.keys.key(KeyId(self.batch.column(var)[self.row])),
        }
    }

    pub(super) fn list(&self, term: &Term) -> Result<Option<Arc<[Key]>>, Limit> {
        self.evaluate_list(term, &|var| self.binding(var))
    }

    pub(super) fn key(&self, term: &Term) -> Result<Option<Key>, Limit> {
        self.evaluate(term, &|var| self.binding(var))
    }

    fn operand(&self, term: &Term) -> Result<Option<Number>, Limit> {
        self.evaluate_number(term, &|var| self.binding(var))
    }

    fn chain(&self, first: &Term, rest: &[(Operator, Term)]) -> Result<Option<Number>, Limit> {
        self.evaluate_chain(first, rest, &|var| self.binding(var))
    }

    /// Rounding can take many numbers to one target. This is the one with the fewest decimal places.
    fn solution(&self, term: &Term, var: Var, target: &Number) -> Result<Option<Number>, Limit> {
        let (scratch, store) = (Rounding::default(), self.executor.store);
        let Some(estimate) = Row { rounding: &scratch, ..*self }.undo(term, var, target.clone())? else {
            return Ok(None);
        };
        let may_be_rounded = scratch.happened() || target.length() >= DIGITS_OF_ROUNDED;
        for places in if may_be_rounded { 0 } else { estimate.scale() }..=estimate.scale() {
            let shifted = estimate.plus(&Number::scaled(5, places + 1));
            let candidate = shifted.minus(&shifted.modulo(&Number::scaled(1, places)).unwrap_or(Number::ZERO));
            let rounding = Rounding::default();
            let forward = Row { rounding: &rounding, trial: Some((var, &candidate)), ..*self }.operand(term)?;
            if forward.as_ref() == Some(target) {
                store.rounded.raise_if(rounding.happened());
                return Ok(Some(candidate));
            }
        }
        // There may be such a key, with more digits than a quotient keeps, and then the result lacks it.
        store.rounded.raise_if(scratch.happened() && target.length() >= DIGITS_OF_ROUNDED);
        Ok(None)
    }

    pub(super) fn undo(&self, term: &Term, var: Var, mut target: Number) -> Result<Option<Number>, Limit> {
        let Term::Chain(first, rest) = term else { return Ok(Some(target)) };
        if let Some(slope) = term.repeated_slope(var) {
            let intercept = Row { trial: Some((var, &Number::ZERO)), ..*self }.operand(term)?;
            return Ok(intercept.and_then(|it| target.minus(&it).divided_by(&slope, self.rounding)));
        }
        for (index, (operator, operand)) in rest.iter().enumerate().rev() {
            let is_unknown = operand.mentions(var);
            let known = if is_unknown { self.chain(first, &rest[..index])? } else { self.operand(operand)? };
            let (undo, is_known_first) = inverse(*operator, is_unknown);
            let undone = known.and_then(|known| match is_known_first {
                true => undo.apply(&known, &target, self.rounding),
                false => undo.apply(&target, &known, self.rounding),
            });
            let Some(undone) = undone else { return Ok(None) };
            self.admit(&Key::Number(undone.clone()))?;
            target = undone;
            if is_unknown {
                return self.undo(operand, var, target);
            }
        }
        self.undo(first, var, target)
    }
}
