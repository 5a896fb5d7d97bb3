//! The loop of every schedule but the naive one: take up some tuples as the delta, derive from it, and merge that in.

use datalogo_pops::{NumericOrder, Values};
use datalogo_program::KeyId;

use super::agenda::Agenda;
use super::plans::{Derived, Plans};
use super::{Job, Order, Tally};
use crate::budget::Limit;
use crate::execute::Member;
use crate::form::{Origin, Part};
use crate::history::History;
use crate::table::{Table, Tuples, gather};

/// Where all values tie, a round takes just the newest rows, so that what it derives stays in the cache.
const NEWEST_ROWS: usize = 32_768;
/// It takes fewer if they join the members, whose rows for them are then mostly in the cache too.
const NEWEST_ROWS_FOR_MEMBERS: usize = 1536;

pub(super) struct Frontier<'a, 'p> {
    pub(super) job: Job<'a, 'p>,
    pub(super) order: &'a Order,
    pub(super) members: Vec<Member>,
    pub(super) plans: Plans<'p>,
    /// Under [`Order::Dependencies`], once it has run: the same products, to count derivations.
    pub(super) counting: Option<Plans<'p>>,
    pub(super) agenda: Agenda,
    /// Under [`Order::Increments`]: for each member and row, what it has gained since it was last taken up.
    gains: Vec<Values>,
    /// Whether some product joins two members, and so must tell settled tuples from mere offers.
    keeps_settled: bool,
    /// Where all values tie, how many of the newest rows a round takes.
    newest: Option<usize>,
    rounds: u64,
    pub(super) rows: usize,
    /// The rows and the bytes of other partitions come on top of these.
    pub(super) rows_elsewhere: usize,
    pub(super) bytes: usize,
}

impl<'p> Job<'_, 'p> {
    /// J(1).
    pub(super) fn seeds(self) -> Result<Derived<'p>, Limit> {
        let seeding = self.rules.products.iter().filter(|product| product.member_scans().next().is_none());
        Plans::new(seeding.cloned()).derive_all(0, self.executor(&self.rules.empty_members()))
    }
}

impl<'a, 'p> Frontier<'a, 'p> {
    pub(super) fn new(job: Job<'a, 'p>, order: &'a Order) -> Self {
        let plans = Plans::new(job.rules.products.iter().flat_map(|product| match order {
            Order::Count(_) | Order::Dependencies => product.with_last_settled(),
            _ => product.with_deltas(job.context),
        }));
        Self::with_plans(job, order, plans)
    }

    /// An empty frontier that starts with the plans that this one has made.
    pub(super) fn successor(&self) -> Self {
        let counting = self.counting.as_ref().map(Plans::restarted);
        Self { counting, ..Self::with_plans(self.job, self.order, self.plans.restarted()) }
    }

    pub(super) fn with_plans(job: Job<'a, 'p>, order: &'a Order, plans: Plans<'p>) -> Self {
        let reads = |wanted: Part| {
            let mut scans = plans.products().iter().flat_map(|product| product.scans());
            scans.any(|scan| matches!(scan.origin, Origin::Member(_, part) if part == wanted))
        };
        let keeps_settled = reads(Part::Settled);
        let all_tie = *order == Order::BestFirst && job.rules.members[0].1.is_bool();
        let newest = all_tie.then(|| if reads(Part::All) { NEWEST_ROWS_FOR_MEMBERS } else { NEWEST_ROWS });
        let (members, count) = (job.rules.empty_members(), job.rules.members.len());
        let (agenda, gains) = (Agenda::new(count), vec![Values::default(); count]);
        Self {
            job,
            order,
            members,
            plans,
            counting: None,
            agenda,
            gains,
            keeps_settled,
            newest,
            rounds: 0,
            rows: 0,
            rows_elsewhere: 0,
            bytes: 0,
        }
    }

    /// Goes from the seeds to the fixpoint, and says whether it got there without giving up.
    pub(super) fn run(&mut self, mut derived: Derived<'p>, history: &mut History) -> Result<bool, Limit> {
        let (Job { store, context, .. }, has_steps) = (self.job, *self.order == Order::Steps);
        history.record(store, self.members.iter().map(|member| &member.all))?;
        loop {
            if has_steps && !derived.is_empty() {
                history.allow_step()?;
            }
            if !self.merge(derived)? || (self.job.gives_up)(self.tally()) {
                return Ok(false);
            }
            let (changed, rows) = self.advance();
            if rows == 0 {
                return Ok(true);
            } else if has_steps {
                history.changes.push(rows as u64);
                history.record(store, self.members.iter().map(|member| &member.all))?;
            }
            context.report(store, history.steps(), self.rows + self.rows_elsewhere);
            derived = self.derive(&changed, rows)?;
        }
    }

