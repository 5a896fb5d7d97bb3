//! The executor: batches of rows flow through the steps of a plan.
//!
//! A step looks at what it has to do once for each batch, and then loops over words. It never knows the space.

mod aggregates;
mod batch;
mod calculations;
mod compounds;
mod derive;
mod expressions;
mod joins;
mod keys;
mod steps;
mod windows;
mod witnesses;

use datalogo_pops::{Key, Number, Value, positions};
use datalogo_program::{KeyId, Source, Term};

pub(crate) use self::batch::{BATCH_ROWS, Batch};
pub(crate) use self::calculations::undefined;
pub(crate) use self::derive::Sum;
pub(crate) use self::keys::NO_KEY;
pub(crate) use self::steps::{Action, Edge, Frame, Join, Plan, Step, Window, address};
use self::witnesses::Witnesses;
use crate::budget::Limit;
use crate::context::Context;
use crate::form::{Origin, Part, Slot};
use crate::store::{RelationId, Store};
use crate::table::{NO_ROW, Table};

/// The most numbers that one range may list.
const MAX_RANGE: u64 = 50_000_000;
/// The most combinations of nested ranges. Listing as many takes hours, and may fill no memory that would stop it.
const MAX_COMBINATIONS: u64 = 100_000_000_000;

/// The operations that a step costs however few its rows.
const WORK_OF_STEP: u64 = 3;

/// The tables of a relation of the stratum at work.
#[derive(Default)]
pub(crate) struct Member {
    pub(crate) all: Table,
    pub(crate) delta: Table,
    pub(crate) settled: Table,
}

