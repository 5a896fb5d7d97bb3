//! What `prob` asks of a rule: every uncertain value comes from a fact, which says what event it is.

use datalogo_pops::Space;
use datalogo_program::{Expr, ExprKind};

use super::{Typed, Typer, type_error};
use crate::finding::Remedy;
use crate::item::Node;
use crate::print::quoted;

impl Typer<'_> {
    /// Passes the typed value of a node, unless it is a number that names no event.
    pub(super) fn as_event(&self, node: &Node, value: Expr, space: &Space) -> Typed {
        if !space.has_events() || self.is_in_fact {
            return Ok(value);
        }
        let finding = |what: &str| {
            type_error(node.site, format!("{} is {what}, and a rule in `prob` combines only events", quoted(node)))
                .note(
                    "derivations that share an event count it once, so each probability needs a fact to name its event",
                )
        };
        Err(Box::new(match &value.kind {
            ExprKind::Const(number) if number != space.zero() && number != space.one() => finding("a number")
                .help("make it a fact, and write its atom here: a fact without keys is one event for the whole rule, and one with keys an event for those")
                .remedy(Remedy::MakeFact { site: node.site, value: number.to_string() }),
            ExprKind::KeyValue(_) | ExprKind::Calculate(_) | ExprKind::Aggregate(_) => finding("a computed number")
                .help("`not e` is the opposite of an event; compute with probabilities in a rule of `real`, as in `number(Reach(X))`"),
            _ => return Ok(value),
        }))
    }
}
