//! A stratum as polynomials in its ground atoms.

mod adjacency;
mod sparse;

use datalogo_pops::{Number, Space, Value};
use datalogo_program::{Values, components};
use smallvec::{SmallVec, smallvec};

pub(crate) use adjacency::Adjacency;
pub(crate) use sparse::Grounding;

use crate::budget::Limit;
use crate::formula::Formula;
use crate::store::Store;

/// Monomials, each of which adds to its head the product of its coefficient and its body's atoms.
///
/// For a stratum that is not polynomial, a "monomial" says only what its head depends on.
#[derive(Default)]
pub(crate) struct Ground {
    pub(crate) atoms: usize,
    pub(crate) heads: Vec<u32>,
    pub(crate) coefficients: Values,
    body_ends: Vec<u32>,
    bodies: Vec<u32>,
    /// The least positive number in any set among the constants.
    pub(crate) least_weight: Option<Number>,
}

/// Atoms that depend on each other.
pub(crate) struct Component {
    pub(crate) atoms: Vec<usize>,
    pub(crate) is_cyclic: bool,
}

type Monomial = (Value, SmallVec<[u32; 2]>);

impl Ground {
    pub(crate) fn new(atoms: usize) -> Self {
        Self { atoms, ..Self::default() }
    }

    pub(crate) fn len(&self) -> usize {
        self.heads.len()
    }

    pub(crate) fn body(&self, monomial: usize) -> &[u32] {
        let start = monomial.checked_sub(1).map_or(0, |previous| self.body_ends[previous]);
        &self.bodies[start as usize..self.body_ends[monomial] as usize]
    }

    pub(crate) fn push(&mut self, head: u32, coefficient: Value, body: &[u32]) {
        self.heads.push(head);
        self.coefficients.push(coefficient);
        self.bodies.extend_from_slice(body);
        self.body_ends.push(self.bodies.len() as u32);
    }

    /// Adds a formula to an atom: multiplied out if it is a polynomial of `space`, and else as a mere dependency.
    pub(crate) fn add(
        &mut self,
        store: &Store<'_>,
        head: u32,
        formula: &Formula,
        space: Option<&Space>,
    ) -> Result<(), Limit> {
        formula.walk(&mut |part| {
            if let Formula::Const(value) = part {
                self.note_weights(value);
            }
        });
        if let Some(space) = space {
            monomials(store, formula, space)?
                .into_iter()
                .for_each(|(coefficient, body)| self.push(head, coefficient, &body));
        } else {
            let mut body = Vec::new();
            formula.each_atom(&mut |atom| body.push(atom));
            self.push(head, Value::Bot, &body);
        }
        // The graph algorithms that follow take several times the monomials' own room.
        store.meter.fits(self.heads.len() * 24 + self.bodies.len() * 32 + self.atoms * 96 + self.coefficients.bytes())
    }

    fn note_weights(&mut self, value: &Value) {
        for member in value.members() {
            match member.as_number() {
                Some(weight)
                    if weight.is_positive() && self.least_weight.as_ref().is_none_or(|least| weight < least) =>
                {
                    self.least_weight = Some(weight.clone());
                }
                _ => self.note_weights(member),
            }
        }
    }

    /// For each atom, the monomials whose body holds it, once for each time that it does.
    pub(crate) fn readers(&self) -> Adjacency {
        Adjacency::new(
            self.atoms,
            (0..self.len()).flat_map(|index| self.body(index).iter().map(move |&atom| (atom, index as u32))),
        )
    }

    /// For each atom, the monomials that add to it.
    pub(crate) fn terms(&self) -> Adjacency {
        Adjacency::new(self.atoms, self.heads.iter().copied().zip(0..))
    }

    /// The components of the graph of atoms, each after those that it depends on.
    pub(crate) fn components(&self) -> Vec<Component> {
        let edges = || {
            (0..self.len())
                .flat_map(|index| self.body(index).iter().map(move |&atom| (self.heads[index] as usize, atom as usize)))
        };
        let mut has_loop = vec![false; self.atoms];
        edges().for_each(|(head, atom)| has_loop[head] |= head == atom);
        let component = |atoms: Vec<usize>| Component { is_cyclic: atoms.len() > 1 || has_loop[atoms[0]], atoms };
        components(self.atoms, edges()).into_iter().map(component).collect()
    }

    pub(crate) fn is_acyclic(&self) -> bool {
        !self.components().iter().any(|component| component.is_cyclic)
    }

    /// The polynomials of one part of a product, with only the monomials that can be non-zero in that part.
    pub(crate) fn part(&self, index: usize, space: &Space) -> Self {
        let coefficient = |monomial: usize| self.coefficients.get(monomial).members()[index].clone();
        let (readers, mut is_reached) = (self.readers(), vec![false; self.atoms]);
        let mut lacks: Vec<usize> = (0..self.len()).map(|monomial| self.body(monomial).len()).collect();
        let mut ready: Vec<usize> = (0..self.len()).filter(|&monomial| lacks[monomial] == 0).collect();
        let mut part = Self { least_weight: self.least_weight.clone(), ..Self::new(self.atoms) };
        while let Some(monomial) = ready.pop() {
            let (head, coefficient) = (self.heads[monomial], coefficient(monomial));
            // Without distributivity, a sum can have a non-zero product although none of its terms has.
            if coefficient == *space.zero() && space.laws().distributive {
                continue;
            }
            part.push(head, coefficient, self.body(monomial));
            if !std::mem::replace(&mut is_reached[head as usize], true) {
                for &reader in readers.of(head) {
                    lacks[reader as usize] -= 1;
                    ready.extend(Some(reader as usize).filter(|&reader| lacks[reader] == 0));
                }
            }
        }
        part
    }

    /// The value of a monomial, given those of the atoms.
    pub(crate) fn value(
        &self,
        store: &Store<'_>,
        space: &Space,
        monomial: usize,
        atoms: &[Value],
    ) -> Result<Value, Limit> {
        store.meter.spend(1)?;
        let times = |product: Value, &atom: &u32| store.mul(space, &product, &atoms[atom as usize]);
        self.body(monomial).iter().try_fold(self.coefficients.get(monomial), times)
    }
}

fn monomials(store: &Store<'_>, formula: &Formula, space: &Space) -> Result<SmallVec<[Monomial; 1]>, Limit> {
    let mut result: SmallVec<[Monomial; 1]> = SmallVec::new();
    match formula {
        Formula::Const(value) => result.push((value.clone(), smallvec![])),
        Formula::Atom(atom) => result.push((space.one().clone(), smallvec![*atom])),
        Formula::Add(terms) => {
            for term in terms {
                result.extend(monomials(store, term, space)?);
                store.meter.fits(result.len() * 128)?;
            }
        }
        Formula::Mul(factors) => {
            result.push((space.one().clone(), smallvec![]));
            for factor in factors {
                let (left, right) = (std::mem::take(&mut result), monomials(store, factor, space)?);
                store.meter.fits(left.len().saturating_mul(right.len()).saturating_mul(256))?;
                for ((a, a_body), (b, b_body)) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
                    store.meter.spend(1 + a_body.len() as u64 / 8)?;
                    result.push((store.mul(space, a, b)?, a_body.iter().chain(b_body).copied().collect()));
                }
            }
        }
        _ => return Err(Limit::Complexity),
    }
    Ok(result)
}
