//! The two slips that most often leave a variable unbound: `+` for `*` where ⊕ is min, and the indicator trap.

use datalogo_pops::Space;
use datalogo_program::{Operator, Rule, Site, Stratum};

use super::Unbound;
use crate::finding::{Finding, Part};
use crate::item::{self, Chain, Kind, Node};
use crate::print::quoted;
use crate::stratum::Typed;
use crate::typing::{Typer, adds_weights};

/// Each guess is checked by typing the rule again.
const MAX_PLUSES: usize = 12;

pub(super) fn recognise(
    finding: Finding,
    typed: &Typed<'_>,
    rule: &Rule,
    written: &item::Rule,
    unbound: &Unbound<'_>,
) -> Finding {
    let space = unbound.space;
    if !space.laws().zero_absorbs {
        return indicator_trap(finding, typed, &written.body, &rule.variables[unbound.var].name, space);
    }
    let pluses = adds_weights(space).then(|| pluses_meant_as_times(typed, rule, written)).flatten();
    let Some(pluses) = pluses else { return finding };
    let plus = &space.laws().plus;
    let spot = crate::finding::Spot::in_rule(rule, pluses[0]);
    let finding = Finding { title: format!("{}; in `{space}`, `+` is {plus} and `*` adds", finding.title), ..finding };
    finding
        .related(spot, format!("this `+` is {plus}, so each side stands alone"))
        .help("to add the weights, write `*` in place of `+`")
        .rewrite(
            "Replace `+` with `*` (changes the meaning: it adds the weights)",
            pluses.iter().map(|&site| (site, vec!["*".into()])).collect(),
        )
}

/// The `+`s that, as `*`s, would make the rule safe. Those between operands that share a variable are tried first.
fn pluses_meant_as_times(typed: &Typed<'_>, rule: &Rule, written: &item::Rule) -> Option<Vec<Site>> {
    let (mut all, mut joining) = (Vec::new(), Vec::new());
    each_value_sum(&written.body, &mut |chain| {
        for (pair, &(_, site)) in chain.operands.windows(2).zip(&chain.operators).take(MAX_PLUSES + 1) {
            all.push(site);
            let is_indicator = |node: &Node| matches!(node.kind, Kind::Indicator(_));
            let is_shared = |node: &Node| {
                matches!(node.kind, Kind::Variable(_))
                    && pair[1].any(|other| other.kind == node.kind)
                    && !written.head.arguments.iter().any(|argument| argument.kind == node.kind)
            };
            let is_weight = |node: &Node| matches!(node.kind, Kind::Number(_) | Kind::Variable(_));
            if !pair.iter().any(is_indicator) && (pair[0].any(is_shared) || pair.iter().any(is_weight)) {
                joining.push(site);
            }
        }
    });
    if all.len() > MAX_PLUSES {
        return None;
    }
    let guesses = [joining].into_iter().chain(all.iter().rev().map(|&site| vec![site])).chain([all.clone()]);
    guesses.filter(|guess| !guess.is_empty()).find(|guess| {
        let mut body = written.body.clone();
        multiply(&mut body, guess);
        let scope = &typed.stratum.scope;
        Typer::new(scope).rule(rule.head, rule.statement, &written.head, &body).is_ok_and(|rules| {
            super::holds(&Stratum {
                scope: scope.clone(),
                rules,
                has_facts: typed.stratum.has_facts.clone(),
                ..Stratum::default()
            })
        })
    })
}

fn each_value_sum<'a>(node: &'a Node, visit: &mut impl FnMut(&'a Chain)) {
    match &node.kind {
        Kind::Atom(..) | Kind::Compare(..) | Kind::InRange(_) => return,
        Kind::Add(chain) => visit(chain),
        _ => {}
    }
    node.each_operand(&mut |operand| each_value_sum(operand, visit));
}

fn multiply(node: &mut Node, pluses: &[Site]) {
    node.each_operand_mut(&mut |operand| multiply(operand, pluses));
    let Kind::Add(chain) = &mut node.kind else { return };
    let mut operands = std::mem::take(&mut chain.operands).into_iter();
    chain.operands.extend(operands.next());
    for (&(_, site), operand) in chain.operators.iter().zip(operands) {
        let factor = chain.operands.pop_if(|_| pluses.contains(&site));
        chain.operands.push(match factor {
            Some(factor) => Node {
                site,
                kind: Kind::Mul(Chain { operands: vec![factor, operand], operators: vec![(Operator::Multiply, site)] }),
            },
            None => operand,
        });
    }
    chain.operators.retain(|(_, site)| !pluses.contains(site));
}

/// `[c] * v` is `bot` wherever `v` is, even if `c` fails; `{ v | c }` is not.
fn indicator_trap(finding: Finding, typed: &Typed<'_>, body: &Node, name: &str, space: &Space) -> Finding {
    let condition_of = |factor: &Node| match &factor.without_parens().kind {
        Kind::Indicator(condition) => Some(condition.site),
        Kind::Compare(..) | Kind::InRange(_) => Some(factor.site),
        Kind::Atom(name, _) => {
            typed.stratum.scope.relations.iter().any(|it| it.name == *name && it.space.is_bool()).then_some(factor.site)
        }
        _ => None,
    };
    let mentions = |node: &Node| {
        node.any(|it| {
            matches!(&it.kind, Kind::Variable(found) if **found == *name) || name == "_" && it.kind == Kind::Wildcard
        })
    };
    let (mut trap, mut whole_bodies) = (None, Vec::new());
    body.walk(&mut |node| match &node.kind {
        Kind::Binder(binder) if binder.guard.is_none() => whole_bodies.push(binder.body.site),
        Kind::Mul(chain) if trap.is_none() && chain.operands.iter().any(|it| condition_of(it).is_none()) => {
            trap =
                chain.operands.iter().find(|it| condition_of(it).is_some() && mentions(it)).map(|it| (node, chain, it));
        }
        _ => {}
    });
    let Some((product, chain, indicator)) = trap else { return finding };
    let joined = |sites: Vec<Site>, between: &str| -> Vec<Part> {
        sites.into_iter().flat_map(|site| [between.into(), Part::Source(site)]).skip(1).collect()
    };
    let values = chain.operands.iter().filter(|it| condition_of(it).is_none()).map(|it| it.site).collect();
    let mut parts = [
        joined(values, " * "),
        vec![" | ".into()],
        joined(chain.operands.iter().filter_map(condition_of).collect(), ", "),
    ]
    .concat();
    if !whole_bodies.contains(&product.site) {
        parts = [vec!["{ ".into()], parts, vec![" }".into()]].concat();
    }
    let title = format!(
        "nothing binds `{name}`: in `{space}`, 0 × `bot` is `bot`, so the factor {} does not confine it",
        quoted(indicator)
    );
    Finding { title, ..finding }
        .note("where the condition fails its factor is `zero`, but at an unknown key the other factor is `bot`, and so is the product")
        .help(format!("make it a condition, which multiplies nothing: `sum {name} {{ value | condition }}`"))
        .rewrite("Make the factor a condition (changes the meaning: where it fails the term is `zero`)", vec![(product.site, parts)])
}
