//! Grounds a stratum whose `bot` is `zero`: first the atoms that can be non-zero, then their monomials.

use datalogo_program::KeyId;

use super::Ground;
use crate::budget::Limit;
use crate::evaluator::{Bindings, Context, Evaluator};
use crate::formula::Formula;
use crate::iterate::Plans;
use crate::store::Store;
use crate::table::Table;

/// The number of each member's first atom. Its others follow in the order of its rows in the store.
pub(crate) struct Numbering(Vec<u32>);

impl Numbering {
    /// The member and the row of an atom.
    pub(crate) fn place(&self, atom: u32) -> (usize, usize) {
        let member = self.0.partition_point(|&first| first <= atom) - 1;
        (member, (atom - self.0[member]) as usize)
    }
}

/// Leaves those atoms in the store, each with the value `one`.
pub(crate) fn ground_sparse(
    store: &mut Store<'_>,
    index: usize,
    max_rounds: Option<u64>,
) -> Result<(Ground, Numbering), Limit> {
    let (stratum, context) = (&*store.program.strata[index], store.context(index));
    let (whole, of_changes) = (Plans::whole(stratum, &context)?, Plans::of_changes(stratum, &context)?);
    for round in 0.. {
        if !add_possible_atoms(store, &context, if round == 0 { &whole } else { &of_changes }, round == 0)? {
            break;
        }
        if let Some(max_rounds) = max_rounds.filter(|&max_rounds| round >= max_rounds) {
            return Err(Limit::Steps(max_rounds));
        }
    }

    let mut firsts = vec![0];
    context
        .members()
        .iter()
        .for_each(|&id| firsts.push(firsts[firsts.len() - 1] + store.tables(id).listed.len() as u32));
    let mut ground = Ground::new(firsts[context.scope.members] as usize);
    let store = &*store;
    let atom = |member: usize, tuple: &[KeyId]| {
        Some(firsts[member] + store.tables(context.ids[member]).listed.find(tuple)? as u32)
    };
    let mut add = |member: usize, tuple: &[KeyId], formula: &Formula| match atom(member, tuple) {
        Some(head) => ground.add(store, head, formula, stratum.polynomial.then_some(context.space(member))),
        None => Ok(()),
    };
    for (member, &id) in context.members().iter().enumerate() {
        let facts = store.facts(id);
        (0..facts.len()).try_for_each(|row| add(member, facts.tuple(row), &Formula::Const(facts.values.get(row))))?;
    }
    let evaluator = Evaluator { store, context: &context };
    whole.each(evaluator, |rule, at| match term_formula(evaluator, rule, at, atom)? {
        Some(formula) => add(rule.head, &at.keys[..stratum.members()[rule.head].arity()], &formula),
        None => Ok(()),
    })?;
    Ok((ground, Numbering(firsts)))
}

/// The formula of a rule's term, unless that is `zero`.
fn term_formula<'p>(
    evaluator: Evaluator<'_, 'p>,
    rule: &'p datalogo_program::Rule,
    at: &mut Bindings,
    atom: impl Fn(usize, &[KeyId]) -> Option<u32>,
) -> Result<Option<Formula>, Limit> {
    let (context, space) = (evaluator.context, evaluator.context.space(rule.head));
    let mut resolve = |member, tuple: &[KeyId]| {
        atom(member, tuple).map_or_else(|| Formula::Const(context.space(member).zero().clone()), Formula::Atom)
    };
    Ok(Some(evaluator.whole_formula(rule.term().1, space, at, &mut resolve)?)
        .filter(|formula| !formula.is(space.zero())))
}

/// One round of finding atoms. Says whether it found any.
fn add_possible_atoms<'p>(
    store: &mut Store<'p>,
    context: &Context<'p>,
    plans: &Plans<'p>,
    with_facts: bool,
) -> Result<bool, Limit> {
    let start = |&id: &usize| if with_facts { store.facts(id).clone() } else { Table::new(store.facts(id).arity) };
    let mut found: Vec<Table> = context.members().iter().map(start).collect();
    let evaluator = Evaluator { store, context };
    let atom =
        |member: usize, tuple: &[KeyId]| evaluator.store.tables(context.ids[member]).listed.find(tuple).map(|_| 0);
    plans.each(evaluator, |rule, at| {
        let (found, arity) = (&mut found[rule.head], context.scope.relations[rule.head].arity());
        let is_new = atom(rule.head, &at.keys[..arity]).is_none() && found.find(&at.keys[..arity]).is_none();
        if is_new && term_formula(evaluator, rule, at, atom)?.is_some() {
            found.insert(&at.keys[..arity]);
        }
        evaluator.store.meter.fits(found.bytes() + evaluator.store.tables(context.ids[rule.head]).listed.bytes() * 4)
    })?;
    let grew = found.iter().any(|found| found.len() > 0);
    for (member, found) in found.into_iter().enumerate() {
        let tables = store.tables_mut(context.ids[member]);
        (0..found.len()).for_each(|row| _ = tables.listed.push(found.tuple(row), context.space(member).one().clone()));
        tables.changed = found;
    }
    Ok(grew)
}
