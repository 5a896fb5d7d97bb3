//! Decides whether x = Ax + b over the numbers ≥ 0 has a limit, by looking for weights under which A shrinks or grows.
//!
//! For positive weights w, the spectral radius of A lies between the least and the greatest of (Aw)ᵢ / wᵢ (Collatz and
//! Wielandt). The greatest is the norm of A under those weights. Any weights will do, so only that last test must be sound.

use datalogo_pops::{Number, Value};

use crate::budget::Limit;
use crate::ground::Ground;
use crate::store::Store;

/// How far from 1 a ratio must be. Doubles lose less than this in a sum of as many terms as a grounding can hold.
const MARGIN: f64 = 1e-8;
/// Entries and weights stay between this and its inverse, so that nothing overflows or underflows.
const TINY: f64 = 1e-100;
const MAX_ROUNDS: usize = 100_000;

pub(super) enum Radius {
    BelowOne,
    /// In this component of the ground atoms.
    AtLeastOne(Vec<usize>),
    Undecided,
}

/// The radius of a matrix is the greatest of its components'. Every monomial must have at most one atom.
pub(super) fn spectral_radius(store: &Store<'_>, ground: &Ground, is_exact: bool) -> Result<Radius, Limit> {
    let (terms, mut places, mut radius) = (ground.terms(), vec![None; ground.atoms], Radius::BelowOne);
    for component in ground.components().into_iter().filter(|component| component.is_cyclic) {
        (0..).zip(&component.atoms).for_each(|(place, &atom)| places[atom] = Some(place));
        let entry = |&monomial: &u32| {
            let monomial = monomial as usize;
            let (row, column) = (ground.heads[monomial], *ground.body(monomial).first()?);
            Some(([places[row as usize]?, places[column as usize]?], ground.coefficients.get(monomial)))
        };
        let entries = component.atoms.iter().flat_map(|&atom| terms.of(atom as u32)).filter_map(entry).collect();
        component.atoms.iter().for_each(|&atom| places[atom] = None);
        let matrix = Matrix { size: component.atoms.len(), entries };
        let shrinks = if is_exact && matrix.conserves() { Some(false) } else { matrix.shrinks(store)? };
        match shrinks {
            Some(true) => {}
            Some(false) => return Ok(Radius::AtLeastOne(component.atoms)),
            None => radius = Radius::Undecided,
        }
    }
    Ok(radius)
}

/// Of one component. Entries at one place add up.
struct Matrix {
    size: usize,
    /// Each after its row and its column.
    entries: Vec<([usize; 2], Value)>,
}

impl Matrix {
    /// Whether every row, or every column, adds up to at least 1. Doubles cannot tell that of a sum of just 1.
    fn conserves(&self) -> bool {
        (0..2).any(|side| {
            let mut sums = vec![Number::ZERO; self.size];
            for (place, entry) in &self.entries {
                sums[place[side]] = sums[place[side]].plus(entry.as_number().unwrap_or(&Number::ZERO));
            }
            sums.iter().all(|sum| *sum >= Number::ONE)
        })
    }

    /// Power iteration on the matrix and on its transpose, until the ratios of either are all on one side of 1.
    fn shrinks(&self, store: &Store<'_>) -> Result<Option<bool>, Limit> {
        let as_double = |(_, entry): &(_, Value)| entry.to_f64().filter(|it| (TINY..1.0 / TINY).contains(it));
        let Some(doubles) = self.entries.iter().map(as_double).collect::<Option<Vec<f64>>>() else { return Ok(None) };
        let mut sides = [vec![1.0; self.size], vec![1.0; self.size]];
        for _ in 0..MAX_ROUNDS {
            store.meter.spend(1 + self.entries.len() as u64 / 4)?;
            for (side, weights) in sides.iter_mut().enumerate() {
                let mut image = vec![0.0; self.size];
                for ((place, _), entry) in self.entries.iter().zip(&doubles) {
                    image[place[side]] += entry * weights[place[1 - side]];
                }
                let ratios = image.iter().zip(&*weights).map(|(image, weight)| image / weight);
                let (least, greatest) = ratios.fold((f64::MAX, 0.0f64), |(a, b), it| (a.min(it), b.max(it)));
                if greatest < 1.0 - MARGIN || least > 1.0 + MARGIN {
                    return Ok(Some(greatest < 1.0));
                } else if greatest - least < MARGIN {
                    return Ok(None);
                }
                // Adding the old weights keeps those of a ring from going round it for ever.
                weights.iter_mut().zip(image).for_each(|(weight, image)| *weight += image);
                let heaviest = weights.iter().copied().fold(TINY, f64::max);
                weights.iter_mut().for_each(|weight| *weight = (*weight / heaviest).max(TINY));
            }
        }
        Ok(None)
    }
}
