//! `not`, `and`, `or`, `->`, `exists` and `forall`: in `bool`, and in the spaces that have a logic of their own.

use datalogo_pops::Space;
use datalogo_program::{Expr, Site};

use super::{Typed, Typer, add, guarded, indicator, is_wildcard, mul, not};
use crate::item::{Binder, Kind, Node, Quantifier};

impl Typer<'_> {
    pub(super) fn logic(&mut self, node: &Node, space: &Space) -> Typed {
        let site = node.site;
        let mut all = |nodes: &[Node]| nodes.iter().map(|it| self.truth(it, space)).collect::<Typed<Vec<Expr>>>();
        match &node.kind {
            Kind::Or(operands) => Ok(add(all(operands)?, site)),
            Kind::And(operands) => Ok(mul(all(operands)?, space, site)),
            Kind::Not(operand) => self.negated(operand, space, site),
            Kind::Implication(sides) => {
                Ok(add(vec![self.negated(&sides[0], space, sides[0].site)?, self.truth(&sides[1], space)?], site))
            }
            Kind::Binder(binder) => self.quantified(binder, space, site),
            _ => self.value(node, space),
        }
    }

    /// An operand of a logical operator, where an atom of any space whose `bot` is `zero` is a condition.
    pub(super) fn truth(&mut self, node: &Node, space: &Space) -> Typed {
        if space.is_bool() || self.is_many_valued(node) {
            self.value(node, space)
        } else {
            Ok(indicator(self.condition(node)?, space, node.site))
        }
    }

    fn negated(&mut self, operand: &Node, space: &Space, site: Site) -> Typed {
        if !space.is_bool() && !self.is_many_valued(operand) {
            return Ok(indicator(self.negated(operand, Space::bool(), site)?, space, site));
        }
        let is_atom = matches!(operand.without_parens().kind, Kind::Atom(..));
        Ok(not(self.closed(|variable| is_atom && is_wildcard(variable), |this| this.value(operand, space))?, site))
    }

    pub(super) fn negated_condition(&mut self, condition: &Node) -> Typed {
        self.negated(condition, Space::bool(), condition.site)
    }

    fn quantified(&mut self, binder: &Binder, space: &Space, site: Site) -> Typed {
        let is_universal = binder.quantifier == Quantifier::Forall;
        let negate = |expr| if is_universal { not(expr, site) } else { expr };
        let witnesses = self.summed(&binder.variables, site, |this| {
            let body = negate(this.truth(&binder.body, space)?);
            let guard = binder.guard.iter().map(|guard| this.condition(guard)).collect::<Typed<_>>()?;
            Ok(guarded(body, guard, space, site))
        });
        witnesses.map(negate)
    }
}
