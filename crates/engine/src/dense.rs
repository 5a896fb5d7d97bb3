//! Strata whose `bot` is not `zero`.
//!
//! Such a relation has a value that matters at every tuple. We follow the tuples that a result lists, those with
//! stand-ins for the keys that nothing names, and whatever these ask for. Any other is worked out when it is read.

mod extents;
mod listing;
mod well_founded;

use std::sync::atomic::Ordering::Relaxed;

use datalogo_pops::{Space, Value};
use datalogo_program::{KeyId, Source, Stratum};

pub(crate) use listing::{Listing, listing_of};

use self::well_founded::Alternation;
use crate::budget::{Limit, lock};
use crate::context::Context;
use crate::execute::{BATCH_ROWS, Batch, Executor};
use crate::formula::{Folder, Formula};
use crate::ground::Adjacency;
use crate::history::History;
use crate::outcome::Ending;
use crate::plan::Planner;
use crate::store::{RelationId, Store};
use crate::table::{Table, Tuple};

/// How many tuples with computed keys are followed beyond the listed ones: `W(I - 1)` can ask for ever.
const MAX_CHAIN: usize = 100_000;

/// How many strata deep a look-up of an unlisted tuple may go.
const MAX_LOOKUP_DEPTH: u32 = 2000;

/// Whether every atom that a formula asks for was followed.
#[derive(PartialEq)]
enum Chains {
    Whole,
    Cut,
}

/// Ground atoms with the formula of each.
pub(crate) struct System<'p> {
    stratum: &'p Stratum,
    pub(crate) space: &'p Space,
    /// For each member, its tuples; a row's value is the number of its atom.
    tuples: Vec<Table>,
    /// For each atom, its member and row.
    atoms: Vec<(u32, u32)>,
    /// For each atom, whether a result lists it.
    is_listed: Vec<bool>,
    pub(crate) formulas: Vec<Formula>,
}

impl<'p> System<'p> {
    fn new(stratum: &'p Stratum) -> Self {
        let tuples = stratum.members().iter().map(|member| Table::new(member.arity())).collect();
        Self {
            stratum,
            space: &stratum.members()[0].space,
            tuples,
            atoms: Vec::new(),
            is_listed: Vec::new(),
            formulas: Vec::new(),
        }
    }

    /// Grounds a whole stratum.
    pub(crate) fn of_stratum(store: &mut Store<'p>, index: usize, max_rounds: Option<u64>) -> Result<Self, Limit> {
        let (stratum, context) = (&*store.program.strata[index], store.context(index));
        // The keys of earlier strata alone may be too many, and that is known at once.
        for columns in listing::keys_of_columns(store, &context)? {
            listing::count_tuples(store, &columns, 0)?;
        }
        extents::compute(store, stratum, &context, max_rounds)?;
        let mut columns = listing::keys_of_columns(store, &context)?;
        listing::add_ranges(store, stratum, &mut columns);
        let mut system = Self::new(stratum);
        for with_stand_ins in [false, true] {
            for (member, columns) in columns.iter().enumerate() {
                let stand_ins = &store.stand_ins[..if with_stand_ins { columns.len().min(2) } else { 0 }];
                listing::each_tuple(store, columns, stand_ins, &mut |tuple| _ = system.atom(member, tuple))?;
            }
            system.is_listed.resize(system.atoms.len(), !with_stand_ins);
        }
        if system.ground(store, &context)? == Chains::Whole {
            system.list_what_is_read(store);
        }
        Ok(system)
    }

    pub(crate) fn listed(&self) -> usize {
        self.is_listed.iter().filter(|&&is_listed| is_listed).count()
    }

    /// A computed key connects a tuple too: `W(1)` may be why `W(2)` is `bot`.
    fn list_what_is_read(&mut self, store: &Store<'p>) {
        let mut pending: Vec<usize> = (0..self.atoms.len()).filter(|&atom| self.is_listed[atom]).collect();
        while let Some(reader) = pending.pop() {
            let first_new = pending.len();
            self.formulas[reader].each_atom(&mut |atom| {
                let is_named = || !self.tuple(atom as usize).1.iter().any(|key| store.stand_ins.contains(key));
                pending.extend((!self.is_listed[atom as usize] && is_named()).then_some(atom as usize));
            });
            pending[first_new..].iter().for_each(|&atom| self.is_listed[atom] = true);
        }
    }

    fn find(&self, member: usize, tuple: &[KeyId]) -> Option<u32> {
        Some(self.tuples[member].get(tuple)?.as_number()?.to_i64()? as u32)
    }

