//! What an evaluation gives back.

mod order;
mod trace;

use std::fmt;
use std::sync::Arc;

use datalogo_pops::{Key, Value, Values};
use datalogo_program::{KeyId, Keys, Signature, Site};

use crate::budget::Limit;
use crate::table::Table;

/// What ran on a stratum of which only the rows that were asked for are there.
pub(crate) const PARTIAL: &str = "demand";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Converged,
    /// A tolerance ended an iteration, or rounding touched a number.
    Approximate,
    Limit,
    Diverged,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    Fixpoint,
    WithinTolerance,
    Diverged(Cycle),
    Limit(Limit),
    /// Not evaluated, because this relation, which it needs, has no fixpoint.
    Blocked(Arc<str>),
}

impl Ending {
    pub fn is_final(&self) -> bool {
        matches!(self, Self::Fixpoint | Self::WithinTolerance)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GroundAtom {
    pub relation: Arc<str>,
    pub keys: Vec<Key>,
}

impl fmt::Display for GroundAtom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Without its brackets, a name in upper case would read as a variable.
        if self.keys.is_empty() && self.relation.starts_with(char::is_lowercase) {
            return f.write_str(&self.relation);
        }
        write!(f, "{}({})", self.relation, self.keys.iter().map(Key::to_string).collect::<Vec<_>>().join(", "))
    }
}

/// Ground atoms that keep raising each other. Each is computed from the next, and the last from the first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cycle {
    /// The first of them: up to 100, which a drawing can show.
    pub links: Vec<Link>,
    pub length: usize,
}

impl Cycle {
    pub(crate) const LINKS_IN_TEXT: usize = 12;

    /// As many of the links as a message lists.
    pub fn first_links(&self) -> &[Link] {
        &self.links[..self.links.len().min(Self::LINKS_IN_TEXT)]
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Link {
    pub atom: GroundAtom,
    /// Which of its relation's statements computes it from the next.
    pub statement: u32,
    /// The tuples of earlier strata that take part.
    pub through: Vec<GroundAtom>,
}

/// The rows of a relation, in no order.
#[derive(Clone, Debug)]
pub struct Rows {
    pub signature: Arc<Signature>,
    pub(crate) keys: Arc<Keys>,
    tuples: Arc<Table>,
    pub(crate) is_reused: bool,
}

impl Rows {
    /// Rows that still lack their dictionary, which is complete only at the end.
    pub(crate) fn new(signature: &Arc<Signature>, tuples: Arc<Table>) -> Self {
        Self { signature: signature.clone(), keys: Arc::default(), tuples, is_reused: false }
    }

    pub fn len(&self) -> usize {
        self.tuples.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn keys(&self, row: usize) -> impl Iterator<Item = Key> + '_ {
        self.tuples.columns.iter().map(move |column| self.keys.key(KeyId(column[row])))
    }

    pub fn key(&self, row: usize, column: usize) -> Key {
        self.keys.key(self.key_id(row, column))
    }

    /// Two cells of these rows have the same id just if they have the same key.
    pub fn key_id(&self, row: usize, column: usize) -> KeyId {
        KeyId(self.tuples.columns[column][row])
    }

    pub fn value(&self, row: usize) -> Value {
        self.tuples.values.get(row)
    }

    /// The value of every row.
    pub fn values(&self) -> &Values {
        &self.tuples.values
    }
}

#[derive(Clone, Debug)]
pub struct StratumRun {
    /// An index into the program's strata.
    pub stratum: usize,
    /// The algorithm that ran.
    pub engine: &'static str,
    pub ending: Ending,
    /// The naive count, from an engine that learns it. Without a fixpoint, the steps that were taken.
    pub steps: Option<u64>,
    /// How many listed tuples each step changed.
    pub changes: Vec<u64>,
    /// If asked for: J(0), J(1), …, each with the rows of every member.
    pub trace: Vec<Vec<Rows>>,
    /// The rows of every member; without a fixpoint, the last step's.
    pub relations: Vec<Rows>,
}

impl StratumRun {
    /// Whether it holds only the rows that were asked for, and some on the way to them.
    pub fn is_partial(&self) -> bool {
        self.engine == PARTIAL
    }

    /// Whether it came from a [`Cache`](crate::Cache), and was not evaluated again.
    pub fn is_reused(&self) -> bool {
        self.relations.iter().any(|rows| rows.is_reused)
    }
}

/// A rule whose arithmetic had no answer somewhere.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unanswered {
    pub relation: Arc<str>,
    pub statement: u32,
    pub example: String,
}

/// The outcome of a condition.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verdict {
    pub holds: bool,
    /// The values of its sides that are not constants, if it is a comparison; or of its atom. Those of the culprit, if it has one.
    pub found: Vec<Value>,
    pub culprit: Option<Culprit>,
}

/// The part for which a compound condition fails.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Culprit {
    pub site: Site,
    /// The variables of a counterexample.
    pub(crate) keys: Vec<(Arc<str>, Key)>,
    pub(crate) parts: Vec<Site>,
    pub(crate) is_whole: bool,
}

impl Culprit {
    /// If it has several parts and none alone is to blame, as in `a or b`: where each value that was found is from.
    pub fn parts(&self) -> &[Site] {
        &self.parts
    }

    /// Whether it is the condition itself.
    pub fn is_whole(&self) -> bool {
        self.is_whole
    }

    /// " with X = a, Y = b", or nothing.
    pub fn counterexample(&self) -> String {
        let each: Vec<String> = self.keys.iter().map(|(name, key)| format!("{name} = {key}")).collect();
        if each.is_empty() { String::new() } else { format!(" with {}", each.join(", ")) }
    }
}

#[derive(Clone, Debug)]
pub struct Evaluation {
    pub strata: Vec<StratumRun>,
    /// For each query of the request; `None` if its relation was not evaluated.
    pub answers: Vec<Option<Rows>>,
    /// For each condition of the request; `None` if it needs a relation that has no fixpoint.
    pub verdicts: Vec<Option<Verdict>>,
    /// A limit that a query or a condition met.
    pub goal_limit: Option<Limit>,
    pub rounded: bool,
    /// Whether a chain of keys that nothing names was too long to follow, and its end taken for `bot`.
    pub chain_was_cut: bool,
    pub unanswered: Vec<Unanswered>,
}

impl Evaluation {
    pub fn status(&self) -> Status {
        let of_stratum = |run: &StratumRun| match run.ending {
            Ending::Fixpoint => Status::Converged,
            Ending::WithinTolerance => Status::Approximate,
            Ending::Limit(_) | Ending::Blocked(_) => Status::Limit,
            Ending::Diverged(_) => Status::Diverged,
        };
        let least = match self.goal_limit {
            Some(_) => Status::Limit,
            None if self.rounded || self.chain_was_cut => Status::Approximate,
            None => Status::Converged,
        };
        self.strata.iter().map(of_stratum).fold(least, Status::max)
    }
}
