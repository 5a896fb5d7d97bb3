//! The query that collects what every part finds, and puts spans to it. It does nothing for a statement without a finding.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::checks::suspicious_constant;
use crate::db::{Db, File};
use crate::environment::preamble;
use crate::facts::facts;
use crate::finding::Spot;
use crate::goals::goals;
use crate::item::Name;
use crate::lookup::Lookup;
use crate::outline::outline;
use crate::parts::parts;
use crate::place::Placer;
use crate::resolve::resolved;
use crate::strata::{all_batches, check_batch};
use crate::{Code, Diagnostic, SourceFile, Span, imports};

/// The diagnostics of a file with its imports. After an edit to a large program, they are ready long before a
/// [`crate::Checked`], which lists every relation.
#[derive(Debug)]
#[non_exhaustive]
pub struct Diagnosed {
    /// The file that was asked for comes first.
    pub files: Vec<Arc<SourceFile>>,
    /// Of all the files, by file and position.
    pub diagnostics: Vec<Diagnostic>,
    /// See [`crate::StratumInfo::withheld`]. A stratum goes by its first member.
    pub(crate) withheld: FxHashMap<Name, Vec<Diagnostic>>,
    /// Where the warnings of the strata are that may contract.
    contracting: FxHashSet<Span>,
}

impl Diagnosed {
    pub fn root(&self) -> &SourceFile {
        &self.files[0]
    }

    pub fn file(&self, path: &Path) -> Option<&SourceFile> {
        self.files.iter().map(|file| &**file).find(|file| *file.path == *path)
    }

    /// Whether a study may take this warning back, so that it is better not shown before one.
    pub fn is_premature(&self, diagnostic: &Diagnostic) -> bool {
        diagnostic.code == Code::UnstablePops && self.contracting.contains(&diagnostic.span)
    }
}

#[salsa::tracked(no_eq)]
pub(crate) fn diagnose(db: &dyn Db, root: File) -> Arc<Diagnosed> {
    let (imports, lookup, parts) = (imports::follow(db, root), Lookup::new(db, root), parts(db, root));
    let batches: Vec<_> = all_batches(db, root).iter().map(|&batch| check_batch(db, batch)).collect();
    let outlines: Vec<_> = parts.iter().map(|&part| outline(db, part)).collect();
    let resolved: Vec<_> = parts.iter().map(|&part| resolved(db, part)).collect();

    let mut placer = Placer::new(lookup);
    placer.add_syntax_errors();
    placer.add_faults(&preamble(db, root).faults);
    imports.failures.iter().for_each(|(id, finding)| placer.add(finding, |_| *id, None));
    outlines.iter().for_each(|it| placer.add_faults(&it.faults));
    resolved.iter().for_each(|it| placer.add_faults(&it.faults));
    for (&part, _) in parts.iter().zip(&outlines).filter(|(_, outline)| !outline.goals.is_empty()) {
        placer.add_faults(&goals(db, part).faults);
    }
    placer.add_faults(&suspicious_constant::check(lookup, resolved.iter().flat_map(|it| &it.repeating)));
    for (&part, outline) in parts.iter().zip(&outlines).filter(|(_, outline)| outline.has_facts) {
        for (relation, checked) in &facts(db, part).with_findings {
            let fact =
                |spot: Spot| lookup.id(outline.relations[*relation].definitions.facts[spot.statement as usize].at);
            checked.findings.iter().for_each(|finding| placer.add(finding, fact, None));
        }
    }
    let (mut withheld, mut contracting) = (FxHashMap::default(), FxHashSet::default());
    for result in batches.iter().flat_map(|batch| &batch.with_findings) {
        let members = result.stratum.members();
        let rules: Vec<_> = members.iter().filter_map(|it| lookup.rules(&it.name)).collect();
        let rule = |spot: Spot| lookup.id(rules[spot.member].rules[spot.statement as usize].0);
        result.findings.iter().for_each(|finding| placer.add(finding, rule, None));
        withheld.insert(members[0].name.clone(), placer.withhold(&result.withheld, rule));
        if result.stratum.may_contract() {
            let warnings = result.any_data.warnings.iter();
            contracting.extend(warnings.map(|&spot| lookup.sources.span_of_site(rule(spot), spot.site)));
        }
    }
    Arc::new(Diagnosed { files: imports.sources.clone(), diagnostics: placer.finish(), withheld, contracting })
}
