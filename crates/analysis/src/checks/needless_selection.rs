//! A slip behind several errors: `min(…)` or `max(…)` round a body, in a space whose ⊕ already makes that choice.

use datalogo_pops::{Space, Stability};
use datalogo_program::{Operator, Site};

use super::non_monotone;
use crate::Code;
use crate::finding::{Finding, Spot};
use crate::item::{Binder, Chain, Kind, Node, Quantifier};
use crate::print;
use crate::stratum::Typed;
use crate::typing::adds_weights;

/// Each guess is checked by typing its rule again.
const MAX_ERRORS: usize = 50;

pub(crate) fn recognise(errors: &mut [Finding], typed: &Typed<'_>) {
    for error in errors.iter_mut().take(MAX_ERRORS) {
        if let Some(better) = reworded(error, typed) {
            *error = better;
        }
    }
}

fn reworded(error: &Finding, typed: &Typed<'_>) -> Option<Finding> {
    let space = &typed.source.scope.relations[error.spot.member].space;
    let word = choice_of(space)?;
    let rule = typed.written(error.spot);
    let (choice, is_term) = find(&rule.body, space, true)?;
    let is_plain = !(adds_weights(space) && is_added_to(choice, &rule.body));
    let meant = in_space(choice, space).filter(|_| is_plain).map(|it| if is_term { it } else { bracketed(it) }).filter(
        |meant| {
            let trial = typed.trial(error.spot.member, &rule.head, &rule.body.with(choice.site, &meant.kind));
            trial.is_some_and(|it| non_monotone::holds(&it))
        },
    );
    if meant.is_none() && (error.code, error.spot.site) != (Code::Arity, choice.site) {
        return None;
    }
    let (plus, times) = (&space.laws().plus, &space.laws().times);
    let title = format!("`{space}` already {word}imises, so this rule needs no `{word}`");
    let finding = Finding::at(error.code, Spot { site: choice.site, ..error.spot }, title)
        .note(format!("a rule chooses over all keys of the variables that its head lacks; in `{space}`, `+` is {plus} and `*` is {times}"));
    Some(match meant.as_ref().and_then(print::in_full) {
        Some(code) => finding.write(choice.site, &code),
        None => finding.help(format!("leave `{word}` out, and join the parts of one choice with `*`")),
    })
}

/// The function whose work the space's ⊕ does. A space that keeps the best few weights keeps the least.
fn choice_of(space: &Space) -> Option<&'static str> {
    let keeps_few = matches!(space.laws().stability, Stability::KeepsBest(_) | Stability::KeepsNear(_));
    let named = ["min", "max"].into_iter().find(|word| space.laws().plus == *word);
    named.or_else(|| (keeps_few && space.own().is_none() && adds_weights(space)).then_some("min"))
}

fn is_choice(node: &Node, space: &Space) -> bool {
    match &node.kind {
        Kind::Call(function, _) => Some(function.name()) == choice_of(space),
        Kind::Binder(binder) => Some(binder.quantifier.word()) == choice_of(space),
        _ => false,
    }
}

/// The first choice that stands where a value does, and whether a sum could stand there without brackets.
fn find<'n>(node: &'n Node, space: &Space, is_term: bool) -> Option<(&'n Node, bool)> {
    match &node.kind {
        _ if is_choice(node, space) => Some((node, is_term)),
        Kind::Paren(inner) | Kind::Braces(inner) => find(inner, space, true),
        Kind::Add(chain) if is_all(chain, Operator::Add) => chain.operands.iter().find_map(|it| find(it, space, true)),
        Kind::Mul(chain) if is_all(chain, Operator::Multiply) => {
            chain.operands.iter().find_map(|it| find(it, space, false))
        }
        Kind::List(items) => items.iter().find_map(|it| find(it, space, true)),
        Kind::Guarded(parts) => find(&parts[0], space, true),
        Kind::Binder(binder) if binder.quantifier == Quantifier::Sum => find(&binder.body, space, true),
        Kind::Case(arms) => arms.iter().find_map(|arm| find(&arm.value, space, true)),
        _ => None,
    }
}

/// Whether a `+` outside the choice may be meant as addition, as in `min(…) + Toll(Y)`. A base case is not.
fn is_added_to(choice: &Node, body: &Node) -> bool {
    let holds_choice = |node: &Node| node.any(|it| it.site == choice.site);
    body.any(|node| {
        matches!(&node.kind, Kind::Add(chain) if node.site != choice.site
            && holds_choice(node)
            && !chain.operands.iter().all(|it| holds_choice(it) || matches!(it.kind, Kind::Indicator(_))))
    })
}

/// Ordinary arithmetic in the space's own ⊕ and ⊗. `None` if it cannot be told which of the two a sign means.
fn in_space(node: &Node, space: &Space) -> Option<Node> {
    let (site, times) = (node.site, &space.laws().times);
    let each = |nodes: &[Node]| nodes.iter().map(|it| in_space(it, space)).collect::<Option<Vec<_>>>();
    let is_number = |node: &Node| matches!(node.kind, Kind::Number(_));
    let kind = match &node.kind {
        Kind::Call(_, arguments) if is_choice(node, space) => return joined(each(arguments)?, Operator::Add, site),
        Kind::Call(function, arguments) if function.name() == times => {
            return joined(each(arguments)?, Operator::Multiply, site);
        }
        Kind::Binder(binder) if is_choice(node, space) => Kind::Binder(
            Binder { quantifier: Quantifier::Sum, body: in_space(&binder.body, space)?, ..*binder.clone() }.into(),
        ),
        Kind::Add(chain) if adds_weights(space) && is_all(chain, Operator::Add) => {
            // An indicator is a base case, and no weight.
            let (mut terms, weights): (Vec<_>, Vec<_>) =
                each(&chain.operands)?.into_iter().partition(|it| matches!(it.kind, Kind::Indicator(_)));
            if terms.is_empty() && chain.operands.iter().any(|it| matches!(it.kind, Kind::Mul(_))) {
                return None;
            }
            terms.extend(joined(weights, Operator::Multiply, site));
            return joined(terms, Operator::Add, site);
        }
        Kind::Mul(chain)
            if adds_weights(space) && is_all(chain, Operator::Multiply) && chain.operands.iter().any(is_number) =>
        {
            return None;
        }
        Kind::Add(chain) if !is_all(chain, Operator::Add) => Kind::Paren(node.clone().into()),
        Kind::Mul(chain) if !is_all(chain, Operator::Multiply) => Kind::Paren(node.clone().into()),
        Kind::Paren(inner) => Kind::Paren(in_space(inner, space)?.without_parens().clone().into()),
        other => other.clone(),
    };
    Some(Node { kind, site })
}

fn is_all(chain: &Chain, operator: Operator) -> bool {
    chain.operators.iter().all(|(it, _)| *it == operator)
}

fn joined(mut operands: Vec<Node>, operator: Operator, site: Site) -> Option<Node> {
    if operands.len() < 2 {
        return operands.pop();
    }
    let operators = vec![(operator, site); operands.len() - 1];
    let kind = match operator {
        Operator::Add => Kind::Add(Chain { operands, operators }),
        _ => Kind::Mul(Chain { operands: operands.into_iter().map(bracketed).collect(), operators }),
    };
    Some(Node { kind, site })
}

/// The node as a factor.
fn bracketed(node: Node) -> Node {
    if matches!(node.kind, Kind::Add(_)) { Node { site: node.site, kind: Kind::Paren(node.into()) } } else { node }
}
