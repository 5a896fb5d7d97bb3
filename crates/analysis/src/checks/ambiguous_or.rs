//! `ambiguous-or`: an `or` that may not mean what it seems to, beside a comma or between values.

use datalogo_pops::{Negation, Space};
use datalogo_program::{Operator, Site};

use crate::Code;
use crate::finding::{Finding, Part};
use crate::item::{Chain, Kind, Node, Quantifier, Rule};
use crate::print::quoted;
use crate::stratum::{RuleSource, Typed};

/// Each fix is tried by typing its rule again.
const MAX_PER_RULE: usize = 10;

/// A rule with an error gets no note.
pub(crate) fn check(typed: &Typed<'_>, findings: &[Finding]) -> Vec<Finding> {
    let mut found = Vec::new();
    for (source, rule) in typed.source.written_rules() {
        if rule.body.any(|it| matches!(it.kind, Kind::Or(_))) && !source.has_error(findings) {
            let notes = Subject { typed, source, rule }.notes();
            found.extend(notes.into_iter().map(|it| it.placed(source.member, source.statement)));
        }
    }
    found
}

pub(crate) fn check_condition(condition: &Node) -> Vec<Finding> {
    lists_with_or(condition, false).into_iter().map(|(_, items)| beside_comma(items)).collect()
}

struct Subject<'a> {
    typed: &'a Typed<'a>,
    source: &'a RuleSource,
    rule: &'a Rule,
}

