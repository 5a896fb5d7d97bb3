//! A column that the recursion carries through unchanged splits it into independent problems, one for each key.
//!
//! A few keys at a time make a problem small enough for the cache. The problems run on threads, and their rows are put
//! together in the order of the keys, so nothing depends on the number of threads.

use std::ops::Range;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use datalogo_pops::Value;
use datalogo_program::KeyId;

use super::dependencies::in_dependency_order;
use super::frontier::Frontier;
use super::plans::Derived;
use super::{Job, Order, Rules, Tally};
use crate::budget::Limit;
use crate::context::Context;
use crate::execute::{Member, Sum};
use crate::form::{Argument, Origin};
use crate::history::History;
use crate::table::Table;
use crate::threads;

/// Every partition pays for every product.
const MAX_PRODUCTS: usize = 64;
/// With fewer rows a partition does not pay for itself, and with more it outgrows the cache.
const ROWS_PER_PARTITION: Range<usize> = 2048..32_768;
/// With fewer rows a round costs more than they do, and with more it gains nothing.
const ROWS_PER_ROUND: Range<usize> = 64..200;
const PARTITIONS_PER_WAVE: usize = 32;

/// For each member a column, such that every atom of a member has its head's key there.
pub(crate) fn carried_columns<'p>(rules: &Rules<'p>, context: &Context<'p>) -> Option<Vec<usize>> {
    let follow = |first: usize| {
        let (mut columns, mut pending) = (vec![None; rules.members.len()], vec![(0, first)]);
        columns[0] = Some(first);
        while let Some((member, column)) = pending.pop() {
            for product in rules.products.iter().filter(|product| product.member == member) {
                for read in product.reads(context) {
                    let Origin::Member(other, _) = read.origin else { continue };
                    let is_carried = |place: &usize| {
                        matches!(read.arguments.get(*place), Some(&Argument::Slot(slot))
                            if product.distance(slot, product.head[column]) == Some(0))
                    };
                    if columns[other].is_none() {
                        columns[other] = (0..read.arguments.len()).find(is_carried);
                        pending.push((other, columns[other]?));
                    }
                    columns[other].filter(is_carried)?;
                }
            }
        }
        columns.into_iter().collect()
    };
    (0..rules.members[0].0).filter(|_| rules.products.len() <= MAX_PRODUCTS).find_map(follow)
}

/// Takes empty `members` to the fixpoint, and says whether it got there. Past a limit they hold what was derived.
pub(crate) fn solve(
    job: Job<'_, '_>,
    order: &Order,
    members: &mut Vec<Member>,
    history: &mut History,
) -> Result<bool, Limit> {
    let (seeds, mut frontier) = (job.seeds()?, Frontier::new(job, order));
    let Some(columns) =
        carried_columns(job.rules, job.context).filter(|_| history.trace.is_none() && !history.keys_may_not_end)
    else {
        let outcome = run(&mut frontier, seeds, history);
        *members = frontier.members;
        return outcome;
    };
    let seeds = seeds.into_iter().map(|(member, sum)| Ok((member, sum.into_table(job.store)?)));
    let seeds: Vec<(usize, Table)> = seeds.collect::<Result<_, _>>()?;
    let mut keys = Table::new(1);
    for (member, table) in &seeds {
        keys.insert_all(&[&table.columns[columns[*member]]], table.len(), &Value::TRUE);
    }
    // Neighbouring numbers make dense tables. Other keys keep their order, since threads hand out their ids.
    let mut keys = keys.into_tuples().columns.remove(0);
    keys.sort_by_key(|&key| KeyId(key).as_integer());
    let (rows, bytes) = Default::default();
    Partitions { job, columns, seeds, rows, bytes }.solve(frontier, &keys, members, history)
}

fn run<'p>(frontier: &mut Frontier<'_, 'p>, seeds: Derived<'p>, history: &mut History) -> Result<bool, Limit> {
    match frontier.order {
        Order::Dependencies => in_dependency_order(frontier, seeds),
        _ => frontier.run(seeds, history),
    }
}

/// How many keys a partition should take, if `size` gave so many rows in all and in each round.
fn fitting_size(size: usize, rows: usize, rows_per_round: usize) -> usize {
    let has_room = rows < ROWS_PER_PARTITION.end && rows_per_round < ROWS_PER_ROUND.end;
    if has_room || rows < ROWS_PER_PARTITION.start || rows_per_round < ROWS_PER_ROUND.start {
        size * 2
    } else if rows > ROWS_PER_PARTITION.end * 2 && rows_per_round > ROWS_PER_ROUND.end * 2 {
        size.div_ceil(2)
    } else {
        size
    }
}

