//! The paper's other views of an iteration. Both follow from J(0), J(1), ….

use std::sync::Arc;

use datalogo_pops::{Space, Value};
use datalogo_program::{Signature, Stratum};

use super::{Rows, StratumRun};
use crate::choice::Engine;
use crate::table::Table;

impl StratumRun {
    /// Of a traced semi-naive run: δ(t) = J(t + 1) ⊖ J(t) for each J(t), with the rows of every member.
    pub fn deltas(&self) -> Vec<Vec<Rows>> {
        let Some(last) = self.trace.last().filter(|_| self.engine == Engine::SemiNaive.name()) else {
            return Vec::new();
        };
        // Only at a fixpoint is the last delta known.
        let later = self.trace[1..].iter().chain((self.ending == super::Ending::Fixpoint).then_some(last));
        let step =
            |(old, new): (&Vec<Rows>, &Vec<Rows>)| old.iter().zip(new).map(|(old, new)| new.minus(old)).collect();
        self.trace.iter().zip(later).map(step).collect()
    }

    /// Of a traced well-founded recursion: the alternating sequence, until both of its halves repeat. Each step lists
    /// the true tuples of every member.
    ///
    /// A step of the iteration takes both halves further. So the even members of the sequence are what J(t) knows to be
    /// true, and the odd ones what it does not know to be false.
    pub fn alternating(&self, stratum: &Stratum) -> Vec<Vec<Rows>> {
        if self.trace.is_empty() || !stratum.well_founded || !stratum.recursive {
            return Vec::new();
        }
        let at = |step: usize| {
            let counts = |value: Value| value == Value::TRUE || step % 2 == 1 && value == Value::Bot;
            Vec::from_iter(self.trace[step.min(self.trace.len() - 1)].iter().map(|rows| rows.truths(counts)))
        };
        if !self.ending.is_final() {
            return (0..self.trace.len()).map(at).collect();
        }
        let mut steps: Vec<Vec<Rows>> = (0..self.trace.len() + 3).map(at).collect();
        // Each half only grows or only shrinks, so equal sizes are equal sets.
        let sizes = |step: usize| steps[step].iter().map(Rows::len);
        let last_new = (2..steps.len()).rfind(|&step| sizes(step).ne(sizes(step - 2))).unwrap_or(1);
        steps.truncate(last_new + 3);
        steps
    }
}

impl Rows {
    fn minus(&self, old: &Self) -> Self {
        let (space, mut delta) = (&self.signature.space, Table::new(self.signature.arity()));
        let mut before = Table::new(self.signature.arity());
        (0..old.len()).for_each(|row| _ = before.put(&old.tuples.tuple(row), old.value(row)));
        for (tuple, value) in (0..self.len()).map(|row| (self.tuples.tuple(row), self.value(row))) {
            let gain = difference(space, &value, &before.get(&tuple).unwrap_or_else(|| space.zero().clone()));
            if gain != *space.zero() {
                delta.put(&tuple, gain);
            }
        }
        Self { tuples: Arc::new(delta.without_indexes()), ..self.clone() }
    }

    /// The tuples whose values count, as a relation in `bool`.
    fn truths(&self, counts: impl Fn(Value) -> bool) -> Self {
        let mut truths = Table::new(self.signature.arity());
        let rows = (0..self.len()).filter(|&row| counts(self.value(row)));
        rows.for_each(|row| _ = truths.put(&self.tuples.tuple(row), Value::TRUE));
        let signature = Arc::new(Signature { space: Space::bool().clone(), ..(*self.signature).clone() });
        Self { signature, tuples: Arc::new(truths.without_indexes()), ..self.clone() }
    }
}

/// `new` ⊖ `old`, where ⊕ is idempotent: what must be added to `old` to give `new`.
fn difference(space: &Space, new: &Value, old: &Value) -> Value {
    match new {
        _ if new == old => space.zero().clone(),
        Value::Tuple(parts) if !space.parts().is_empty() => {
            let each = space.parts().iter().zip(parts.iter().zip(old.members()));
            Value::tuple(each.map(|(space, (new, old))| difference(space, new, old)).collect())
        }
        Value::Set(members) => Value::Set(Arc::new(
            members.iter().filter(|it| old.members().binary_search(it).is_err()).cloned().collect(),
        )),
        _ => new.clone(),
    }
}
