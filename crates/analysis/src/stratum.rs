//! Checks one stratum. It sees no span and nothing of other strata but their signatures.

use std::sync::Arc;

use datalogo_pops::{Negation, Space};
use datalogo_program::{Rule, Scope, Signature, Stratum};

use crate::checks::{
    ambiguous_or, domain_dependent, implicit_bool, needless_selection, non_monotone, singleton_variable,
    unbounded_keys, unstable_pops,
};
use crate::convergence::{self, AnyData, Outlook};
use crate::db::Db;
use crate::finding::{Finding, Spot};
use crate::item::{self, Item, Name};
use crate::typing::Typer;

#[salsa::tracked]
pub(crate) struct StratumUnit<'db> {
    name: Name,
    #[tracked]
    source: StratumSource,
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct StratumSource {
    pub(crate) scope: Scope,
    /// Those whose names resolve, in the order of the text.
    pub(crate) rules: Vec<RuleSource>,
    pub(crate) has_facts: Vec<bool>,
    pub(crate) is_bool_by_default: Vec<bool>,
    /// The finished relations of the scope that are declared `acyclic`.
    pub(crate) acyclic: Vec<usize>,
    pub(crate) recursive: bool,
    pub(crate) well_founded: bool,
    pub(crate) has_floats: bool,
    /// Whether no rule was left out.
    pub(crate) is_whole: bool,
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct RuleSource {
    pub(crate) member: usize,
    pub(crate) statement: u32,
    pub(crate) item: Arc<Item>,
}

pub(crate) struct CheckedStratum {
    pub(crate) stratum: Arc<Stratum>,
    pub(crate) any_data: Arc<AnyData>,
    pub(crate) recursion: Option<Spot>,
    pub(crate) findings: Vec<Finding>,
    /// The warnings that the verdict's proviso rules out.
    pub(crate) withheld: Vec<Finding>,
    pub(crate) is_sound: bool,
}

/// A stratum at work, with the text that its typed rules came from.
pub(crate) struct Typed<'a> {
    pub(crate) source: &'a StratumSource,
    pub(crate) stratum: Stratum,
}

#[salsa::tracked(no_eq)]
pub(crate) fn check_stratum<'db>(db: &'db dyn Db, unit: StratumUnit<'db>) -> Arc<CheckedStratum> {
    Arc::new(check(db, unit.source(db)))
}

pub(crate) fn check(db: &dyn Db, source: &StratumSource) -> CheckedStratum {
    let (mut typed, mut findings) = Typed::new(source);
    let counter = convergence::rounds::find(&typed.stratum, &non_monotone::offending_atoms(&typed.stratum));
    if counter.is_none() {
        findings.extend(non_monotone::check(&typed));
    }
    db.unwind_if_revision_cancelled();
    findings.extend(domain_dependent::check(&typed));
    needless_selection::recognise(&mut findings, &typed);
    let is_sound = source.is_whole && findings.is_empty();
    findings.extend(singleton_variable::check(source, &findings));
    findings.extend(ambiguous_or::check(&typed, &findings));
    findings.extend(implicit_bool::check(&typed, &findings));
    let occurrences = convergence::occurrences(&typed.stratum);
    let mut withheld = Vec::new();
    let any_data = if is_sound {
        let mut judgement = convergence::judge(&mut typed.stratum, &occurrences, counter.as_ref(), &source.acyclic);
        let unstable = judgement.unstable.map(|spot| unstable_pops::report(&typed, spot));
        let warnings = unstable.into_iter().chain(judgement.growth.map(|it| unbounded_keys::report(&typed, &it)));
        let list = if judgement.any_data.proviso.is_some() { &mut withheld } else { &mut findings };
        list.extend(warnings.inspect(|warning| judgement.any_data.warnings.push(warning.spot)));
        judgement.any_data
    } else {
        typed.assume_finite();
        AnyData::new(Outlook::Unknown, None, "it has an error")
    };
    let recursion = occurrences.first().map(|occurrence| occurrence.spot);
    let (stratum, any_data) = (Arc::new(typed.stratum), Arc::new(any_data));
    CheckedStratum { stratum, any_data, recursion, findings, withheld, is_sound }
}