/// One partition, as it ended.
struct Solved<'a, 'p> {
    tables: Vec<Table>,
    tally: Tally,
    /// Its plans serve the next partitions.
    successor: Frontier<'a, 'p>,
    changes: Vec<u64>,
    ended: Result<bool, Limit>,
}

struct Partitions<'a, 'p> {
    job: Job<'a, 'p>,
    columns: Vec<usize>,
    seeds: Vec<(usize, Table)>,
    /// Of the partitions that have ended.
    rows: AtomicUsize,
    bytes: AtomicUsize,
}

impl<'a, 'p> Partitions<'a, 'p> {
    fn solve(
        &self,
        mut latest: Frontier<'a, 'p>,
        mut keys: &[u32],
        members: &mut [Member],
        history: &mut History,
    ) -> Result<bool, Limit> {
        let (mut size, mut count, mut outcome) = (1, 1, Ok(true));
        // J(t) is made of the partitions' own, so a limit on the steps stops none but its own.
        let goes_on = |outcome: Result<bool, Limit>| matches!(outcome, Ok(true) | Err(Limit::Steps(_)));
        // The rows of one wave are put together while the next runs.
        let mut finished = Vec::new();
        let mut gather = |finished: &mut Vec<Vec<Table>>| {
            for more in finished.drain(..) {
                members.iter_mut().zip(more).for_each(|(all, more)| all.all.append(more.into_tuples()));
            }
        };
        while !keys.is_empty() && goes_on(outcome) {
            let wave = keys.split_off(..keys.len().min(size * count)).unwrap_or_default();
            let solve = |keys: &[u32]| self.solve_one(keys, latest.successor(), history);
            let is_shared = count > 1 && self.job.store.meter.is_divisible() && latest.plans.is_shareable();
            let solved = threads::map(wave.chunks(size).collect(), is_shared, solve, || gather(&mut finished));
            let (mut rows, mut rounds) = (0, 0);
            for Solved { tables, tally, successor, changes, ended } in solved {
                (rows, rounds, latest) = (rows + tally.rows, rounds + tally.rounds as usize, successor);
                finished.push(tables);
                history.changes.resize(changes.len().max(history.changes.len()), 0);
                history.changes.iter_mut().zip(changes).for_each(|(all, more)| *all += more);
                outcome = if goes_on(outcome) && ended != Ok(true) { ended } else { outcome };
            }
            match fitting_size(size, rows / count, rows / rounds.max(1)) {
                larger if larger > size => size = larger,
                fitting => (size, count) = (fitting, PARTITIONS_PER_WAVE),
            }
        }
        gather(&mut finished);
        outcome
    }

    fn solve_one(&self, keys: &[u32], mut frontier: Frontier<'a, 'p>, whole: &History) -> Solved<'a, 'p> {
        let mut history = History { max_steps: whole.max_steps, stop_at: whole.stop_at, ..History::default() };
        let elsewhere = self.bytes.load(Relaxed);
        (frontier.rows_elsewhere, frontier.bytes) = (self.rows.load(Relaxed), elsewhere);
        let ended = self.seeds_of(keys).and_then(|seeds| run(&mut frontier, seeds, &mut history));
        self.rows.fetch_add(frontier.rows, Relaxed);
        self.bytes.fetch_add(frontier.bytes - elsewhere, Relaxed);
        // Only the rows are kept, and the thread that made the rest frees it.
        let (tally, successor) = (frontier.tally(), frontier.successor());
        let tables = frontier.members.into_iter().map(|member| member.all.without_indexes()).collect();
        Solved { tables, tally, successor, changes: history.changes, ended }
    }

    fn seeds_of(&self, keys: &[u32]) -> Result<Derived<'p>, Limit> {
        let mut derived = Derived::new();
        for (member, table) in &self.seeds {
            let rows = table.index(&[self.columns[*member]]).matches(&[keys], keys.len()).into_rows();
            let sum = derived.entry(*member).or_insert(Sum::new(table.arity(), self.job.rules.members[*member].1));
            sum.push(self.job.store, table.select(&rows))?;
        }
        Ok(derived)
    }
}
