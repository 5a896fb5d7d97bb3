//! The catalogue of value spaces. A new one is a file here and a line in [`Space::named`].

mod arithmetic;
mod best_few;
mod keys;
mod lifted;
mod logic;
mod powerset;
mod precision;
mod prob;
mod product;
mod selective;
mod subsets;

use std::sync::LazyLock;

use crate::{Key, Space};

/// Every space, as `(name, example with arguments)`.
pub const SPACE_NAMES: [(&str, &str); 21] = [
    ("bool", "bool"),
    ("trop", "trop"),
    ("trop_p", "trop_p(1)"),
    ("trop_eta", "trop_eta(5)"),
    ("viterbi", "viterbi"),
    ("maxmin", "maxmin"),
    ("prob", "prob"),
    ("subsets", "subsets(a, b)"),
    ("nat", "nat"),
    ("natinf", "natinf"),
    ("nnreal", "nnreal"),
    ("minplus", "minplus"),
    ("maxplus", "maxplus"),
    ("int", "int"),
    ("real", "real"),
    ("lifted", "lifted(real)"),
    ("completed", "completed(real)"),
    ("powerset", "powerset(nat)"),
    ("three", "three"),
    ("four", "four"),
    ("product", "product(trop, maxmin)"),
];

/// The greatest p of `trop_p(p)`: a product costs p² operations.
const MAX_P: i64 = 999;

/// An argument of a space. A bare name may be a space or a key, so it can be both.
#[derive(Clone, Debug, Default)]
pub struct SpaceArgument {
    pub space: Option<Space>,
    pub key: Option<Key>,
}

impl Space {
    /// The space of conditions.
    pub fn bool() -> &'static Space {
        static BOOL: LazyLock<Space> = LazyLock::new(logic::bool);
        &BOOL
    }

    /// The space with this name and these arguments, or why there is none.
    pub fn named(name: &str, arguments: &[SpaceArgument]) -> Result<Space, String> {
        let number = match arguments {
            [SpaceArgument { key: Some(Key::Number(number)), .. }] if !number.is_negative() => Some(number),
            _ => None,
        };
        let base = || match arguments {
            [SpaceArgument { space: Some(base), .. }] if is_base(base) => Ok(base.clone()),
            _ => Err(format!("`{name}` takes one of `bool`, `nat`, `int`, `nnreal` and `real`, as in `{name}(real)`")),
        };
        let plain = match name {
            "bool" => Space::bool().clone(),
            "three" => logic::three(),
            "four" => logic::four(),
            "trop" => selective::trop(),
            "viterbi" => selective::viterbi(),
            "maxmin" => selective::maxmin(),
            "prob" => prob::prob(),
            "minplus" => selective::minplus(),
            "maxplus" => selective::maxplus(),
            "nat" => arithmetic::nat(),
            "natinf" => arithmetic::natinf(),
            "nnreal" => arithmetic::nnreal(),
            "int" => arithmetic::int(),
            "real" => arithmetic::real(),
            "lifted" => return base().map(lifted::lifted),
            "completed" => return base().map(lifted::completed),
            "powerset" => return base().map(powerset::powerset),
            "trop_p" => {
                let p = number.and_then(|p| p.to_i64()).filter(|p| *p <= MAX_P);
                let wanted =
                    || format!("`trop_p` takes a whole number from 0 to {MAX_P}: `trop_p(1)` keeps the 2 least");
                return p.map(|p| best_few::trop_p(p as u32)).ok_or_else(wanted);
            }
            "trop_eta" => {
                let wanted = "`trop_eta` takes a number of at least 0: `trop_eta(5)` keeps all within 5 of the least";
                return number.cloned().map(best_few::trop_eta).ok_or_else(|| wanted.into());
            }
            "subsets" => {
                let universe: Option<Vec<Key>> = arguments.iter().map(|argument| argument.key.clone()).collect();
                let wanted = "`subsets` takes the keys that its sets may hold, as in `subsets(bike, car)`";
                return universe.filter(|keys| !keys.is_empty()).map(subsets::subsets).ok_or_else(|| wanted.into());
            }
            "product" => {
                let parts: Option<Vec<Space>> = arguments.iter().map(|argument| argument.space.clone()).collect();
                if parts.iter().flatten().any(|part| part.has_events()) {
                    return Err("`prob` cannot be a part of a `product`: give it a relation of its own".into());
                }
                let wanted = "`product` takes two or more spaces, as in `product(trop, maxmin)`";
                return parts.filter(|parts| parts.len() > 1).map(product::product).ok_or_else(|| wanted.into());
            }
            _ => return Err(format!("there is no value space `{name}`")),
        };
        if arguments.is_empty() { Ok(plain) } else { Err(format!("`{name}` takes no arguments")) }
    }
}

fn is_base(space: &Space) -> bool {
    ["bool", "nat", "int", "nnreal", "real"].contains(&space.to_string().as_str())
}

fn listed(items: &[impl ToString]) -> String {
    items.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ")
}
