//! Why a sum has no term: each way of binding its variables, followed to the part that fails.

use std::cmp::Reverse;
use std::ops::ControlFlow::{Break, Continue};

use datalogo_pops::{Key, Space};
use datalogo_program::{Expr, ExprKind, KeyId, Signature, VarSet};

use super::reasons::{Reader, Reason};
use super::{Claim, Finding};
use crate::budget::Limit;
use crate::evaluator::{Bindings, Flow, Search};
use crate::form::is_negated_forall;

/// How many failures of one sum are looked at.
const MAX_FAILURES: usize = 200_000;

/// Something that must not be `zero` for its product not to be.
#[derive(Clone, Copy)]
struct Factor<'p> {
    expr: &'p Expr,
    space: &'p Space,
    negated: bool,
}

struct Stage<'p> {
    factor: Factor<'p>,
    /// Before this stage.
    bound: VarSet,
    /// If the factor has variables to bind.
    search: Option<Search<'p>>,
}

/// The stage that failed, and the keys then. Past the last stage, it is the product as a whole.
type Failure = (usize, Vec<KeyId>);

fn split<'p>(factor: Factor<'p>, factors: &mut Vec<Factor<'p>>) {
    match (&factor.expr.kind, factor.negated) {
        (ExprKind::Mul(parts), false) | (ExprKind::Add(parts), true) => {
            parts.iter().for_each(|expr| split(Factor { expr, ..factor }, factors));
        }
        (ExprKind::Guard { body, condition }, false) => {
            split(Factor { expr: condition, space: Space::bool(), ..factor }, factors);
            split(Factor { expr: body, ..factor }, factors);
        }
        (ExprKind::Not(expr), negated) if !is_negated_forall(expr) => {
            split(Factor { expr, negated: !negated, ..factor }, factors);
        }
        _ => factors.push(factor),
    }
}

fn is_sparse_input(relation: &Signature) -> bool {
    !relation.derived && relation.space.bot_is_zero()
}

