//! The rows of an evaluation, a page at a time.

mod filter;
mod inputs;
mod iterates;
mod listing;
mod selected;
mod snapshot;
mod subjects;

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use datalogo_analysis::{Loaded, Results, StatementId};
use datalogo_engine::{Control, Rows, StratumRun};
use datalogo_program::Query;

pub use self::filter::ColumnFilter;
use self::inputs::Inputs;
use self::iterates::Iterates;
use self::listing::Listing;
pub use self::selected::Selected;
pub(crate) use self::snapshot::Snapshot;
pub use self::subjects::{RelationSubject, StatementSubject, relation_subjects, statement_subjects};
use crate::drawing::Indexes;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Subject {
    /// Derived, or an input.
    Relation(String),
    /// Counted from 0, in the order of the text.
    Query(usize),
}

/// Which rows to list, and in what order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Selection {
    pub subject: Subject,
    /// The rows of J(step), in place of the result.
    pub step: Option<u64>,
    /// Only the rows that this step changed.
    pub changed_only: bool,
    /// Words, each of which some cell must contain, in any case.
    pub filter: String,
    /// A column; the value comes after the keys. Ties are in the order of the keys.
    pub sort: Option<usize>,
    pub descending: bool,
}

#[derive(Debug)]
pub struct Page {
    pub columns: Vec<String>,
    /// How many rows there are before filtering.
    pub total: usize,
    /// How many of those the step changed.
    pub changed: usize,
    /// How many pass the filters.
    pub count: usize,
    pub rows: Vec<PageRow>,
}

/// Keys and values read as they would be typed.
#[derive(Debug)]
pub struct PageRow {
    pub key: Vec<String>,
    pub value: String,
    /// The value one step earlier, if it was another.
    pub before: Option<String>,
}

/// The naive iteration of a stratum.
#[derive(Debug)]
#[non_exhaustive]
pub struct Steps {
    pub count: u64,
    /// How many tuples each step changed.
    pub changes: Vec<u64>,
}

/// How a relation approached its tolerance.
#[derive(Debug)]
#[non_exhaustive]
pub struct Movements {
    pub tolerance: f64,
    /// The furthest that each step moved a value.
    pub sizes: Vec<f64>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BrowseError {
    /// A filter cannot be read, or makes no sense for its column.
    Filter(String),
    /// There are no such rows, or they cannot be had.
    Unavailable(String),
}

impl From<String> for BrowseError {
    fn from(cause: String) -> Self {
        Self::Unavailable(cause)
    }
}

impl fmt::Display for BrowseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Filter(cause) | Self::Unavailable(cause)) = self;
        f.write_str(cause)
    }
}

impl std::error::Error for BrowseError {}

#[derive(Debug)]
pub struct Browser {
    id: u64,
    pub(crate) loaded: Arc<Loaded>,
    pub(crate) results: Results,
    pub(crate) indexes: Indexes,
    iterates: Iterates,
    inputs: Inputs,
    /// So that turning a page sorts nothing.
    latest: Mutex<Option<Latest>>,
}

#[derive(Debug)]
struct Latest {
    selection: Selection,
    filters: Vec<ColumnFilter>,
    listing: Arc<Listing>,
}

/// Rows without a copy of them.
#[derive(Clone, Debug)]
enum Held<'a> {
    /// A member of the result, or an answer.
    Result(&'a Rows),
    Input(Arc<Rows>),
    /// A member of some J(t).
    Iterate(Arc<Vec<Rows>>, usize),
}

impl Held<'_> {
    fn rows(&self) -> &Rows {
        match self {
            Self::Result(rows) => rows,
            Self::Input(rows) => rows,
            Self::Iterate(members, member) => &members[*member],
        }
    }
}

