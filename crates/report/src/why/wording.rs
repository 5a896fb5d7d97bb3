//! The words and the place of each node.

use std::collections::HashMap;

use datalogo_analysis::{Loaded, Place, Span, StatementId, counted, grouped};
use datalogo_engine::GroundAtom;
use datalogo_engine::why::{Basis, Claim, Finding, NamedKeys, Node, RuleId};
use datalogo_pops::{Space, Value};

use crate::printable;

/// In characters, of one atom, value or quotation. The JSON's own fields have them whole.
const MAX_LENGTH: usize = 100;

#[derive(Debug, Default)]
pub(super) struct Entry {
    pub(super) kind: &'static str,
    pub(super) text: String,
    /// Of a tuple: its text without the remarks.
    pub(super) claim: String,
    /// Whether a later step improved on its value.
    pub(super) is_earlier: bool,
    pub(super) place: Option<Place>,
    pub(super) atom: Option<GroundAtom>,
    pub(super) value: Option<Value>,
    pub(super) keys: NamedKeys,
    pub(super) count: Option<u64>,
    pub(super) children: Vec<Entry>,
    pub(super) route: Vec<Entry>,
}

impl Entry {
    fn new(kind: &'static str, text: String) -> Self {
        Self { kind, text, ..Self::default() }
    }

    fn more(kind: &'static str, count: u64, noun: &str, rest: &str) -> Self {
        Self { count: Some(count), ..Self::new(kind, format!("… {}{rest}", counted(count, &format!("more {noun}")))) }
    }

    pub(super) fn has(&self, is_wanted: &dyn Fn(&str) -> bool) -> bool {
        is_wanted(self.kind) || self.children.iter().chain(&self.route).any(|entry| entry.has(is_wanted))
    }
}

struct Wording<'a> {
    loaded: &'a Loaded,
    listings: HashMap<GroundAtom, Vec<(Place, Value)>>,
    width: usize,
}

pub(super) fn entry(loaded: &Loaded, tree: &Node, width: usize) -> Entry {
    let (mut facts, mut pending) = (Vec::new(), vec![tree]);
    while let Some(node) = pending.pop() {
        let claim = if let Claim::Earlier(claim) = &node.claim { claim } else { &node.claim };
        if let Claim::Tuple { atom, basis: Basis::Facts | Basis::Missing, .. } = claim {
            facts.push(atom);
        }
        pending.extend(node.children.iter().chain(&node.route));
    }
    Wording { loaded, listings: loaded.listings(&facts).into_iter().collect(), width }.entry(tree)
}

