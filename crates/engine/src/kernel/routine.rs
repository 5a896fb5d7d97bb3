//! Plans each conjunct's join: once for each recursive atom, starting from a tuple of it that has just been settled.

use std::cmp::Reverse;

use datalogo_program::{Comparison, Stratum, VarSet};
use rustc_hash::FxHashMap;

use super::Stop;
use super::conjunct::{Conjunct, Literal, Slot};
use super::directory::Addresses;
use super::input::{Index, Input};
use super::words::{Scale, Word, Words};
use crate::budget::{Limit, Meter};

/// Past so many conjuncts, an index that they share costs less than a scan for each.
const MAX_SCANS: usize = 16;

pub(super) struct Routines {
    /// Of the conjuncts without a recursive atom. In a partition, they start from its key.
    pub(super) seeds: Vec<Routine>,
    /// For each member, those that start from one of its tuples.
    pub(super) triggered: Vec<Vec<Routine>>,
    pub(super) layouts: Vec<Layout>,
    /// The number of each input and columns that a join looks up.
    indexes: FxHashMap<(usize, Vec<usize>), usize>,
}

/// How a member's rows must be found.
pub(super) struct Layout {
    pub(super) arity: usize,
    /// All its columns but the one that is fixed in a partition.
    pub(super) distinct: Vec<usize>,
    pub(super) chains: Vec<Vec<usize>>,
}

pub(super) struct Routine {
    pub(super) start: Pattern,
    pub(super) coefficient: Word,
    pub(super) steps: Vec<Step>,
    pub(super) head: usize,
    pub(super) head_slots: Vec<Slot>,
    /// Those of the head's distinct columns.
    pub(super) distinct_slots: Vec<Slot>,
}

/// What to do with a row: copy some columns to slots, and then compare others with slots.
#[derive(Default)]
pub(super) struct Pattern {
    pub(super) binds: Vec<(usize, Slot)>,
    pub(super) checks: Vec<(usize, Slot)>,
}

pub(super) struct Scan {
    pub(super) index: usize,
    pub(super) known: Vec<Slot>,
    pub(super) pattern: Pattern,
    pub(super) is_factor: bool,
}

pub(super) enum Step {
    Input(Scan),
    /// Whether an input has a row with these keys must be as `wanted`.
    Has {
        index: usize,
        known: Vec<Slot>,
        wanted: bool,
    },
    Settled {
        member: usize,
        chain: usize,
        known: Vec<Slot>,
        pattern: Pattern,
    },
    /// A member's tuple, settled or not: its value so far is that of a real derivation too.
    Tuple {
        member: usize,
        known: Vec<Slot>,
    },
    Compare(Comparison, Slot, Slot),
    /// A key's number is a factor; with the word of 1.
    Key(Slot, Word),
}

impl Routines {
    pub(super) fn plan<W: Words>(
        stratum: &Stratum,
        conjuncts: &[Conjunct],
        carried: Option<&[usize]>,
        inputs: &[Input<'_>],
        scale: Scale,
    ) -> Result<Self, Stop> {
        let layout = |member: usize| {
            let arity = stratum.members()[member].arity();
            let distinct = (0..arity).filter(|&column| carried.is_none_or(|it| it[member] != column)).collect();
            Layout { arity, distinct, chains: Vec::new() }
        };
        let layouts: Vec<Layout> = (0..stratum.scope.members).map(layout).collect();
        let triggered = layouts.iter().map(|_| Vec::new()).collect();
        let mut routines = Self { seeds: Vec::new(), triggered, layouts, indexes: FxHashMap::default() };
        let may_scan = conjuncts.len() <= MAX_SCANS;
        for conjunct in conjuncts {
            let coefficient = conjunct
                .coefficients
                .iter()
                .try_fold(W::ONE, |product, value| W::times(product, scale.word::<W>(value)?));
            let (coefficient, key) =
                (coefficient.ok_or(Stop::Unfit)?, carried.map(|it| conjunct.head_slots[it[conjunct.head]]));
            let triggers = (0..conjunct.atoms.len()).filter(|&atom| conjunct.atoms[atom].is_recursive).map(Some);
            for trigger in triggers.chain((!conjunct.is_recursive()).then_some(None)) {
                let (bound, steps) = (conjunct.given.iter().copied().collect(), Vec::new());
                let is_idempotent = stratum.members()[0].space.laws().idempotent;
                let planner =
                    Planner { routines: &mut routines, conjunct, inputs, key, bound, steps, is_idempotent, may_scan };
                let routine = planner.plan(trigger, coefficient, scale).ok_or(Stop::Unfit)?;
                trigger
                    .map_or(&mut routines.seeds, |atom| &mut routines.triggered[conjunct.atoms[atom].relation])
                    .push(routine);
            }
        }
        Ok(routines)
    }

    pub(super) fn build_indexes<'a>(
        &self,
        inputs: &'a [Input<'_>],
        addresses: Addresses,
        meter: &Meter,
    ) -> Result<Vec<Index<'a>>, Limit> {
        let mut wanted: Vec<_> = self.indexes.iter().collect();
        wanted.sort_unstable_by_key(|(_, number)| **number);
        let mut bytes = 0;
        let build = |((input, columns), _): (&(usize, Vec<usize>), _)| {
            let index = Index::new(&inputs[*input], columns, addresses, meter)?;
            bytes += index.bytes();
            meter.fits(bytes).map(|()| index)
        };
        wanted.into_iter().map(build).collect()
    }
}