    fn atom(&mut self, member: usize, tuple: &[KeyId]) -> u32 {
        self.find(member, tuple).unwrap_or_else(|| {
            let atom = self.atoms.len() as u32;
            let row = self.tuples[member].put(tuple, Value::integer(atom.into()));
            self.atoms.push((member as u32, row as u32));
            atom
        })
    }

    fn tuple(&self, atom: usize) -> (usize, Tuple) {
        let (member, row) = self.atoms[atom];
        (member as usize, self.tuples[member as usize].tuple(row as usize))
    }

    /// Gives every atom its formula, and adds the atoms that those ask for.
    fn ground(&mut self, store: &Store<'p>, context: &Context<'p>) -> Result<Chains, Limit> {
        let computes_keys = self.stratum.recursive && self.stratum.rules.iter().any(|rule| rule.body.has_arithmetic());
        let most_atoms = if computes_keys { self.atoms.len() * 2 + MAX_CHAIN } else { usize::MAX };
        let (mut bytes, mut chains) = (0, Chains::Whole);
        while self.formulas.len() < self.atoms.len() {
            // An atom counts as asked for only if it is still in a formula once the constants are worked out.
            let mut asked: Vec<(usize, Tuple)> = Vec::new();
            for mut formula in self.next_formulas(store, context, &mut asked)? {
                formula.replace_atoms(&mut |index| {
                    let (member, tuple) = &asked[index as usize];
                    if self.atoms.len() < most_atoms || self.find(*member, tuple).is_some() {
                        return Formula::Atom(self.atom(*member, tuple));
                    }
                    store.chain_was_cut.raise_if(true);
                    chains = Chains::Cut;
                    Formula::Const(self.space.bot().clone())
                });
                formula.walk(&mut |part| {
                    bytes += 48 + if let Formula::Const(value) = part { value.heap_bytes() } else { 0 }
                });
                store.meter.fits(bytes + self.atoms.len() * 64)?;
                self.formulas.push(formula);
            }
        }
        self.is_listed.resize(self.atoms.len(), false);
        Ok(chains)
    }

    /// The formulas of the next atoms that are of one member. Their own atoms are places in `asked`.
    fn next_formulas(
        &self,
        store: &Store<'p>,
        context: &Context<'p>,
        asked: &mut Vec<(usize, Tuple)>,
    ) -> Result<Vec<Formula>, Limit> {
        let waiting = &self.atoms[self.formulas.len()..];
        let member = waiting[0].0 as usize;
        let rows: Vec<u32> =
            waiting.iter().take(BATCH_ROWS).take_while(|it| it.0 == waiting[0].0).map(|it| it.1).collect();
        let (heads, mut batch, mut sums) = (self.tuples[member].select(&rows), Batch::new(rows.len()), Vec::new());
        for row in 0..heads.len() {
            sums.push(Folder::sum(self.space));
            if let Some(fact) = store.facts(context.ids[member]).get(&heads.tuple(row)) {
                sums[row].push(store, Formula::Const(fact))?;
            }
        }
        heads.columns.into_iter().enumerate().for_each(|(slot, column)| batch.set(slot, column));
        let mut resolve = |member: usize, tuple: &[KeyId]| {
            known_value(store, context.ids[member], tuple).map(Formula::Const).unwrap_or_else(|| {
                asked.push((member, tuple.into()));
                Formula::Atom(asked.len() as u32 - 1)
            })
        };
        let executor = Executor::new(store, context, &[]);
        for rule in self.stratum.rules_of(member) {
            let frame = context.open_frames.get(&rule.body, || {
                let mut planner = Planner::new(executor);
                planner.keeps_members_open = true;
                planner.frame(&[(&rule.body, self.space)], rule.variables.len(), waiting.len() as f64)
            })?;
            let executor = executor.in_frame(&frame, Some((context.ids[member], rule.statement)));
            let formulas = executor.whole_formulas(&rule.body, self.space, &batch, &mut resolve)?;
            sums.iter_mut().zip(formulas).try_for_each(|(sum, formula)| sum.push(store, formula))?;
        }
        Ok(sums.into_iter().map(Folder::finish).collect())
    }

    /// For each atom, the atoms whose formulas hold it.
    fn readers(&self) -> Adjacency {
        let mut edges = Vec::new();
        for (reader, formula) in self.formulas.iter().enumerate() {
            formula.each_atom(&mut |atom| edges.push((atom, reader as u32)));
        }
        Adjacency::new(self.atoms.len(), edges.iter().copied())
    }

    /// Copies values to the store.
    pub(crate) fn write(
        &self,
        store: &mut Store<'p>,
        context: &Context<'p>,
        values: impl IntoIterator<Item = (u32, Value)>,
    ) {
        for (atom, value) in values {
            let (member, tuple) = self.tuple(atom as usize);
            match self.is_listed[atom as usize] {
                true => store.table_mut(context.ids[member], Source::Listed).put(&tuple, value),
                false => lock(&store.dense(context.ids[member]).unlisted).put(&tuple, value),
            };
        }
    }
}

