//! `implicit-bool`: a rule that sums or multiplies values, whose head is `bool` only because nothing gives it a space.

use datalogo_pops::Space;
use rustc_hash::FxHashMap;

use crate::Code;
use crate::finding::{Company, Finding, Remedy};
use crate::item::{Kind, Node, Quantifier};
use crate::print::quoted;
use crate::stratum::Typed;

/// Each fix is tried by typing the stratum again.
const MAX_PER_STRATUM: usize = 10;

/// The relations in scope that are not `bool`.
type Spaces<'a> = FxHashMap<&'a str, &'a Space>;

/// A relation gets one note, at the first value that it drops. A rule with an error gets none.
pub(crate) fn check(typed: &Typed<'_>, findings: &[Finding]) -> Vec<Finding> {
    let valued = typed.source.scope.relations.iter().filter(|it| !it.space.is_bool());
    let spaces: Spaces<'_> = valued.map(|it| (&*it.name, &it.space)).collect();
    let mut found: Vec<Finding> = Vec::new();
    for (source, rule) in typed.source.written_rules() {
        if typed.source.is_bool_by_default[source.member]
            && found.len() < MAX_PER_STRATUM
            && found.iter().all(|it| it.spot.member != source.member)
            && let Some((atom, space)) = dropped_value(&rule.body, &spaces, false)
            && !source.has_error(findings)
        {
            found.push(report(typed, source.member, atom, space).placed(source.member, source.statement));
        }
    }
    found
}

/// The first atom of another space that a `+`, a `*` or a `sum` would take the value of. Anywhere else it is a test.
fn dropped_value<'a>(node: &'a Node, spaces: &Spaces<'a>, is_operand: bool) -> Option<(&'a Node, &'a Space)> {
    let within = |node: &'a Node| dropped_value(node, spaces, is_operand);
    let as_operand = |node: &'a Node| dropped_value(node, spaces, true);
    match &node.kind {
        Kind::Atom(name, _) if is_operand => Some((node, *spaces.get(&**name)?)),
        Kind::Add(chain) | Kind::Mul(chain) => chain.operands.iter().find_map(as_operand),
        Kind::Binder(binder) if binder.quantifier == Quantifier::Sum => as_operand(&binder.body),
        Kind::Paren(inner) | Kind::Braces(inner) => within(inner),
        Kind::Guarded(parts) => within(&parts[0]),
        Kind::List(items) => items.iter().find_map(within),
        Kind::Case(arms) => arms.iter().find_map(|arm| within(&arm.value)),
        _ => None,
    }
}

fn report(typed: &Typed<'_>, member: usize, atom: &Node, space: &Space) -> Finding {
    let head = &typed.source.scope.relations[member];
    let title = format!("`{}` is `bool` by default, so it drops the value of {}", head.name, quoted(atom));
    let finding = Finding::new(Code::ImplicitBool, atom.site, title)
        .label(format!("in `{space}`, but only tested here"))
        .note("a body is evaluated in the space of its head, and in `bool` every result is `true` or `false`");
    let otherwise = "if a test is meant, declare it `bool`";
    if !typed.is_sound_in(space, |index, _| index == member) {
        return finding.help(format!("for the values, declare `{}` with a space; {otherwise}", head.name));
    }
    let remedy = Remedy::Respace { space: space.clone(), effect: "the values count", company: Company::Nobody };
    let columns = if head.arity() == 0 { "" } else { "…" };
    finding.help(format!("for the values, declare `rel {}({columns}): {space}`; {otherwise}", head.name)).remedy(remedy)
}
