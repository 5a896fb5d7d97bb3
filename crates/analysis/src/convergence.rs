//! The verdict on a stratum for any data.

mod algebra;
mod growth;
mod held_still;
mod inequalities;
mod judgement;
mod premises;
mod progress;
pub(crate) mod rounds;
mod shape;
mod verdict;

pub(crate) use self::growth::{Enlargement, Growth as KeyGrowth};
pub(crate) use self::judgement::judge;
pub(crate) use self::premises::{Ascent, Proviso, Step};
pub(crate) use self::shape::{Occurrence, occurrences};
pub(crate) use self::verdict::{caveat, instability, unstable_part};
use crate::finding::Spot;
use crate::{Checked, Span, StratumInfo};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outlook {
    Converges,
    /// For this data, it does; for any data, it may.
    Diverges,
    Unknown,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AnyData {
    pub outlook: Outlook,
    /// The most steps, if it converges: "1", or a formula in N such as "2·N". C counts ground conditions.
    pub formula: Option<String>,
    /// A clause that can follow "because".
    pub reason: String,
    /// The b of the main theorem's Σ b^i, where `formula` improves on it.
    pub(crate) general_base: Option<u64>,
    /// Where it is warned that it may diverge.
    pub(crate) warnings: Vec<Spot>,
    /// The new key that only a key from the data limits.
    pub(crate) limited_by_data: Option<Spot>,
    /// What it needs of the data, such as positive steps.
    pub(crate) proviso: Option<Proviso>,
    /// The relations of the scope, any one of which would make it converge if it were `acyclic`.
    pub(crate) mended_by_acyclic: Vec<usize>,
}

impl AnyData {
    pub(crate) fn new(outlook: Outlook, formula: Option<String>, reason: impl Into<String>) -> Self {
        Self {
            outlook,
            formula,
            reason: reason.into(),
            general_base: None,
            warnings: Vec::new(),
            limited_by_data: None,
            proviso: None,
            mended_by_acyclic: Vec::new(),
        }
    }

    pub(crate) fn warned_at(&self, checked: &Checked, info: &StratumInfo) -> Vec<Span> {
        let rule = |spot: &Spot| checked.relations[info.members[spot.member]].rules[spot.statement as usize];
        let mut spans: Vec<Span> =
            self.warnings.iter().map(|spot| checked.span_of_site(rule(spot), spot.site)).collect();
        spans.dedup();
        spans
    }
}
