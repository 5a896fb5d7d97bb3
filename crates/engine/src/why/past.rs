//! The iterates of the strata whose final values alone would explain each other in a circle.
//!
//! In `x :- 10 + { 9 | x <= 10 }` the 9 rests on an earlier value of `x`. A tuple that first has a value in J(t) has it
//! from J(t - 1), so an explanation that reads each step from the one before must end.

use datalogo_pops::Value;
use datalogo_program::Source;
use rustc_hash::FxHashMap;

use super::ranks::is_recursive;
use crate::budget::Limit;
use crate::context::Context;
use crate::contributions::Premise;
use crate::store::Store;
use crate::table::{Table, Tuples};

/// A tuple with one of the values that it has had.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Moment {
    pub(super) tuple: Premise,
    /// The first step with that value. `None` is the final value, to be explained by final values.
    pub(super) step: Option<usize>,
}

/// For some strata: J(0), J(1), …, each with a table for every member.
#[derive(Default)]
pub(super) struct Past(FxHashMap<usize, Vec<Vec<Table>>>);

impl Past {
    pub(super) fn keep(&mut self, store: &Store<'_>, stratum: usize, iterates: Vec<Vec<Tuples>>) {
        let members = store.program.strata[stratum].members();
        let tables =
            |step: Vec<Tuples>| step.into_iter().zip(members).map(|(it, of)| Table::of(it, &of.space)).collect();
        self.0.insert(stratum, iterates.into_iter().map(tables).collect());
    }

    /// The iterates of a tuple's stratum, and the tuple's place among the members.
    fn iterates(&self, store: &Store<'_>, tuple: &Premise) -> Option<(&[Vec<Table>], usize)> {
        let (stratum, member) = store.relations[tuple.relation].home?;
        Some((self.0.get(&stratum)?, member))
    }

    /// A tuple as `reader` reads it: in the step before its own, or else at the end.
    pub(super) fn moment(&self, store: &Store<'_>, reader: Option<&Moment>, tuple: Premise) -> Moment {
        let Some((iterates, member)) = self.iterates(store, &tuple) else { return Moment { tuple, step: None } };
        let end = reader.filter(|it| is_recursive(store, &it.tuple, &tuple)).and_then(|it| it.step);
        let (iterates, get) =
            (&iterates[..end.unwrap_or(iterates.len())], |it: &Vec<Table>| it[member].get(&tuple.tuple));
        let value = iterates.last().and_then(get);
        // Values only rise, so the steps that have this one come last.
        let step = (value.is_some() || end.is_some()).then(|| iterates.partition_point(|it| get(it) != value));
        Moment { tuple, step }
    }

    pub(super) fn value(&self, store: &Store<'_>, Moment { tuple, step }: &Moment) -> Result<Value, Limit> {
        let Some(((iterates, member), step)) = self.iterates(store, tuple).zip(*step) else {
            return store.lookup(tuple.relation, &tuple.tuple);
        };
        Ok(iterates[step][member]
            .get(&tuple.tuple)
            .unwrap_or_else(|| store.signature(tuple.relation).space.bot().clone()))
    }

    /// Lets `read` see the tables from which a derived tuple got its value.
    pub(super) fn before<'p, T>(
        &mut self,
        store: &mut Store<'p>,
        moment: &Moment,
        read: impl FnOnce(&Store<'p>, &Context<'p>) -> Result<T, Limit>,
    ) -> Result<T, Limit> {
        let (stratum, _) = store.relations[moment.tuple.relation].home.ok_or(Limit::Complexity)?;
        let Some((iterates, step)) = self.0.get_mut(&stratum).zip(moment.step) else {
            return read(store, &store.context(stratum));
        };
        // A context keeps plans, which may hold parts of the tables that they were made for.
        let context = Context::of_stratum(store, stratum);
        let mut swap = |store: &mut Store<'p>| {
            for (&id, table) in context.members().iter().zip(&mut iterates[step - 1]) {
                std::mem::swap(store.table_mut(id, Source::Listed), table);
            }
        };
        swap(store);
        let outcome = read(store, &context);
        swap(store);
        outcome
    }
}