struct Planner<'a> {
    routines: &'a mut Routines,
    conjunct: &'a Conjunct,
    inputs: &'a [Input<'a>],
    /// The slot of the partition's key.
    key: Option<Slot>,
    bound: VarSet,
    steps: Vec<Step>,
    is_idempotent: bool,
    may_scan: bool,
}

impl Planner<'_> {
    /// Tests come as early as they can. The next atom is the one of which most is known, and among those the smallest.
    fn plan(mut self, trigger: Option<usize>, coefficient: Word, scale: Scale) -> Option<Routine> {
        let conjunct = self.conjunct;
        let mut atoms: Vec<&Literal> = conjunct.atoms.iter().collect();
        let first = trigger.map_or_else(|| Vec::from_iter(self.key), |atom| atoms.remove(atom).slots.clone());
        let start = self.pattern(&first, &[]);
        let (mut comparisons, mut absent) = (conjunct.comparisons.clone(), conjunct.absent.clone());
        loop {
            let bound = self.bound.clone();
            let ready = comparisons.extract_if(.., |(_, left, right)| bound.contains(*left) && bound.contains(*right));
            self.steps.extend(ready.map(|(comparison, left, right)| Step::Compare(comparison, left, right)));
            for (relation, columns) in
                absent.extract_if(.., |(_, columns)| columns.iter().all(|it| bound.contains(it.1)))
            {
                let (columns, known) = columns.into_iter().unzip();
                let index = self.index(relation, columns);
                self.steps.push(Step::Has { index, known, wanted: false });
            }
            let Some(next) = (0..atoms.len()).min_by_key(|&index| self.cost(atoms[index])) else { break };
            let runs_once = first.is_empty() && trigger.is_none() && atoms.len() == conjunct.atoms.len();
            self.join(atoms.remove(next), runs_once);
        }
        self.steps.extend(conjunct.key_factors.iter().map(|&slot| Step::Key(slot, scale.unit())));
        let is_bound = conjunct.head_slots.iter().chain(&conjunct.key_factors).all(|&slot| self.bound.contains(slot));
        let (head, head_slots) = (conjunct.head, conjunct.head_slots.clone());
        let distinct_slots = self.routines.layouts[head].distinct.iter().map(|&column| head_slots[column]).collect();
        let routine = Routine { start, coefficient, steps: self.steps, head, head_slots, distinct_slots };
        (is_bound && comparisons.is_empty() && absent.is_empty()).then_some(routine)
    }

    /// The columns of an atom whose keys are known, and that narrow it down.
    fn known(&self, atom: &Literal) -> Vec<usize> {
        let narrows =
            |column: &usize| !atom.is_recursive || self.routines.layouts[atom.relation].distinct.contains(column);
        (0..atom.slots.len()).filter(|&column| self.bound.contains(atom.slots[column])).filter(narrows).collect()
    }

    fn cost(&self, atom: &Literal) -> impl Ord + use<> {
        let is_test = atom.slots.iter().all(|&slot| self.bound.contains(slot));
        let rows = if atom.is_recursive { usize::MAX } else { self.inputs[atom.relation].len };
        (!is_test, Reverse(self.known(atom).len()), rows)
    }

    fn join(&mut self, atom: &Literal, runs_once: bool) {
        let mut columns = self.known(atom);
        let is_new = |slot: &&Slot| !self.bound.contains(**slot);
        let (is_test, binds_nothing_used) = (
            !atom.slots.iter().any(|slot| is_new(&slot)),
            atom.slots.iter().filter(is_new).all(|&slot| self.conjunct.uses_of(slot) == 1),
        );
        let needs_one_row =
            !atom.is_recursive && !atom.is_factor && (is_test || self.is_idempotent && binds_nothing_used);
        if runs_once && self.may_scan && !needs_one_row {
            // An index would take longer to build than one scan does.
            columns.clear();
        }
        let known: Vec<Slot> = columns.iter().map(|&column| atom.slots[column]).collect();
        let (member, mut pattern) = (atom.relation, self.pattern(&atom.slots, &columns));
        pattern.binds.retain(|&(_, slot)| self.conjunct.uses_of(slot) > 1);
        let step = if needs_one_row {
            Step::Has { index: self.index(atom.relation, columns), known, wanted: true }
        } else if !atom.is_recursive {
            Step::Input(Scan { index: self.index(atom.relation, columns), known, pattern, is_factor: atom.is_factor })
        } else if is_test {
            Step::Tuple { member, known }
        } else {
            let chains = &mut self.routines.layouts[member].chains;
            let chain = chains.iter().position(|it| *it == columns).unwrap_or(chains.len());
            chains.extend((chain == chains.len()).then_some(columns));
            Step::Settled { member, chain, known, pattern }
        };
        self.steps.push(step);
    }

    /// Binds the slots of a row, whose `looked_up` columns are right already.
    fn pattern(&mut self, slots: &[Slot], looked_up: &[usize]) -> Pattern {
        let mut pattern = Pattern::default();
        for (column, &slot) in slots.iter().enumerate().filter(|(column, _)| !looked_up.contains(column)) {
            if self.bound.contains(slot) { &mut pattern.checks } else { &mut pattern.binds }.push((column, slot));
            self.bound.insert(slot);
        }
        pattern
    }

    fn index(&mut self, input: usize, columns: Vec<usize>) -> usize {
        let count = self.routines.indexes.len();
        *self.routines.indexes.entry((input, columns)).or_insert(count)
    }
}
