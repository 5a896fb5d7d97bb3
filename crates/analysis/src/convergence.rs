//! The verdict on a stratum for any data.

mod algebra;
mod growth;
mod inequalities;
mod progress;
pub(crate) mod rounds;
mod shape;
mod verdict;

pub(crate) use self::growth::{Enlargement, Growth as KeyGrowth};
pub(crate) use self::shape::{Occurrence, occurrences};
pub(crate) use self::verdict::{caveat, instability, judge, unstable_part};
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
    /// The most steps, if it converges: "1", or a formula in N such as "2·N".
    pub formula: Option<String>,
    /// A clause that can follow "because".
    pub reason: String,
    /// The b of the main theorem's Σ b^i, where `formula` improves on it.
    pub(crate) general_base: Option<u64>,
    /// Where it is warned that it may diverge.
    pub(crate) warnings: Vec<Spot>,
    /// The new key that only a key from the data limits.
    pub(crate) limited_by_data: Option<Spot>,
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
