//! A program and all that its text alone decides, as plain data.

use std::path::Path;
use std::sync::Arc;

use datalogo_pops::Literal;
use datalogo_program::{Condition, Facts, Function, Query, Signature, Site, Stratum};
use datalogo_syntax::TextRange;
use rustc_hash::FxHashMap;

use crate::convergence::AnyData;
use crate::diagnose::Diagnosed;
use crate::environment::Environment;
use crate::functions::{Callee, FunctionInfo};
use crate::item::{Item, Kind};
use crate::rewrite::Sources;
use crate::source::{SourceFile, Statement};
use crate::{Diagnostic, SpaceInfo, Span};

/// Indexes into [`Checked::files`] and that file's statements.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StatementId {
    pub file: u32,
    pub index: u32,
}

/// A file with its imports. It holds no part of the database, so keeping it delays no edit.
#[derive(Debug)]
#[non_exhaustive]
pub struct Checked {
    /// The file that was asked for comes first.
    pub files: Vec<Arc<SourceFile>>,
    pub relations: Vec<RelationInfo>,
    /// Of the derived relations, in the order of evaluation.
    pub strata: Vec<StratumInfo>,
    /// The first file's queries that have no error.
    pub queries: Vec<(StatementId, Query)>,
    /// Likewise, its `expect`s.
    pub expectations: Vec<(StatementId, Arc<Condition>)>,
    /// Of all the files, by file and position.
    pub diagnostics: Vec<Diagnostic>,
    pub(crate) by_name: Arc<FxHashMap<Arc<str>, usize>>,
    pub(crate) functions: Vec<FunctionInfo>,
    pub(crate) spaces: Vec<SpaceInfo>,
    pub(crate) environment: Arc<Environment>,
    pub(crate) diagnosed: Arc<Diagnosed>,
}

#[derive(Debug)]
#[non_exhaustive]
pub struct RelationInfo {
    pub signature: Arc<Signature>,
    pub declarations: Vec<StatementId>,
    pub facts: Vec<StatementId>,
    /// The engine's statement numbers index this.
    pub rules: Vec<StatementId>,
    pub tables: Vec<TableSource>,
    /// An index into [`Checked::strata`], if it is derived.
    pub stratum: Option<usize>,
    /// Whether neither it nor anything that it needs has an error in the text.
    pub is_sound: bool,
    /// The origin of a row is an index into `facts`.
    pub(crate) rows: Option<Arc<Facts>>,
}

impl RelationInfo {
    /// The rows that its facts list. The origin of a row is an index into `facts`.
    pub fn rows(&self) -> Option<&Arc<Facts>> {
        self.rows.as_ref()
    }
}

/// A data file that a declaration names.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TableSource {
    pub path: Arc<Path>,
    /// The path as the program writes it, without quotes.
    pub written: String,
    /// Where it does.
    pub span: Span,
    pub(crate) declaration: StatementId,
    pub(crate) spec: datalogo_data::Declaration,
}

impl TableSource {
    /// The clauses by which it is read.
    #[doc(hidden)]
    pub fn clauses(&self) -> &datalogo_data::Declaration {
        &self.spec
    }
}

#[derive(Debug)]
#[non_exhaustive]
pub struct StratumInfo {
    /// Indexes into [`Checked::relations`], in the order of the stratum's scope.
    pub members: Vec<usize>,
    /// The typed rules; those with errors are left out.
    pub stratum: Arc<Stratum>,
    pub any_data: Arc<AnyData>,
    /// The recursive atom that stands for the recursion, where its warnings are.
    pub recursion: Option<Span>,
    /// The warnings that are due only if the data does not meet the verdict's proviso.
    pub(crate) withheld: Vec<Diagnostic>,
}

impl Checked {
    /// What [`crate::Snapshot::diagnose`] gives for the same text.
    pub fn diagnosed(&self) -> &Arc<Diagnosed> {
        &self.diagnosed
    }

    pub fn root(&self) -> &SourceFile {
        &self.files[0]
    }

    pub fn file(&self, path: &Path) -> Option<&SourceFile> {
        self.diagnosed.file(path)
    }

    pub fn relation(&self, name: &str) -> Option<&RelationInfo> {
        self.by_name.get(name).map(|&index| &self.relations[index])
    }

    pub(crate) fn has_no_keys(&self, name: &str) -> bool {
        self.relation(name).is_some_and(|it| it.signature.arity() == 0)
    }

    pub(crate) fn sources(&self) -> Sources<'_> {
        Sources(&self.files)
    }

    /// The word `acyclic` in a declaration of the relation.
    pub fn acyclic_clause(&self, relation: &RelationInfo) -> Option<Span> {
        let clause = |&id| Some(self.span_of_site(id, self.statement(id).item().as_declaration()?.acyclic?));
        relation.declarations.iter().find_map(clause)
    }

    /// The functions that the program defines with `fn`.
    pub fn functions(&self) -> &[FunctionInfo] {
        &self.functions
    }

    /// The function that a name calls: none if a relation has that name, or if its definition has an error.
    pub fn function(&self, name: &str) -> Option<Function> {
        if let Callee::Function(function) = self.environment.functions.callee(name) { Some(function) } else { None }
    }

    pub fn statement(&self, id: StatementId) -> &Statement {
        self.sources().statement(id)
    }

    pub fn span(&self, id: StatementId) -> Span {
        self.span_of_site(id, crate::item::WHOLE)
    }

    /// Where a part of a typed rule or condition of this statement came from.
    pub fn span_of_site(&self, id: StatementId, site: Site) -> Span {
        self.sources().span_of_site(id, site)
    }

    /// For each argument of a query, its name if it is a variable.
    pub fn query_variables(&self, id: StatementId) -> Vec<Option<&str>> {
        let Item::Query(head, _) = self.statement(id).item() else { return Vec::new() };
        head.arguments.iter().map(|it| if let Kind::Variable(name) = &it.kind { Some(&**name) } else { None }).collect()
    }

    /// The names of relations in a statement, in the order of the text. A broken statement has at most its head.
    pub fn mentions(&self, id: StatementId) -> Vec<Mention> {
        let statement = self.statement(id);
        let item = statement.item();
        let defined = item.defines().map(|(name, site)| (name, site, true));
        let is_call = |name: &str| !matches!(self.environment.functions.callee(name), Callee::Other);
        let own_spaces = || self.relations.iter().map(|it| &it.signature.space).filter(|space| space.own().is_some());
        let is_value = |name: &Arc<str>| {
            self.relation(name).is_none()
                && own_spaces().any(|space| space.value(&Literal::Text(name.clone())).is_some())
        };
        let used =
            item.uses().iter().filter(|used| used.is_relation(|name| self.has_no_keys(name)) && !is_call(&used.name));
        let used = used.filter(|used| used.arity > 0 || !is_value(&used.name));
        let all = defined.into_iter().chain(used.map(|used| (&used.name, used.name_site(), false)));
        all.map(|(name, site, defines)| Mention { name: name.clone(), range: statement.range_of(site), defines })
            .collect()
    }

    /// Whether the values of some relation are doubles.
    pub fn has_floats(&self) -> bool {
        self.relations.iter().any(|relation| relation.signature.space.is_float())
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mention {
    pub name: Arc<str>,
    /// Of the name alone.
    pub range: TextRange,
    /// Whether it is declared here, or is the head of a fact or a rule.
    pub defines: bool,
}