impl Wording<'_> {
    fn entry(&self, node: &Node) -> Entry {
        let mut entry = self.claim(&node.claim, false);
        entry.children.extend(node.children.iter().map(|child| self.entry(child)));
        entry.route = node.route.iter().map(|step| self.entry(step)).collect();
        entry
    }

    fn claim(&self, claim: &Claim, is_earlier: bool) -> Entry {
        match claim {
            Claim::Earlier(claim) => self.claim(claim, true),
            Claim::Tuple { atom, value, basis, negated } => self.tuple(atom, value, basis, *negated, is_earlier),
            Claim::Term { rule, value, keys } => Entry {
                place: self.span(rule, 0).map(Place::Text),
                value: Some(value.clone()),
                keys: keys.clone(),
                ..Entry::new("term", format!("⊕ {}{}", short(value), with(keys)))
            },
            Claim::Part { rule, site, keys, finding } => self.part(self.span(rule, *site), keys, finding),
            Claim::MoreTerms { count, value } if *value == Value::Bot => {
                Entry { value: Some(value.clone()), ..Entry::more("also-bot", *count, "term", ", also bot") }
            }
            Claim::MoreTerms { count, value } => {
                let rest = format!(", {}{}", if *count > 1 { "together " } else { "" }, short(value));
                Entry { value: Some(value.clone()), ..Entry::more("more-terms", *count, "term", &rest) }
            }
            Claim::MoreFailures { count, is_exact } => {
                Entry::more("more-failures", *count, "case", if *is_exact { "" } else { " at least" })
            }
            Claim::MoreSteps { count } => Entry::more("more-steps", *count, "step", ""),
        }
    }

    fn span(&self, rule: &RuleId, site: u32) -> Option<Span> {
        let checked = &self.loaded.checked;
        Some(checked.span_of_site(*checked.relation(&rule.relation)?.rules.get(rule.statement as usize)?, site))
    }

    fn tuple(&self, atom: &GroundAtom, value: &Value, basis: &Basis, negated: bool, is_earlier: bool) -> Entry {
        let checked = &self.loaded.checked;
        let relation = checked.relation(&atom.relation);
        let space = relation.map_or(Space::bool(), |relation| &relation.signature.space);
        let place = |id: Option<&StatementId>| id.map(|&id| Place::Text(checked.span(id)));
        let first_rule = || place(relation.and_then(|it| it.rules.first()));
        let rows = self.listings.get(atom).map_or(&[][..], Vec::as_slice);
        let is_absent = space.bot_is_zero() && value == space.zero();
        let mut entry = Entry::default();
        let (kind, remark, place) = match basis {
            Basis::Missing if is_earlier => ("missing", String::new(), None),
            Basis::Facts | Basis::Missing if !rows.is_empty() => {
                entry = self.facts(atom, value, space, rows);
                let remark = entry.count.map(|count| format!("⊕ of {}", counted(count, "fact")));
                (entry.kind, remark.unwrap_or_default(), entry.place.take())
            }
            Basis::Facts | Basis::Missing => {
                let remark = if is_absent { "" } else { "no fact lists it" };
                ("missing", remark.into(), place(relation.and_then(|it| it.declarations.first())))
            }
            Basis::Rule(rule) => ("derived", String::new(), self.span(rule, 0).map(Place::Text)),
            Basis::Sum(count) => ("sum", format!("⊕ of {} terms", grouped(*count)), first_rule()),
            Basis::NoTerm => ("no-term", if is_absent { "" } else { "every rule fails" }.into(), first_rule()),
            Basis::Above => ("above", "see above".into(), None),
            Basis::Below => ("below", "the step before".into(), None),
            Basis::Cycle => ("cycle", "a cycle: it rests on itself".into(), None),
            Basis::TooDeep => ("too-deep", "not expanded".into(), None),
        };
        let is_listed = !entry.kind.is_empty();
        let claim = if is_absent && !is_listed {
            format!("{}: no such tuple", short(atom))
        } else {
            stated(atom, value, space)
        };
        // Where a fact is only a condition, its part of the rule tells how it is read.
        let is_under_not = negated && !is_absent && (!is_listed || space.has_events() || !space.bot_is_zero());
        let earlier = if is_absent { "not yet" } else { "an earlier value" };
        let remarks = [if is_earlier { earlier } else { "" }, if is_under_not { "under not" } else { "" }, &remark];
        let remarks = remarks.into_iter().filter(|it| !it.is_empty()).collect::<Vec<_>>().join("; ");
        let text = if remarks.is_empty() { claim.clone() } else { format!("{claim}  ({remarks})") };
        let count = if let Basis::Sum(count) = basis { Some(*count) } else { entry.count };
        Entry {
            kind,
            text,
            claim,
            is_earlier,
            place,
            atom: Some(atom.clone()),
            value: Some(value.clone()),
            count,
            ..entry
        }
    }

    /// Rows that list one tuple add up, unless one of them says it all.
    fn facts(&self, atom: &GroundAtom, total: &Value, space: &Space, rows: &[(Place, Value)]) -> Entry {
        let fact = |(place, value): &(Place, Value)| Entry {
            place: Some(place.clone()),
            atom: Some(atom.clone()),
            value: Some(value.clone()),
            ..Entry::new("fact", stated(atom, value, space))
        };
        if let Some(row) = rows
            .iter()
            .find(|(_, value)| value == total && (rows.len() == 1 || space.laws().idempotent && !space.has_events()))
        {
            return fact(row);
        }
        let mut sum =
            Entry { kind: "sum", count: Some(rows.len() as u64), ..fact(&(rows[0].0.clone(), total.clone())) };
        let (shown, rest) = rows.split_at(self.width.min(rows.len()));
        sum.children = shown.iter().map(fact).collect();
        if let Some(value) = rest.iter().map(|(_, value)| value.clone()).reduce(|a, b| space.add(&a, &b)) {
            let more = Entry::more("more-terms", rest.len() as u64, "fact", &format!(", together {}", short(&value)));
            sum.children.push(Entry { value: Some(value), ..more });
        }
        sum
    }

    fn part(&self, span: Option<Span>, keys: &NamedKeys, finding: &Finding) -> Entry {
        let source = span.as_ref().and_then(|span| Some(&self.loaded.checked.file(&span.path)?.text[span.range]));
        let lines: Vec<&str> = source.unwrap_or_default().split(['\n', '\r']).map(str::trim).collect();
        let (quote, with) = (short(&lines.join(" ")), with(keys));
        let (kind, text) = match finding {
            Finding::Holds => ("holds", format!("`{quote}` holds{with}")),
            Finding::Fails => ("fails", format!("`{quote}` fails{with}")),
            Finding::Forbids => ("fails", format!("`{quote}` holds{with}, and must not")),
            Finding::NoMatch => ("no-match", format!("`{quote}`{with}: no such tuple")),
            Finding::HeadIsNot(key) => ("fails", format!("the head's `{quote}` is not {}{with}", short(key))),
            Finding::Is(value) => ("part", format!("`{quote}` is {}{with}", short(value))),
        };
        let value = if let Finding::Is(value) = finding { Some(value.clone()) } else { None };
        Entry { place: span.map(Place::Text), keys: keys.clone(), value, ..Entry::new(kind, text) }
    }
}

fn stated(atom: &GroundAtom, value: &Value, space: &Space) -> String {
    if space.is_bool() && value == space.one() { short(atom) } else { format!("{} = {}", short(atom), short(value)) }
}

fn with(keys: &NamedKeys) -> String {
    let each: Vec<String> = keys.iter().map(|(name, key)| format!("{name} = {key}")).collect();
    if each.is_empty() { String::new() } else { format!(" with {}", short(&each.join(", "))) }
}

fn short(text: &impl ToString) -> String {
    let text = text.to_string();
    match text.char_indices().nth(MAX_LENGTH) {
        Some((end, _)) => format!("{}…", printable(&text[..end])),
        None => printable(&text).into_owned(),
    }
}
