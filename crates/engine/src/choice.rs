//! The engines that can be asked for, and where each is valid.

use datalogo_pops::{Space, Stability};
use datalogo_program::{Bound, Stratum};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Engine {
    #[default]
    Auto,
    Naive,
    SemiNaive,
    Linear,
}

impl Engine {
    pub const ALL: [Self; 4] = [Self::Auto, Self::Naive, Self::SemiNaive, Self::Linear];

    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Naive => "naive",
            Self::SemiNaive => "semi-naive",
            Self::Linear => "linear",
        }
    }

    /// The property that this engine needs and the stratum lacks.
    pub(crate) fn obstacle(self, stratum: &Stratum) -> Option<String> {
        let mut spaces = stratum.members().iter().map(|member| &member.space);
        match self {
            _ if !stratum.recursive => None,
            Self::Auto | Self::Naive => None,
            Self::SemiNaive => spaces.find_map(obstacle_to_differences),
            Self::Linear => spaces.find_map(obstacle_to_elimination).or_else(|| obstacle_in_rules(stratum)),
        }
    }
}

fn obstacle_to_differences(space: &Space) -> Option<String> {
    if !space.laws().idempotent {
        return Some(format!("⊕ of `{space}` is not idempotent, so a derivation found twice would count twice"));
    }
    (!space.bot_is_zero()).then(|| {
        format!(
            "`{space}` is not naturally ordered (its least value is `{}`, and not `{}`), so it has no difference ⊖",
            space.bot(),
            space.zero()
        )
    })
}

fn obstacle_to_elimination(space: &Space) -> Option<String> {
    if !space.laws().strict {
        Some(format!("⊗ of `{space}` is not strict: `{0}` times a value need not be `{0}`", space.bot()))
    } else if !space.laws().distributive {
        Some(format!("⊗ of `{space}` does not distribute over ⊕"))
    } else if stability_index(space).is_some() {
        None
    } else if Bound::of_space(space).is_some() {
        Some(format!("`{space}` is stable, but not p-stable for any one p"))
    } else {
        Some(format!("`{space}` is not p-stable: 1 + u + u² + … need not stop changing"))
    }
}

fn obstacle_in_rules(stratum: &Stratum) -> Option<String> {
    let obstacle = if !stratum.polynomial {
        "its recursion is not polynomial: it passes through a condition, a negation or a tuple"
    } else if !stratum.linear {
        "its rules are not linear: a product holds two recursive atoms"
    } else if stratum.tolerance().is_some() {
        "`within` ends an iteration, and this engine takes no steps"
    } else {
        return None;
    };
    Some(obstacle.into())
}

/// A p for which the space is p-stable.
pub(crate) fn stability_index(space: &Space) -> Option<u32> {
    match space.laws().stability {
        Stability::Uniform(p) | Stability::KeepsBest(p) => Some(p),
        Stability::ByParts => space.parts().iter().try_fold(0, |most, part| Some(stability_index(part)?.max(most))),
        _ => None,
    }
}
