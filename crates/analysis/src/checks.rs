//! The diagnostics that have a file of their own. `syntax`, `type` and `data` come from the stage
//! that cannot go on without them.

pub(crate) mod acyclic;
pub(crate) mod ambiguous_or;
pub(crate) mod arity;
pub(crate) mod diverges;
pub(crate) mod domain_dependent;
pub(crate) mod duplicate_fact;
pub(crate) mod implicit_bool;
pub(crate) mod key_for_variable;
pub(crate) mod key_kinds;
mod max_bound;
pub(crate) mod needless_selection;
pub(crate) mod non_monotone;
pub(crate) mod proviso;
pub(crate) mod singleton_variable;
pub(crate) mod suspicious_comment;
pub(crate) mod suspicious_constant;
pub(crate) mod unbounded_keys;
pub(crate) mod undefined_relation;
pub(crate) mod unstable_pops;

use datalogo_pops::{Space, SpaceArgument};
use datalogo_program::Signature;

/// The declaration that gives a relation a tolerance.
fn with_tolerance(relation: &Signature) -> String {
    format!("rel {}{}: {} within 1e-9", relation.name, if relation.arity() == 0 { "" } else { "(…)" }, relation.space)
}

/// A space that a message suggests, by its name and that of its one argument.
fn suggested_space(name: &str, base: Option<&Space>) -> Option<Space> {
    let arguments: Vec<_> = base.iter().map(|&base| SpaceArgument { space: Some(base.clone()), key: None }).collect();
    Space::named(name, &arguments).ok()
}
