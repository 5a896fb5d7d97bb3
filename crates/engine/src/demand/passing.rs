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
        if !self.passes_sideways || most_rows == 0 {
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
    let guard = guard.map(|(origin, pattern)| Literal::Scan(guard_scan(&mut keys, origin, pattern)));
    let mut bound: VarSet = guard.as_ref().map(Literal::slots).unwrap_or_default();
    keys.literals.extend(guard);
    let known = |bound: &VarSet| -> Pattern {
        let is_known = |&column: &usize| match read.arguments[column] {
            Argument::Slot(slot) => bound.contains(slot),
            Argument::Const(_) => true,
            Argument::Offset(..) | Argument::Other => false,
        };
        (0..read.arguments.len()).filter(is_known).collect()
    };
    let mut left: Vec<&Literal<'p>> = product.literals.iter().collect();
    let passes_sideways = binders.passes_sideways;
    let follow_equalities = |left: &mut Vec<&Literal<'p>>, bound: &mut VarSet, literals: &mut Vec<Literal<'p>>| loop {
        let is_usable = |literal: &&Literal<'p>| match **literal {
            Literal::Equal(slot, _) if !passes_sideways && (product.head.len()..product.variables).contains(&slot) => {
                false
            }
            Literal::Equal(slot, Term::Var(var)) => bound.contains(slot) || bound.contains(*var),
            Literal::Equal(_, term) => !term.is_arithmetic(),
            _ => false,
        };
        let Some(index) = left.iter().position(is_usable) else { return };
        bound.extend(left[index].slots().iter());
        literals.push(left.remove(index).clone());
    };
    follow_equalities(&mut left, &mut bound, &mut keys.literals);
    let mut pattern = known(&bound);

    // One more column may come through other atoms. Two might be a cross product, and the last is not worth its price.
    let (mut through, arity) = (Vec::new(), binders.store.signature(target).arity());
    while pattern.is_empty() && arity > 0 || pattern.len() + 1 < arity {
        let mut scans: Vec<(bool, usize, &Scan<'p>)> = Vec::new();
        for (index, literal) in left.iter().enumerate() {
            if let Literal::Scan(scan) = literal
                && scan.slots.iter().any(|&slot| !bound.contains(slot))
                && !matches!(scan.origin, Origin::Stored(id, _) if id == target)
            {
                scans.push((scan.slots.iter().any(|&slot| bound.contains(slot)), index, scan));
            }
        }
        scans.sort_by_key(|(is_linked, ..)| !is_linked);
        let Some(&(_, index, _)) = scans.iter().find(|(is_linked, _, scan)| binders.admit(scan, *is_linked, target))
        else {
            break;
        };
        bound.extend(left[index].slots().iter());
        through.push(left.remove(index).clone());
        follow_equalities(&mut left, &mut bound, &mut through);
        if let Some(column) = known(&bound).into_iter().find(|column| !pattern.contains(column)) {
            pattern.insert(pattern.partition_point(|&other| other < column), column);
            keys.literals.append(&mut through);
            break;
        }
    }
    keys.head.clear();
    for &column in &pattern {
        let slot = if let Argument::Slot(slot) = read.arguments[column] { slot } else { keys.new_slot() };
        keys.literals.extend(if let Argument::Const(term) = read.arguments[column] {
            Some(Literal::Equal(slot, term))
        } else {
            None
        });
        keys.head.push(slot);
    }
    (pattern, keys)
}