impl<'p> Reader<'_, 'p> {
    /// The ways that got furthest come first. With `quoted`, each names its part even where a tuple says it all.
    pub(super) fn failures(
        self,
        sum: &'p Expr,
        space: &'p Space,
        at: &mut Bindings,
        quoted: bool,
    ) -> Result<Vec<Reason>, Limit> {
        let body = if let ExprKind::Sum(_, body) = &sum.kind { body } else { sum };
        let whole = Factor { expr: body, space, negated: false };
        let (stages, bound) = self.stages(whole, sum.free_variables(), at)?;
        let mut found = Vec::new();
        let is_exact = self.follow(&stages, 0, at, &mut found)?.is_continue();
        let bound_at = |stage: usize| stages.get(stage).map_or(&bound, |stage| &stage.bound);
        found.sort_by_cached_key(|(stage, keys)| {
            let keys: Vec<Key> = bound_at(*stage).iter().map(|var| self.evaluator.store.key(keys[var])).collect();
            (Reverse(*stage), keys)
        });
        let count = found.split_off(self.width.min(found.len())).len() as u64;
        let mut reasons = Vec::new();
        for (stage, keys) in found {
            let at = &mut Bindings::of_rule(self.rule, &keys);
            reasons.push(match stages.get(stage) {
                Some(_) => self.of_failure(&stages[stage..], at, quoted)?,
                None => self.of_whole(whole, &bound, at)?,
            });
        }
        reasons.extend((count > 0).then(|| Reason::line(Claim::MoreFailures { count, is_exact }, Vec::new())));
        Ok(reasons)
    }

    /// Orders the factors as a reader would try them: tests as soon as they can be made, then what is most bound.
    fn stages(self, whole: Factor<'p>, mut bound: VarSet, at: &Bindings) -> Result<(Vec<Stage<'p>>, VarSet), Limit> {
        let context = self.evaluator.context;
        let (mut factors, mut stages) = (Vec::new(), Vec::new());
        split(whole, &mut factors);
        'stages: loop {
            factors.sort_by_cached_key(|Factor { expr, .. }| {
                let free = expr.free_variables();
                let is_open = !free.is_subset(&bound);
                let shared = if is_open { free.count_shared(&bound) } else { 0 };
                let is_recursive = expr.mentions_member(context.scope.members);
                (is_open, self.head_column(expr).is_none(), Reverse(shared), is_recursive, expr.site)
            });
            for (index, &factor) in factors.iter().enumerate() {
                self.evaluator.store.meter.spend(1)?;
                let free = factor.expr.free_variables();
                let binds = !free.is_subset(&bound) && !factor.negated;
                let search = binds.then(|| self.evaluator.search(factor.expr, factor.space, &bound, at)).transpose()?;
                if free.is_subset(&bound) || search.as_ref().is_some_and(Search::binds_all) {
                    stages.push(Stage { factor, bound: bound.clone(), search });
                    free.iter().for_each(|var| bound.insert(var));
                    factors.remove(index);
                    continue 'stages;
                }
            }
            return Ok((stages, bound));
        }
    }

    fn follow(self, stages: &[Stage<'p>], index: usize, at: &mut Bindings, found: &mut Vec<Failure>) -> Flow {
        let mut has_passed = false;
        if let Some(stage) = stages.get(index) {
            let mut visit = |at: &mut Bindings| {
                if self.is_zero(stage.factor, at)? {
                    return Ok(Continue(()));
                }
                has_passed = true;
                self.follow(stages, index + 1, at, found)
            };
            let flow = match &stage.search {
                Some(search) => self.evaluator.each_way(search, at, &mut visit)?,
                None => visit(at)?,
            };
            if has_passed {
                return Ok(flow);
            }
        }
        found.push((index, at.keys.clone()));
        Ok(if found.len() < MAX_FAILURES { Continue(()) } else { Break(()) })
    }

    fn is_zero(self, Factor { expr, space, negated }: Factor<'p>, at: &mut Bindings) -> Result<bool, Limit> {
        let value = self.evaluator.whole_value(expr, space, at)?;
        Ok(if negated { space.not(&value) } else { value } == *space.zero())
    }

    /// The first of these stages failed. A later one may fail at these keys too, and for a less circular reason.
    fn of_failure(self, stages: &[Stage<'p>], at: &mut Bindings, quoted: bool) -> Result<Reason, Limit> {
        let Stage { factor: Factor { expr, .. }, bound, search } = &stages[0];
        if let Some(column) = self.head_column(expr) {
            let finding = Finding::HeadIsNot(self.evaluator.store.key(at.keys[column]));
            return Ok(self.part(expr, bound, at, finding, Vec::new()));
        } else if search.is_some() {
            let finding = if matches!(expr.kind, ExprKind::Atom(_)) { Finding::NoMatch } else { Finding::Fails };
            return Ok(self.part(expr, bound, at, finding, Vec::new()));
        }
        let mut reasons = Vec::new();
        for Stage { factor, .. } in stages.iter().take_while(|stage| stage.search.is_none()) {
            if self.head_column(factor.expr).is_none() && self.is_zero(*factor, at)? {
                reasons.push(self.of_factor(*factor, bound, at, quoted)?);
            }
        }
        Ok(Reason::any(reasons))
    }

    fn of_factor(self, factor: Factor<'p>, bound: &VarSet, at: &mut Bindings, quoted: bool) -> Result<Reason, Limit> {
        let Factor { expr, space, negated } = factor;
        let reader = if negated { self.flipped() } else { self };
        if !quoted {
            return reader.reason(expr, space, at);
        }
        let why = match &expr.kind {
            ExprKind::Atom(atom)
                if !negated && is_sparse_input(&self.evaluator.context.scope.relations[atom.relation]) =>
            {
                return Ok(self.part(expr, bound, at, Finding::NoMatch, Vec::new()));
            }
            ExprKind::CompareKeys(..) | ExprKind::InRange(_) | ExprKind::InList(..) | ExprKind::CompareValues(..) => {
                reader.of_operands(expr, space, at)?
            }
            _ => vec![reader.reason(expr, space, at)?],
        };
        Ok(self.part(expr, bound, at, if negated { Finding::Forbids } else { Finding::Fails }, why))
    }

    /// No factor fails alone: sets do not meet, or only several factors together bind a variable.
    fn of_whole(self, whole: Factor<'p>, bound: &VarSet, at: &mut Bindings) -> Result<Reason, Limit> {
        let is_ground = whole.expr.free_variables().is_subset(bound);
        let why = if is_ground { self.of_operands(whole.expr, whole.space, at)? } else { Vec::new() };
        Ok(self.part(whole.expr, bound, at, Finding::Is(whole.space.zero().clone()), why))
    }
}
