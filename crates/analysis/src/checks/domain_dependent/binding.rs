//! The edits that bind a variable, as the help for `domain-dependent` describes them.

use datalogo_program::{Site, Variable};

use super::Unbound;
use crate::finding::{Edits, Finding, Part};
use crate::item::{Head, Kind, Node, Quantifier};
use crate::print::in_full;
use crate::rewrite::fresh_variable;

/// Adds the atom `Node(X)` where the variable `X` is summed.
pub(super) fn by_atom(unbound: &Unbound<'_>, variable: &Variable, body: &Node) -> Edits {
    let (atom, mut edit) = (format!("Node({})", variable.name), None);
    body.walk(&mut |node| {
        let Kind::Binder(binder) = &node.kind else { return };
        if binder.variables.iter().any(|(_, site)| *site == variable.site) {
            edit = Some(match &binder.guard {
                Some(guard) => Part::around(&format!("{atom}, ("), guard.site, ")"),
                None if binder.quantifier == Quantifier::Forall => {
                    Part::around(&format!("{atom} -> ("), binder.body.site, ")")
                }
                None => Part::around("", binder.body.site, &format!(" | {atom}")),
            });
        }
    });
    let term = body.find(unbound.term.site).unwrap_or(body).site;
    vec![edit.unwrap_or_else(|| Part::around("{ ", term, &format!(" | {atom} }}")))]
}

/// Offers `not exists Y { A(Y), B }` for `not (A(_), B)`.
pub(super) fn by_exists(finding: Finding, wildcard: Site, negation: Site, body: &Node, head: Option<&Head>) -> Finding {
    let name = fresh_variable(head.into_iter().flat_map(|it| &it.arguments).chain([body]));
    let finding = finding.help(format!("write `exists {name} {{ … }}` inside the negation, with `{name}` for `_`"));
    let Some(Kind::Not(operand)) = body.find(negation).map(|it| &it.kind) else { return finding };
    let Some(inside) = in_full(&operand.without_parens().with(wildcard, &Kind::Variable(name.as_str().into()))) else {
        return finding;
    };
    let code = format!("exists {name} {{ {inside} }}");
    finding.rewrite(format!("Write `{code}`"), vec![(negation, vec![Part::Text(format!("not {code}"))])])
}
