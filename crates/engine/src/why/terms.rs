//! The operands of ⊕: the best where it selects, and the largest where it adds.

use std::cmp::Ordering;
use std::ops::ControlFlow::Continue;

use datalogo_pops::{Number, Space, Value};
use datalogo_program::{Expr, ExprKind, KeyId, Var};

use super::reasons::{Reader, Reason, is_undefined};
use super::{Basis, Claim, Finding};
use crate::budget::Limit;
use crate::context::Context;
use crate::contributions::Premise;
use crate::evaluator::{Bindings, Evaluator};
use crate::store::Store;

struct Term<'a, 'p> {
    value: Value,
    origin: Origin<'a, 'p>,
}

enum Origin<'a, 'p> {
    Facts(Claim),
    Rule { reader: Reader<'a, 'p>, body: &'p Expr, summed: &'p [Var], keys: Vec<KeyId> },
}

/// The terms of one sum. Those that will not be shown are only counted and added up.
struct Terms<'a, 'p> {
    store: &'a Store<'p>,
    space: &'p Space,
    width: usize,
    total: Value,
    count: u64,
    kept: Vec<Term<'a, 'p>>,
    rest: Value,
}

impl<'a, 'p> Terms<'a, 'p> {
    fn new(store: &'a Store<'p>, space: &'p Space, width: usize) -> Self {
        let zero = space.zero();
        Self { store, space, width, total: zero.clone(), count: 0, kept: Vec::new(), rest: zero.clone() }
    }

    /// Whether one term accounts for the total.
    fn selects(&self) -> bool {
        let laws = self.space.laws();
        laws.selective || laws.bot_absorbs_sums && is_undefined(self.space, &self.total)
    }

    fn push(&mut self, value: Value, origin: impl FnOnce() -> Origin<'a, 'p>) -> Result<(), Limit> {
        if value == *self.space.zero() {
            return Ok(());
        }
        let total = self.store.add(self.space, &self.total, &value)?;
        let has_changed = std::mem::replace(&mut self.total, total) != self.total;
        self.count += 1;
        if self.selects() && has_changed {
            self.kept.clear();
        }
        if !self.selects() || value == self.total {
            self.kept.push(Term { value, origin: origin() });
        }
        if !self.selects() && self.kept.len() > self.width.saturating_mul(2).max(256) {
            self.trim()?;
        }
        self.store.meter.fits(self.kept.len() * 512)
    }

    fn push_all(&mut self, reader: Reader<'a, 'p>, sum: &'p Expr, at: &mut Bindings) -> Result<(), Limit> {
        let (evaluator, space) = (reader.evaluator, self.space);
        let mut push = |body: &'p Expr, summed: &'p [Var], at: &mut Bindings| {
            let value = evaluator.whole_value(body, space, at)?;
            self.push(value, || Origin::Rule { reader, body, summed, keys: at.keys.clone() })
        };
        match &sum.kind {
            ExprKind::Add(operands) => operands.iter().try_for_each(|operand| push(operand, &[], at)),
            ExprKind::Sum(summed, body) => {
                evaluator.each_term(sum, space, at, &mut |at| push(body, summed, at).map(Continue)).map(drop)
            }
            _ => push(sum, &[], at),
        }
    }

    /// Ties go by rule and keys, and so not by the order in which an engine found the rows.
    fn sort(&mut self) {
        let store = self.store;
        self.kept.sort_by_cached_key(|term| match &term.origin {
            Origin::Facts(_) => None,
            Origin::Rule { reader, body, summed, keys } => Some((
                reader.rule.statement,
                body.site,
                summed.iter().map(|&var| store.key(keys[var])).collect::<Vec<_>>(),
            )),
        });
        self.kept.sort_by(|a, b| weightier_first(&a.value, &b.value));
    }

    fn trim(&mut self) -> Result<(), Limit> {
        self.sort();
        for term in self.kept.split_off(self.width.min(self.kept.len())) {
            self.rest = self.store.add(self.space, &self.rest, &term.value)?;
        }
        Ok(())
    }

    /// The terms, of which any will do.
    fn alternatives(mut self, as_lines: bool) -> Result<Reason, Limit> {
        self.sort();
        let reasons = self.kept.into_iter().map(|term| term.reason(self.space, as_lines));
        Ok(Reason::any(reasons.collect::<Result<_, _>>()?))
    }

