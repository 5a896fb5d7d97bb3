//! `suspicious-constant`: a lower-case name that is a key, where something else was likely meant.

use std::cell::LazyCell;

use datalogo_pops::Key;
use rustc_hash::FxHashSet;

use crate::finding::Finding;
use crate::item::{Kind, Name, Node, Rule, Use};
use crate::outline::Outline;
use crate::words::{capitalized, listed};
use crate::{Code, StatementId};

/// The bare names among the arguments of the head and of the body's atoms, each with the number of its atom.
fn bare_keys(rule: &Rule) -> Vec<(&Name, &Node, usize)> {
    let mut lists = vec![&rule.head.arguments];
    rule.body.walk(&mut |node| {
        if let Kind::Atom(_, arguments) = &node.kind {
            lists.push(arguments);
        }
    });
    let arguments = lists.into_iter().enumerate().flat_map(|(atom, list)| list.iter().map(move |node| (node, atom)));
    arguments
        .filter_map(|(node, atom)| if let Kind::Name(name) = &node.kind { Some((name, node, atom)) } else { None })
        .collect()
}

/// The names that are keys of two atoms, as the variables of a join are.
pub(crate) fn repeated_names(rule: &Rule) -> Vec<&Name> {
    let mut keys: Vec<(&Name, usize)> = bare_keys(rule).into_iter().map(|(name, _, atom)| (name, atom)).collect();
    keys.sort_unstable();
    keys.dedup();
    keys.chunk_by(|a, b| a.0 == b.0).filter(|same| same.len() > 1).map(|same| same[0].0).collect()
}

pub(crate) fn check(outline: &mut Outline<'_>) {
    let relations = &outline.relations;
    let rules = relations.iter().flat_map(|relation| &relation.rules);
    let listed_keys = LazyCell::new(|| {
        let keys = relations.iter().flat_map(|it| &it.rows).flat_map(|rows| rows.keys.interned());
        keys.filter_map(|key| if let Key::Text(text) = key { Some(&**text) } else { None }).collect::<FxHashSet<&str>>()
    });
    let has_tables = LazyCell::new(|| relations.iter().any(|relation| !relation.tables.is_empty()));
    let of_rule = |&id: &StatementId| {
        let rule = outline.item(id).as_rule().filter(|rule| rule.repeats_a_name)?;
        let has_variables = rule.body.any(|node| matches!(node.kind, Kind::Variable(_)));
        // A data file may hold any key, so beside one only what looks like a variable is suspect.
        let is_suspect = |name: &str| {
            let is_short = name.chars().skip(1).all(|c| c.is_ascii_digit());
            !listed_keys.contains(name) && capitalized(name) != name && (is_short || !has_variables || !*has_tables)
        };
        let first = repeated_names(rule).into_iter().find(|name| is_suspect(name))?;
        Some((id, lower_case_variables(rule, first, is_suspect)?))
    };
    let findings: Vec<(StatementId, Finding)> = rules.filter_map(of_rule).collect();
    findings.into_iter().for_each(|(id, finding)| outline.report(id, finding));
}

fn lower_case_variables(rule: &Rule, first: &Name, is_suspect: impl Fn(&str) -> bool) -> Option<Finding> {
    let keys = bare_keys(rule);
    let site = keys.iter().find(|(name, ..)| *name == first)?.1.site;
    let mut names: Vec<&Name> = keys.iter().map(|(name, ..)| *name).filter(|name| is_suspect(name)).collect();
    names.sort_unstable();
    names.dedup();
    let mut edits = Vec::new();
    rule.walk(&mut |node| match &node.kind {
        Kind::Name(name) | Kind::NameOrAtom(name) if names.binary_search(&name).is_ok() => {
            edits.push((node.site, vec![capitalized(name).as_str().into()]))
        }
        _ => {}
    });
    let title = format!("Capitalise {} (changes the meaning: keys become variables)", listed(&names));
    let finding =
        Finding::new(Code::SuspiciousConstant, site, format!("`{first}` is a constant here, and no fact has that key"))
            .label(format!("the key `\"{first}\"`"))
            .help(format!(
                "a variable starts with a capital: `{}`; for the key, write `\"{first}\"`",
                capitalized(first)
            ));
    Some(finding.rewrite(title, edits))
}

/// In `V = total`, `total` is text even if a relation has that name.
pub(crate) fn shadowed(used: &Use) -> Finding {
    let name = &used.name;
    Finding::new(Code::SuspiciousConstant, used.site, format!("`{name}` is a key here, not the relation `{name}`"))
        .help(format!("write `{name}()` for the relation's value, or `\"{name}\"` for the key"))
        .rewrite(
            format!("Use the relation, `{name}()` (changes the meaning)"),
            vec![(used.site, vec![format!("{name}()").as_str().into()])],
        )
}
