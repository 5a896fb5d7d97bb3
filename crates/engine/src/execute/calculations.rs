//! Ordinary arithmetic on values: in doubles where the result is one, and else exactly, once for each distinct row.
//!
//! Neither an operand nor the result becomes a key of the store.

use datalogo_pops::{Key, Number, Space, Value, Values, positions};
use datalogo_program::{Calculation, Expr, KeyId, Operator, Term, Var};

use super::{Batch, Executor};
use crate::budget::Limit;
use crate::form::atoms;
use crate::table::{Columns, Table};

/// What a calculation is before its term is looked at, if an operand is `bot` or `top` and the space passes that on.
pub(crate) fn undefined(space: &Space, operands: &[Value]) -> Option<Value> {
    let passes_bot = space.is_keys() || space.laws().bot_absorbs_sums && *space.bot() == Value::Bot;
    let passes_top = space.laws().top == Some(Value::Top);
    [(passes_bot, Value::Bot), (passes_top, Value::Top)]
        .into_iter()
        .find(|it| it.0 && operands.contains(&it.1))
        .map(|it| it.1)
}

impl<'p> Executor<'_, 'p> {
    /// The values of a calculation, and the rows in which it has none and so is `zero`.
    pub(super) fn calculate(
        self,
        calculation: &'p Calculation,
        space: &Space,
        batch: &Batch,
    ) -> Result<(Values, Vec<u32>), Limit> {
        let operands = calculation.operands.iter().map(|it| self.operand_values(&it.expr, &it.space, batch));
        let operands: Vec<Values> = operands.collect::<Result<_, _>>()?;
        // What is computed from a double is one, even where it serves as a key or a side of a comparison.
        let is_key_of_doubles = space.is_keys() && calculation.operands.iter().any(|it| self.reads_doubles(&it.expr));
        if !(space.is_float() && space.laws().numeric.is_some() || is_key_of_doubles) {
            return self.calculate_exactly(calculation, &operands, space, batch);
        }
        let mut doubles = self.doubles(&calculation.term, (calculation, &operands), batch);
        let lacking = clear_unfit(&mut doubles, space);
        self.store.rounded.raise_if(true);
        let mut values = Values::Floats(doubles);
        if lacking.is_empty() {
            return Ok((values, lacking));
        }
        // Exact arithmetic knows the functions, and tells why a row has no answer.
        let operands: Vec<Values> = operands.iter().map(|operand| operand.gather(&lacking)).collect();
        let (exact, unanswered) = self.calculate_exactly(calculation, &operands, space, &batch.subset(&lacking))?;
        lacking.iter().enumerate().for_each(|(place, &row)| values.set(row as usize, nearest_double(exact.get(place))));
        Ok((values, unanswered.iter().map(|&place| lacking[place as usize]).collect()))
    }

    pub(super) fn reads_doubles(self, expr: &Expr) -> bool {
        atoms(expr).iter().any(|atom| self.context.space(atom.relation).is_float())
    }

    /// NaN stands for whatever takes exact arithmetic to tell.
    fn doubles(self, term: &Term, operands: (&Calculation, &[Values]), batch: &Batch) -> Vec<f64> {
        let of_number = |number: Option<&Number>| number.map_or(f64::NAN, Number::to_f64);
        let finite = |double: f64| if double.is_finite() { double } else { f64::NAN };
        match term {
            Term::Var(var) => match operands.0.operands.iter().position(|operand| operand.var == *var) {
                Some(index) => match &operands.1[index] {
                    Values::Floats(doubles) => doubles.iter().copied().map(finite).collect(),
                    values => (0..batch.len).map(|row| finite(of_number(values.get(row).as_number()))).collect(),
                },
                None => {
                    let keys = self.store.keys();
                    batch.column(*var).iter().map(|&id| finite(of_number(keys.key(KeyId(id)).as_number()))).collect()
                }
            },
            Term::Chain(first, rest) => {
                let mut answers = self.doubles(first, operands, batch);
                for (operator, operand) in rest {
                    for (a, b) in answers.iter_mut().zip(self.doubles(operand, operands, batch)) {
                        *a = finite(match operator {
                            Operator::Add => *a + b,
                            Operator::Subtract => *a - b,
                            Operator::Multiply => *a * b,
                            Operator::Divide => *a / b,
                            _ => f64::NAN,
                        });
                    }
                }
                answers
            }
            _ => vec![finite(of_number(term.as_number())); batch.len],
        }
    }

    fn calculate_exactly(
        self,
        calculation: &Calculation,
        operands: &[Values],
        space: &Space,
        batch: &Batch,
    ) -> Result<(Values, Vec<u32>), Limit> {
        let unnamed = self.rows_with_stand_ins(calculation, batch);
        let (firsts, groups) = distinct_rows(calculation, operands, &unnamed, batch);
        let (mut values, mut is_lacking) = (Values::default(), Vec::with_capacity(firsts.len()));
        let (mut own, mut keys) = (Vec::new(), Vec::new());
        for row in firsts.into_iter().map(|row| row as usize) {
            own.clear();
            own.extend(operands.iter().map(|operand| operand.get(row)));
            keys.clear();
            keys.extend(
                calculation
                    .operands
                    .iter()
                    .zip(&own)
                    .map_while(|(it, value)| Some((it.var, it.space.key_of_value(value)?))),
            );
            let value = match undefined(space, &own) {
                None if keys.len() == own.len() => {
                    // What a key that nothing names lacks is no fault of the program.
                    let executor = Self { rule: self.rule.filter(|_| unnamed[row] == 0), ..self };
                    executor.answer(&calculation.term, &keys, space, (batch, row))?
                }
                special => special,
            };
            is_lacking.push(value.is_none());
            values.push(value.unwrap_or_else(|| space.zero().clone()));
        }
        values.prepare_for(space);
        Ok((values.gather(&groups), positions(groups.iter().map(|&group| is_lacking[group as usize]))))
    }

    /// The value of a term in one row, where these variables have these keys.
    pub(crate) fn answer(
        self,
        term: &Term,
        operands: &[(Var, Key)],
        space: &Space,
        row: (&Batch, usize),
    ) -> Result<Option<Value>, Limit> {
        let Some(key) = self.key_in_row(term, operands, row)? else { return Ok(None) };
        match space.value_of_key(key.clone()) {
            None if space.is_float() && key.as_number().is_some_and(|it| it.to_f64().is_infinite()) => {
                Err(Limit::Overflow)
            }
            value => Ok(value.or_else(|| self.no_answer(&key, || format!("`{key}` is not a value of `{space}`")))),
        }
    }

    /// A column that is 1 where an operand reads a key that nothing names.
    pub(crate) fn rows_with_stand_ins(self, calculation: &Calculation, batch: &Batch) -> Vec<u32> {
        let mut found = vec![0; batch.len];
        for var in calculation.operands.iter().flat_map(|it| Vec::from_iter(it.expr.free_variables().iter())) {
            let keys = found.iter_mut().zip(batch.column(var));
            keys.for_each(|(found, &key)| *found |= u32::from(self.store.stand_ins.contains(&KeyId(key))));
        }
        found
    }
}