    fn lines(mut self) -> Result<Vec<Reason>, Limit> {
        self.trim()?;
        let count = self.count - self.kept.len() as u64;
        let more = (count > 0).then(|| Ok(Reason::line(Claim::MoreTerms { count, value: self.rest }, Vec::new())));
        self.kept.into_iter().map(|term| term.reason(self.space, true)).chain(more).collect()
    }
}

/// Numbers go by size, and bags and sets by their least member.
fn weightier_first(a: &Value, b: &Value) -> Ordering {
    let size = |value: &Value| value.as_number().map(|number| Number::ZERO.minus(number).max(number.clone()));
    let rank = |value: &Value| (value.as_number().is_some(), value.members().first().and_then(size));
    rank(a).cmp(&rank(b)).then_with(|| size(b).cmp(&size(a)))
}

impl<'p> Term<'_, 'p> {
    fn reason(self, space: &'p Space, as_line: bool) -> Result<Reason, Limit> {
        let Self { value, origin } = self;
        match origin {
            Origin::Facts(claim) => Ok(Reason::line(claim, Vec::new())),
            Origin::Rule { reader, body, summed, keys } => {
                let at = &mut Bindings::of_rule(reader.rule, &keys);
                let reason = reader.reason(body, space, at)?;
                let claim = || Claim::Term { rule: reader.id(), value, keys: reader.keys(summed.iter().copied(), at) };
                Ok(if as_line { Reason::line(claim(), vec![reason]) } else { reason })
            }
        }
    }
}

impl<'p> Reader<'_, 'p> {
    /// A sum inside a term.
    pub(super) fn of_sum(self, sum: &'p Expr, space: &'p Space, at: &mut Bindings) -> Result<Reason, Limit> {
        let mut terms = Terms::new(self.evaluator.store, space, self.width);
        terms.push_all(self, sum, at)?;
        if terms.count == 0 {
            return Ok(Reason::All(match sum.kind {
                ExprKind::Sum(..) => self.failures(sum, space, at, false)?,
                _ => self.of_operands(sum, space, at)?,
            }));
        } else if terms.selects() || terms.count == 1 {
            return terms.alternatives(false);
        }
        let finding = Finding::Is(terms.total.clone());
        Ok(self.part(sum, &sum.free_variables(), at, finding, terms.lines()?))
    }
}

/// Why a derived tuple has its value. The basis is `None` where one term accounts for it: the reason's first line.
pub(super) fn of_tuple<'p>(
    store: &Store<'p>,
    context: &Context<'p>,
    tuple: &Premise,
    width: usize,
) -> Result<(Option<Basis>, Reason), Limit> {
    let (stratum, member) = store.relations[tuple.relation].home.ok_or(Limit::Complexity)?;
    let (evaluator, space) = (Evaluator::new(store, context), context.space(member));
    let rules = store.program.strata[stratum].rules_of(member);
    let readers = || rules.iter().map(|rule| Reader { evaluator, rule, width, negated: false });
    let mut terms = Terms::new(store, space, width);
    if let Some(value) = store.facts(tuple.relation).get(&tuple.tuple) {
        let claim =
            Claim::Tuple { atom: tuple.named(store), value: value.clone(), basis: Basis::Facts, negated: false };
        terms.push(value, || Origin::Facts(claim))?;
    }
    for reader in readers() {
        terms.push_all(reader, &reader.rule.body, &mut Bindings::of_rule(reader.rule, &tuple.tuple))?;
    }
    if terms.count == 0 {
        let failures = readers().map(|it| {
            it.failures(&it.rule.body, space, &mut Bindings::of_rule(it.rule, &tuple.tuple), true).map(Reason::All)
        });
        Ok((Some(Basis::NoTerm), Reason::All(failures.collect::<Result<_, _>>()?)))
    } else if terms.selects() || terms.count == 1 {
        // Mending one cause of a `bot` leaves the others, so they are counted.
        let (count, value) = (terms.kept.len().saturating_sub(1) as u64, terms.total.clone());
        let others = (count > 0 && is_undefined(space, &value)).then_some(Claim::MoreTerms { count, value });
        let others = others.map(|claim| Reason::line(claim, Vec::new()));
        Ok((None, Reason::All([terms.alternatives(true)?].into_iter().chain(others).collect())))
    } else {
        Ok((Some(Basis::Sum(terms.count)), Reason::All(terms.lines()?)))
    }
}
