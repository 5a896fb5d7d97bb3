//! A stratum that is evaluated one count after another, so that earlier counts are finished relations.

use crate::{Bound, Stratum};

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rounds {
    /// For each member, the column that holds its count.
    pub columns: Vec<usize>,
    /// Whether the count runs up.
    pub rises: bool,
    /// The strata of one round, in the order of evaluation.
    pub phases: Vec<Phase>,
    /// The bound on the steps of all rounds together, if each is sure to end.
    pub bound: Option<Bound>,
}

/// Members that read each other at the same count.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Phase {
    pub members: Vec<usize>,
    pub recursive: bool,
}

impl Rounds {
    /// With no bound yet.
    pub fn new(columns: Vec<usize>, rises: bool, phases: Vec<Phase>) -> Self {
        Self { columns, rises, phases, bound: None }
    }
}

impl Stratum {
    pub fn rounds(&self) -> Option<&Rounds> {
        if let Some(Bound::Rounds(rounds)) = &self.bound { Some(rounds) } else { None }
    }

    /// Whether it reaches a fixpoint whenever its keys are finitely many.
    pub fn has_bound(&self) -> bool {
        self.rounds().map_or(&self.bound, |rounds| &rounds.bound).is_some()
    }
}
