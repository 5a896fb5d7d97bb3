//! Takes a piece of work from the cache, or does it and leaves it there.

use std::any::Any;
use std::sync::{Arc, Mutex};

use datalogo_program::Source;

use super::{DenseTables, RelationId, Store};
use crate::budget::{Limit, lock};
use crate::cache::{Manner, Product, Recipe, Stamp, Task};
use crate::table::Table;

/// What one piece of work adds to the remarks on its evaluation.
pub(crate) struct Remarks {
    rounded: bool,
    chain_was_cut: bool,
    /// The head of a rule, its statement, and an example.
    unanswered: Vec<(Arc<str>, u32, String)>,
}

pub(crate) struct Memo<T> {
    pub(crate) summary: T,
    pub(crate) tables: Vec<Arc<Table>>,
    /// If it is not kept, neither is what reads it.
    pub(super) stamp: Option<Stamp>,
    is_reused: bool,
}

impl Store<'_> {
    /// `None` if there is no cache, or the task reads rows that are not in it. The facts of `own` count, and the rows of
    /// `read`.
    pub(crate) fn recipe(
        &self,
        task: impl FnOnce() -> Task,
        manner: Manner,
        (own, read): (&[RelationId], &[RelationId]),
    ) -> Option<Recipe> {
        self.meter.control.cache()?;
        // Only the first to look up an unlisted tuple meets its remarks, so a later reader's would be incomplete.
        if self.lookups_had_remarks.get() && read.iter().any(|&id| self.relations[id].dense.is_some()) {
            return None;
        }
        let of_facts = |&id: &RelationId| self.relations[id].facts_stamp;
        let of_rows =
            |id: &RelationId| if self.signature(*id).derived { self.relations[*id].stamp } else { of_facts(id) };
        let inputs = own.iter().map(of_facts).chain(read.iter().map(of_rows)).collect::<Option<_>>()?;
        Some(Recipe { inputs, manner, task: task() })
    }

    /// The facts of its scope must be loaded.
    pub(crate) fn recipe_of_stratum(&self, index: usize, manner: Manner) -> Option<Recipe> {
        let (stratum, context) = (&self.program.strata[index], self.context(index));
        self.recipe(|| Task::Stratum(stratum.clone()), manner, context.ids.split_at(context.scope.members))
    }

    pub(crate) fn recall(&self, recipe: &Recipe) -> Option<(Stamp, Product)> {
        self.meter.control.cache()?.get(&self.keys, recipe, &self.meter.budget)
    }

    /// An error is never kept. Nor is what a clock or the caller's limit on work may have had a say in.
    pub(crate) fn memoized<T: Any + Clone + Send + Sync, E>(
        &mut self,
        recipe: Option<Recipe>,
        work: impl FnOnce(&mut Self) -> Result<(T, Vec<Arc<Table>>), E>,
    ) -> Result<Memo<T>, E> {
        let unkept = |(summary, tables)| Memo { summary, tables, stamp: None, is_reused: false };
        let Some(recipe) = recipe else { return work(self).map(unkept) };
        let memory = self.meter.budget.memory;
        let kept = |(stamp, product): (Stamp, Product), is_reused| {
            let summary = product.summary.downcast_ref::<T>().expect("a recipe has one type of product").clone();
            Memo { summary, tables: product.tables, stamp: Some(stamp), is_reused }
        };
        // What a larger budget has paid for costs a smaller one nothing.
        if let Some(known) =
            self.recall(&recipe).filter(|(_, it)| it.budget.memory > memory || self.meter.hold(it.bytes).is_ok())
        {
            self.add_remarks(&known.1.remarks);
            return Ok(kept(known, true));
        }
        let (held, before, is_limited) = (self.meter.held(), self.meter.shortages(), self.meter.is_work_limited());
        let (outcome, remarks) = self.with_own_remarks(work);
        let ((summary, tables), after) = (outcome?, self.meter.shortages());
        if after.of_time > before.of_time || is_limited && after.of_work > before.of_work {
            return Ok(unkept((summary, tables)));
        }
        let product = Product {
            tables: tables.clone(),
            summary: Arc::new(summary.clone()),
            remarks: Arc::new(remarks),
            bytes: self.meter.held() - held,
            budget: self.meter.budget.clone(),
            was_cramped: after.of_memory > before.of_memory,
        };
        let known = self.meter.control.cache().and_then(|cache| cache.keep(&self.keys, recipe, product));
        Ok(known.map_or_else(|| unkept((summary, tables)), |it| kept(it, false)))
    }

    /// Like [`memoized`](Self::memoized), for work that may leave a stratum's final rows in the store.
    pub(crate) fn memoized_stratum<T: Any + Clone + Send + Sync, E>(
        &mut self,
        index: usize,
        recipe: Option<Recipe>,
        work: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        if recipe.is_none() {
            return work(self);
        }
        let context = self.context(index);
        let memo = self.memoized(recipe, |store| {
            let (summary, members) = (work(store)?, context.members().iter());
            let is_final = members.clone().all(|&id| store.relations[id].is_final);
            Ok((summary, members.filter(|_| is_final).flat_map(|&id| store.tables_of(id)).collect()))
        })?;
        let each = (memo.tables.len() / context.members().len()).max(1);
        for (&id, tables) in context.members().iter().zip(memo.tables.chunks(each)) {
            let stored = &mut self.relations[id];
            (stored.is_final, stored.is_reused, stored.stamp) = (true, memo.is_reused, memo.stamp);
            stored.listed = Some(tables[0].clone());
            if let [_, nonzero, defined, notable, unlisted] = tables {
                let [nonzero, defined, notable] = [nonzero, defined, notable].map(Arc::clone);
                let unlisted = Mutex::new(Table::clone(unlisted));
                stored.dense = Some(Box::new(DenseTables { nonzero, defined, notable, unlisted }));
            }
        }
        Ok(memo.summary)
    }

    /// For work that gives one table.
    pub(crate) fn memoized_table(
        &mut self,
        recipe: Option<Recipe>,
        work: impl FnOnce(&mut Self) -> Result<Arc<Table>, Limit>,
    ) -> Result<(Arc<Table>, Option<Stamp>), Limit> {
        let mut memo = self.memoized(recipe, |store| Ok(((), vec![work(store)?])))?;
        Ok((memo.tables.remove(0), memo.stamp))
    }

    fn tables_of(&self, id: RelationId) -> Vec<Arc<Table>> {
        let mut tables = vec![self.shared(id, Source::Listed).clone()];
        if let Some(DenseTables { nonzero, defined, notable, unlisted }) = self.relations[id].dense.as_deref() {
            tables.extend([nonzero.clone(), defined.clone(), notable.clone(), Arc::new(lock(unlisted).clone())]);
        }
        tables
    }

    fn with_own_remarks<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (T, Remarks) {
        let was_cut = self.chain_was_cut.replace(false);
        let (outcome, remarks) = self.aside(|store| {
            let outcome = work(store);
            let named = |((id, statement), example)| (store.signature(id).name.clone(), statement, example);
            let unanswered = std::mem::take(&mut *lock(&store.unanswered)).into_iter().map(named).collect();
            (outcome, Remarks { rounded: store.rounded.get(), chain_was_cut: store.chain_was_cut.get(), unanswered })
        });
        self.chain_was_cut.raise_if(was_cut);
        self.add_remarks(&remarks);
        (outcome, remarks)
    }

    fn add_remarks(&self, remarks: &Remarks) {
        self.rounded.raise_if(remarks.rounded);
        self.chain_was_cut.raise_if(remarks.chain_was_cut);
        for (relation, statement, example) in &remarks.unanswered {
            self.id(relation).into_iter().for_each(|id| self.note_unanswered((id, *statement), example.clone()));
        }
    }
}
