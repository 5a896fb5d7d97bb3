//! `suspicious-constant`: a lower-case name that is a key, where something else was likely meant.

use std::cell::LazyCell;
use std::collections::BTreeMap;

use datalogo_pops::{Key, Literal};
use datalogo_program::Site;
use rustc_hash::FxHashSet;

use crate::Code;
use crate::fault::Faults;
use crate::finding::{Finding, Part};
use crate::item::{Kind, Name, Node, Rule, Use};
use crate::lookup::Lookup;
use crate::parts::Written;
use crate::words::{capitalized, listed};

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

/// `rules` are those that repeat a name.
pub(crate) fn check<'a>(lookup: Lookup<'_>, rules: impl Iterator<Item = &'a Written>) -> Faults {
    let listed_keys = LazyCell::new(|| {
        let keys = lookup.all_rows().flat_map(|rows| rows.keys.interned());
        keys.filter_map(|key| if let Key::Text(text) = key { Some(&**text) } else { None }).collect::<FxHashSet<&str>>()
    });
    let has_tables = LazyCell::new(|| lookup.all_relations().any(|relation| !relation.tables.is_empty()));
    let of_rule = |written: &Written| {
        let rule = written.item.as_rule()?;
        let has_variables = rule.body.any(|node| matches!(node.kind, Kind::Variable(_)));
        // A data file may hold any key, so beside one only what looks like a variable is suspect.
        let is_suspect = |name: &str| {
            !listed_keys.contains(name)
                && capitalized(name) != name
                && (is_short(name) || !has_variables || !*has_tables)
        };
        let first = repeated_names(rule).into_iter().find(|name| is_suspect(name))?;
        let places = key_places(rule, |name| lookup.directory.contains(name));
        // A name that stands once joins nothing. It is a variable only if it looks like one and can match no data.
        let is_variable = |name: &Name, sites: &[Site]| {
            let is_in_body = sites.iter().any(|&site| site >= rule.body.site);
            is_suspect(name) && is_in_body && (sites.len() > 1 || is_short(name) && !*has_tables)
        };
        Some((
            written.at,
            lower_case_variables(rule, first, places.into_iter().filter(|(name, sites)| is_variable(name, sites)))?,
        ))
    };
    let mut faults = Faults::default();
    rules.filter_map(of_rule).for_each(|(at, finding)| faults.report(at, finding));
    faults
}

fn is_short(name: &str) -> bool {
    name.chars().skip(1).all(|c| c.is_ascii_digit())
}

/// Where each bare name is a key, and not a value, a member of a set or a relation.
fn key_places(rule: &Rule, is_relation: impl Fn(&str) -> bool) -> BTreeMap<&Name, Vec<Site>> {
    let mut places = BTreeMap::<_, Vec<Site>>::new();
    let head = rule.head.arguments.iter().map(|argument| (argument, true));
    let mut pending: Vec<(&Node, bool)> = head.chain([(&rule.body, false)]).collect();
    while let Some((node, is_argument)) = pending.pop() {
        match &node.kind {
            Kind::Name(name) if !is_argument && Literal::from_word(name).is_some() => {}
            Kind::NameOrAtom(name) if is_relation(name) => {}
            Kind::Name(name) | Kind::NameOrAtom(name) => places.entry(name).or_default().push(node.site),
            Kind::Collection(_) => {}
            kind => node.each_operand(&mut |it| pending.push((it, is_argument || matches!(kind, Kind::Atom(..))))),
        }
    }
    places
}

fn lower_case_variables<'a>(
    rule: &Rule,
    first: &Name,
    places: impl Iterator<Item = (&'a Name, Vec<Site>)>,
) -> Option<Finding> {
    let site = bare_keys(rule).iter().find(|(name, ..)| *name == first)?.1.site;
    let mut taken = FxHashSet::<String>::default();
    rule.walk(&mut |node| match &node.kind {
        Kind::Variable(name) => _ = taken.insert(name.to_string()),
        Kind::Binder(binder) => taken.extend(binder.variables.iter().map(|(name, _)| name.to_string())),
        _ => {}
    });
    let (mut names, mut renamed, mut edits, mut example) = (Vec::new(), String::new(), Vec::new(), capitalized(first));
    for (name, sites) in places {
        let plain = capitalized(name);
        let mut choices = std::iter::once(plain.clone()).chain((2..).map(|number| format!("{plain}{number}")));
        let variable = choices.find(|it| taken.insert(it.clone()))?;
        edits.extend(sites.into_iter().map(|site| (site, vec![variable.as_str().into()])));
        if variable != plain {
            renamed += &format!(", with `{variable}` for `{name}` since `{plain}` is taken");
        }
        if name == first {
            example = variable;
        }
        names.push(name);
    }
    edits.sort_by_key(|(site, _)| *site);
    let title = format!("Capitalise {}{renamed} (changes the meaning: keys become variables)", listed(&names));
    let finding =
        Finding::new(Code::SuspiciousConstant, site, format!("`{first}` is a constant here, and no fact has that key"))
            .label(format!("the key `\"{first}\"`"))
            .help(format!("a variable starts with a capital: `{example}`; for the key, write `\"{first}\"`"));
    Some(finding.rewrite(title, edits))
}

/// In `V = total`, `total` is text even if a relation has that name.
pub(crate) fn shadowed(used: &Use) -> Finding {
    let name = &used.name;
    Finding::new(Code::SuspiciousConstant, used.site, format!("`{name}` is a key here, not the relation `{name}`"))
        .help(format!("write `{name}()` for the relation's value, or `\"{name}\"` for the key"))
        .example(vec![Part::around("\"", used.site, "\"")])
        .rewrite(
            format!("Use the relation, `{name}()` (changes the meaning)"),
            vec![(used.site, vec![format!("{name}()").as_str().into()])],
        )
}
