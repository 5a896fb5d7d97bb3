//! Value spaces in words. All that is said of one comes from its laws.

use std::sync::LazyLock;

use datalogo_analysis::written_space;
use datalogo_pops::{Growth, Laws, Negation, NumericOrder, SPACE_NAMES, Space, SpaceArgument, Stability, Value};
use datalogo_syntax::ast::{self, AstNode};

use crate::markdown::{block, code, prose};

/// A space of each name, with sample arguments.
pub(crate) fn examples() -> &'static [(&'static str, Space)] {
    static EXAMPLES: LazyLock<Vec<(&str, Space)>> = LazyLock::new(|| {
        let read = |example| {
            let root = datalogo_syntax::parse(&format!("pops {example}.")).syntax();
            written_space(&root.descendants().find_map(ast::Space::cast)?)
        };
        SPACE_NAMES.iter().filter_map(|(name, example)| Some((*name, read(example)?))).collect()
    });
    &EXAMPLES
}

/// Whether a space can be an argument of the one with this name.
pub(crate) fn takes(name: &str, space: &Space) -> bool {
    let arguments = vec![SpaceArgument { space: Some(space.clone()), key: None }; 2];
    Space::named(name, &arguments[..1]).is_ok() || Space::named(name, &arguments).is_ok()
}

pub(crate) fn describe(space: &Space) -> String {
    let laws = space.laws();
    let (zero, one, bot) = (shown(&laws.zero), shown(&laws.one), shown(&laws.bot));
    let (plus, times) = (operation(&laws.plus), operation(&laws.times));
    let proviso = if space.is_float() { ", up to rounding" } else { "" };
    let tested = space.tested_part().map(|part| format!(" The laws of {} are tested, not proved.", shown(part)));
    [
        format!("**Values:** {}.", prose(&laws.values)),
        format!("**Operators:** `+` (⊕) is {plus}, `*` (⊗) is {times}. An empty sum is {zero}, an empty product is {one}, a missing tuple is {bot}."),
        format!("**Laws{proviso}:** {}.{}", claims(laws).join("; "), tested.unwrap_or_default()),
        format!("**Order:** {}.", order(space)),
        format!("**Stability:** {}.", stability(space)),
    ]
    .join("\n\n")
}

pub(crate) fn describe_floats() -> String {
    let meaning = "Fractional values are IEEE doubles, in the whole program, so the result is approximate. \
                   Keys, `nat` and `int` stay exact. An overflow ends the run.";
    format!("{}\n\n{meaning}", block("datalogo", "numbers float"))
}

pub(crate) fn shown(value: &impl ToString) -> String {
    code(&value.to_string())
}

/// What the laws call ⊕ or ⊗, without the signs, which would read as "`+` is +".
pub(crate) fn operation(name: &str) -> String {
    match name {
        "+" => "addition".into(),
        "×" => "multiplication".into(),
        _ => prose(name),
    }
}

fn claims(laws: &Laws) -> Vec<String> {
    let either = |holds: bool, yes: &str, no: &str| Some(if holds { yes } else { no }.to_owned());
    let absorbs = |value: &Value, sign: char, verb: &str| {
        format!("{} {verb} {}", code(&format!("{value} {sign} x")), shown(value))
    };
    let claims = [
        either(laws.idempotent, "⊕ is idempotent", "⊕ is not idempotent"),
        laws.selective.then(|| "⊕ picks one of its operands".into()),
        either(laws.distributive, "⊗ distributes over ⊕", "⊗ does not distribute over ⊕"),
        Some(absorbs(&laws.zero, '*', if laws.zero_absorbs { "is" } else { "is not always" })),
        laws.one_absorbs_sums.then(|| absorbs(&laws.one, '+', "is")),
        (laws.strict && laws.bot != laws.zero).then(|| absorbs(&laws.bot, '*', "is")),
        laws.bot_absorbs_sums.then(|| absorbs(&laws.bot, '+', "is")),
        (laws.negation == Negation::Monotone).then(|| "`not` is monotone, so recursion may pass through it".into()),
    ];
    claims.into_iter().flatten().collect()
}

fn order(space: &Space) -> String {
    let laws = space.laws();
    let kind = match laws.numeric {
        _ if laws.stability == Stability::Unordered => return "none".into(),
        _ if !space.parts().is_empty() => "part by part",
        Some(NumericOrder::Ascending) => "that of numbers, so values only grow",
        Some(NumericOrder::Descending) => "the reverse of that of numbers, so values only shrink",
        Some(NumericOrder::Flat) => "flat, so a number never changes into another",
        None if space.bot_is_zero() => "`x` is below `x + y`",
        None => "by how much is known",
    };
    let top = laws.top.as_ref().map(|top| format!(", and {} is the greatest", shown(top))).unwrap_or_default();
    let height = laws.height.map(|height| format!(". Its height is {height}")).unwrap_or_default();
    format!("{kind}. Iteration starts from {}, the least value{top}{height}", shown(&laws.bot))
}

fn stability(space: &Space) -> String {
    match &space.laws().stability {
        Stability::Unordered => "without an order there is no recursion".into(),
        Stability::Uniform(0) | Stability::KeepsBest(0) => {
            "0-stable, so a recursion of ⊕ and ⊗ over N ground atoms converges in at most N steps".into()
        }
        Stability::Uniform(p) => format!("{p}-stable, so a recursion over finitely many keys converges"),
        Stability::KeepsBest(p) => {
            format!("{p}-stable, and a recursion of ⊕ and ⊗ over N ground atoms converges in at most {}·N steps", p + 1)
        }
        Stability::KeepsNear(_) if space.is_float() => "stable on exact numbers; on doubles no bound is known".into(),
        Stability::KeepsNear(distance) => format!(
            "stable, but p-stable for no one p. ⊕ keeps all within {distance} of the best, so the steps depend on the weights"
        ),
        Stability::ByHeight => "the finite height of its order bounds the steps of a recursion".into(),
        Stability::Unstable(Growth::AnyCycle { may_approach_limit: false }) => {
            "unstable, so a cycle in the data can make a recursion diverge".into()
        }
        Stability::Unstable(Growth::AnyCycle { may_approach_limit: true }) => {
            "unstable, so on a cycle values may diverge, or only approach a limit, for which there is `within`".into()
        }
        Stability::Unstable(Growth::ImprovingCycle) => {
            "unstable, so a cycle that improves on itself makes a recursion diverge".into()
        }
        Stability::Unstable(Growth::Unknown) => "no theorem bounds it, so it counts as unstable".into(),
        Stability::ByParts => {
            let parts = space.parts().iter().map(|part| format!("{}: {}", shown(part), stability(part)));
            format!("its worst part's. {}", parts.collect::<Vec<_>>().join(". "))
        }
    }
}
