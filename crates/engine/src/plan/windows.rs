//! Finds the tests that limit a key which a join is about to bind, as `T < End` or `abs(T - Start) <= 5` does.

use datalogo_program::{Comparison, ExprKind, Function, Operator, Term, Var, VarSet};

use crate::execute::{Edge, Join, Window};
use crate::form::{Age, Literal};

/// A window on the key that these literals limit best.
pub(super) fn narrowest<'l, 'p: 'l>(
    join: &Join<'p>,
    literals: impl Iterator<Item = &'l Literal<'p>> + Clone,
    bound: &VarSet,
) -> Option<Window<'p>> {
    let window = |(place, &var): (usize, &Var)| {
        let mut edges = Vec::from_iter(literals.clone().flat_map(|literal| edges(literal, var, bound)));
        edges.sort_by_key(Edge::is_upper);
        Window { place, var, edges }
    };
    let windows = join.scan.slots.iter().enumerate().filter(|(_, var)| !bound.contains(**var)).map(window);
    windows.filter(|window| !window.edges.is_empty() && join.scan.age == Age::Any).max_by_key(is_closed)
}

/// Whether it has an edge on each side.
pub(super) fn is_closed(window: &Window<'_>) -> bool {
    [true, false].iter().all(|&side| window.edges.iter().any(|edge| edge.is_upper() == side))
}

fn edges<'p>(literal: &Literal<'p>, var: Var, bound: &VarSet) -> Vec<Edge<'p>> {
    let Literal::Test(test, true) = *literal else { return Vec::new() };
    let ExprKind::CompareKeys(comparison, left, right) = &test.kind else { return Vec::new() };
    let (comparison, term, limit) =
        if left.mentions(var) { (*comparison, left, right) } else { (comparison.flipped(), right, left) };
    let is_known = |other: Var| other == var || bound.contains(other);
    if !comparison.is_order() || limit.mentions(var) || !test.free_variables().iter().all(is_known) {
        return Vec::new();
    }
    let needs_numbers = term.is_arithmetic();
    let edge = |comparison: Comparison, term: &'p Term, is_negated| {
        let comparison = if rises_with(term, var)? { comparison } else { comparison.flipped() };
        Some(Edge { comparison, term, limit, is_negated, needs_numbers })
    };
    match (term, comparison) {
        (Term::Call(Function::Builtin(builtin), arguments), Comparison::Less | Comparison::LessOrEqual)
            if builtin.name == "abs" =>
        {
            let sides = [edge(comparison, &arguments[0], false), edge(comparison.flipped(), &arguments[0], true)];
            sides.into_iter().flatten().collect()
        }
        _ => Vec::from_iter(edge(comparison, term, false)),
    }
}

/// Whether a term adds the variable or subtracts it, if it does so once and nothing else with it. Both are exact.
fn rises_with(term: &Term, var: Var) -> Option<bool> {
    let Term::Chain(first, rest) = term else { return (*term == Term::Var(var)).then_some(true) };
    let operands = [(Operator::Add, &**first)].into_iter().chain(rest.iter().map(|(operator, it)| (*operator, it)));
    let mut from_variable = operands.skip_while(|(_, operand)| !operand.mentions(var));
    let is_exact = |operator| matches!(operator, Operator::Add | Operator::Subtract);
    let (operator, operand) = from_variable.next().filter(|(operator, _)| is_exact(*operator))?;
    let is_alone = from_variable.all(|(operator, operand)| is_exact(operator) && !operand.mentions(var));
    rises_with(operand, var).filter(|_| is_alone).map(|rises| rises == (operator == Operator::Add))
}
