//! What would make a recursion legal: a small change to its arithmetic, or a column that counts rounds.

use datalogo_pops::Number;
use datalogo_program::{Builtin, Comparison, Function};

use super::polarity::Offence;
use crate::finding::{Finding, Part};
use crate::item::{Kind, Name, Node};
use crate::print::quoted;
use crate::stratum::Typed;

/// Each guess is checked by typing the rule again.
const MAX_VARIABLES: usize = 4;

/// Gives the help for arithmetic that is not monotone. It shows only a change that was tried, and works.
pub(super) fn of_arithmetic(finding: Finding, typed: &Typed<'_>, node: &Node) -> Finding {
    const ROUNDS: &str = "compute it in rounds, each of which reads the one before";
    let (rule, site) = (typed.written(finding.spot), node.site);
    let works = |kind: Kind| {
        let trial = typed.trial(finding.spot.member, &rule.head, &rule.body.with(site, &kind));
        trial.is_some_and(|it| super::holds(&it))
    };
    let number = |number| Node { kind: Kind::Number(Number::integer(number)), site };
    for (name, limit) in [("max", Some(0)), ("min", Some(1)), ("floor", None)] {
        let arguments = limit.map(number).into_iter().chain([node.clone()]).collect();
        if Builtin::named(name).is_some_and(|it| works(Kind::Call(Function::Builtin(it), arguments))) {
            let opening = format!("{name}({}", limit.map(|it| format!("{it}, ")).unwrap_or_default());
            let title = format!("Write `{opening}…)` round it (changes the meaning)");
            let help = format!("keep it within the space, as `{opening}…)` does; or {ROUNDS}");
            return finding.help(help).rewrite(title, vec![Part::around(&opening, site, ")")]);
        }
    }
    for variable in factors(node).into_iter().take(MAX_VARIABLES) {
        let test = Node { kind: Kind::Compare(Comparison::Greater, [variable.clone(), number(0)].into()), site };
        let (help, guard) =
            (format!("if `{variable}` is always positive, say so: `{test}`; or {ROUNDS}"), format!(" | {test} }}"));
        if works(Kind::Guarded([node.clone(), test].into())) {
            return finding.help(help).example(vec![Part::around("{ ", site, &guard)]);
        }
    }
    finding.help(ROUNDS)
}

/// The variables that multiply or divide something.
fn factors(node: &Node) -> Vec<&Node> {
    let mut found = Vec::new();
    node.walk(&mut |node| {
        if let Kind::Mul(chain) = &node.kind {
            found.extend(chain.operands.iter().filter(|it| matches!(it.kind, Kind::Variable(_))));
        }
    });
    found
}

/// Where the rule steps a column as a counter does, says what keeps that from making rounds.
pub(super) fn why_no_rounds(typed: &Typed<'_>, offence: &Offence<'_>) -> Option<String> {
    let rule = typed.written(offence.spot);
    let atom = rule.body.find(offence.atom)?;
    let Kind::Atom(name, arguments) = &atom.kind else { return None };
    let members = typed.stratum.members();
    let mut lists = vec![&rule.head.arguments];
    rule.body.walk(&mut |node| match &node.kind {
        Kind::Atom(name, arguments) if members.iter().any(|it| it.name == *name) => lists.push(arguments),
        _ => {}
    });
    let (counter, _) = lists.into_iter().flatten().filter_map(count).find(|(_, is_stepped)| *is_stepped)?;
    let own_count = |arguments: &'_ [Node]| {
        arguments.iter().find(|it| count(it).is_some_and(|(it, _)| it == counter)).map(Node::to_string)
    };
    let reason = match (own_count(&rule.head.arguments), own_count(arguments)) {
        _ if !typed.stratum.is_sparse() => "rounds need spaces whose `bot` is `zero`".into(),
        (None, _) => "the head has no column for it".into(),
        (_, None) => format!("{} does not say which round of `{name}` it reads", quoted(atom)),
        (Some(written), Some(read)) if written == read => {
            format!("{} reads the round that the head computes", quoted(atom))
        }
        _ => "some atom on the cycle may read a later round than its head's, or has no count".into(),
    };
    Some(format!("a cycle in rounds need not be monotone, but `{counter}` counts none: {reason}"))
}

/// The variable of `I`, `I + 1` or `I - 1`, and whether it is stepped.
fn count(node: &Node) -> Option<(&Name, bool)> {
    match &node.kind {
        Kind::Variable(name) => Some((name, false)),
        Kind::Add(chain) => match &chain.operands[..] {
            [Node { kind: Kind::Variable(name), .. }, Node { kind: Kind::Number(_), .. }] => Some((name, true)),
            _ => None,
        },
        _ => None,
    }
}
