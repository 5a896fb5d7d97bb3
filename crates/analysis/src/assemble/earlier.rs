//! The short way to check a program after an edit to comments, spacing or the bodies of rules.
//!
//! Asking salsa about every stratum reads some kilobytes for each, which in a large program takes longer than a
//! keystroke may. Such an edit leaves the [`Basis`](crate::outline::Basis) as it was, and every stratum that neither has
//! an edited rule nor uses a signature that changes.

use std::sync::Arc;

use datalogo_program::Signature;

use super::{Assembly, assemble};
use crate::db::{Db, File};
use crate::item::{Broken, Item, Name, Role};
use crate::outline::Outline;
use crate::stratum::CheckedStratum;
use crate::{SourceFile, imports};

/// Gives what [`super::check`] would, or `None`. So salsa need not know which earlier version it starts from.
#[salsa::tracked(no_eq)]
pub(crate) fn revise(db: &dyn Db, root: File) -> Option<Arc<Assembly>> {
    let imports = imports::follow(db, root);
    let assembly = db.files().get(root.path(db))?.assembly.clone().filter(|_| imports.failures.is_empty())?;
    let earlier = Earlier::new(&assembly, &imports.files)?;
    let outline = Outline::resume(&imports.files, &assembly.basis, &assembly.checked)?;
    Some(assemble(db, &imports.files, imports.routes, outline, assembly.basis.clone(), Some(&earlier)))
}

/// An earlier version of a program, with the same statements but for the bodies of some rules.
pub(super) struct Earlier<'a> {
    assembly: &'a Assembly,
    /// For each relation, whether it has such a rule.
    is_edited: Vec<bool>,
}

impl<'a> Earlier<'a> {
    fn new(assembly: &'a Assembly, files: &[Arc<SourceFile>]) -> Option<Self> {
        let old_files = &assembly.checked.files;
        let outer = |file: &Arc<SourceFile>| (file.path.clone(), file.statements.len());
        if !old_files.iter().map(outer).eq(files.iter().map(outer)) {
            return None;
        }
        let mut earlier = Self { assembly, is_edited: vec![false; assembly.checked.relations.len()] };
        for (old, new) in old_files.iter().zip(files).flat_map(|(old, new)| old.statements.iter().zip(&new.statements))
        {
            if !Arc::ptr_eq(&old.lowered, &new.lowered) && old.item() != new.item() {
                earlier.note_edit(old.item(), new.item())?;
            }
        }
        Some(earlier)
    }

    /// Fails unless only the body of a rule differs, and the basis owes nothing to which of its relation's rules parse.
    fn note_edit(&mut self, old: &Item, new: &Item) -> Option<()> {
        let Assembly { checked, basis, .. } = self.assembly;
        let (name, arity) = rule_head(new).filter(|head| rule_head(old) == Some(*head))?;
        let relation = checked.by_name[name];
        if std::mem::replace(&mut self.is_edited[relation], true) {
            return Some(());
        }
        let mut heads = checked.relations[relation].rules.iter().map(|&id| rule_head(checked.statement(id).item()));
        let fits = basis.is_sound[relation] && basis.signatures[relation].arity() == arity;
        (fits && heads.all(|head| head == Some((name, arity)))).then_some(())
    }

    /// The relations that a relation's rules use, if they need not be resolved again.
    pub(super) fn uses(&self, relation: usize) -> Option<&'a [usize]> {
        let uses = &self.assembly.uses;
        (uses.is_clean[relation] && !self.is_edited[relation]).then(|| uses.of(relation))
    }

    /// The result for a stratum, if it had just these members and their rules.
    pub(super) fn stratum(&self, members: &[usize]) -> Option<&'a Arc<CheckedStratum>> {
        let Assembly { checked, results, .. } = self.assembly;
        let index = checked.relations[members[0]].stratum?;
        let is_same = checked.strata[index].members == members && !members.iter().any(|&it| self.is_edited[it]);
        is_same.then(|| &results[index])
    }

    pub(super) fn signature(&self, relation: usize) -> &'a Arc<Signature> {
        &self.assembly.checked.relations[relation].signature
    }
}

/// The name and arity of a rule's head. The body may be broken.
fn rule_head(item: &Item) -> Option<(&Name, usize)> {
    match item {
        Item::Rule(rule) => Some((&rule.head.name, rule.head.arguments.len())),
        Item::Broken(Broken { role: Role::Rule, defines: Some((name, _, arity)) }) => Some((name, (*arity)?)),
        _ => None,
    }
}
