use super::{Found, Method};
use crate::ground::Ground;

/// The heaviest path through the components of the ground graph. An atom on no cycle weighs 1, and a cyclic component
/// what `weigh` says: once all that it reads is final, it is final after so many steps.
pub(super) fn heaviest(ground: &Ground, mut weigh: impl FnMut(&[usize]) -> Option<u64>) -> Found {
    let terms = ground.terms();
    let mut final_by = vec![0u64; ground.atoms];
    let mut method = Method::Acyclic;
    for component in ground.components() {
        let monomials = || component.atoms.iter().flat_map(|&atom| terms.of(atom as u32));
        let start =
            monomials().flat_map(|&monomial| ground.body(monomial as usize)).map(|&atom| final_by[atom as usize]).max();
        let weight =
            if component.is_cyclic { weigh(&component.atoms) } else { Some(u64::from(monomials().next().is_some())) };
        let Some(end) = weight.and_then(|weight| weight.checked_add(start.unwrap_or(0))) else { return Found::Nothing };
        component.atoms.iter().for_each(|&atom| final_by[atom] = end);
        if component.is_cyclic {
            method = Method::HeaviestPath;
        }
    }
    Found::Bound(final_by.into_iter().max().unwrap_or(0), method)
}
