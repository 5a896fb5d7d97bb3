//! One pass over ground polynomials that form no cycle.

use crate::budget::Limit;
use crate::ground::{Ground, write_atoms};
use crate::outcome::Ending;
use crate::store::Store;

pub(crate) struct Order {
    pub(crate) ground: Ground,
    /// Each comes after all those that add to an atom of its body.
    pub(crate) monomials: Vec<u32>,
}

impl Order {
    /// The store must still hold the atoms that grounding left there.
    pub(crate) fn solve(&self, store: &mut Store<'_>, index: usize) -> Result<Ending, Limit> {
        let context = store.context(index);
        let space = context.space(0);
        let mut values = vec![space.zero().clone(); self.ground.atoms];
        let mut bytes = values.len() * space.zero().heap_bytes();
        let pass = self.monomials.iter().try_for_each(|&monomial| {
            let head = self.ground.heads[monomial as usize] as usize;
            let sum = store.add(space, &values[head], &self.ground.value(store, space, monomial as usize, &values)?)?;
            bytes = bytes + sum.heap_bytes() - values[head].heap_bytes();
            values[head] = sum;
            store.meter.fits(bytes)
        });
        write_atoms(store, &context, values);
        pass.map(|()| Ending::Fixpoint)
    }
}
