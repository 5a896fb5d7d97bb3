//! Settles derivations best first, as Dijkstra's algorithm does, the shallowest among ties.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use datalogo_pops::{Literal, Space, Value};
use smallvec::{SmallVec, smallvec};

use crate::budget::Limit;
use crate::ground::Ground;
use crate::store::Store;

/// The value of one derivation, and its depth.
type Derivation = (Value, u32);

struct Candidate<'s> {
    space: &'s Space,
    atom: u32,
    derivation: Derivation,
}

/// The greater is the better. The values of single derivations are totally ordered.
fn compare(space: &Space, (a, a_depth): &Derivation, (b, b_depth): &Derivation) -> Ordering {
    match (a, b) {
        _ if a == b => b_depth.cmp(a_depth),
        (Value::Set(a), Value::Set(b)) => b.cmp(a),
        _ if space.below(a, b) => Ordering::Less,
        _ => Ordering::Greater,
    }
}

impl Ord for Candidate<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        compare(self.space, &self.derivation, &other.derivation)
    }
}

impl PartialOrd for Candidate<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Candidate<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Candidate<'_> {}

/// A coefficient as the values of single derivations: a bag is the ⊕ of its members.
fn singles(space: &Space, coefficient: Value) -> SmallVec<[Derivation; 1]> {
    let Value::Set(members) = &coefficient else { return smallvec![(coefficient, 0)] };
    members.iter().filter_map(|member| Some((space.value(&Literal::Number(member.as_number()?.clone()))?, 0))).collect()
}

/// J(t) is the ⊕ of the derivations of depth at most t. Where ⊕ keeps only the `kept` best, the deepest of those is a bound.
pub(super) fn deepest_kept(store: &Store<'_>, ground: &Ground, space: &Space, kept: usize) -> Result<u64, Limit> {
    let readers = ground.readers();
    let mut settled: Vec<SmallVec<[Derivation; 1]>> = vec![SmallVec::new(); ground.atoms];
    let mut queue = BinaryHeap::new();
    let candidate = |monomial: usize, (value, depth): Derivation| Candidate {
        space,
        atom: ground.heads[monomial],
        derivation: (value, depth + 1),
    };
    for monomial in (0..ground.len()).filter(|&monomial| ground.body(monomial).is_empty()) {
        queue.extend(
            singles(space, ground.coefficients.get(monomial)).into_iter().map(|single| candidate(monomial, single)),
        );
    }
    let mut deepest = 0;
    while let Some(Candidate { atom, derivation, .. }) = queue.pop() {
        store.meter.spend(1)?;
        store.meter.fits(queue.len() * 128)?;
        if settled[atom as usize].len() == kept {
            continue;
        }
        deepest = deepest.max(derivation.1);
        settled[atom as usize].push(derivation);
        for repeats in readers.of(atom).chunk_by(|a, b| a == b) {
            let (monomial, body) = (repeats[0] as usize, ground.body(repeats[0] as usize));
            if settled[ground.heads[monomial] as usize].len() == kept {
                continue;
            }
            // Each combination that uses the new derivation is made once: at the first place where it uses it.
            for first_use in (0..body.len()).filter(|&place| body[place] == atom) {
                let mut products = singles(space, ground.coefficients.get(monomial));
                for (place, &factor) in body.iter().enumerate() {
                    let all = &settled[factor as usize];
                    let choices = match place.cmp(&first_use) {
                        Ordering::Less if factor == atom => &all[..all.len() - 1],
                        Ordering::Equal => &all[all.len() - 1..],
                        _ => all,
                    };
                    store.meter.spend(1 + (products.len() * choices.len()) as u64)?;
                    let pairs = products.iter().flat_map(|a| choices.iter().map(move |b| (a, b)));
                    products = pairs
                        .map(|(a, b)| Ok((store.mul(space, &a.0, &b.0)?, a.1.max(b.1))))
                        .collect::<Result<_, _>>()?;
                    products.sort_by(|a, b| compare(space, b, a));
                    products.truncate(kept);
                }
                queue.extend(products.into_iter().map(|product| candidate(monomial, product)));
            }
        }
    }
    Ok(deepest.into())
}
