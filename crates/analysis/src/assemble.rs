//! The query that checks a whole program. It is the only one that sees it all, and does little for each statement:
//! it hands each stratum, and each relation's facts, to a query of its own, and puts spans to what they find.

mod earlier;

use std::mem::replace;
use std::sync::Arc;

use datalogo_program::{Scope, components};

use self::earlier::Earlier;
pub(crate) use self::earlier::revise;
use crate::checks::suspicious_constant;
use crate::db::{Db, File};
use crate::facts::{FactsUnit, check_facts};
use crate::finding::{Finding, Spot};
use crate::imports::Route;
use crate::item::{Broken, Item, Role};
use crate::outline::{Basis, Outline};
use crate::place::Placer;
use crate::stratum::{CheckedStratum, RuleSource, StratumSource, StratumUnit, check_stratum};
use crate::{Checked, SourceFile, StatementId, StratumInfo, goals, imports};

/// A checked program, with what [`revise`] needs to take over most of it.
pub(crate) struct Assembly {
    pub(crate) checked: Arc<Checked>,
    pub(crate) imports: Vec<Route>,
    basis: Arc<Basis>,
    uses: Uses,
    /// For each of [`Checked::strata`].
    results: Vec<Arc<CheckedStratum>>,
}

#[salsa::tracked(no_eq)]
pub(crate) fn check(db: &dyn Db, root: File) -> Arc<Assembly> {
    let imports = imports::follow(db, root);
    let mut outline = Outline::new(db, &imports.files, !imports.failures.is_empty());
    imports.failures.into_iter().for_each(|(id, finding)| outline.report(id, finding));
    let of_facts = add_facts(db, &mut outline);
    let basis = Arc::new(outline.basis(of_facts));
    assemble(db, &imports.files, imports.routes, outline, basis, None)
}

/// Goes on from the basis: the bodies of the rules, the goals, and the spans.
fn assemble(
    db: &dyn Db,
    files: &[Arc<SourceFile>],
    imports: Vec<Route>,
    mut outline: Outline<'_>,
    basis: Arc<Basis>,
    earlier: Option<&Earlier<'_>>,
) -> Arc<Assembly> {
    let uses = Uses::resolve(&mut outline, earlier);
    let strata = add_strata(db, &mut outline, &basis, &uses, earlier);
    let goals = goals::check(&files[0], &mut outline);
    suspicious_constant::check(&mut outline);

    let Outline { relations, by_name, functions, spaces, findings, .. } = outline;
    let mut checked = Checked {
        files: files.to_vec(),
        relations,
        strata: Vec::with_capacity(strata.len()),
        queries: goals.queries,
        expectations: goals.expectations,
        diagnostics: Vec::new(),
        by_name,
        functions,
        spaces,
    };
    let mut placer = Placer::new(&checked, &uses);
    placer.add_syntax_errors();
    findings.into_iter().for_each(|(id, finding, witness)| placer.add(&finding, |_| id, witness));
    for (relation, finding) in &basis.of_facts {
        placer.add(finding, |spot| checked.relations[*relation].facts[spot.statement as usize], None);
    }
    let (mut infos, mut results) = (Vec::with_capacity(strata.len()), Vec::with_capacity(strata.len()));
    for (members, result) in strata {
        let rule = |spot: Spot| checked.relations[members[spot.member]].rules[spot.statement as usize];
        result.findings.iter().for_each(|finding| placer.add(finding, rule, None));
        let recursion = result.recursion.map(|spot| checked.span_of_site(rule(spot), spot.site));
        let withheld = placer.withhold(&result.withheld, rule);
        infos.push(StratumInfo {
            members,
            stratum: result.stratum.clone(),
            any_data: result.any_data.clone(),
            recursion,
            withheld,
        });
        results.push(result);
    }
    (checked.diagnostics, checked.strata) = (placer.finish(), infos);
    Arc::new(Assembly { checked: Arc::new(checked), imports, basis, uses, results })
}

