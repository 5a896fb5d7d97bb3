//! What stays the same while the rules of one scope are evaluated.

use std::sync::{Arc, Mutex};

use datalogo_pops::Space;
use datalogo_program::{Expr, Scope, Source, Stratum, Supports};
use rustc_hash::FxHashMap;

use crate::budget::{Limit, Progress, lock};
use crate::evaluator::Search;
use crate::execute::{Frame, address};
use crate::form::{Origin, Part};
use crate::store::{Flag, RelationId, Store};

pub(crate) struct Context<'p> {
    pub(crate) scope: &'p Scope,
    pub(crate) ids: Vec<RelationId>,
    pub(crate) supports: Supports<'p>,
    pub(crate) progress: Progress<'p>,
    /// Whether the order of a number and a text was asked for.
    pub(crate) compared_with_text: Flag,
    /// For expressions that are evaluated again and again, a few rows at a time.
    pub(crate) frames: Cache<Frame<'p>>,
    /// Likewise, for the formulas of rules.
    pub(crate) open_frames: Cache<Frame<'p>>,
    /// For sums whose terms are listed one by one.
    pub(crate) searches: Cache<Search<'p>>,
}

/// What was worked out for expressions of the program.
pub(crate) struct Cache<T>(Mutex<FxHashMap<usize, Arc<T>>>);

impl<T> Cache<T> {
    pub(crate) fn get(&self, expr: &Expr, work_out: impl FnOnce() -> Result<T, Limit>) -> Result<Arc<T>, Limit> {
        if let Some(known) = lock(&self.0).get(&address(expr)) {
            return Ok(known.clone());
        }
        let new = Arc::new(work_out()?);
        lock(&self.0).insert(address(expr), new.clone());
        Ok(new)
    }
}

impl<'p> Context<'p> {
    pub(crate) fn of_scope(store: &Store<'p>, scope: &'p Scope) -> Self {
        Self {
            scope,
            ids: store.ids(scope),
            supports: Supports::in_scope(scope),
            progress: Progress { relation: "", stratum: 0, strata: store.program.strata.len(), step: 0, rows: 0 },
            compared_with_text: Flag::default(),
            frames: Cache(Mutex::default()),
            open_frames: Cache(Mutex::default()),
            searches: Cache(Mutex::default()),
        }
    }

    pub(crate) fn of_stratum(store: &Store<'p>, index: usize) -> Self {
        let stratum: &Stratum = &store.program.strata[index];
        let context = Self::of_scope(store, &stratum.scope);
        let progress = Progress { relation: &stratum.members()[0].name, stratum: index + 1, ..context.progress };
        Self { supports: Supports::in_stratum(stratum), progress, ..context }
    }

    /// Whether its stratum may compute new keys for ever, as far as the work so far shows.
    pub(crate) fn keys_may_not_end(&self, stratum: &Stratum) -> bool {
        stratum.unbounded_keys || stratum.has_limits_from_data && self.compared_with_text.get()
    }

    pub(crate) fn members(&self) -> &[RelationId] {
        &self.ids[..self.scope.members]
    }

    pub(crate) fn space(&self, relation: usize) -> &'p Space {
        &self.scope.relations[relation].space
    }

    pub(crate) fn origin(&self, relation: usize, source: Source) -> Origin {
        match source {
            Source::Changed => Origin::Member(relation, Part::Delta),
            Source::Listed if relation < self.scope.members => Origin::Member(relation, Part::All),
            _ => Origin::Stored(self.ids[relation], source),
        }
    }

    /// Whether a look-up in a relation may have to work out a value that nothing lists.
    pub(crate) fn is_dense(&self, relation: usize) -> bool {
        self.scope.relations[relation].derived && !self.space(relation).bot_is_zero()
    }

    pub(crate) fn report(&self, store: &Store<'_>, step: u64, rows: usize) {
        store.meter.control.report(Progress { step, rows: rows as u64, ..self.progress });
    }
}
