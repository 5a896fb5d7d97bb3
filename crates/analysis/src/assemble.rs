//! The query that checks a whole program. It is the only one that sees it all, and does little for each statement:
//! it hands each stratum, and each relation's facts, to a query of its own, and puts spans to what they find.

use std::sync::Arc;

use datalogo_program::{Scope, components};

use crate::checks::suspicious_constant;
use crate::db::{Db, File};
use crate::facts::{FactsUnit, check_facts};
use crate::finding::{Finding, Spot};
use crate::outline::Outline;
use crate::place::Placer;
use crate::stratum::{CheckedStratum, RuleSource, StratumSource, StratumUnit, check_stratum};
use crate::{Checked, StatementId, StratumInfo, goals, imports};

#[salsa::tracked(no_eq)]
pub(crate) fn check(db: &dyn Db, root: File) -> Arc<Checked> {
    let imports = imports::follow(db, root);
    let mut outline = Outline::new(&imports.files, !imports.failures.is_empty());
    imports.failures.into_iter().for_each(|(id, finding)| outline.report(id, finding));
    let of_facts = add_facts(db, &mut outline);
    let uses = Uses::resolve(&mut outline);
    let strata = add_strata(db, &mut outline, &uses);
    let goals = goals::check(&imports.files[0], &mut outline);
    suspicious_constant::check(&mut outline);

    let Outline { relations, by_name, findings, .. } = outline;
    let mut checked = Checked {
        files: imports.files,
        relations,
        strata: Vec::with_capacity(strata.len()),
        queries: goals.queries,
        expectations: goals.expectations,
        diagnostics: Vec::new(),
        by_name,
    };
    let mut placer = Placer::new(&checked, &uses);
    placer.add_syntax_errors();
    findings.into_iter().for_each(|(id, finding, witness)| placer.add(&finding, |_| id, witness));
    for (relation, finding) in of_facts {
        placer.add(finding, |spot| checked.relations[relation].facts[spot.statement as usize], None);
    }
    let mut infos = Vec::with_capacity(strata.len());
    for (members, result) in strata {
        let rule = |spot: Spot| checked.relations[members[spot.member]].rules[spot.statement as usize];
        result.findings.iter().for_each(|finding| placer.add(finding, rule, None));
        let recursion = result.recursion.map(|spot| checked.span_of_site(rule(spot), spot.site));
        infos.push(StratumInfo {
            members,
            stratum: result.stratum.clone(),
            any_data: result.any_data.clone(),
            recursion,
        });
    }
    (checked.diagnostics, checked.strata) = (placer.finish(), infos);
    Arc::new(checked)
}

fn add_facts<'db>(db: &'db dyn Db, outline: &mut Outline<'_>) -> Vec<(usize, &'db Finding)> {
    let mut findings = Vec::new();
    for index in 0..outline.relations.len() {
        let relation = &outline.relations[index];
        if relation.facts.is_empty() || !outline.is_known[index] {
            continue;
        }
        let items = relation.facts.iter().map(|&id| outline.item(id).clone()).collect();
        let facts =
            check_facts(db, FactsUnit::new(db, relation.signature.name.clone(), relation.signature.clone(), items));
        findings.extend(facts.findings.iter().map(|finding| (index, finding)));
        outline.relations[index].rows = Some(facts.rows.clone());
        outline.relations[index].is_sound &= !facts.findings.iter().any(Finding::is_error);
    }
    findings
}

/// Which relations the rules of each relation use.
pub(crate) struct Uses {
    used: Vec<usize>,
    /// Where each relation's part of `used` starts, and last, where they all end.
    starts: Vec<usize>,
    /// The rules whose names do not resolve, sorted.
    untypable: Vec<StatementId>,
}

impl Uses {
    fn resolve(outline: &mut Outline<'_>) -> Self {
        let mut uses = Self { used: Vec::new(), starts: vec![0], untypable: Vec::new() };
        for index in 0..outline.relations.len() {
            for position in 0..outline.relations[index].rules.len() {
                let id = outline.relations[index].rules[position];
                let arity = outline.item(id).as_rule().map(|rule| rule.head.arguments.len());
                let head_fits = outline.is_known[index] && arity == Some(outline.relations[index].signature.arity());
                if !(outline.resolve(id, &mut uses.used) && head_fits) {
                    uses.untypable.push(id);
                    outline.relations[index].is_sound = false;
                }
            }
            uses.starts.push(uses.used.len());
        }
        uses.untypable.sort_unstable();
        uses
    }

    pub(crate) fn of(&self, relation: usize) -> &[usize] {
        &self.used[self.starts[relation]..self.starts[relation + 1]]
    }

    pub(crate) fn edges(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        (0..self.starts.len() - 1).flat_map(|user| self.of(user).iter().map(move |&used| (user, used)))
    }
}

/// Checks the strata in the order of evaluation: each needs to know what earlier ones hold at unknown keys.
fn add_strata<'db>(db: &'db dyn Db, outline: &mut Outline<'_>, uses: &Uses) -> Vec<(Vec<usize>, &'db CheckedStratum)> {
    let mut strata = Vec::new();
    let mut last_in_scope_of = vec![usize::MAX; outline.relations.len()];
    for members in components(outline.relations.len(), uses.edges()) {
        if outline.relations[members[0]].rules.is_empty() {
            continue;
        }
        let mut relations = Vec::new();
        let mut is_sound = true;
        for &relation in members.iter().chain(members.iter().flat_map(|&member| uses.of(member))) {
            if std::mem::replace(&mut last_in_scope_of[relation], strata.len()) != strata.len() {
                relations.push(outline.relations[relation].signature.clone());
                is_sound &= outline.relations[relation].is_sound;
            }
        }
        let name = relations[0].name.clone();
        let source = stratum_source(outline, uses, &members, Scope { relations, members: members.len() });
        let result = check_stratum(db, StratumUnit::new(db, name, source));
        for (&member, signature) in members.iter().zip(result.stratum.members()) {
            let relation = &mut outline.relations[member];
            (relation.signature, relation.stratum) = (signature.clone(), Some(strata.len()));
            relation.is_sound = is_sound && result.is_sound;
        }
        strata.push((members, result));
    }
    strata
}

fn stratum_source(outline: &Outline<'_>, uses: &Uses, members: &[usize], scope: Scope) -> StratumSource {
    let (mut rules, mut is_whole) = (Vec::new(), true);
    for (member, &relation) in members.iter().enumerate() {
        for (statement, id) in (0..).zip(&outline.relations[relation].rules) {
            match uses.untypable.binary_search(id) {
                Ok(_) => is_whole = false,
                Err(_) => rules.push((*id, RuleSource { member, statement, item: outline.item(*id).clone() })),
            }
        }
    }
    rules.sort_unstable_by_key(|(id, _)| *id);
    let has_facts = |&member: &usize| {
        let relation = &outline.relations[member];
        !relation.facts.is_empty() || !relation.tables.is_empty()
    };
    StratumSource {
        scope,
        rules: rules.into_iter().map(|(_, rule)| rule).collect(),
        has_facts: members.iter().map(has_facts).collect(),
        recursive: members.len() > 1 || uses.of(members[0]).contains(&members[0]),
        well_founded: outline.well_founded,
        is_whole,
    }
}
