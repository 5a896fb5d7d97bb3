//! The executor: batches of rows flow through the steps of a plan.
//!
//! A step looks at what it has to do once for each batch, and then loops over words. It never knows the space.

mod aggregates;
mod batch;
mod calculations;
mod compounds;
mod derive;
mod expressions;
mod keys;
mod steps;

use datalogo_pops::{Key, Number, Value, positions};
use datalogo_program::{KeyId, Source, Term};

pub(crate) use self::batch::{BATCH_ROWS, Batch};
pub(crate) use self::calculations::undefined;
pub(crate) use self::derive::Sum;
pub(crate) use self::keys::NO_KEY;
pub(crate) use self::steps::{Action, Frame, Join, Plan, Step, address};
use crate::budget::Limit;
use crate::context::Context;
use crate::form::{Age, Origin, Part, Scan, Slot};
use crate::store::{RelationId, Store};
use crate::table::{Columns, Matches, NO_ROW, Table, gather};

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
}

impl<'a, 'p> Executor<'a, 'p> {
    pub(crate) fn new(store: &'a Store<'p>, context: &'a Context<'p>, members: &'a [Member]) -> Self {
        Self { store, context, members, frame: None, rule: None }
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

    fn scanned<'t>(self, scan: &'t Scan<'p>) -> &'t Table
    where
        'a: 't,
    {
        let table = self.table(&scan.origin);
        scan.projection.as_ref().map_or(table, |columns| &table.index(columns).keys)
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
                Action::Join(ref join) if join.known.len() < join.scan.slots.len() => {
                    return self.join(join, &step.live, &batch, rest);
                }
                Action::Join(ref join) => Some(self.probe(&join.scan, &mut batch)),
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
                Action::Any { parent, ref known, ref binds, ref branches } => {
                    let found = self.distinct(batch.numbered(parent, known), parent, binds, branches)?;
                    if !binds.is_empty() {
                        return batch.spread(&found.columns[0], binds, &found.keys()[1..], &step.live, rest);
                    }
                    let mut passing = found.columns[0].clone();
                    passing.sort_unstable();
                    Some(passing)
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

    /// The rows whose tuple is in the table.
    fn probe(self, scan: &Scan<'p>, batch: &mut Batch) -> Vec<u32> {
        let table = self.scanned(scan);
        let rows = table.find_all(&batch.keys(&scan.slots), batch.len);
        let counted = rows_of_age(table, scan.age);
        let passing = positions(rows.iter().map(|row| counted.contains(row)));
        batch.set(scan.row, rows);
        passing
    }

    /// Gives each row of the batch a row for each of its matches.
    fn join(self, Join { scan, known }: &Join<'p>, live: &[Slot], batch: &Batch, emit: Emit<'_>) -> Flow {
        let table = self.scanned(scan);
        let counted = rows_of_age(table, scan.age);
        let mut flush = |parents: &[u32], rows: Vec<u32>| {
            let mut joined = batch.select(parents, live);
            for (slot, column) in scan.slots.iter().zip(&table.columns) {
                if live.contains(slot) && !joined.has(*slot) {
                    joined.set(*slot, gather(column, &rows));
                }
            }
            joined.set(scan.row, rows);
            self.store.meter.spend(joined.len as u64)?;
            emit(joined)
        };
        if known.is_empty() {
            let (len, total) = (counted.len(), counted.len() * batch.len);
            for first in (0..total).step_by(BATCH_ROWS) {
                let (mut parents, mut rows, end) = (Vec::new(), Vec::new(), total.min(first + BATCH_ROWS));
                for parent in first / len..end.div_ceil(len) {
                    let [from, to] =
                        [first, end].map(|at| counted.start + at.saturating_sub(parent * len).min(len) as u32);
                    rows.extend(from..to);
                    parents.resize(rows.len(), parent as u32);
                }
                flush(&parents, rows)?;
            }
        } else {
            let mut matches = self.matches(scan, known, batch);
            if scan.age != Age::Any {
                matches.retain(&counted);
            }
            let mut left: usize = matches.sizes().sum();
            while left > 0 {
                let len = if left < BATCH_ROWS * 3 / 2 { left } else { BATCH_ROWS };
                let (parents, rows) = matches.take(len);
                left -= len;
                flush(&parents, rows)?;
            }
        }
        if !scan.is_eventual {
            return Ok(());
        }
        let mut unnamed = batch.clone();
        for &slot in scan.slots.iter().filter(|&&slot| !batch.has(slot)) {
            unnamed.set(slot, vec![self.store.stand_ins[2].0; batch.len]);
        }
        emit(unnamed)
    }

    fn matches<'t>(self, scan: &'t Scan<'p>, known: &[usize], batch: &Batch) -> Matches<'t>
    where
        'a: 't,
    {
        let keys: Columns<'_> = known.iter().map(|&place| batch.column(scan.slots[place])).collect();
        self.scanned(scan).index(known).matches(&keys, batch.len)
    }

    /// Sends each row down the branch whose first join has the fewest matches for it. That is what makes a cyclic
    /// join worst-case optimal.
    fn smallest(self, branches: &[Vec<Step<'p>>], batch: &Batch, emit: Emit<'_>) -> Flow {
        let mut best = vec![(usize::MAX, 0); batch.len];
        for (index, branch) in branches.iter().enumerate() {
            let Action::Join(Join { scan, known }) = &branch[0].action else { continue };
            let matches = self.matches(scan, known, batch);
            best.iter_mut().zip(matches.sizes()).for_each(|(best, size)| *best = (size, index).min(*best));
        }
        for (index, branch) in branches.iter().enumerate() {
            let rows = positions(best.iter().map(|&(size, best)| best == index && size > 0));
            if !rows.is_empty() {
                self.run(branch, batch.subset(&rows).into_owned(), emit)?;
            }
        }
        Ok(())
    }

    /// The distinct pairs of a row of the batch, and keys that some branch gives to `binds` there.
    fn distinct(self, input: Batch, parent: Slot, binds: &[Slot], branches: &[Vec<Step<'p>>]) -> Result<Table, Limit> {
        let (slots, mut found) = ([&[parent], binds].concat(), Table::new(binds.len() + 1));
        had_enough(branches.iter().try_for_each(|branch| {
            self.run(branch, input.clone(), &mut |rows| {
                found.insert_all(&rows.keys(&slots), rows.len, &Value::TRUE);
                self.store.meter.fits(found.bytes())?;
                if binds.is_empty() && found.len() == input.len { Err(Stop::Enough) } else { Ok(()) }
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

fn rows_of_age(table: &Table, age: Age) -> std::ops::Range<u32> {
    let (recent, len) = (table.recent_from as u32, table.len() as u32);
    match age {
        Age::Any => 0..len,
        Age::Recent => recent..len,
        Age::Old => 0..recent,
    }
}
