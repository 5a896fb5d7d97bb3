//! Which of the paper's five cases of convergence a recursion is in.

use datalogo_pops::Growth;
use datalogo_program::Bound;

use crate::convergence::unstable_part;
use crate::{Outlook, StratumInfo};

impl StratumInfo {
    /// A sentence that says so in plain words.
    pub fn case_of_convergence(&self) -> String {
        let unstable = self.stratum.members().iter().find_map(|member| unstable_part(&member.space));
        let bound = self.stratum.bound.as_ref().filter(|_| self.any_data.outlook == Outlook::Converges);
        let (case, meaning) = match (bound, unstable) {
            (Some(bound), _) if bound.needs_weights() => {
                ("iii", "it always converges, but how soon depends on the values in the data".into())
            }
            (Some(bound), _) if is_exponential(bound) => {
                ("iv", "it converges in a number of steps that depends only on how much data there is".into())
            }
            (Some(_), _) => ("v", "it converges in a number of steps that is polynomial in N".into()),
            _ if self.stratum.unbounded_keys => {
                return "None of the paper's five cases applies: they assume that no new keys are computed.".into();
            }
            (None, Some((space, growth))) if growth != Growth::Unknown => match space.laws().top {
                Some(_) => {
                    ("ii", format!("in `{space}` the values rise to the least fixpoint, but may never reach it"))
                }
                None => ("i", format!("in `{space}` the values may change for ever, with no fixpoint to approach")),
            },
            _ => return "It is not known which of the paper's five cases applies.".into(),
        };
        format!("This is case ({case}) of the paper's five: {meaning}.")
    }
}

fn is_exponential(bound: &Bound) -> bool {
    match bound {
        Bound::Powers(_) => true,
        Bound::Greatest(parts) | Bound::Sum(parts) => parts.iter().any(is_exponential),
        Bound::Alternating { rest, .. } => is_exponential(rest),
        Bound::Rounds(rounds) => rounds.bound.as_ref().is_some_and(is_exponential),
        _ => false,
    }
}
