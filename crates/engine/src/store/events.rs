//! `prob`: makes an event of each uncertain fact, and keeps the work on events within its budget.

mod order;

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use datalogo_pops::{Event, MAX_EVENTS, Number, Operation, Rounding, Space, Value, Values};
use rustc_hash::FxHashMap;

use super::{RelationId, Store};
use crate::budget::Limit;
use crate::table::Table;

/// The steps of one `or` or `and`. It cannot be interrupted, and takes up to some 30 bytes for each.
const MAX_STEPS_OF_OPERATION: u64 = 20_000_000;
/// The steps of them all, where the user has set no limit on time.
const MAX_STEPS: u64 = 1_000_000_000;

#[derive(Default)]
pub(super) struct Events {
    /// For each relation in `prob`, the value of each of its facts as they were written.
    of_facts: Option<FxHashMap<RelationId, Vec<Value>>>,
    steps: AtomicU64,
}

impl Store<'_> {
    /// The values of the facts of a relation in `prob`.
    pub(super) fn events_of(&mut self, id: RelationId) -> Result<Values, Limit> {
        if self.events.of_facts.is_none() {
            self.events.of_facts = Some(self.make_events()?);
        }
        Ok(self.events.of_facts.iter().flat_map(|all| &all[&id]).cloned().collect())
    }

    /// All the events of the program are made together, since their diagrams must share one order.
    fn make_events(&self) -> Result<FxHashMap<RelationId, Vec<Value>>, Limit> {
        let (mut of_facts, mut places) = (FxHashMap::default(), Vec::new());
        let (mut probabilities, mut tuples) = (Vec::new(), Vec::new());
        let (uncertain, certain): (Vec<RelationId>, Vec<RelationId>) =
            (0..self.relations.len()).partition(|&id| self.signature(id).space.has_events());
        for &id in &uncertain {
            let facts = self.written_facts(id)?;
            let values: Vec<Value> = (0..facts.len()).map(|row| facts.values.get(row)).collect();
            for (row, value) in values.iter().enumerate() {
                if let Some(probability) = value.as_number().filter(|it| !it.is_zero() && **it != Number::ONE) {
                    probabilities.push(probability.clone());
                    tuples.push(facts.tuple(row));
                    places.push((id, row));
                }
            }
            of_facts.insert(id, values);
        }
        if places.len() > MAX_EVENTS {
            return Err(Limit::Events(MAX_EVENTS));
        }
        // Where nodes fail and links do not, it is the links that tell which events belong together.
        let mut graph = order::Graph::new(&tuples);
        for id in uncertain.into_iter().chain(certain).filter(|&id| self.signature(id).arity() > 1) {
            let facts = self.written_facts(id)?;
            (0..facts.len()).for_each(|row| graph.link(&facts.tuple(row)));
        }
        let order = graph.order(&tuples);
        let probabilities: Vec<Number> = order.iter().map(|&index| probabilities[index].clone()).collect();
        for (index, event) in
            order.into_iter().zip(Event::independent(&probabilities).ok_or(Limit::Events(MAX_EVENTS))?)
        {
            let (id, row) = places[index];
            of_facts.entry(id).and_modify(|values| values[row] = event);
        }
        Ok(of_facts)
    }

    pub(super) fn combine_events(&self, operation: Operation, a: &Event, b: &Event) -> Result<Value, Limit> {
        let (event, steps) =
            a.combine(operation, b, MAX_STEPS_OF_OPERATION).ok_or(Limit::Diagram(MAX_STEPS_OF_OPERATION))?;
        if self.events.steps.fetch_add(steps, Relaxed) > MAX_STEPS && self.meter.budget.time.is_none() {
            return Err(Limit::Diagrams(MAX_STEPS));
        }
        self.meter.spend(steps).map(|()| event)
    }

    /// The values as a comparison, arithmetic or a result sees them: each event as its probability.
    pub(crate) fn weighed(&self, space: &Space, values: Values) -> Values {
        if !space.has_events() {
            return values;
        }
        (0..values.len()).map(|row| self.weighed_value(values.get(row))).collect()
    }

    /// A table as a result shows it.
    pub(crate) fn weighed_table(&self, space: &Space, mut table: Arc<Table>) -> Arc<Table> {
        if space.has_events() {
            let values = Arc::make_mut(&mut table).values_mut();
            *values = self.weighed(space, std::mem::take(values));
        }
        table
    }

    pub(crate) fn weighed_value(&self, value: Value) -> Value {
        let rounding = Rounding::default();
        let weighed = value.weighed(&rounding);
        self.rounded.raise_if(rounding.happened());
        weighed
    }
}
