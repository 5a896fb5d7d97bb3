//! Makes the remarks on a recursion the same from every engine.
//!
//! Engines try different products in different orders, so each meets its own unanswered arithmetic and its own
//! rounding. What is reported is what one naive step from the result meets.

use datalogo_program::{ExprKind, Stratum};

use crate::budget::Limit;
use crate::evaluator::Evaluator;
use crate::iterate::Plans;
use crate::store::Store;
use crate::table::Table;

pub(super) struct Remarks {
    was_rounded: bool,
}

impl Remarks {
    pub(super) fn before(store: &Store<'_>) -> Self {
        Self { was_rounded: store.rounding.happened() }
    }

    /// `is_least` says that an exact fixpoint here is the least one, whatever was rounded on the way.
    pub(super) fn settle(
        self,
        store: &mut Store<'_>,
        index: usize,
        is_least: bool,
        has_steps: bool,
    ) -> Result<(), Limit> {
        let (stratum, context) = (&*store.program.strata[index], store.context(index));
        if !stratum.recursive || !stratum.is_sparse() {
            return Ok(());
        }
        let may_be_exact = is_least && !self.was_rounded && store.rounding.happened();
        let may_have_missed_rounding = !has_steps && context.space(0).laws().words.is_none();
        if !may_be_exact && !may_have_missed_rounding && !may_lack_answers(stratum) {
            return Ok(());
        }
        let is_elsewhere = |id: usize| store.relations[id].home.is_none_or(|(home, _)| home != index);
        let own: Vec<_> = store.unanswered.borrow_mut().extract_if(.., |&(id, _), _| !is_elsewhere(id)).collect();
        let on_the_way = std::mem::take(&mut store.rounding);
        let mut next: Vec<Table> = context.members().iter().map(|&id| store.facts(id).clone()).collect();
        let step = Plans::whole(stratum, &context)
            .and_then(|plans| plans.apply(Evaluator { store, context: &context }, &mut next));
        let is_same = |(&id, next): (&usize, &Table)| {
            (0..next.len()).all(|row| store.tables(id).listed.get(next.tuple(row)) == Some(next.values.get(row)))
        };
        let is_confirmed = may_be_exact && step.is_ok() && context.members().iter().zip(&next).all(is_same);
        if on_the_way.happened() && !is_confirmed {
            store.rounding = on_the_way;
        }
        if step.is_err() {
            store.unanswered.get_mut().extend(own);
        }
        // The result stands even if one more step does not fit the budget.
        step.or_else(|limit| if limit == Limit::Stopped { Err(limit) } else { Ok(()) })
    }
}

fn may_lack_answers(stratum: &Stratum) -> bool {
    stratum.rules.iter().any(|rule| {
        let mut found = rule.body.has_arithmetic();
        rule.body.walk(&mut |expr| found |= matches!(expr.kind, ExprKind::KeyValue(_)));
        found
    })
}
