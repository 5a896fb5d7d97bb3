//! Aggregates: the distinct matches of each row of a batch, and what their elements come to.

use std::cmp::Ordering;

use datalogo_pops::{Key, Number, Rounding, Space, Value, Values, positions};
use datalogo_program::{Aggregate, Aggregator, Expr, KeyId, Operator, Side, Var};

use super::calculations::nearest_double;
use super::{BATCH_ROWS, Batch, Executor, address};
use crate::budget::{Limit, lock};
use crate::table::{NO_ROW, Table};

/// An answer is kept for later batches if it takes about so many matches.
const MATCHES_WORTH_KEEPING: usize = 8;

/// What is kept of the elements so far. A match is named by its row.
#[derive(Clone)]
enum Gathered {
    Nothing,
    Undefined,
    Best(Key, usize),
    Total(Number, i64),
    All(Vec<(Key, usize)>),
}

impl<'p> Executor<'_, 'p> {
    /// The values of `expr`, which is this aggregate, in [`Space::keys`].
    pub(super) fn aggregate(self, expr: &'p Expr, aggregate: &'p Aggregate, batch: &Batch) -> Result<Values, Limit> {
        // Many rows may ask the same, as in `Score(X) / max Y { … }`.
        let free = Vec::from_iter(expr.free_variables().iter());
        let mut distinct = Table::new(free.len());
        let groups = distinct.insert_all(&batch.keys(&free), batch.len, &Value::TRUE);
        let kept = self.frame.and_then(|frame| frame.answers.get(&address(expr)));
        let (mut values, places) = match kept.map(lock) {
            Some(kept) => {
                let places = kept.find_all(&distinct.keys(), distinct.len());
                (kept.values.gather_or(&places, Space::keys().zero()), places)
            }
            None => (Values::Same { value: Value::Bot, len: distinct.len() }, vec![NO_ROW; distinct.len()]),
        };
        let missing = positions(places.iter().map(|&place| place == NO_ROW));
        if missing.is_empty() {
            return Ok(values.gather(&groups));
        }
        let (keys, mut asked) = (distinct.select(&missing), Batch::new(missing.len()));
        free.iter().zip(&keys.columns).for_each(|(&var, column)| asked.set(var, column.clone()));
        let mut answers = Vec::new();
        let matches = asked.in_portions(|rows| self.add_answers((expr, aggregate), &free, rows, &mut answers))?;
        let answers = Values::from_iter(answers);
        if let Some(mut kept) = kept.filter(|_| matches >= missing.len() * MATCHES_WORTH_KEEPING).map(lock) {
            (0..missing.len()).for_each(|row| _ = kept.put(&keys.tuple(row), answers.get(row)));
            self.store.fits(kept.bytes())?;
        }
        if missing.len() == distinct.len() {
            values = answers;
        } else {
            missing.iter().enumerate().for_each(|(row, &place)| values.set(place as usize, answers.get(row)));
        }
        Ok(values.gather(&groups))
    }

    /// Adds the answer for each row, and gives the number of all their matches.
    fn add_answers(
        self,
        (expr, aggregate): (&'p Expr, &'p Aggregate),
        free: &[Var],
        batch: &Batch,
        answers: &mut Vec<Value>,
    ) -> Result<usize, Limit> {
        let variables = aggregate.range().0;
        // Its first column is the row of the batch.
        let mut matches = Table::set(1 + variables.len());
        self.each_candidate((expr, aggregate), batch, &mut |plan, rows| {
            matches.insert_all(&rows.keys(&plan.head), rows.len, &Value::TRUE);
            Ok(self.store.fits(matches.bytes())?)
        })?;
        let mut gathered = vec![Gathered::Nothing; batch.len];
        for first in (0..matches.len()).step_by(BATCH_ROWS) {
            let places = first..matches.len().min(first + BATCH_ROWS);
            let parents = &matches.columns[0][places.clone()];
            let mut rows = batch.select(parents, free);
            for (&var, keys) in variables.iter().zip(&matches.columns[1..]) {
                rows.set(var, keys[places.clone()].to_vec());
            }
            let elements = self.side(&aggregate.element, &rows)?;
            for (place, &parent) in parents.iter().enumerate() {
                let so_far = &mut gathered[parent as usize];
                match elements.get(place) {
                    Value::Bot if matches!(aggregate.element, Side::Value(..)) => *so_far = Gathered::Undefined,
                    element => {
                        let Some(element) = aggregate.element_space().key_of_value(&element) else { continue };
                        self.gather(aggregate.aggregator, so_far, element, (&matches, first + place));
                    }
                }
            }
            self.store.meter.spend(rows.len as u64)?;
        }
        for all in gathered {
            answers.push(self.answer_of(aggregate, all, &matches)?);
        }
        Ok(matches.len())
    }

    fn gather(self, aggregator: Aggregator, so_far: &mut Gathered, element: Key, (matches, row): (&Table, usize)) {
        use Aggregator::{Argmax, Argmin, Avg, Collect, Min};
        match (aggregator, &mut *so_far) {
            (_, Gathered::Undefined) => {}
            (_, Gathered::All(all)) => all.push((element, row)),
            (Collect, _) => *so_far = Gathered::All(vec![(element, row)]),
            (Avg, _) => match (element, &*so_far) {
                (Key::Number(number), Gathered::Total(sum, count)) => {
                    *so_far = Gathered::Total(sum.plus(&number), count + 1);
                }
                (Key::Number(number), _) => *so_far = Gathered::Total(number, 1),
                (other, _) => _ = self.no_answer::<()>(&other, || format!("`avg` of `{other}`, which is no number")),
            },
            (_, Gathered::Best(best, best_row)) => {
                let order = if matches!(aggregator, Min | Argmin) { element.cmp(best) } else { (*best).cmp(&element) };
                let is_earlier = || self.keys_of_match(matches, row) < self.keys_of_match(matches, *best_row);
                if order.is_lt() || order == Ordering::Equal && matches!(aggregator, Argmin | Argmax) && is_earlier() {
                    (*best, *best_row) = (element, row);
                }
            }
            _ => *so_far = Gathered::Best(element, row),
        }
    }

    fn keys_of_match(self, matches: &Table, row: usize) -> Vec<Key> {
        matches.columns[1..].iter().map(|keys| self.store.key(KeyId(keys[row]))).collect()
    }

    fn answer_of(self, aggregate: &Aggregate, gathered: Gathered, matches: &Table) -> Result<Value, Limit> {
        let aggregator = aggregate.aggregator;
        let no_answer = || Space::keys().zero().clone();
        let value = match gathered {
            Gathered::Undefined => Value::Bot,
            Gathered::Nothing if aggregator == Aggregator::Collect => Value::of_key(Key::List([].into())),
            Gathered::Nothing => no_answer(),
            Gathered::Best(best, _) if matches!(aggregator, Aggregator::Min | Aggregator::Max) => Value::of_key(best),
            Gathered::Best(_, row) => {
                let mut keys = self.keys_of_match(matches, row);
                Value::of_key(if keys.len() == 1 { keys.remove(0) } else { Key::Tuple(keys.into()) })
            }
            Gathered::Total(sum, count) => {
                let rounding = Rounding::default();
                let mean = Operator::Divide.apply(&sum, &Number::integer(count), &rounding);
                self.store.rounded.raise_if(rounding.happened());
                let mean = mean.map_or_else(no_answer, Value::Number);
                let is_double = matches!(&aggregate.element, Side::Value(_, expr) if self.reads_doubles(expr));
                if is_double { nearest_double(mean) } else { mean }
            }
            Gathered::All(mut all) => {
                all.sort_by_cached_key(|(_, row)| self.keys_of_match(matches, *row));
                Value::of_key(Key::List(all.into_iter().map(|(element, _)| element).collect()))
            }
        };
        match value {
            Value::Member(key) => self.store.meter.admit_key(key).map(Value::Member),
            value => self.store.meter.admit(value),
        }
    }
}
