//! What the graph of a stratum's ground atoms says of its steps.

mod best_first;
mod divergence;
mod norm;
mod paths;

use datalogo_pops::{Growth, Space, Stability};
use datalogo_program::{Bound, Size, Stratum};

use self::norm::Radius;
use crate::budget::Limit;
use crate::ground::{Ground, Grounding};
use crate::outcome::Cycle;
use crate::store::Store;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Forecast {
    Converges {
        steps: u64,
        method: Method,
    },
    Diverges(Cycle),
    /// It keeps finding new keys, because their limit comes from the data and is text there.
    TextLimit,
    Unknown(String),
    /// Its values approach a limit, but the steps to the tolerance were not counted.
    HasLimit,
}

/// Where a bound comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Method {
    NotRecursive,
    /// The depth of a ground graph without cycles.
    Acyclic,
    /// The deepest of the derivations that ⊕ keeps.
    BestFirst,
    /// An iteration of the ground polynomials, which found no improving cycle.
    NoImprovingCycle,
    HeaviestPath,
    /// An evaluation reached the fixpoint.
    Trial,
    /// An evaluation ended within the tolerance.
    Tolerance,
    /// The bound for any data: grounding was over budget, or gave no less.
    AnyData,
    /// An evaluation counted the steps of its rounds.
    Rounds,
    /// Its matrix has a weighted norm below 1, and an evaluation ended near the limit.
    Contraction,
    /// No theorem applies, but an evaluation that rounded stopped changing.
    Rounded,
}

/// What the grounding of a stratum whose `bot` is `zero` says.
pub(crate) fn of_grounding(store: &Store<'_>, index: usize, grounding: &Grounding) -> Result<Forecast, Limit> {
    let (stratum, ground) = (&*store.program.strata[index], &grounding.ground);
    let Some(space) = stratum.only_space().filter(|_| stratum.polynomial || stratum.may_contract()) else {
        let has_height = |atom| stratum.members()[grounding.place(atom).0].space.laws().height.is_some();
        return Ok(by_stratum(stratum, ground, has_height).forecast());
    };
    Ok(match of_polynomials(store, ground, space)? {
        Found::Cycle(atoms) if stratum.tolerance().is_none() => {
            Forecast::Diverges(divergence::describe(store, index, grounding, &atoms)?)
        }
        Found::Cycle(_) | Found::Nothing if stratum.may_contract() => by_norm(store, index, grounding)?,
        found => found.forecast(),
    })
}

/// A tolerance ends an iteration whether or not it has a limit. The matrix of a linear one tells which.
fn by_norm(store: &Store<'_>, index: usize, grounding: &Grounding) -> Result<Forecast, Limit> {
    let ground = &grounding.ground;
    if (0..ground.len()).any(|monomial| ground.body(monomial).len() > 1) {
        return Ok(Found::Nothing.forecast());
    }
    let is_exact = !store.rounded.get() && !store.context(index).space(0).is_float();
    Ok(match norm::spectral_radius(store, ground, is_exact)? {
        Radius::BelowOne => Forecast::HasLimit,
        Radius::AtLeastOne(atoms) => {
            let cycle = divergence::shortest_cycle(ground, &atoms);
            Forecast::Diverges(divergence::describe(store, index, grounding, &cycle)?)
        }
        Radius::Undecided => Found::Nothing.forecast(),
    })
}

pub(crate) fn by_stratum(stratum: &Stratum, ground: &Ground, has_height: impl Fn(u32) -> bool) -> Found {
    // A ground condition that can flip reads an atom, so the reads are at least as many.
    let mut reads = vec![0; ground.atoms];
    (0..ground.len()).for_each(|term| reads[ground.heads[term] as usize] += ground.body(term).len() as u64);
    paths::heaviest(ground, |atoms| {
        let finite_atoms = atoms.iter().filter(|&&atom| has_height(atom as u32)).count() as u64;
        let least_weight = ground.least_weight.as_ref();
        let size = Size { atoms: atoms.len() as u64, finite_atoms, least_weight };
        stratum.bound.as_ref()?.steps_with_conditions(size, atoms.iter().map(|&atom| reads[atom]).sum())
    })
}

pub(crate) enum Found {
    Bound(u64, Method),
    /// Atoms that raise each other for ever, each computed from the next.
    Cycle(Vec<u32>),
    Nothing,
}

impl Found {
    pub(crate) fn forecast(self) -> Forecast {
        match self {
            Self::Bound(steps, method) => Forecast::Converges { steps, method },
            _ => Forecast::Unknown("its ground atoms form a cycle, and no theorem bounds it".into()),
        }
    }
}

fn of_polynomials(store: &Store<'_>, ground: &Ground, space: &Space) -> Result<Found, Limit> {
    let by_space = || {
        let (bound, least_weight) = (Bound::of_space(space), ground.least_weight.as_ref());
        paths::heaviest(ground, |atoms| {
            bound.as_ref()?.steps(Size { atoms: atoms.len() as u64, finite_atoms: 0, least_weight })
        })
    };
    Ok(match space.laws().stability {
        // Rounding may swallow what a cycle adds, so only an evaluation can tell.
        Stability::Unstable(_) if space.is_float() => by_space(),
        Stability::KeepsBest(p) => match best_first::deepest_kept(store, ground, space, p as usize + 1) {
            Ok(depth) if !store.rounded.get() && !space.is_float() => Found::Bound(depth, Method::BestFirst),
            Err(limit @ (Limit::Stopped | Limit::Time(_))) => return Err(limit),
            _ => by_space(),
        },
        Stability::Unstable(Growth::AnyCycle { .. }) => divergence::of_any_cycle(ground),
        Stability::Unstable(Growth::ImprovingCycle) => divergence::of_improving_cycle(store, ground, space)?,
        Stability::ByParts => {
            let mut greatest = Found::Bound(0, Method::Acyclic);
            for (index, part) in space.parts().iter().enumerate() {
                greatest = match (greatest, of_polynomials(store, &ground.part(index, part), part)?) {
                    (_, cycle @ Found::Cycle(_)) => return Ok(cycle),
                    (Found::Bound(a, a_method), Found::Bound(b, b_method)) => {
                        Found::Bound(a.max(b), a_method.max(b_method))
                    }
                    _ => Found::Nothing,
                };
            }
            greatest
        }
        _ => by_space(),
    })
}
