//! One count after another, each to its fixpoint. What a rule reads at an earlier count is final by then.

use std::collections::BTreeSet;

use datalogo_pops::{Key, Number, Space, Value};
use datalogo_program::{KeyId, Rounds, Stratum};

use super::naive::{Iteration, Recompute};
use super::{Job, Plans, Rules};
use crate::budget::{Limit, UNPROVEN_STEPS};
use crate::execute::Member;
use crate::form::{Argument, Literal, Origin, Part, Product, Read};
use crate::history::History;
use crate::outcome::Ending;
use crate::table::Table;

pub(crate) fn in_rounds<'p>(
    job: Job<'_, 'p>,
    (stratum, rounds): (&Stratum, &Rounds),
    recompute: Recompute,
    members: &mut Vec<Member>,
    history: &mut History,
) -> Result<Ending, Limit> {
    // One more member holds the count at hand, and every product joins it.
    let current = members.len();
    members.push(Member::default());
    let at_count = |product: &Product<'p>| {
        let mut product = product.clone();
        product.join(Origin::Member(current, Part::All), vec![product.head[rounds.columns[product.member]]]);
        product
    };
    let of_phase = |members: &[usize]| {
        let products = job.rules.products.iter().filter(|product| members.contains(&product.member));
        Rules { members: job.rules.members.clone(), products: products.map(at_count).collect() }
    };
    let rules: Vec<Rules<'p>> = rounds.phases.iter().map(|phase| of_phase(&phase.members)).collect();
    let iteration = |(phase, rules): (&datalogo_program::Phase, _)| {
        Iteration::new(Job { rules, ..job }, stratum, phase.recursive.then_some(recompute)).beside_other_rows()
    };
    let mut phases: Vec<Iteration<'_, 'p>> = rounds.phases.iter().zip(&rules).map(iteration).collect();

    history.record(job.store, members[..current].iter().map(|member| &member.all))?;
    let (mut counts, mut ending) = (Counts::new(job, rounds, members)?, Ending::Fixpoint);
    while let Some(count) = counts.next() {
        members[current].all = Table::new(1);
        members[current].all.put(&[job.store.intern(&count)], Value::TRUE);
        let steps = history.steps();
        for phase in &mut phases {
            if phase.run(members, history)? == Ending::WithinTolerance {
                ending = Ending::WithinTolerance;
            }
        }
        if history.steps() > steps {
            counts.follow(&count, members)?;
        }
        // A limit from the data has turned out to be text, and so no limit.
        if !history.keys_may_not_end && job.context.keys_may_not_end(stratum) {
            history.keys_may_not_end = true;
            history.max_steps.get_or_insert(UNPROVEN_STEPS);
        }
    }
    Ok(ending)
}

/// The counts still to come at which a rule may give a row. One that gives none costs only a look.
struct Counts<'a, 'p> {
    job: Job<'a, 'p>,
    rises: bool,
    pending: BTreeSet<Key>,
    last: Option<Key>,
    /// How far ahead of an atom its readers' heads are, where that is a constant.
    strides: BTreeSet<i64>,
    /// They give the counts of the other products, from the rows so far. Of those, the next one is right.
    searches: Plans<'p>,
}

impl<'a, 'p> Counts<'a, 'p> {
    fn new(job: Job<'a, 'p>, rounds: &Rounds, members: &[Member]) -> Result<Self, Limit> {
        let (mut strides, mut starts, mut searches) = (BTreeSet::new(), Vec::new(), Vec::new());
        for product in &job.rules.products {
            let count = product.head[rounds.columns[product.member]];
            let stride = |read: Read<'_>| {
                let Origin::Member(member, _) = read.origin else { return None };
                Some(match read.arguments.get(rounds.columns[member]) {
                    Some(&Argument::Slot(slot)) => product.distance(slot, count),
                    Some(&Argument::Offset(slot, by)) => product.distance(slot, count).map(|distance| distance - by),
                    _ => None,
                })
            };
            let mut counting =
                Product { head: vec![count], space: Space::bool(), factors: vec![], rule: None, ..product.clone() };
            counting.member = 0;
            match product.reads(job.context).into_iter().filter_map(stride).collect::<Option<Vec<i64>>>() {
                Some(constant) => {
                    strides.extend(constant);
                    counting.literals.retain(|literal| !tests_member(literal, job.context.scope.members));
                    starts.push(counting);
                }
                None => searches.push(counting),
            }
        }
        let (pending, searches) = (BTreeSet::new(), Plans::new(searches));
        let mut counts = Self { job, rises: rounds.rises, pending, last: None, strides, searches };
        counts.pending = found_by(&mut Plans::new(starts), job, members)?;
        counts.search(members).map(|()| counts)
    }

    fn next(&mut self) -> Option<Key> {
        loop {
            let count = if self.rises { self.pending.pop_first() } else { self.pending.pop_last() }?;
            if self.last.as_ref().is_none_or(|last| *last != count && (*last < count) == self.rises) {
                return Some(self.last.insert(count).clone());
            }
        }
    }

    /// Adds the counts that the rows of this one may lead to.
    fn follow(&mut self, count: &Key, members: &[Member]) -> Result<(), Limit> {
        let ahead = |&stride: &i64| Some(Key::Number(count.as_number()?.plus(&Number::integer(stride))));
        self.pending.extend(self.strides.iter().filter_map(ahead));
        self.search(members)
    }

    fn search(&mut self, members: &[Member]) -> Result<(), Limit> {
        self.pending.extend(found_by(&mut self.searches, self.job, members)?);
        Ok(())
    }
}

fn tests_member(literal: &Literal<'_>, members: usize) -> bool {
    match literal {
        Literal::Test(expr, _) | Literal::ValueOf(_, _, expr) => expr.mentions_member(members),
        Literal::Hint(hint) => tests_member(hint, members),
        _ => false,
    }
}

/// Looking ahead reads unfinished rows, so what it rounds is no part of the result.
fn found_by<'p>(plans: &mut Plans<'p>, job: Job<'_, 'p>, members: &[Member]) -> Result<BTreeSet<Key>, Limit> {
    let (was_rounded, rows) = (job.store.rounded.get(), members.iter().take(64).map(|it| it.all.len()).sum());
    let (derived, mut counts) = (plans.derive_all(rows, job.executor(members))?, BTreeSet::new());
    job.store.rounded.replace(was_rounded);
    for sum in derived.into_values() {
        counts.extend(sum.into_table(job.store)?.columns[0].iter().map(|&key| job.store.key(KeyId(key))));
    }
    job.store.fits(counts.len() * size_of::<Key>() * 2).map(|()| counts)
}
