//! The slips that most often leave a variable unbound: a misspelling, `+` for `*` where ⊕ is min, and the indicator trap.

use datalogo_pops::Space;
use datalogo_program::{Operator, Rule, Site};

use super::Unbound;
use crate::finding::{Finding, Part, Spot};
use crate::item::{self, Chain, Head, Kind, Node};
use crate::print::quoted;
use crate::stratum::Typed;
use crate::typing::adds_weights;
use crate::words::closest;

/// Each guess is checked by typing the rule again.
const MAX_PLUSES: usize = 12;
/// How many of a rule's variables are compared with the unbound one.
const MAX_NAMES: usize = 200;

pub(super) fn recognise(
    finding: Finding,
    typed: &Typed<'_>,
    rule: &Rule,
    written: &item::Rule,
    unbound: &Unbound<'_>,
) -> Finding {
    let (space, name) = (unbound.space, &rule.variables[unbound.var].name);
    if let Some(finding) = misspelling(&finding, typed, rule, written, name) {
        return finding;
    } else if !space.laws().zero_absorbs {
        return indicator_trap(finding, typed, &written.body, name, space);
    }
    let pluses = adds_weights(space).then(|| pluses_meant_as_times(typed, rule, written)).flatten();
    let Some(pluses) = pluses else { return finding };
    let plus = &space.laws().plus;
    let finding = Finding {
        title: format!("{}; in `{space}`, `+` is {plus} and `*` adds", finding.title),
        examples: Vec::new(),
        ..finding
    }
    .related(Spot::in_rule(rule, pluses[0]), format!("this `+` is {plus}, so each side stands alone"))
    .help("to add the weights, write `*` in place of `+`");
    let all = with_their_neighbours(&written.body, &pluses);
    let all = (all.len() > pluses.len() && typed.is_safe(rule.head, &written.head, &multiplied(&written.body, &all)))
        .then_some(all);
    [pluses].into_iter().chain(all).fold(finding, |finding, pluses| {
        let places = if pluses.len() > 1 { format!(" in {} places", pluses.len()) } else { String::new() };
        let result = quoted(&multiplied(smallest_holder(&written.body, &pluses), &pluses));
        let title = format!("Replace `+` with `*`{places}, giving {result} (changes the meaning)");
        finding.rewrite(title, pluses.iter().map(|&site| (site, vec!["*".into()])).collect())
    })
}

/// The unbound variable is spelt nearly like another, and one of the two stands only once. Either may be the slip.
fn misspelling(finding: &Finding, typed: &Typed<'_>, rule: &Rule, written: &item::Rule, name: &str) -> Option<Finding> {
    let mut uses: Vec<(&str, Site)> = Vec::new();
    written.walk(&mut |node| match &node.kind {
        Kind::Variable(name) => uses.push((name, node.site)),
        Kind::Binder(binder) => uses.extend(binder.variables.iter().map(|(name, site)| (&**name, *site))),
        _ => {}
    });
    let other = closest(name, uses.iter().map(|(name, _)| *name).filter(|it| !it.starts_with('_')).take(MAX_NAMES))?;
    let mut finding = Finding { examples: Vec::new(), ..finding.clone() };
    for (slip, meant) in [(other, name), (name, other)] {
        let [(_, site)] = uses.iter().filter(|(it, _)| *it == slip).collect::<Vec<_>>()[..] else { continue };
        let (mut arguments, mut body) = (written.head.arguments.clone(), written.body.clone());
        arguments.iter_mut().chain([&mut body]).for_each(|node| respell(node, *site, meant));
        if !typed.is_safe(
            rule.head,
            &Head { name: written.head.name.clone(), arguments, site: written.head.site },
            &body,
        ) {
            continue;
        } else if finding.remedies.is_empty() {
            finding = finding
                .related(Spot::in_rule(rule, *site), format!("`{slip}` appears only here"))
                .help(format!("did you mean `{meant}` in place of `{slip}`?"));
        }
        finding = finding.rewrite(format!("Change `{slip}` to `{meant}`"), vec![(*site, vec![meant.into()])]);
    }
    (!finding.remedies.is_empty()).then_some(finding)
}

fn respell(node: &mut Node, site: Site, name: &str) {
    match &mut node.kind {
        Kind::Variable(old) if node.site == site => *old = name.into(),
        _ => node.each_operand_mut(&mut |operand| respell(operand, site, name)),
    }
}

/// These `+`s and the others of their sums, less those beside a condition, which is most likely a base case.
fn with_their_neighbours(body: &Node, pluses: &[Site]) -> Vec<Site> {
    let has_condition = |node: &Node| node.any(|it| matches!(it.kind, Kind::Indicator(_) | Kind::Compare(..)));
    let mut all = Vec::new();
    each_value_sum(body, &mut |chain| {
        if chain.operators.iter().any(|(_, site)| pluses.contains(site)) {
            let links = chain.operands.windows(2).zip(&chain.operators);
            let wanted = links.filter(|(pair, (_, site))| pluses.contains(site) || !pair.iter().any(has_condition));
            all.extend(wanted.map(|(_, (_, site))| *site));
        }
    });
    all
}

fn smallest_holder<'a>(body: &'a Node, pluses: &[Site]) -> &'a Node {
    let has =
        |node: &Node, plus: Site| matches!(&node.kind, Kind::Add(it) if it.operators.iter().any(|it| it.1 == plus));
    let mut inner = None;
    body.each_operand(&mut |operand| {
        inner = inner.or(Some(operand).filter(|_| pluses.iter().all(|&plus| operand.any(|it| has(it, plus)))));
    });
    inner.map_or(body, |inner| smallest_holder(inner, pluses))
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
    let mut guesses = guesses.filter(|guess| !guess.is_empty());
    guesses.find(|guess| typed.is_safe(rule.head, &written.head, &multiplied(&written.body, guess)))
}

fn each_value_sum<'a>(node: &'a Node, visit: &mut impl FnMut(&'a Chain)) {
    match &node.kind {
        Kind::Atom(..) | Kind::Compare(..) | Kind::InRange(_) | Kind::InList(_) => return,
        Kind::Add(chain) => visit(chain),
        _ => {}
    }
    node.each_operand(&mut |operand| each_value_sum(operand, visit));
}

fn multiplied(node: &Node, pluses: &[Site]) -> Node {
    let mut node = node.clone();
    multiply(&mut node, pluses);
    node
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
        Kind::Compare(..) | Kind::InRange(_) | Kind::InList(_) => Some(factor.site),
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
    let values = chain.operands.iter().filter(|it| condition_of(it).is_none()).map(|it| it.site);
    let mut parts = [
        Part::joined(values, " * "),
        vec![" | ".into()],
        Part::joined(chain.operands.iter().filter_map(condition_of), ", "),
    ]
    .concat();
    if !whole_bodies.contains(&product.site) {
        parts = [vec!["{ ".into()], parts, vec![" }".into()]].concat();
    }
    let (zero, bot) = (space.zero(), space.bot());
    let title = format!(
        "nothing binds `{name}`: in `{space}`, {zero} × `{bot}` is `{}`, so the factor {} does not confine it",
        space.mul(zero, bot, &Default::default()),
        quoted(indicator)
    );
    Finding { title, examples: Vec::new(), ..finding }
        .note(format!("where the condition fails its factor is `{zero}`, but at an unknown key the other factor is `{bot}`, and so is the product"))
        .help("make it a condition, which multiplies nothing: `{ … | … }`, with the value first")
        .rewrite(format!("Make the factor a condition (changes the meaning: where it fails the term is `{zero}`)"), vec![(product.site, parts)])
}