/// Gives the rows whose doubles are no values of a space, and puts 0 there.
fn clear_unfit(doubles: &mut [f64], space: &Space) -> Vec<u32> {
    let admits = |number| space.value_of_key(Key::Number(Number::integer(number))).is_some();
    let [least, greatest] = [(-1, f64::MIN, 0.0), (2, f64::MAX, 1.0)].map(|it| if admits(it.0) { it.1 } else { it.2 });
    let unfit = positions(doubles.iter().map(|double| !(least..=greatest).contains(double)));
    unfit.iter().for_each(|&row| doubles[row as usize] = 0.0);
    unfit
}

pub(super) fn nearest_double(value: Value) -> Value {
    value.as_number().and_then(|number| Number::from_f64(number.to_f64())).map_or(value, Value::Number)
}

/// A row for each distinct combination of inputs, and for each row the place of its own among those.
fn distinct_rows(calculation: &Calculation, operands: &[Values], more: &[u32], batch: &Batch) -> (Vec<u32>, Vec<u32>) {
    let mut halves: Vec<Vec<u32>> = Vec::new();
    for operand in operands {
        match operand {
            Values::Same { .. } => {}
            Values::Words { digits, .. } => {
                halves.extend([0, 32].map(|shift| digits.iter().map(|word| (word >> shift) as u32).collect()));
            }
            // Long fractions seldom repeat.
            _ => return (Vec::from_iter(0..batch.len as u32), Vec::from_iter(0..batch.len as u32)),
        }
    }
    let variables = calculation.key_variables();
    let columns = variables.iter().map(|var| batch.column(var));
    let columns = columns.chain(halves.iter().map(Vec::as_slice)).chain([more]);
    let columns: Columns<'_> = columns.filter(|column| column.iter().any(|&cell| cell != column[0])).collect();
    let mut distinct = Table::new(columns.len());
    let groups = distinct.insert_all(&columns, batch.len, &Value::TRUE);
    let mut firsts = vec![0; distinct.len()];
    groups.iter().zip(0..).for_each(|(&group, row)| firsts[group as usize] = row);
    (firsts, groups)
}
