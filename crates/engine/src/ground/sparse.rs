//! Grounds a stratum whose `bot` is `zero`: first the atoms that can be non-zero, then their monomials.

use datalogo_pops::Value;
use datalogo_program::{KeyId, Rule};

use super::Ground;
use crate::budget::Limit;
use crate::evaluator::{Bindings, Context, Evaluator};
use crate::formula::Formula;
use crate::iterate::Plans;
use crate::store::Store;
use crate::table::{Batch, Table};

/// Where keys may never end, the search for them stops once less work is left than this for each atom found.
const WORK_PER_ATOM: u64 = 30;

/// The number of each member's first atom. Its others follow in the order of its rows in the store.
pub(crate) struct Numbering(Vec<u32>);

impl Numbering {
    /// The member and the row of an atom.
    pub(crate) fn place(&self, atom: u32) -> (usize, usize) {
        let member = self.0.partition_point(|&first| first <= atom) - 1;
        (member, (atom - self.0[member]) as usize)
    }
}

/// Leaves those atoms in the store, each with the value `one`. `max_rounds` holds where keys may never end.
pub(crate) fn ground_sparse(
    store: &mut Store<'_>,
    index: usize,
    max_rounds: Option<u64>,
) -> Result<(Ground, Numbering), Limit> {
    let (stratum, context) = (&*store.program.strata[index], store.context(index));
    let (whole, of_changes) = (Plans::whole(stratum, &context)?, Plans::of_changes(stratum, &context)?);
    let mut grown = Vec::new();
    for round in 0.. {
        grown = add_possible_atoms(store, &context, if round == 0 { &whole } else { &of_changes }, &grown)?;
        if grown.is_empty() {
            break;
        }
        store.report(&context, 0);
        if context.keys_may_not_end(stratum) {
            if let Some(max_rounds) = max_rounds.filter(|&max_rounds| round >= max_rounds) {
                return Err(Limit::Steps(max_rounds));
            }
            let atoms = store.rows(&context);
            store.meter.allows_endless(atoms)?;
            if atoms * WORK_PER_ATOM > store.meter.work_left() {
                return Err(Limit::Work);
            }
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
    rule: &'p Rule,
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

/// One round of finding atoms, after these members grew; in the first, none has. Gives those that grow.
fn add_possible_atoms<'p>(
    store: &mut Store<'p>,
    context: &Context<'p>,
    plans: &Plans<'p>,
    grown: &[usize],
) -> Result<Vec<usize>, Limit> {
    let mut found = Batch::default();
    if grown.is_empty() {
        let facts = context.members().iter().map(|&id| store.facts(id)).enumerate();
        facts
            .filter(|(_, facts)| facts.len() > 0)
            .for_each(|(member, facts)| *found.table(member, facts.arity) = facts.clone());
    }
    let evaluator = Evaluator { store, context };
    let listed = |member: usize| &evaluator.store.tables(context.ids[member]).listed;
    let atom = |member: usize, tuple: &[KeyId]| listed(member).find(tuple).map(|_| 0);
    let visit = |rule: &'p Rule, at: &mut Bindings| {
        let arity = listed(rule.head).arity;
        let is_known = atom(rule.head, &at.keys[..arity]).is_some() || found.has(rule.head, &at.keys[..arity]);
        if is_known || term_formula(evaluator, rule, at, atom)?.is_none() {
            return Ok(());
        }
        let found = found.table(rule.head, arity);
        found.insert(&at.keys[..arity]);
        evaluator.store.meter.fits(found.bytes() + listed(rule.head).bytes() * 4)
    };
    if grown.is_empty() { plans.each(evaluator, visit) } else { plans.each_after(grown, evaluator, visit) }?;
    let grown = found.members();
    for (member, found) in found.into_tables() {
        let tables = store.tables_mut(context.ids[member]);
        (0..found.len()).for_each(|row| _ = tables.listed.push(found.tuple(row), context.space(member).one().clone()));
        tables.changed = found;
    }
    Ok(grown)
}

/// Gives values to the atoms that grounding left in the store, and drops those that are `zero`.
pub(crate) fn write_atoms<'p>(store: &mut Store<'p>, context: &Context<'p>, values: Vec<Value>) {
    let mut values = values.into_iter();
    for (member, &id) in context.members().iter().enumerate() {
        let listed = &mut store.tables_mut(id).listed;
        let atoms = std::mem::replace(listed, Table::new(listed.arity));
        for (row, value) in (0..atoms.len()).zip(&mut values).filter(|(_, value)| value != context.space(member).zero())
        {
            listed.push(atoms.tuple(row), value);
        }
    }
}