    pub(super) fn tally(&self) -> Tally {
        Tally { rounds: self.rounds, rows: self.rows, rows_elsewhere: self.rows_elsewhere, taken_up: self.plans.rows }
    }

    /// Takes the next tuples off the agenda, as the delta. Gives their members, and how many they are.
    pub(super) fn advance(&mut self) -> (Vec<usize>, usize) {
        let round = match self.newest {
            Some(most) => self.agenda.pop_newest(most),
            None => self.agenda.pop(self.plans.fan_out),
        };
        let mut count = 0;
        for (&index, rows) in &round {
            let (member, space) = (&mut self.members[index], self.job.rules.members[index].1);
            let mut delta = member.all.select(rows);
            if *self.order == Order::Increments {
                delta.values = self.gains[index].gather(rows);
                self.gains[index].fill(rows, space.zero());
            } else if self.keeps_settled {
                self.bytes += delta.bytes();
                member.settled.append(delta.clone());
            }
            member.delta = Table::of(delta, space);
            count += rows.len();
        }
        self.rounds += 1;
        (round.into_keys().collect(), count)
    }

    pub(super) fn derive(&mut self, changed: &[usize], rows: usize) -> Result<Derived<'p>, Limit> {
        let (products, only_gains) = (self.plans.begin_round(rows, Some(changed)), self.counts_gains());
        let derived = self.plans.derive(&products, self.job.executor(&self.members), only_gains);
        for &index in changed {
            let member = &mut self.members[index];
            (member.settled.recent_from, member.delta) = (member.settled.len(), Table::new(member.all.arity()));
        }
        derived
    }

    /// Whether a tuple is taken up whenever it gains, and not just once.
    fn counts_gains(&self) -> bool {
        matches!(self.order, Order::Steps | Order::BestFirst | Order::Increments)
    }

    /// Adds tuples to the members and the agenda. Says whether the order has a place for them all.
    pub(super) fn merge(&mut self, derived: Derived<'p>) -> Result<bool, Limit> {
        let mut is_ordered = true;
        for (member, sum) in derived {
            let (rows, bytes) = (self.members[member].all.len(), self.members[member].all.bytes());
            self.members[member].all.reserve(if rows == 0 { sum.len() } else { 0 });
            for tuples in sum.into_parts() {
                is_ordered &= self.add(member, tuples)?;
            }
            self.rows += self.members[member].all.len() - rows;
            self.bytes = self.bytes + self.members[member].all.bytes() - bytes;
        }
        self.job.store.fits(self.bytes + self.agenda.bytes()).map(|()| is_ordered)
    }

    fn add(&mut self, member: usize, tuples: Tuples) -> Result<bool, Limit> {
        let (store, space, counts_gains) = (self.job.store, self.job.rules.members[member].1, self.counts_gains());
        let (table, agenda) = (&mut self.members[member].all, &mut self.agenda);
        if space.is_bool() || !counts_gains {
            let first_new = table.len();
            store.add_to(table, tuples, space)?;
            match self.order {
                Order::Count(weights) => return Ok(push_by_count(agenda, member, table, first_new, weights)),
                Order::Dependencies => {}
                _ => agenda.push(0, member, first_new as u32..table.len() as u32),
            }
            return Ok(true);
        }
        store.meter.spend(tuples.len() as u64)?;
        let rows = table.insert_all(&tuples.keys(), tuples.len(), space.zero());
        let offers = (*self.order != Order::Steps).then(|| tuples.values.clone());
        let raising = store.raise_at(space, table.values_mut(), &rows, tuples.values)?;
        let (raised, offers) = (gather(&rows, &raising), offers.map(|offers| offers.gather(&raising)));
        let Some(offers) = offers else {
            agenda.push_changed(member, raised, table.len());
            return Ok(true);
        };
        let sign = if space.laws().numeric == Some(NumericOrder::Ascending) { -1.0 } else { 1.0 };
        agenda.push_by_cost(member, &raised, offers.approximate().into_iter().map(|it| it * sign), table.len());
        if *self.order == Order::Increments {
            self.gains[member].grow_to(table.len(), space.zero());
            store.add_at(space, &mut self.gains[member], &raised, offers)?;
        }
        Ok(true)
    }
}

/// Says whether every new row has a count, as it has if its keys there are small whole numbers.
fn push_by_count(agenda: &mut Agenda, member: usize, table: &Table, first: usize, weights: &[(usize, i64)]) -> bool {
    let mut counts = vec![0; table.len() - first];
    for &(column, weight) in weights {
        for (count, &key) in counts.iter_mut().zip(&table.columns[column][first..]) {
            let Some(number) = KeyId(key).as_integer() else { return false };
            *count += weight * number;
        }
    }
    let mut next = first as u32;
    for run in counts.chunk_by(i64::eq) {
        agenda.push(run[0], member, next..next + run.len() as u32);
        next += run.len() as u32;
    }
    true
}
