//! Grounds a stratum whose `bot` is `zero`: first the atoms that can be non-zero, then their monomials.

use std::collections::BTreeMap;

use datalogo_pops::{Space, Value, positions};
use datalogo_program::{Blank, Expr, Source, Stratum};

use super::Ground;
use crate::budget::Limit;
use crate::context::Context;
use crate::execute::{Batch, Executor, Member, had_enough};
use crate::form::{Factor, Product};
use crate::formula::Formula;
use crate::lower::Draft;
use crate::schedule::Plans;
use crate::store::Store;
use crate::table::{NO_ROW, Table, Tuples, gather};

/// Where keys may never end, the search for them stops once less work is left than this for each atom found.
const WORK_PER_ATOM: u64 = 30;

pub(crate) struct Grounding {
    pub(crate) ground: Ground,
    /// The atoms of each member, each with the value `one`.
    pub(crate) members: Vec<Member>,
    /// The number of each member's first atom. Its others follow in the order of its rows.
    firsts: Vec<u32>,
}

impl Grounding {
    /// `max_rounds` holds where keys may never end.
    pub(crate) fn new(store: &Store<'_>, index: usize, max_rounds: Option<u64>) -> Result<Self, Limit> {
        let (stratum, context) = (&*store.program.strata[index], store.context(index));
        let members = possible_atoms(store, stratum, &context, max_rounds)?;
        let mut firsts = vec![0];
        members.iter().for_each(|member| firsts.push(firsts[firsts.len() - 1] + member.all.len() as u32));
        let mut ground = Ground::new(firsts[members.len()] as usize);
        let has_monomials = stratum.polynomial || stratum.may_contract();
        let mut add = |member: usize, row: u32, formula: &Formula| match row {
            NO_ROW => Ok(()),
            _ => ground.add(store, firsts[member] + row, formula, has_monomials.then_some(context.space(member))),
        };
        for (member, &id) in context.members().iter().enumerate() {
            let facts = store.facts(id);
            // The facts are the first atoms.
            (0..facts.len()).try_for_each(|row| add(member, row as u32, &Formula::Const(facts.values.get(row))))?;
        }
        let (executor, mut plans) = (Executor::new(store, &context, &members), terms(stratum, &context, false));
        for index in plans.begin_round(0, None) {
            each_batch(&mut plans, index, executor, &mut |member, rows, formulas_of| {
                let formulas = formulas_of(&Vec::from_iter(0..rows.len() as u32), &firsts)?;
                let nonzero =
                    rows.iter().zip(formulas).filter(|(_, formula)| !formula.is(context.space(member).zero()));
                nonzero.into_iter().try_for_each(|(&row, formula)| add(member, row, &formula)).map(|()| Vec::new())
            })?;
        }
        Ok(Self { ground, members, firsts })
    }

    /// The member and the row of an atom.
    pub(crate) fn place(&self, atom: u32) -> (usize, usize) {
        let member = self.firsts.partition_point(|&first| first <= atom) - 1;
        (member, (atom - self.firsts[member]) as usize)
    }

    /// Puts the atoms in the store with these values, but for those that are `zero`.
    pub(crate) fn write<'p>(self, store: &mut Store<'p>, context: &Context<'p>, values: Vec<Value>) {
        let mut values = values.into_iter();
        for (index, member) in self.members.into_iter().enumerate() {
            let (atoms, space) = (member.all.into_tuples(), context.space(index));
            let tuples = Tuples { values: values.by_ref().take(atoms.len()).collect(), ..atoms };
            *store.table_mut(context.ids[index], Source::Listed) = Table::of(tuples.without(space.zero()), space);
        }
    }
}

/// Plans whose one factor is a rule's term, at all keys where it can be non-zero, or only where a delta reaches it.
fn terms<'p>(stratum: &'p Stratum, context: &Context<'p>, from_deltas: bool) -> Plans<'p> {
    let mut products = Vec::new();
    for rule in &stratum.rules {
        let (term, space) = (rule.term().1, context.space(rule.head));
        let supports = match from_deltas {
            true => context.supports.term_changes(term, space),
            false => vec![context.supports.outside(term, space, Blank::Zero)],
        };
        let found = supports.iter().filter_map(|support| Draft::of_rule(context, rule).satisfying(support));
        products.extend(found.map(|product| Product { factors: vec![Factor::Expr(term)], ..product }));
    }
    Plans::new(products).for_formulas()
}

/// Gives the formulas of a term in some rows of a batch, given the number of each member's first atom.
type FormulasOf<'f> = &'f dyn Fn(&[u32], &[u32]) -> Result<Vec<Formula>, Limit>;

