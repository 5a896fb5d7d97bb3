//! The paper's LinearLFP, on one component of the ground graph at a time.

mod elimination;
mod products;

use datalogo_pops::{Space, Value};

use self::elimination::Equations;
pub(crate) use self::products::{can_eliminate, eliminate};
use crate::budget::Limit;
use crate::dense::System;
use crate::execute::Executor;
use crate::ground::{Ground, Grounding};
use crate::outcome::Ending;
use crate::store::Store;

/// `max_rounds` limits the search for keys, in a stratum that may compute them for ever.
pub(crate) fn solve(store: &mut Store<'_>, index: usize, max_rounds: Option<u64>) -> Result<Ending, Limit> {
    let (stratum, context) = (&*store.program.strata[index], store.context(index));
    let space = context.space(0);
    context.report(store, 0, 0);
    if stratum.is_sparse() {
        let grounding = Grounding::new(store, index, max_rounds)?;
        let values = least_solution(store, &grounding.ground, space)?;
        grounding.write(store, &context, values);
        return Ok(Ending::Fixpoint);
    }
    let system = System::of_stratum(store, index, max_rounds)?;
    let (mut ground, is_flat) = (Ground::new(system.formulas.len()), space.laws().bot_absorbs_sums);
    for (atom, formula) in (0..).zip(&system.formulas) {
        ground.add(store, atom, formula, (!is_flat).then_some(space))?;
    }
    let values = if is_flat {
        flat_solution(Executor::new(store, &context, &[]), &ground, &system)?
    } else {
        least_solution(store, &ground, space)?
    };
    system.write(store, &context, (0..).zip(values));
    Ok(Ending::Fixpoint)
}

/// Where `bot` absorbs sums, a* ⊗ b ⊕ `bot` is `bot`: so is every atom on a cycle, with nothing to eliminate.
fn flat_solution(executor: Executor<'_, '_>, ground: &Ground, system: &System<'_>) -> Result<Vec<Value>, Limit> {
    let mut values = vec![system.space.bot().clone(); ground.atoms];
    for component in ground.components().iter().filter(|component| !component.is_cyclic) {
        let atom = component.atoms[0];
        values[atom] = system.formulas[atom].value(executor, system.space, &values)?;
    }
    Ok(values)
}

fn least_solution(store: &Store<'_>, ground: &Ground, space: &Space) -> Result<Vec<Value>, Limit> {
    let (terms, mut values) = (ground.terms(), vec![space.bot().clone(); ground.atoms]);
    let mut bytes = 0;
    for component in ground.components() {
        let mut equations = Equations::new(store, space, component.atoms.len());
        for (unknown, &atom) in (0..).zip(&component.atoms) {
            for monomial in terms.of(atom as u32).iter().map(|&monomial| monomial as usize) {
                let inside = |&read: &u32| component.atoms.binary_search(&(read as usize)).ok();
                match ground.body(monomial).first().and_then(inside) {
                    Some(read) => equations.add_term(unknown, read as u32, ground.coefficients.get(monomial))?,
                    None => equations.add_constant(unknown, &ground.value(store, space, monomial, &values)?)?,
                }
            }
        }
        component.atoms.iter().zip(equations.solve()?).for_each(|(&atom, value)| values[atom] = value);
        bytes += component.atoms.iter().map(|&atom| values[atom].heap_bytes()).sum::<usize>();
        store.meter.fits(bytes)?;
    }
    Ok(values)
}