/// J(t) of a system.
struct Iteration<'s, 'p> {
    system: &'s System<'p>,
    readers: Adjacency,
    values: Vec<Value>,
    /// The atoms that the next step can change. The others read nothing that the last step changed.
    unsettled: Vec<u32>,
    alternation: Option<Alternation>,
}

impl<'s, 'p> Iteration<'s, 'p> {
    fn new(system: &'s System<'p>) -> Self {
        let atoms = system.atoms.len();
        Self {
            system,
            readers: system.readers(),
            values: vec![system.space.bot().clone(); atoms],
            unsettled: (0..atoms as u32).collect(),
            alternation: system.stratum.well_founded.then(|| Alternation::new(&system.formulas)),
        }
    }

    /// Goes to J(t + 1), and gives what changed.
    fn step(&mut self, store: &Store<'p>, context: &Context<'p>) -> Result<Vec<(u32, Value)>, Limit> {
        let System { space, formulas, .. } = self.system;
        let mut changes = if let Some(alternation) = &mut self.alternation {
            alternation.step(formulas, &self.unsettled, &self.values, &store.meter)?
        } else {
            let executor = Executor::new(store, context, &[]);
            let next = |&atom: &u32| Ok((atom, formulas[atom as usize].value(executor, space, &self.values)?));
            self.unsettled.iter().map(next).collect::<Result<_, _>>()?
        };
        changes.retain(|(atom, value)| self.values[*atom as usize] != *value);
        changes.iter().for_each(|(atom, value)| self.values[*atom as usize] = value.clone());
        self.unsettled = changes.iter().flat_map(|(atom, _)| self.readers.of(*atom)).copied().collect();
        self.unsettled.sort_unstable();
        self.unsettled.dedup();
        Ok(changes)
    }
}

pub(crate) fn naive(store: &mut Store<'_>, index: usize, history: &mut History) -> Result<Ending, Limit> {
    let context = store.context(index);
    // Each round of finding keys adds at least one tuple that a step must change.
    let system = System::of_stratum(store, index, history.max_steps)?;
    let mut iteration = Iteration::new(&system);
    system.write(store, &context, (0..).zip(iteration.values.iter().cloned()));
    record(store, &context, history)?;
    loop {
        let changes = iteration.step(store, &context)?;
        if changes.is_empty() {
            return Ok(Ending::Fixpoint);
        }
        history.begin_step(changes.iter().filter(|(atom, _)| system.is_listed[*atom as usize]).count() as u64)?;
        system.write(store, &context, changes);
        record(store, &context, history)?;
    }
}

fn record(store: &Store<'_>, context: &Context<'_>, history: &mut History) -> Result<(), Limit> {
    let tables = context.members().iter().map(|&id| store.table(id, Source::Listed));
    context.report(store, history.steps(), tables.clone().take(64).map(|table| table.len()).sum());
    history.record(store, tables)
}

fn known_value(store: &Store<'_>, id: RelationId, tuple: &[KeyId]) -> Option<Value> {
    store.table(id, Source::Listed).get(tuple).or_else(|| lock(&store.dense(id).unlisted).get(tuple))
}

/// The value of a tuple of a finished relation that its listing lacks.
pub(crate) fn unlisted_value(store: &Store<'_>, id: RelationId, tuple: &[KeyId]) -> Result<Value, Limit> {
    if let Some(value) = known_value(store, id, tuple) {
        return Ok(value);
    }
    let (index, member) = store.relations[id].home.ok_or(Limit::Complexity)?;
    let (context, depth) = (store.context(index), store.lookup_depth.load(Relaxed));
    if depth > MAX_LOOKUP_DEPTH {
        return Err(Limit::Complexity);
    }
    let mut system = System::new(&store.program.strata[index]);
    system.atom(member, tuple);
    store.lookup_depth.store(depth + 1, Relaxed);
    let grounded = system.ground(store, &context);
    store.lookup_depth.store(depth, Relaxed);
    grounded?;
    let mut iteration = Iteration::new(&system);
    while !iteration.step(store, &context)?.is_empty() {}
    store.meter.hold(system.atoms.len() * 64)?;
    let has_remarks = store.rounded.get() || store.chain_was_cut.get() || !lock(&store.unanswered).is_empty();
    store.lookups_had_remarks.raise_if(has_remarks);
    for (atom, value) in iteration.values.iter().enumerate() {
        let (member, tuple) = system.tuple(atom);
        lock(&store.dense(context.ids[member]).unlisted).put(&tuple, value.clone());
    }
    Ok(iteration.values.swap_remove(0))
}
