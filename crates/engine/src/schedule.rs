//! What to run next, for strata whose `bot` is `zero`. A schedule knows nothing of joins.

mod agenda;
mod closure;
mod counter;
mod dependencies;
mod frontier;
mod naive;
mod partitions;
mod plans;
mod rounds;

use datalogo_pops::Space;

pub(crate) use self::counter::counter;
pub(crate) use self::naive::{Recompute, iterate};
pub(crate) use self::partitions::{carried_columns, solve};
pub(crate) use self::plans::Plans;
pub(crate) use self::rounds::in_rounds;
use crate::context::Context;
use crate::execute::{Executor, Member};
use crate::form::Product;
use crate::lower;
use crate::store::Store;
use crate::table::{Table, Tuples};

/// Relations and the products that add to them.
#[derive(Clone)]
pub(crate) struct Rules<'p> {
    /// The arity and the space of each. Those of a stratum come first, and then any that a rewrite added.
    pub(crate) members: Vec<(usize, &'p Space)>,
    pub(crate) products: Vec<Product<'p>>,
}

impl<'p> Rules<'p> {
    /// The facts of its scope must be loaded.
    pub(crate) fn of_stratum(store: &Store<'p>, index: usize) -> Self {
        let stratum = &*store.program.strata[index];
        let members = stratum.members().iter().map(|member| (member.arity(), &member.space)).collect();
        Self { members, products: lower::stratum(store, stratum, &store.context(index)) }
    }

    /// J(0).
    pub(crate) fn empty_members(&self) -> Vec<Member> {
        let empty = |&(arity, space): &(usize, &Space)| Member {
            all: Table::of(Tuples::new(arity), space),
            delta: Table::new(arity),
            settled: Table::new(arity),
        };
        self.members.iter().map(empty).collect()
    }
}

/// The order in which tuples are taken up, to derive what follows from them.
#[derive(Clone, PartialEq)]
pub(crate) enum Order {
    /// Semi-naive: all that the last step changed. ⊕ must be idempotent.
    Steps,
    /// The best few on offer. In a totally ordered, 0-stable space they are final or nearly so.
    BestFirst,
    /// Like `BestFirst`, for a linear recursion whose ⊕ is not idempotent: only what a tuple has gained is passed on.
    Increments,
    /// Each tuple once, by the sum of these columns times these weights, which every rule must raise.
    Count(Vec<(usize, i64)>),
    /// Each tuple once, when its last derivation is in.
    Dependencies,
}

/// How far a schedule has come.
#[derive(Clone, Copy)]
pub(crate) struct Tally {
    pub(crate) rounds: u64,
    pub(crate) rows: usize,
    /// Those of other partitions.
    pub(crate) rows_elsewhere: usize,
    /// A row counts each time that it is in a delta.
    pub(crate) taken_up: usize,
}

/// What a schedule works on.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a, 'p> {
    pub(crate) store: &'a Store<'p>,
    pub(crate) context: &'a Context<'p>,
    pub(crate) rules: &'a Rules<'p>,
    /// It is asked after each round.
    pub(crate) gives_up: &'a (dyn Fn(Tally) -> bool + Sync),
}

impl<'a, 'p> Job<'a, 'p> {
    pub(crate) fn new(store: &'a Store<'p>, context: &'a Context<'p>, rules: &'a Rules<'p>) -> Self {
        Self { store, context, rules, gives_up: &|_| false }
    }

    fn executor<'m>(self, members: &'m [Member]) -> Executor<'m, 'p>
    where
        'a: 'm,
    {
        Executor::new(self.store, self.context, members)
    }
}