impl Browser {
    pub fn new(loaded: Arc<Loaded>, results: Results) -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(1);
        let id = NEXT_ID.fetch_add(1, Ordering::Relaxed);
        Self {
            id,
            loaded,
            results,
            indexes: Indexes::default(),
            iterates: Iterates::default(),
            inputs: Inputs::default(),
            latest: Mutex::default(),
        }
    }

    pub(crate) fn evaluation(&self) -> (&Loaded, &Results) {
        (&self.loaded, &self.results)
    }

    /// No other evaluation of this process has it.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// A page of [`select`](Self::select), without filters of single columns.
    pub fn page(&self, selection: &Selection, offset: usize, limit: usize, control: &Control) -> Result<Page, String> {
        let selected = self.select(selection, &[], offset.saturating_add(limit), control);
        selected.map(|it| it.page(offset, limit)).map_err(|error| error.to_string())
    }

    /// Finds the rows that pass every filter, or at least the first `end` of them.
    ///
    /// An earlier step is evaluated anew, which may take longer than the evaluation did.
    pub fn select(
        &self,
        selection: &Selection,
        filters: &[ColumnFilter],
        end: usize,
        control: &Control,
    ) -> Result<Selected<'_>, BrowseError> {
        let (now, before) = self.rows(selection, control)?;
        let (signature, query) = (&now.rows().signature, self.query(&selection.subject));
        if let Some(column) = selection.sort.filter(|&column| column > signature.arity()) {
            return Err(format!("`{}` has no column {column} to sort by", signature.name).into());
        }
        let fits = |it: &&Latest| it.selection == *selection && it.filters == filters && it.listing.reaches(end);
        let known = lock(&self.latest).as_ref().filter(fits).map(|it| it.listing.clone());
        let listing = match known {
            Some(listing) => listing,
            None => {
                filters.iter().try_for_each(|filter| filter.check(now.rows()))?;
                let rows = (now.rows(), before.as_ref().map(Held::rows));
                let query = selection.step.and(query).map(|(_, query)| query);
                let listing = Listing::new(rows, query, (selection, filters), end, control);
                let listing = Arc::new(listing.ok_or_else(|| "it was cancelled".to_owned())?);
                let latest = Latest { selection: selection.clone(), filters: filters.into(), listing };
                lock(&self.latest).insert(latest).listing.clone()
            }
        };
        Ok(Selected { browser: self, now, before, query: query.map(|(id, _)| *id), listing })
    }

    /// Finds all the rows. In a file, those of a run that did not end would pass for a result, so they need a `step`.
    pub fn select_to_save(
        &self,
        selection: &Selection,
        filters: &[ColumnFilter],
        control: &Control,
    ) -> Result<Selected<'_>, BrowseError> {
        let selected = self.select(selection, filters, usize::MAX, control)?;
        let rows = selected.now.rows();
        if selection.step.is_none() && !datalogo_report::is_final(&self.results.evaluation, rows) {
            let name = &rows.signature.name;
            return Err(format!("`{name}` reached no fixpoint, so only the rows of a chosen step can be saved").into());
        }
        Ok(selected)
    }

    /// If the evaluation took no steps for this relation, they are taken now.
    pub fn steps(&self, relation: &str, control: &Control) -> Result<Steps, String> {
        let run = &self.results.evaluation.strata[self.find(relation)?.0];
        match known_steps(run, relation)? {
            Some(count) => Ok(Steps { count, changes: run.changes.clone() }),
            None => self.iterates.count(&self.loaded, run, control),
        }
    }

    /// It takes the first `steps` steps again. `None` if the relation's stratum has no tolerance.
    pub fn movements(&self, relation: &str, steps: u64, control: &Control) -> Result<Option<Movements>, BrowseError> {
        let (run, member) = self.find(relation)?;
        let stratum = &self.loaded.program.strata[self.results.evaluation.strata[run].stratum];
        let Some(tolerance) = stratum.members()[member].tolerance.as_ref().or(stratum.tolerance()) else {
            return Ok(None);
        };
        let sizes = datalogo_engine::movements(&self.loaded.program, relation, steps, control);
        let sizes = sizes.map_err(|limit| format!("the steps are too costly to measure: {limit}"))?;
        Ok(Some(Movements { tolerance: tolerance.to_f64(), sizes }))
    }

    /// A derived relation's run, and its place among the members.
    pub(crate) fn find(&self, name: &str) -> Result<(usize, usize), String> {
        let member_of = |run: &StratumRun| run.relations.iter().position(|rows| *rows.signature.name == *name);
        let mut runs = self.results.evaluation.strata.iter().enumerate();
        let found = runs.find_map(|(index, run)| Some((index, member_of(run)?)));
        found.ok_or_else(|| match self.loaded.checked.relation(name) {
            None => format!("there is no relation `{name}`"),
            Some(it) if it.signature.derived => format!("`{name}` has an error, or needs a relation that has one"),
            Some(_) => format!("`{name}` is an input, so it has no steps"),
        })
    }

    fn query(&self, subject: &Subject) -> Option<&(StatementId, Query)> {
        let Subject::Query(index) = subject else { return None };
        self.loaded.checked.queries.get(*index)
    }

    /// The rows to list, and those of the step before.
    fn rows(&self, selection: &Selection, control: &Control) -> Result<(Held<'_>, Option<Held<'_>>), String> {
        let name = match (&selection.subject, selection.step) {
            (Subject::Query(index), None) => {
                let answer = self.results.answers.get(*index).and_then(|(_, rows)| rows.as_ref());
                return Ok((Held::Result(answer.ok_or_else(|| no_answer(*index))?), None));
            }
            (Subject::Query(index), _) => &*self.query(&selection.subject).ok_or_else(|| no_answer(*index))?.1.relation,
            (Subject::Relation(name), _) => name,
        };
        let input = self.loaded.checked.relation(name).map(|it| &it.signature).filter(|it| !it.derived);
        if let (Some(input), None) = (input, selection.step) {
            return Ok((Held::Input(self.inputs.get(&self.loaded, input, control)?), None));
        }
        let (index, member) = self.find(name)?;
        let run = &self.results.evaluation.strata[index];
        let result = Held::Result(&run.relations[member]);
        let Some(step) = selection.step else { return Ok((result, None)) };
        let last = known_steps(run, name)?;
        if let Some(last) = last.filter(|&last| step > last) {
            return Err(past_last_step(name, last));
        }
        let at = |step| match Some(step) == last {
            true => Ok(result.clone()),
            false => self.iterates.get(&self.loaded, run, step, control).map(|it| Held::Iterate(it, member)),
        };
        Ok((at(step)?, step.checked_sub(1).map(at).transpose()?))
    }
}

/// `None` if the run reached its fixpoint without steps.
fn known_steps(run: &StratumRun, relation: &str) -> Result<Option<u64>, String> {
    match run.steps {
        None if !run.ending.is_final() => Err(format!("the evaluation has no steps for `{relation}`")),
        steps => Ok(steps),
    }
}

fn past_last_step(relation: &str, last: u64) -> String {
    format!("the last step of `{relation}` is {last}")
}

fn no_answer(query: usize) -> String {
    format!("there is no answer to query {query}")
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