fn add_facts(db: &dyn Db, outline: &mut Outline<'_>) -> Vec<(usize, Finding)> {
    let mut findings = Vec::new();
    for index in 0..outline.relations.len() {
        let relation = &outline.relations[index];
        if relation.facts.is_empty() || !outline.is_known[index] {
            continue;
        }
        let mut is_whole = true;
        let resolved = |&id: &StatementId| {
            outline.functions.resolve(outline.item(id)).unwrap_or_else(|| {
                is_whole = false;
                Arc::new(Item::Broken(Broken { role: Role::Fact, defines: None }))
            })
        };
        let items = relation.facts.iter().map(resolved).collect();
        let facts =
            check_facts(db, FactsUnit::new(db, relation.signature.name.clone(), relation.signature.clone(), items));
        findings.extend(facts.findings.iter().map(|finding| (index, finding.clone())));
        outline.relations[index].rows = Some(facts.rows.clone());
        outline.relations[index].is_sound &= is_whole && !facts.findings.iter().any(Finding::is_error);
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
    /// For each relation, whether its rules resolve, with no finding.
    is_clean: Vec<bool>,
}

impl Uses {
    fn resolve(outline: &mut Outline<'_>, earlier: Option<&Earlier<'_>>) -> Self {
        let mut uses = Self { used: Vec::new(), starts: vec![0], untypable: Vec::new(), is_clean: Vec::new() };
        for index in 0..outline.relations.len() {
            let faults = (outline.findings.len(), uses.untypable.len());
            match earlier.and_then(|it| it.uses(index)) {
                Some(used) => uses.used.extend(used),
                None => uses.add_rules(outline, index),
            }
            uses.starts.push(uses.used.len());
            uses.is_clean.push(faults == (outline.findings.len(), uses.untypable.len()));
        }
        uses.untypable.sort_unstable();
        uses
    }

    fn add_rules(&mut self, outline: &mut Outline<'_>, index: usize) {
        for position in 0..outline.relations[index].rules.len() {
            let id = outline.relations[index].rules[position];
            let arity = outline.item(id).as_rule().map(|rule| rule.head.arguments.len());
            let head_fits = outline.is_known[index] && arity == Some(outline.relations[index].signature.arity());
            if !(outline.resolve(id, &mut self.used) && head_fits) {
                self.untypable.push(id);
                outline.relations[index].is_sound = false;
            }
        }
    }

    pub(crate) fn of(&self, relation: usize) -> &[usize] {
        &self.used[self.starts[relation]..self.starts[relation + 1]]
    }

    pub(crate) fn edges(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        (0..self.starts.len() - 1).flat_map(|user| self.of(user).iter().map(move |&used| (user, used)))
    }
}

/// Checks the strata in the order of evaluation: each needs to know what earlier ones hold at unknown keys.
fn add_strata(
    db: &dyn Db,
    outline: &mut Outline<'_>,
    basis: &Basis,
    uses: &Uses,
    earlier: Option<&Earlier<'_>>,
) -> Vec<(Vec<usize>, Arc<CheckedStratum>)> {
    let mut strata = Vec::new();
    let mut last_in_scope_of = vec![usize::MAX; outline.relations.len()];
    let mut has_new_signature = vec![false; outline.relations.len()];
    for members in components(outline.relations.len(), uses.edges()) {
        if outline.relations[members[0]].rules.is_empty() {
            continue;
        }
        let in_scope = || members.iter().chain(members.iter().flat_map(|&member| uses.of(member))).copied();
        let kept = earlier.and_then(|it| it.stratum(&members)).filter(|_| !in_scope().any(|it| has_new_signature[it]));
        let result = kept.cloned().unwrap_or_else(|| {
            members.iter().for_each(|&it| outline.relations[it].signature = basis.signatures[it].clone());
            let distinct = in_scope().filter(|&it| replace(&mut last_in_scope_of[it], strata.len()) != strata.len());
            let relations: Vec<_> = distinct.map(|it| outline.relations[it].signature.clone()).collect();
            let name = relations[0].name.clone();
            let source = stratum_source(outline, uses, &members, Scope { relations, members: members.len() });
            let result = check_stratum(db, StratumUnit::new(db, name, source));
            for (&member, signature) in members.iter().zip(result.stratum.members()) {
                has_new_signature[member] = earlier.is_some_and(|it| it.signature(member) != signature);
                outline.relations[member].signature = signature.clone();
            }
            result.clone()
        });
        let is_sound = result.is_sound && in_scope().all(|it| outline.relations[it].is_sound);
        for &member in &members {
            (outline.relations[member].stratum, outline.relations[member].is_sound) = (Some(strata.len()), is_sound);
        }
        strata.push((members, result));
    }
    strata
}

fn stratum_source(outline: &Outline<'_>, uses: &Uses, members: &[usize], scope: Scope) -> StratumSource {
    let (mut rules, mut is_whole) = (Vec::new(), true);
    for (member, &relation) in members.iter().enumerate() {
        for (statement, id) in (0..).zip(&outline.relations[relation].rules) {
            match outline.functions.resolve(outline.item(*id)).filter(|_| uses.untypable.binary_search(id).is_err()) {
                Some(item) => rules.push((*id, RuleSource { member, statement, item })),
                None => is_whole = false,
            }
        }
    }
    rules.sort_unstable_by_key(|(id, _)| *id);
    let has_facts = |&member: &usize| {
        let relation = &outline.relations[member];
        !relation.facts.is_empty() || !relation.tables.is_empty()
    };
    let is_acyclic = |&relation: &usize| {
        let declarations = &outline.relations[outline.by_name[&scope.relations[relation].name]].declarations;
        declarations.iter().any(|&id| outline.item(id).as_declaration().is_some_and(|it| it.acyclic.is_some()))
    };
    StratumSource {
        acyclic: (scope.members..scope.relations.len()).filter(is_acyclic).collect(),
        scope,
        rules: rules.into_iter().map(|(_, rule)| rule).collect(),
        has_facts: members.iter().map(has_facts).collect(),
        recursive: members.len() > 1 || uses.of(members[0]).contains(&members[0]),
        well_founded: outline.well_founded,
        has_floats: outline.has_floats,
        is_whole,
    }
}