/// Why no more rows are wanted.
pub(crate) enum Stop {
    Limit(Limit),
    Enough,
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

pub(crate) type Flow = Result<(), Stop>;

type Emit<'e> = &'e mut dyn FnMut(Batch) -> Flow;

/// Says whether a flow ended because there were enough rows.
pub(crate) fn had_enough(flow: Flow) -> Result<bool, Limit> {
    match flow {
        Err(Stop::Limit(limit)) => Err(limit),
        _ => Ok(flow.is_err()),
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Executor<'a, 'p> {
    pub(crate) store: &'a Store<'p>,
    pub(crate) context: &'a Context<'p>,
    /// Empty once the members are in the store.
    pub(crate) members: &'a [Member],
    frame: Option<&'a Frame<'p>>,
    /// The rule at work, to report with.
    pub(crate) rule: Option<(RelationId, u32)>,
    /// Present while it only asks which rows of an outer batch have any match.
    witnesses: Option<&'a Witnesses>,
}

impl<'a, 'p> Executor<'a, 'p> {
    pub(crate) fn new(store: &'a Store<'p>, context: &'a Context<'p>, members: &'a [Member]) -> Self {
        Self { store, context, members, frame: None, rule: None, witnesses: None }
    }

    pub(crate) fn in_frame(self, frame: &'a Frame<'p>, rule: Option<(RelationId, u32)>) -> Self {
        Self { frame: Some(frame), rule: rule.or(self.rule), ..self }
    }

    pub(crate) fn table<'t>(self, origin: &'t Origin) -> &'t Table
    where
        'a: 't,
    {
        match *origin {
            Origin::Own(ref table) => table,
            Origin::Stored(id, source) => self.store.table(id, source),
            Origin::Member(member, part) => match (self.members.get(member), part) {
                (None, _) => self.store.table(self.context.ids[member], Source::Listed),
                (Some(member), Part::All) => &member.all,
                (Some(member), Part::Delta) => &member.delta,
                (Some(member), Part::Settled) => &member.settled,
            },
        }
    }

    /// Gives `emit` the rows of a plan, with an executor that can evaluate the plan's expressions on them.
    pub(crate) fn each_batch(
        self,
        plan: &'a Plan<'p>,
        input: Batch,
        emit: &mut dyn FnMut(Self, Batch) -> Flow,
    ) -> Flow {
        let executor = self.in_frame(&plan.frame, plan.rule);
        executor.run(&plan.steps, input, &mut |batch| emit(executor, batch))
    }

    fn run(self, steps: &[Step<'p>], mut batch: Batch, emit: Emit<'_>) -> Flow {
        // A step that gives each row at most one answer needs no recursion.
        for (index, step) in steps.iter().enumerate() {
            self.store.meter.spend(batch.len as u64 + WORK_OF_STEP)?;
            let rest: Emit<'_> = &mut |batch| self.run(&steps[index + 1..], batch, emit);
            let passing = match step.action {
                Action::Join(ref join) => match self.look_up(join, &mut batch) {
                    Some(passing) => Some(passing),
                    None => return self.join(join, &step.live, &batch, rest),
                },
                Action::Absent(ref scan) => {
                    let rows = self.scanned(scan).find_all(&batch.keys(&scan.slots), batch.len);
                    Some(positions(rows.iter().map(|&row| row == NO_ROW)))
                }
                Action::Test(condition, truth) => {
                    Some(positions(self.holds(condition, &batch)?.iter().map(|&holds| holds == truth)))
                }
                Action::Compute(slot, term) => batch.unify(slot, self.keys(term, &batch)?),
                Action::Solve(slot, term, var) => batch.unify(var, self.solve(term, var, slot, &batch)?),
                Action::ValueOf(slot, space, expr) => {
                    batch.unify(slot, self.keys_of_values(&self.operand_values(expr, space, &batch)?, space)?)
                }
                Action::InRange(slot, least, greatest) if batch.has(slot) => {
                    Some(positions(self.in_range([&Term::Var(slot), least, greatest], &batch)?.into_iter()))
                }
                Action::InRange(slot, least, greatest) => {
                    return self.range(slot, [least, greatest], &step.live, &batch, rest);
                }
                Action::InList(slot, list) if batch.has(slot) => {
                    Some(positions(self.in_list(&Term::Var(slot), list, &batch)?.into_iter()))
                }
                Action::InList(slot, list) => return self.list_members(slot, list, &step.live, &batch, rest),
                Action::Build(slot, shape, ref parts) => {
                    let term = Term::Compound(shape, parts.iter().copied().map(Term::Var).collect());
                    batch.unify(slot, self.keys(&term, &batch)?)
                }
                Action::Split(slot, shape, ref parts) => Some(self.split(slot, shape, parts, &step.live, &mut batch)?),
                Action::Any { parent, ref known, ref binds, ref branches } if binds.is_empty() => {
                    Some(positions(self.has_any(batch.numbered(parent, known), parent, branches)?.into_iter()))
                }
                Action::Any { parent, ref known, ref binds, ref branches } => {
                    let each_portion = batch.numbered(parent, known).in_portions(|rows| {
                        let found = self.distinct(rows, parent, binds, branches)?;
                        batch.spread(&found.columns[0], binds, &found.keys()[1..], &step.live, rest)?;
                        Ok(found.len())
                    });
                    return each_portion.map(drop);
                }
                Action::Smallest(ref branches) => return self.smallest(branches, &batch, rest),
                Action::Unconstrained(slot) => batch.unify(slot, vec![0; batch.len]),
            };
            match passing.filter(|rows| rows.len() < batch.len) {
                Some(rows) if rows.is_empty() => return Ok(()),
                Some(rows) => batch = batch.select(&rows, &step.live),
                None => {}
            }
        }
        emit(batch)
    }

    /// The distinct pairs of a row of the batch, and keys that some branch gives to `binds` there.
    fn distinct(self, input: &Batch, parent: Slot, binds: &[Slot], branches: &[Vec<Step<'p>>]) -> Result<Table, Limit> {
        let (slots, mut found) = ([&[parent], binds].concat(), Table::set(binds.len() + 1));
        had_enough(branches.iter().try_for_each(|branch| {
            Self { witnesses: None, ..self }.run(branch, input.clone(), &mut |rows| {
                found.insert_all(&rows.keys(&slots), rows.len, &Value::TRUE);
                Ok(self.store.meter.fits(found.bytes())?)
            })
        }))?;
        Ok(found)
    }

    /// Gives each row of the batch a row for each whole number between its ends.
    fn range(self, slot: Slot, ends: [&Term; 2], live: &[Slot], batch: &Batch, emit: Emit<'_>) -> Flow {
        let (mut parents, mut keys, mut longest) = (Vec::new(), Vec::new(), 1);
        let mut flush = |parents: &mut Vec<u32>, keys: &mut Vec<u32>, longest: u64| {
            let mut listed = batch.select(&std::mem::take(parents), live);
            listed.set(slot, std::mem::take(keys));
            listed.combinations = batch.combinations * longest;
            self.store.meter.spend(listed.len as u64)?;
            self.store.fits(0)?;
            emit(listed)
        };
        for (parent, (least, greatest)) in
            (0..).zip(self.numbers(ends[0], batch)?.iter().zip(self.numbers(ends[1], batch)?))
        {
            let Some((first, last)) = least.as_ref().map(Number::ceiling).zip(greatest.as_ref().map(Number::floor))
            else {
                continue;
            };
            if last < first {
                continue;
            }
            let span = last.minus(&first).to_i64().filter(|span| span.unsigned_abs() < MAX_RANGE);
            let span = span.ok_or(Limit::Range(MAX_RANGE))?;
            longest = longest.max(span as u64 + 1);
            if batch.combinations.saturating_mul(longest) > MAX_COMBINATIONS {
                return Err(Limit::NestedRanges(MAX_COMBINATIONS).into());
            }
            let small = first.to_i64();
            for step in 0..=span {
                let key = small.and_then(|first| KeyId::of_integer(first.checked_add(step)?));
                keys.push(key.unwrap_or_else(|| self.store.intern(&Key::Number(first.plus(&Number::integer(step))))).0);
                parents.push(parent);
                if keys.len() == BATCH_ROWS {
                    flush(&mut parents, &mut keys, longest)?;
                }
            }
        }
        if keys.is_empty() { Ok(()) } else { flush(&mut parents, &mut keys, longest) }
    }
}
