//! The whole program, for the few findings whose words or fixes depend on more than their own part.

use std::sync::Arc;

use datalogo_program::Facts;

use crate::db::{Db, File};
use crate::directory::{Directory, directory};
use crate::environment::{Environment, environment};
use crate::facts::facts;
use crate::outline::{Defined, Relation, defined, find, outline};
use crate::parts::{At, Part, parts};
use crate::resolve::{Rules, resolved};
use crate::rewrite::Sources;
use crate::{StatementId, imports, strata};

#[derive(Clone, Copy)]
pub(crate) struct Lookup<'db> {
    db: &'db dyn Db,
    root: File,
    pub(crate) sources: Sources<'db>,
    pub(crate) environment: &'db Environment,
    pub(crate) directory: &'db Directory,
}

impl<'db> Lookup<'db> {
    pub(crate) fn new(db: &'db dyn Db, root: File) -> Self {
        let sources = Sources(&imports::follow(db, root).sources);
        Self { db, root, sources, environment: environment(db, root), directory: directory(db, root) }
    }

    pub(crate) fn id(self, At { file, chunk, index }: At) -> StatementId {
        StatementId { file, index: self.sources.0[file as usize].first_statement_of(chunk) + index }
    }

    pub(crate) fn relation(self, name: &str) -> Option<&'db Defined> {
        defined(self.db, self.root, name)
    }

    pub(crate) fn rules(self, name: &str) -> Option<&'db Rules> {
        find(self.db, self.root, name).map(|(home, index)| &resolved(self.db, home).relations[index])
    }

    /// The rows that a relation's facts list.
    pub(crate) fn rows(self, name: &str) -> Option<&'db Arc<Facts>> {
        let (home, index) = find(self.db, self.root, name)?;
        facts(self.db, home).relations[index].as_ref().map(|it| &it.rows)
    }

    fn parts(self) -> impl Iterator<Item = Part<'db>> {
        parts(self.db, self.root).iter().copied()
    }

    pub(crate) fn all_relations(self) -> impl Iterator<Item = &'db Defined> {
        self.parts().flat_map(move |part| &outline(self.db, part).relations)
    }

    /// The relations whose rules use one, in order.
    pub(crate) fn users(self, used: &'db Relation) -> impl Iterator<Item = &'db Relation> {
        let parts = strata::user_parts(self.db, self.root).get(&used.home).into_iter().flatten();
        let rules = parts.flat_map(move |&chunk| &resolved(self.db, Part::of(self.db, self.root, chunk)).relations);
        rules.filter(|it| it.uses.iter().any(|it| it.name() == used.name())).map(|it| &*it.relation)
    }

    pub(crate) fn all_rows(self) -> impl Iterator<Item = &'db Arc<Facts>> {
        self.parts().flat_map(move |part| facts(self.db, part).relations.iter().flatten()).map(|it| &it.rows)
    }
}