/// Hears of a member and the row of each head in it. Gives the rows of the batch whose heads are new atoms.
type Visit<'v> = &'v mut dyn FnMut(usize, &[u32], FormulasOf<'_>) -> Result<Vec<u32>, Limit>;

/// Runs one of the plans of [`terms`], and gives its member and the new atoms.
fn each_batch<'p>(
    plans: &mut Plans<'p>,
    index: usize,
    executor: Executor<'_, 'p>,
    visit: Visit<'_>,
) -> Result<Option<(usize, Table)>, Limit> {
    let Some((member, plan)) = plans.get(index, executor)? else { return Ok(None) };
    let [Factor::Expr(term)] = plan.factors[..] else { return Err(Limit::Complexity) };
    let mut found = Table::new(plan.head.len());
    had_enough(executor.each_batch(&plan, Batch::new(1), &mut |executor, batch| {
        let heads = batch.keys(&plan.head);
        let rows = executor.members[member].all.find_all(&heads, batch.len);
        let new =
            visit(member, &rows, &|rows, firsts| formulas(executor, term, plan.space, &batch.subset(rows), firsts))?;
        let keys: Vec<Vec<u32>> = heads.iter().map(|column| gather(column, &new)).collect();
        found.insert_all(&Vec::from_iter(keys.iter().map(Vec::as_slice)), new.len(), &Value::TRUE);
        Ok(executor.store.fits(found.bytes() + executor.members[member].all.bytes() * 4)?)
    }))?;
    Ok(Some((member, found)))
}

fn formulas<'p>(
    executor: Executor<'_, 'p>,
    term: &'p Expr,
    space: &'p Space,
    batch: &Batch,
    firsts: &[u32],
) -> Result<Vec<Formula>, Limit> {
    executor.whole_formulas(term, space, batch, &mut |member, tuple| match executor.members[member].all.find(tuple) {
        Some(row) => Formula::Atom(firsts.get(member).unwrap_or(&0) + row as u32),
        None => Formula::Const(executor.context.space(member).zero().clone()),
    })
}

/// The atoms whose formulas are not `zero`, where those found so far may have any value.
fn possible_atoms<'p>(
    store: &Store<'p>,
    stratum: &'p Stratum,
    context: &Context<'p>,
    max_rounds: Option<u64>,
) -> Result<Vec<Member>, Limit> {
    let empty = |&id: &usize| Member { all: Table::new(store.facts(id).arity()), ..Member::default() };
    let mut members: Vec<Member> = context.members().iter().map(empty).collect();
    let facts = context.members().iter().map(|&id| (***store.facts(id)).clone()).enumerate();
    let mut found: Vec<(usize, Tuples)> = facts.collect();
    let mut plans = [terms(stratum, context, false), terms(stratum, context, true)];
    let (mut products, mut atoms) = (plans[0].begin_round(0, None), 0);
    for round in 0.. {
        for index in products {
            let (plans, executor) = (&mut plans[usize::from(round > 0)], Executor::new(store, context, &members));
            let new = each_batch(plans, index, executor, &mut |member, rows, formulas_of| {
                let unknown = positions(rows.iter().map(|&row| row == NO_ROW));
                let formulas = if unknown.is_empty() { Vec::new() } else { formulas_of(&unknown, &[])? };
                let nonzero = unknown.into_iter().zip(formulas).filter(|(_, it)| !it.is(context.space(member).zero()));
                Ok(nonzero.map(|(row, _)| row).collect())
            })?;
            found.extend(new.map(|(member, table)| (member, table.into_tuples())));
        }
        let mut old_lengths = BTreeMap::new();
        for (member, new) in found.drain(..).filter(|(_, new)| new.len() > 0) {
            old_lengths.entry(member).or_insert(members[member].all.len() as u32);
            members[member].all.insert_all(&new.keys(), new.len(), context.space(member).one());
        }
        let before = atoms;
        for (&index, &old) in &old_lengths {
            let member = &mut members[index];
            member.delta =
                Table::of(member.all.select(&Vec::from_iter(old..member.all.len() as u32)), context.space(index));
            atoms += member.delta.len();
        }
        if atoms == before {
            break;
        }
        products = plans[1].begin_round(atoms - before, Some(&Vec::from_iter(old_lengths.into_keys())));
        context.report(store, 0, atoms);
        if context.keys_may_not_end(stratum) {
            if let Some(max_rounds) = max_rounds.filter(|&max_rounds| round >= max_rounds) {
                return Err(Limit::Steps(max_rounds));
            }
            store.meter.budget.allows_endless(atoms as u64)?;
            if atoms as u64 * WORK_PER_ATOM > store.meter.work_left() {
                return Err(Limit::Work);
            }
        }
    }
    Ok(members)
}
