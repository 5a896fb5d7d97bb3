//! Proves that polynomials in an unstable space diverge, or that they do not.

use std::collections::VecDeque;

use datalogo_pops::{Space, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Found, Method, paths};
use crate::budget::Limit;
use crate::contributions::Premise;
use crate::evaluator::Evaluator;
use crate::execute::Executor;
use crate::ground::{Ground, Grounding};
use crate::outcome::{Cycle, Link};
use crate::store::Store;

/// How many atoms of a cycle are described.
const MAX_LINKS: usize = 100;

/// Where ⊕ adds: a cycle of non-zero atoms grows for ever, unless `inf` reaches it.
pub(super) fn of_any_cycle(ground: &Ground) -> Found {
    let (readers, mut is_infinite) = (ground.readers(), vec![false; ground.atoms]);
    let mut pending: Vec<u32> = (0..ground.len())
        .filter(|&index| ground.coefficients.get(index) == Value::Infinity)
        .map(|index| index as u32)
        .collect();
    while let Some(monomial) = pending.pop() {
        let head = ground.heads[monomial as usize];
        if !std::mem::replace(&mut is_infinite[head as usize], true) {
            pending.extend(readers.of(head));
        }
    }
    let mut growing = None;
    let found = paths::heaviest(ground, |atoms| {
        if !is_infinite[atoms[0]] {
            growing = Some(atoms.to_vec());
            return None;
        }
        // One step for each atom to become non-zero, and one for it to become infinite.
        Some(2 * atoms.len() as u64)
    });
    growing.map_or(found, |atoms| Found::Cycle(shortest_cycle(ground, &atoms)))
}

/// The shortest cycle through the first atom of a cyclic component.
pub(super) fn shortest_cycle(ground: &Ground, component: &[usize]) -> Vec<u32> {
    let (terms, start) = (ground.terms(), component[0] as u32);
    let inside: FxHashSet<u32> = component.iter().map(|&atom| atom as u32).collect();
    let mut reader_of = FxHashMap::default();
    let mut queue = VecDeque::from([start]);
    while let Some(atom) = queue.pop_front().filter(|_| !reader_of.contains_key(&start)) {
        for &read in terms.of(atom).iter().flat_map(|&monomial| ground.body(monomial as usize)) {
            if inside.contains(&read) && !reader_of.contains_key(&read) {
                reader_of.insert(read, atom);
                queue.push_back(read);
            }
        }
    }
    let readers = std::iter::successors(reader_of.get(&start), |&atom| reader_of.get(atom).filter(|_| *atom != start));
    let mut cycle: Vec<u32> = readers.copied().collect();
    cycle.reverse();
    cycle
}

/// Where ⊕ selects: iterates, and watches for a cycle among the monomials that last improved each atom.
/// One is there after more steps than atoms, and often long before.
pub(super) fn of_improving_cycle(store: &Store<'_>, ground: &Ground, space: &Space) -> Result<Found, Limit> {
    if let acyclic @ Found::Bound(..) = paths::heaviest(ground, |_| None) {
        return Ok(acyclic);
    }
    let readers = ground.readers();
    let mut values = vec![space.zero().clone(); ground.atoms];
    let mut improver = vec![None; ground.atoms];
    let mut active: Vec<u32> =
        (0..ground.len() as u32).filter(|&monomial| ground.body(monomial as usize).is_empty()).collect();
    for steps in 0u64.. {
        let offers =
            active.iter().map(|&monomial| Ok((monomial, ground.value(store, space, monomial as usize, &values)?)));
        let offers: Vec<(u32, Value)> = offers.collect::<Result<_, _>>()?;
        let mut improved = Vec::new();
        for (monomial, offer) in offers {
            let head = ground.heads[monomial as usize] as usize;
            if !space.below(&offer, &values[head]) {
                (values[head], improver[head]) = (offer, Some(monomial));
                improved.push(head as u32);
            }
        }
        if improved.is_empty() {
            return Ok(Found::Bound(steps, Method::NoImprovingCycle));
        }
        if steps.is_power_of_two() {
            let mut improvers = Ground::new(ground.atoms);
            for &monomial in improver.iter().flatten() {
                improvers.push(ground.heads[monomial as usize], Value::Bot, ground.body(monomial as usize));
            }
            if let Some(component) = improvers.components().iter().find(|component| component.is_cyclic) {
                return Ok(Found::Cycle(shortest_cycle(&improvers, &component.atoms)));
            }
        }
        improved.sort_unstable();
        improved.dedup();
        active = improved.iter().flat_map(|&atom| readers.of(atom)).copied().collect();
    }
    Ok(Found::Nothing)
}

/// Names the atoms of a cycle, and finds the rule and the tuples that make each link.
pub(super) fn describe(store: &Store<'_>, index: usize, grounding: &Grounding, atoms: &[u32]) -> Result<Cycle, Limit> {
    let (stratum, context) = (&*store.program.strata[index], store.context(index));
    let evaluator = Evaluator::from(Executor::new(store, &context, &grounding.members));
    let premise = |atom: u32| {
        let (member, row) = grounding.place(atom);
        Premise { relation: context.ids[member], tuple: grounding.members[member].all.tuple(row) }
    };
    let link = |place: usize| {
        let atom = atoms[place];
        let (head, next, member) = (premise(atom), premise(atoms[(place + 1) % atoms.len()]), grounding.place(atom).0);
        let mut best: Option<(u32, crate::contributions::Contribution)> = None;
        for rule in stratum.rules_of(member) {
            for term in
                evaluator.contributions(rule, &head.tuple)?.into_iter().filter(|term| term.premises.contains(&next))
            {
                if best.as_ref().is_none_or(|(_, best)| !context.space(member).below(&term.value, &best.value)) {
                    best = Some((rule.statement, term));
                }
            }
        }
        let (statement, premises) = best.map_or((0, Vec::new()), |(statement, term)| (statement, term.premises));
        let through = premises.iter().filter(|premise| !context.members().contains(&premise.relation));
        Ok(Link { atom: head.named(store), statement, through: through.map(|premise| premise.named(store)).collect() })
    };
    let mut links = (0..atoms.len().min(Cycle::LINKS_IN_TEXT)).map(link).collect::<Result<Vec<_>, Limit>>()?;
    // The proof does not need the later links, so a limit that they meet must not undo it.
    links.extend((links.len()..atoms.len().min(MAX_LINKS)).map_while(|place| link(place).ok()));
    Ok(Cycle { links, length: atoms.len() })
}
