//! A slip behind `singleton-variable` and `domain-dependent`: a key with a capital and no quotes, as in `Airport(X, AUS)`.

use datalogo_pops::Key;
use datalogo_program::KeyKind;

use crate::finding::{Finding, Remedy};
use crate::item::{Item, Kind, Node, Rule};
use crate::lookup::Lookup;
use crate::{Code, StatementId};

/// The finding with the key as its first remedy, if it is about a variable that stands once and is likely a key.
pub(crate) fn recognise(finding: &Finding, lookup: Lookup<'_>, id: StatementId, reads_facts: bool) -> Option<Finding> {
    let (Code::SingletonVariable | Code::DomainDependent, Item::Rule(rule)) =
        (finding.code, lookup.sources.statement(id).item())
    else {
        return None;
    };
    let site = finding.spot.site;
    let variable = rule.head.arguments.iter().chain([&rule.body]).find_map(|it| it.find(site))?;
    let Kind::Variable(name) = &variable.kind else { return None };
    let mut mentions = 0;
    rule.walk(&mut |node| mentions += usize::from(node.kind == variable.kind));
    let relations = relations_that_may_hold(variable, rule, lookup).filter(|_| mentions == 1)?;
    let rows = || relations.iter().filter_map(|name| lookup.rows(name)).filter(|_| reads_facts);
    let is_listed = |text: &str| {
        rows().any(|it| it.keys.interned().iter().any(|key| matches!(key, Key::Text(it) if **it == *text)))
    };
    // A lone capital is a variable, whatever the keys are.
    let (is_word, lower) = (name.chars().filter(|it| it.is_alphabetic()).count() > 1, name.to_lowercase());
    let key = match is_word && !name.starts_with('_') {
        true if is_listed(name) => name.to_string(),
        true if is_listed(&lower) => lower,
        true if !name.contains(char::is_lowercase) => name.to_string(),
        _ => return None,
    };
    let written = if datalogo_syntax::is_plain_name(&key) { key } else { format!("\"{key}\"") };
    let otherwise = finding.help.as_ref().map(|help| format!("; otherwise, {help}")).unwrap_or_default();
    let mut finding =
        finding.clone().help(format!("a name with a capital is a variable: for the key, write `{written}`{otherwise}"));
    // `--fix` must not hide the slip behind a `_`.
    for remedy in &mut finding.remedies {
        if let Remedy::Rewrite { keeps_meaning, .. } = remedy {
            *keeps_meaning = false;
        }
    }
    let (title, edits) =
        (format!("Make it the key `{written}` (changes the meaning)"), vec![(site, vec![written.as_str().into()])]);
    finding.remedies.insert(0, Remedy::Rewrite { title, edits, keeps_meaning: false });
    Some(finding)
}

/// The relations among whose keys to look for it. `None` if text cannot stand where the variable does.
fn relations_that_may_hold<'r>(variable: &Node, rule: &'r Rule, lookup: Lookup<'_>) -> Option<Vec<&'r str>> {
    let in_column = |name: &'r str, arguments: &[Node]| {
        let column =
            lookup.relation(name)?.relation.signature.columns.get(arguments.iter().position(|it| it == variable)?)?;
        (column.kind != Some(KeyKind::Number)).then(|| vec![name])
    };
    let is_variable = |side: &Node| matches!(side.kind, Kind::Variable(_));
    let mut found = in_column(&rule.head.name, &rule.head.arguments);
    rule.body.walk(&mut |node| match &node.kind {
        _ if found.is_some() => {}
        Kind::Atom(name, arguments) => found = in_column(name, arguments),
        Kind::Compare(sign, sides) if !sign.is_order() && sides.contains(variable) && sides.iter().all(is_variable) => {
            found = Some(rule.uses.iter().map(|it| &*it.name).collect());
        }
        _ => {}
    });
    found
}
