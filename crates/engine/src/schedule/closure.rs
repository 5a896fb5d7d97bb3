//! Makes a closure linear. `T(X, Y) :- T(X, Z) * T(Z, Y)` finds a path once for each place where it can be cut, and
//! adding one edge at a time finds it once. Where ⊕ is idempotent, both have the same fixpoint, in other steps.

use datalogo_pops::Stability;
use datalogo_program::ExprKind;

use super::Rules;
use crate::context::Context;
use crate::form::{Factor, Literal, Origin, Part, Product, is_nested_sum};
use crate::lower::multiplies_out;

impl<'p> Rules<'p> {
    /// The same rules, with each closure over edges that need no recursion made linear.
    pub(crate) fn linearized(&self, context: &Context<'p>) -> Option<Self> {
        let mut linear: Option<Self> = None;
        for (member, (from, to)) in self.products.iter().filter_map(|it| Some((it.member, ends_of_closure(it)?))) {
            let is_closure = |it: &Product<'p>| it.member == member && ends_of_closure(it) == Some((from, to));
            let edges = || self.products.iter().filter(|it| it.member == member && !is_closure(it));
            if linear.as_ref().unwrap_or(self).products.iter().any(is_closure)
                && edges().all(|it| lists_edges(it, context))
            {
                let products = &mut linear.get_or_insert_with(|| self.clone()).products;
                products.retain(|it| !is_closure(it));
                products.extend(edges().map(|edge| after_path(edge.clone(), from, to)));
            }
        }
        linear
    }
}

/// The columns where a path starts and ends, if the product only joins two paths of its member that agree in the others.
fn ends_of_closure(product: &Product<'_>) -> Option<(usize, usize)> {
    let [Literal::Scan(a), Literal::Scan(b)] = &product.literals[..] else { return None };
    let is_plain = [a, b].iter().all(|scan| scan.member() == Some(product.member) && scan.projection.is_none())
        && product.factors.iter().all(|factor| matches!(factor, Factor::Row(_)))
        && product.factors.len() == if product.space.is_bool() { 0 } else { 2 }
        && product.space.laws().stability == Stability::KeepsBest(0)
        && multiplies_out(product.space);
    let only_difference = |slots: &[usize]| {
        let mut columns = (0..slots.len()).filter(|&column| slots[column] != product.head[column]);
        columns.next().filter(|_| columns.next().is_none())
    };
    let (first, second) = is_plain.then(|| only_difference(&a.slots).zip(only_difference(&b.slots)))??;
    let is_joined = first != second && a.slots[first] == b.slots[second] && !product.head.contains(&a.slots[first]);
    is_joined.then_some((first.min(second), first.max(second)))
}

/// Whether a finished table has every row of the product, so that it is cheap to ask for those from one key. They are
/// asked for again after each path, so they must take no sum or calculation.
fn lists_edges<'p>(product: &Product<'p>, context: &Context<'p>) -> bool {
    let mut is_costly = false;
    for (expr, _) in product.expressions() {
        expr.walk(&mut |part| is_costly |= is_nested_sum(part) || matches!(part.kind, ExprKind::Calculate(_)));
    }
    !is_costly
        && product.member_scans().next().is_none()
        && product.is_polynomial(context)
        && product.scans().any(|scan| product.head.iter().all(|slot| scan.slots.contains(slot)))
}

fn after_path(mut edge: Product<'_>, from: usize, to: usize) -> Product<'_> {
    let (start, mut path) = (edge.new_slot(), edge.head.clone());
    (path[from], path[to]) = (start, edge.head[from]);
    edge.multiply(Origin::Member(edge.member, Part::All), path);
    edge.head[from] = start;
    edge
}
