//! Evaluates only the rows of a stratum that are wanted.

use datalogo_program::Source;

use super::Solver;
use crate::budget::Limit;
use crate::demand::Narrowed;
use crate::outcome::PARTIAL;
use crate::run::remarks;
use crate::store::Store;

impl<'p> Solver<'p> {
    /// Says whether the wanted rows are there. They are not if the whole stratum may have no fixpoint.
    pub(super) fn on_demand(
        &mut self,
        store: &mut Store<'p>,
        Narrowed { parts, shadow }: &Narrowed<'p>,
    ) -> Result<bool, Limit> {
        if let Some(shadow) = shadow
            && !store.aside(|store| self.attempt(store, shadow))?
        {
            return Ok(false);
        }
        let (context, mut found) = (store.context(self.index), Vec::new());
        store.clear(&context);
        for rules in parts {
            let (was_rounded, is_factored) = (store.rounded.get(), rules.members.len() > context.scope.members);
            self.history.changes.clear();
            let attempted = if self.stratum.recursive { self.attempt(store, rules) } else { Ok(false) };
            let outcome = match attempted {
                Ok(false) if shadow.is_some() || is_factored => return Ok(false),
                Ok(false) => self.stepwise(store, rules).map(drop),
                outcome => outcome.map(drop),
            };
            outcome.inspect_err(|_| (self.engine, self.has_steps) = (PARTIAL, false))?;
            if !is_factored {
                remarks::settle(store, self.index, rules, self.may_be_exact(was_rounded), false)?;
            }
            found.extend(context.members().iter().map(|&id| (id, std::mem::take(store.table_mut(id, Source::Listed)))));
        }
        store.clear(&context);
        for (id, rows) in found {
            store.table_mut(id, Source::Listed).extend(rows);
        }
        (self.engine, self.has_steps) = (PARTIAL, false);
        Ok(true)
    }
}
