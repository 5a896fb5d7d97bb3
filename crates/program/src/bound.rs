//! Bounds on the steps of a stratum, as formulas in its number of ground atoms.

use std::fmt;

use datalogo_pops::{Number, Rounding, Space, Stability};

use crate::Rounds;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Bound {
    Steps(u64),
    /// So many steps for each ground atom.
    PerAtom(u64),
    /// (⌊η/w⌋+1)·N for this η, where w is the least positive weight.
    Near(Number),
    /// Σ b^i for i = 1…N, for this b: the main theorem's bound where nothing is known but p-stability.
    Powers(u64),
    Greatest(Vec<Bound>),
    Sum(Vec<Bound>),
    /// The atoms of finite height change at most `height` times each, and between two changes the rest settles.
    Alternating {
        height: u64,
        rest: Box<Bound>,
    },
    /// The steps of the rounds, added up. It is a bound only if they have one.
    Rounds(Box<Rounds>),
    /// Like `Alternating`, and each of C ground conditions flips at most once. `height` is 0 if no atom has one.
    Flipping {
        height: u64,
        rest: Box<Bound>,
    },
}

/// What a [`Bound`] needs to know of the data.
#[derive(Clone, Copy, Debug)]
pub struct Size<'a> {
    pub atoms: u64,
    /// How many of the atoms are in a space of finite height.
    pub finite_atoms: u64,
    /// `None` if no weight is positive.
    pub least_weight: Option<&'a Number>,
}

impl Bound {
    /// The bound on any polynomial recursion in a space, if the space is stable.
    pub fn of_space(space: &Space) -> Option<Self> {
        match &space.laws().stability {
            Stability::Uniform(0) => Some(Self::PerAtom(1)),
            Stability::KeepsBest(p) => Some(Self::PerAtom(u64::from(*p) + 1)),
            // Doubles can swallow a weight, or the distance between two costs.
            Stability::KeepsNear(_) if space.is_float() => None,
            Stability::KeepsNear(eta) => Some(Self::Near(eta.clone())),
            Stability::ByParts => space.parts().iter().map(Self::of_space).collect::<Option<_>>().map(Self::greatest),
            Stability::Uniform(p) if space.laws().height.is_none() => Some(Self::Powers(u64::from(*p) + 2)),
            Stability::ByHeight | Stability::Uniform(_) => {
                space.laws().height.map(|height| Self::PerAtom(height.into()))
            }
            Stability::Unordered | Stability::Unstable(_) => None,
        }
    }

    pub fn greatest(bounds: Vec<Self>) -> Self {
        let factor = |bound: &Self| if let Self::PerAtom(factor) = bound { Some(*factor) } else { None };
        let mut kept: Vec<Self> = bounds.iter().filter_map(factor).max().map(Self::PerAtom).into_iter().collect();
        for bound in bounds {
            if factor(&bound).is_none() && !kept.contains(&bound) {
                kept.push(bound);
            }
        }
        if kept.len() == 1 { kept.remove(0) } else { Self::Greatest(kept) }
    }

    pub fn needs_weights(&self) -> bool {
        match self {
            Self::Steps(_) | Self::PerAtom(_) | Self::Powers(_) | Self::Rounds(_) => false,
            Self::Near(_) => true,
            Self::Greatest(parts) | Self::Sum(parts) => parts.iter().any(Self::needs_weights),
            Self::Alternating { rest, .. } | Self::Flipping { rest, .. } => rest.needs_weights(),
        }
    }

    /// Like [`steps`](Self::steps), where at most so many ground conditions read the stratum's atoms.
    pub fn steps_with_conditions(&self, size: Size<'_>, conditions: u64) -> Option<u64> {
        match self {
            Self::Flipping { height, rest } => rest.between_changes(size, *height, conditions),
            _ => self.steps(size),
        }
    }

    /// The steps if this bounds those between two changes, of an atom of finite height or of a condition.
    fn between_changes(&self, size: Size<'_>, height: u64, conditions: u64) -> Option<u64> {
        let between = self.steps(Size { atoms: size.atoms - size.finite_atoms, finite_atoms: 0, ..size })?;
        let changes = height.checked_mul(size.finite_atoms)?.checked_add(conditions)?;
        changes.checked_add(1)?.checked_mul(between.checked_add(1)?)
    }

    /// The number of steps, unless it is beyond a machine word or depends on the number of conditions.
    pub fn steps(&self, size: Size<'_>) -> Option<u64> {
        match self {
            Self::Steps(steps) => Some(*steps),
            Self::Rounds(rounds) => rounds.bound.as_ref()?.steps(size),
            Self::PerAtom(factor) => factor.checked_mul(size.atoms),
            Self::Near(eta) => {
                let repeats = size.least_weight.map_or(Some(Number::ZERO), |w| eta.divided_by(w, &Rounding::default()));
                (repeats?.floor().to_i64()? as u64 + 1).checked_mul(size.atoms)
            }
            Self::Powers(base) => (0..size.atoms).try_fold(0u64, |sum, _| sum.checked_add(1)?.checked_mul(*base)),
            Self::Greatest(parts) => parts.iter().try_fold(0, |most, part| Some(part.steps(size)?.max(most))),
            Self::Sum(parts) => parts.iter().try_fold(0, |sum, part| part.steps(size)?.checked_add(sum)),
            Self::Alternating { height, rest } => rest.between_changes(size, *height, 0),
            Self::Flipping { .. } => None,
        }
    }
}

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let joined = |parts: &[Self], between| parts.iter().map(Self::to_string).collect::<Vec<_>>().join(between);
        let plus_one = |bound: &Self| match bound {
            Self::Steps(steps) => (steps + 1).to_string(),
            _ => format!("({bound}+1)"),
        };
        match self {
            Self::Steps(steps) => write!(f, "{steps}"),
            Self::Rounds(rounds) => rounds.bound.as_ref().map_or(Ok(()), |bound| bound.fmt(f)),
            Self::PerAtom(1) => write!(f, "N"),
            Self::PerAtom(factor) => write!(f, "{factor}·N"),
            Self::Near(eta) => write!(f, "(⌊{eta}/w⌋+1)·N"),
            Self::Powers(base) => write!(f, "({base}+{base}²+…+{base}^N)"),
            Self::Greatest(parts) => write!(f, "max({})", joined(parts, ", ")),
            Self::Sum(parts) => write!(f, "{}", joined(parts, "+")),
            Self::Alternating { height, rest } => write!(f, "({}+1)·{}", Self::PerAtom(*height), plus_one(rest)),
            Self::Flipping { height: 0, rest } => write!(f, "(C+1)·{}", plus_one(rest)),
            Self::Flipping { height, rest } => write!(f, "({}+C+1)·{}", Self::PerAtom(*height), plus_one(rest)),
        }
    }
}
