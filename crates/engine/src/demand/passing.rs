//! Sideways information passing: which keys of an atom are known before its relation is evaluated.

use datalogo_pops::Space;
use datalogo_program::{Source, Term, VarSet};

use super::{Evaluate, Pattern, guard_scan};
use crate::context::Context;
use crate::form::{Argument, Literal, Origin, Product, Read, Scan};
use crate::store::{RelationId, Store};

/// A relation narrows the work as constants do if it has at most so many rows, and the facts have many times as many.
const FEW_ROWS: usize = 256;
const FACTS_PER_ROW: usize = 16;
const LEAST_FACTS: usize = 1000;

/// Finds the relations through which keys may pass: those that are finished, or can be without any recursion.
pub(super) struct Binders<'a, 'p> {
    pub(super) store: &'a mut Store<'p>,
    pub(super) context: &'a Context<'p>,
    passes_sideways: bool,
    evaluate: Evaluate<'a, 'p>,
}

impl<'a, 'p> Binders<'a, 'p> {
    pub(super) fn new(
        store: &'a mut Store<'p>,
        context: &'a Context<'p>,
        passes_sideways: bool,
        evaluate: Evaluate<'a, 'p>,
    ) -> Self {
        Self { store, context, passes_sideways, evaluate }
    }

    fn is_recursive(&self, stratum: usize) -> bool {
        self.store.program.strata[stratum].recursive
    }

    /// Whether keys may pass through a scan, on their way to `target`.
    fn admit(&mut self, scan: &Scan<'p>, is_linked: bool, target: RelationId) -> bool {
        let Origin::Stored(id, Source::Listed) = scan.origin else { return false };
        let facts = || self.store.program.relations.iter().flat_map(|it| &it.facts).map(|it| it.len()).sum::<usize>();
        let most_rows = if is_linked {
            usize::MAX
        } else {
            Some(facts()).filter(|&it| it >= LEAST_FACTS).map_or(0, |it| FEW_ROWS.min(it / FACTS_PER_ROW))
        };
        if !self.passes_sideways || most_rows == 0 || id == target {
            return false;
        }
        // Evaluating a relation whole pays only where that may spare a recursion.
        let is_worth_it = self.store.relations[target].home.is_some_and(|(stratum, _)| self.is_recursive(stratum));
        if !self.store.relations[id].is_final && is_worth_it && (is_linked || scan.slots.len() == 1) {
            let needed = self.store.strata_needed_by([id]);
            let needed: Vec<usize> = (0..needed.len()).filter(|&stratum| needed[stratum]).collect();
            if !needed.iter().any(|&stratum| self.is_recursive(stratum)) {
                needed.into_iter().for_each(|stratum| (self.evaluate)(self.store, stratum));
            }
        }
        self.store.relations[id].is_final && self.store.table(id, Source::Listed).len() <= most_rows
    }
}

/// The columns of an atom of `target` whose keys are known, and a product that gives at least those keys.
pub(super) fn keys_product<'p>(
    binders: &mut Binders<'_, 'p>,
    product: &Product<'p>,
    guard: Option<(Origin, &Pattern)>,
    read: &Read<'p>,
    target: RelationId,
) -> (Pattern, Product<'p>) {
    let mut keys = Product { space: Space::bool(), literals: vec![], factors: vec![], rule: None, ..product.clone() };
    let left = product.literals.iter().collect();
    let mut passing =
        Passing { product, left, taken: Vec::new(), bound: VarSet::default(), is_sideways: binders.passes_sideways };
    if let Some((origin, pattern)) = guard {
        passing.add(Literal::Scan(guard_scan(&mut keys, origin, pattern)));
    }
    passing.follow_equalities();
    let mut pattern = passing.known_columns(read);
    keys.literals.append(&mut passing.taken);

    // One more column may come through other atoms. Two might be a cross product, and the last is not worth its price.
    let arity = binders.store.signature(target).arity();
    let wants_one_more = pattern.is_empty() && arity > 0 || pattern.len() + 1 < arity;
    while wants_one_more && passing.follow_scan(binders, target) {
        if let Some(column) = passing.known_columns(read).into_iter().find(|column| !pattern.contains(column)) {
            pattern.insert(pattern.partition_point(|&other| other < column), column);
            keys.literals.append(&mut passing.taken);
            break;
        }
    }
    keys.head.clear();
    for &column in &pattern {
        let slot = if let Argument::Slot(slot) = read.arguments[column] { slot } else { keys.new_slot() };
        if let Argument::Const(term) = read.arguments[column] {
            keys.literals.push(Literal::Equal(slot, term));
        }
        keys.head.push(slot);
    }
    (pattern, keys)
}

/// The literals of a product that keys have passed through so far.
struct Passing<'a, 'p> {
    product: &'a Product<'p>,
    left: Vec<&'a Literal<'p>>,
    taken: Vec<Literal<'p>>,
    bound: VarSet,
    is_sideways: bool,
}

impl<'p> Passing<'_, 'p> {
    fn add(&mut self, literal: Literal<'p>) {
        self.bound.extend(literal.slots().iter());
        self.taken.push(literal);
    }

    fn take(&mut self, index: usize) {
        let literal = self.left.remove(index);
        self.add(literal.clone());
    }

    fn known_columns(&self, read: &Read<'p>) -> Pattern {
        let is_known = |&column: &usize| match read.arguments[column] {
            Argument::Slot(slot) => self.bound.contains(slot),
            Argument::Const(_) => true,
            _ => false,
        };
        (0..read.arguments.len()).filter(is_known).collect()
    }

    /// Arithmetic is not followed, since it could ask for new keys for ever.
    fn follow_equalities(&mut self) {
        while let Some(index) = self.left.iter().position(|literal| self.passes_through(literal)) {
            self.take(index);
        }
    }

    fn passes_through(&self, literal: &Literal<'p>) -> bool {
        let summed = self.product.head.len()..self.product.variables;
        match *literal {
            Literal::Equal(slot, _) if !self.is_sideways && summed.contains(&slot) => false,
            Literal::Equal(slot, Term::Var(var)) => self.bound.contains(slot) || self.bound.contains(*var),
            Literal::Equal(_, term) => !term.is_arithmetic(),
            _ => false,
        }
    }

    /// Takes one more scan, if it can: one that shares a slot with those before, or else a small one.
    fn follow_scan(&mut self, binders: &mut Binders<'_, 'p>, target: RelationId) -> bool {
        let mut is_admitted = |literal: &Literal<'p>, is_linked: bool| {
            let Literal::Scan(scan) = literal else { return false };
            let shared = scan.slots.iter().filter(|&&slot| self.bound.contains(slot)).count();
            shared < scan.slots.len() && (shared > 0) == is_linked && binders.admit(scan, is_linked, target)
        };
        let mut find = |is_linked| self.left.iter().position(|literal| is_admitted(literal, is_linked));
        let Some(index) = find(true).or_else(|| find(false)) else { return false };
        self.take(index);
        self.follow_equalities();
        true
    }
}
