//! All that a kept result depends on.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use datalogo_pops::Key;
use datalogo_program::{Condition, Program, Query, Relation, Stratum, Term};
use rustc_hash::{FxHashMap, FxHasher};

use crate::choice::Engine;
use crate::run::Request;

/// Names one result of one recipe.
pub(crate) type Stamp = u64;

#[derive(PartialEq)]
pub(crate) struct Recipe {
    /// Of the tables that it reads.
    pub(crate) inputs: Vec<Stamp>,
    pub(crate) manner: Manner,
    pub(crate) task: Task,
}

/// A part of a program. Its typed rules hold their functions and spaces, and no place in the text.
#[derive(Clone, PartialEq)]
pub(crate) enum Task {
    /// A relation, and the others whose facts bear on its table.
    Facts(Relation, Vec<Relation>),
    Stratum(Arc<Stratum>),
    Query(Query),
    Condition(Arc<Condition>),
}

#[derive(Clone, PartialEq)]
pub(crate) enum Manner {
    /// There is only one.
    Plain,
    /// Where `bot` is not `zero`, `listing` has the class and the keys of each column, which any rule may add to.
    Evaluation {
        engine: Engine,
        steps: Option<u64>,
        listing: Vec<(usize, Vec<Key>)>,
    },
    Prediction {
        is_thorough: bool,
        steps: Option<u64>,
        leaves_rows: bool,
    },
}

impl Task {
    /// All the facts of a program decide the order of the events in `prob`.
    pub(crate) fn facts(program: &Program, relation: &Relation) -> Self {
        let has_events = relation.signature.space.has_events() && !relation.facts.is_empty();
        let others = if has_events { &program.relations[..] } else { &[] };
        Self::Facts(relation.clone(), others.iter().filter(|it| !it.facts.is_empty()).cloned().collect())
    }

    /// By their fingerprints.
    pub(super) fn all(program: &Program, request: &Request) -> FxHashMap<u64, Vec<Self>> {
        let tasks = (program.relations.iter().map(|relation| Self::facts(program, relation)))
            .chain(program.strata.iter().cloned().map(Self::Stratum))
            .chain(request.queries.iter().cloned().map(Self::Query))
            .chain(request.conditions.iter().cloned().map(Self::Condition));
        let mut all = FxHashMap::<_, Vec<_>>::default();
        tasks.for_each(|task| all.entry(task.fingerprint()).or_default().push(task));
        all
    }

    /// The versions of a stratum or a table share it, and different goals seldom do.
    pub(super) fn fingerprint(&self) -> u64 {
        let mut hasher = FxHasher::default();
        std::mem::discriminant(self).hash(&mut hasher);
        let constant = |term: &Term| if let Term::Const(key) = term { Some(key.clone()) } else { None };
        match self {
            Self::Facts(relation, _) => relation.signature.name.hash(&mut hasher),
            Self::Stratum(stratum) => stratum.members()[0].name.hash(&mut hasher),
            Self::Query(query) => {
                query.relation.hash(&mut hasher);
                query.arguments.iter().for_each(|term| constant(term).hash(&mut hasher));
            }
            Self::Condition(condition) => {
                condition.scope.relations.iter().for_each(|it| it.name.hash(&mut hasher));
                condition.body.walk(&mut |expr| expr.each_term(&mut |term| constant(term).hash(&mut hasher)));
            }
        }
        hasher.finish()
    }
}