impl<'a> Typed<'a> {
    /// The rules as they are written, unless putting the arms of a `case` in order mends a recursion.
    fn new(source: &'a StratumSource) -> (Self, Vec<Finding>) {
        let plain = Self::with_cases(source, false);
        let has_case =
            || source.written_rules().any(|(_, it)| it.body.any(|it| matches!(it.kind, item::Kind::Case(_))));
        if !source.recursive || !has_case() {
            return plain;
        }
        let offending = non_monotone::offending_atoms(&plain.0.stratum);
        if offending.is_empty() || convergence::rounds::find(&plain.0.stratum, &offending).is_some() {
            return plain;
        }
        let ordered = Self::with_cases(source, true);
        let left = non_monotone::offending_atoms(&ordered.0.stratum);
        if ordered.1.len() == plain.1.len() && offending.iter().any(|it| !left.contains(it)) { ordered } else { plain }
    }

    fn with_cases(source: &'a StratumSource, are_ordered: bool) -> (Self, Vec<Finding>) {
        let (mut typer, mut rules, mut findings) = (Typer::new(&source.scope), Vec::new(), Vec::new());
        typer.orders_cases = are_ordered;
        for (rule, written) in source.written_rules() {
            match typer.rule(rule.member, rule.statement, &written.head, &written.body) {
                Ok(terms) => rules.extend(terms),
                Err(finding) => findings.push(finding.placed(rule.member, rule.statement)),
            }
        }
        rules.sort_by_key(|rule: &Rule| rule.head);
        let laws = source.scope.relations[0].space.laws();
        let mut stratum = Stratum {
            scope: source.scope.clone(),
            rules,
            has_facts: source.has_facts.clone(),
            recursive: source.recursive,
            well_founded: source.well_founded && laws.negation == Negation::Monotone && laws.height == Some(1),
            ..Stratum::default()
        };
        stratum.settle_extents();
        (Self { source, stratum }, findings)
    }

    /// Keeps an error here from causing others in the strata that use this one.
    fn assume_finite(&mut self) {
        let scope = &mut self.stratum.scope;
        for member in scope.relations[..scope.members].iter_mut().filter(|member| !member.space.bot_is_zero()) {
            Arc::make_mut(member).nonzero_columns = (0..member.arity()).collect();
        }
    }

    /// The rule as written that a spot is in.
    pub(crate) fn written(&self, spot: Spot) -> &'a item::Rule {
        let found =
            self.source.written_rules().find(|(it, _)| (it.member, it.statement) == (spot.member, spot.statement));
        found.expect("typed rules come from the source").1
    }

    /// Whether a rule for a member, if written so, would have a type and bind all its variables.
    pub(crate) fn is_safe(&self, member: usize, head: &item::Head, body: &item::Node) -> bool {
        self.trial(member, head, body).is_some()
    }

    /// The stratum with this as its only rule, if that is safe.
    pub(crate) fn trial(&self, member: usize, head: &item::Head, body: &item::Node) -> Option<Stratum> {
        let StratumSource { scope, has_facts, recursive, .. } = self.source;
        let rules = Typer::new(scope).rule(member, 0, head, body).ok()?;
        let (scope, has_facts) = (scope.clone(), has_facts.clone());
        let mut stratum = Stratum { scope, rules, has_facts, recursive: *recursive, ..Stratum::default() };
        stratum.settle_extents();
        domain_dependent::holds(&stratum).then_some(stratum)
    }

    /// Whether the stratum would have no error with `space` in place of the space of the relations that `moves` picks.
    pub(crate) fn is_sound_in(&self, space: &Space, moves: impl Fn(usize, &Signature) -> bool) -> bool {
        let mut source = self.source.clone();
        let space = if source.has_floats { space.in_floats() } else { space.clone() };
        for (index, relation) in source.scope.relations.iter_mut().enumerate() {
            if moves(index, relation) {
                Arc::make_mut(relation).space = space.clone();
            }
        }
        let (moved, findings) = Typed::new(&source);
        findings.is_empty() && non_monotone::holds(&moved.stratum) && domain_dependent::holds(&moved.stratum)
    }
}

impl RuleSource {
    pub(crate) fn has_error(&self, findings: &[Finding]) -> bool {
        findings.iter().any(|it| it.is_error() && (it.spot.member, it.spot.statement) == (self.member, self.statement))
    }
}

impl StratumSource {
    pub(crate) fn written_rules(&self) -> impl Iterator<Item = (&RuleSource, &item::Rule)> {
        self.rules.iter().filter_map(|rule| Some((rule, rule.item.as_rule()?)))
    }
}