impl Subject<'_> {
    fn space(&self) -> &Space {
        &self.typed.source.scope.relations[self.source.member].space
    }

    fn notes(&self) -> Vec<Finding> {
        let (space, body) = (self.space(), &self.rule.body);
        let mut dropping = Vec::new();
        if space.laws().negation == Negation::None {
            self.find_dropped_values(body, &mut dropping);
        }
        let mut notes: Vec<_> = dropping.into_iter().take(MAX_PER_RULE).map(|it| self.drops_values(it)).collect();
        for (list, items) in lists_with_or(body, !space.parts().is_empty()) {
            let finding = beside_comma(items);
            if notes.iter().all(|it| it.spot != finding.spot) {
                notes.push(self.with_prologs_reading(finding, list, items));
            }
        }
        notes
    }

    /// Finds each `or` between atoms of the head's space that stands where a value would.
    fn find_dropped_values<'n>(&self, node: &'n Node, found: &mut Vec<(Site, &'n [Node])>) {
        let mut visit = |node: &'n Node| self.find_dropped_values(node, found);
        match &node.kind {
            Kind::Or(operands) if operands.iter().any(|it| self.is_value(it)) => found.push((node.site, operands)),
            Kind::Paren(inner) | Kind::Braces(inner) => visit(inner),
            Kind::Add(chain) | Kind::Mul(chain) => chain.operands.iter().for_each(visit),
            // Beside a value, it is plainly that value's condition.
            Kind::List(items) if !items.iter().any(|it| self.is_value(it)) => items.iter().for_each(visit),
            Kind::Guarded(parts) => visit(&parts[0]),
            Kind::Binder(binder) if binder.quantifier == Quantifier::Sum => visit(&binder.body),
            Kind::Case(arms) => arms.iter().for_each(|arm| visit(&arm.value)),
            _ => {}
        }
    }

    fn is_value(&self, node: &Node) -> bool {
        let relations = &self.typed.source.scope.relations;
        match &node.without_parens().kind {
            Kind::Atom(name, _) => relations.iter().any(|it| it.name == *name && it.space == *self.space()),
            Kind::Number(_) | Kind::Variable(_) | Kind::Guarded(_) => true,
            Kind::Add(chain) | Kind::Mul(chain) => chain.operands.iter().any(|it| self.is_value(it)),
            Kind::List(items) => items.iter().any(|it| self.is_value(it)),
            _ => false,
        }
    }

    fn drops_values(&self, (site, operands): (Site, &[Node])) -> Finding {
        let space = self.space();
        let title =
            format!("this `or` drops its operands' values: wherever one is there, it gives {}", quoted(space.one()));
        let mut finding = Finding::new(Code::AmbiguousOr, site, title)
            .label("a condition")
            .note(format!("in `{space}`, values are combined with `+`, which is {}", space.laws().plus))
            .help("for the values, write `+` in place of `or`; for the condition, put it in square brackets");
        let operators = vec![(Operator::Add, site); operands.len() - 1];
        if self.is_safe_with(site, Kind::Add(Chain { operands: operands.to_vec(), operators })) {
            let parts = Part::joined(operands.iter().map(|it| it.site), " + ");
            finding =
                finding.rewrite("Replace `or` with `+` (changes the meaning: the values count)", vec![(site, parts)]);
        }
        match self.is_safe_with(site, Kind::Indicator(Node { kind: Kind::Or(operands.to_vec()), site }.into())) {
            true => finding.rewrite("Put the condition in square brackets", vec![Part::around("[", site, "]")]),
            false => finding,
        }
    }

    /// Offers `(a, b) or (c, d)` for `a, b or c, d`.
    fn with_prologs_reading(&self, finding: Finding, list: Site, items: &[Node]) -> Finding {
        let mut groups = vec![Vec::new()];
        for item in items {
            let operands = if let Kind::Or(operands) = &item.kind { operands } else { std::slice::from_ref(item) };
            groups.last_mut().into_iter().for_each(|group| group.push(operands[0].clone()));
            groups.extend(operands[1..].iter().map(|it| vec![it.clone()]));
        }
        let written = |group: &Vec<Node>| match Part::joined(group.iter().map(|it| it.site), ", ") {
            parts if group.len() == 1 => parts,
            parts => [vec!["(".into()], parts, vec![")".into()]].concat(),
        };
        let parts = groups.iter().map(written).collect::<Vec<_>>().join(&Part::from(" or "));
        let keeps_values = self.space().laws().negation != Negation::None || !items.iter().any(|it| self.is_value(it));
        let alternatives = groups.into_iter().map(|group| Node { site: group[0].site, kind: Kind::List(group) });
        match keeps_values && self.is_safe_with(list, Kind::Or(alternatives.collect())) {
            true => finding.rewrite("Bracket it as Prolog reads it (changes the meaning)", vec![(list, parts)]),
            false => finding,
        }
    }

    fn is_safe_with(&self, site: Site, kind: Kind) -> bool {
        self.typed.is_safe(self.source.member, &self.rule.head, &self.rule.body.with(site, &kind))
    }
}

/// The lists that have a bare `or` among their items. In a product of spaces, one in brackets may be a tuple.
fn lists_with_or(body: &Node, has_tuples: bool) -> Vec<(Site, &[Node])> {
    let (mut lists, mut tuple) = (Vec::new(), None);
    body.walk(&mut |node| match &node.kind {
        Kind::Paren(inner) if has_tuples => tuple = Some(inner.site),
        Kind::List(items) if tuple != Some(node.site) && items.iter().any(is_or) => lists.push((node.site, &items[..])),
        _ => {}
    });
    lists.truncate(MAX_PER_RULE);
    lists
}

fn is_or(node: &Node) -> bool {
    matches!(node.kind, Kind::Or(_))
}

fn beside_comma(items: &[Node]) -> Finding {
    let ors: Vec<&Node> = items.iter().filter(|it| is_or(it)).collect();
    let title = format!("`or` binds tighter than `,`, so the rest of this list applies to all of {}", quoted(ors[0]));
    Finding::new(Code::AmbiguousOr, ors[0].site, title)
        .label("this is read first")
        .note("in Prolog and Soufflé, the comma binds tighter")
        .help("say with brackets which is meant")
        .rewrite(
            "Put the `or` in brackets, as it is read now",
            ors.iter().map(|it| Part::around("(", it.site, ")")).collect(),
        )
}
