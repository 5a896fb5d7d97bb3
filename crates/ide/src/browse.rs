//! The rows of an evaluation, a page at a time.

mod iterates;
mod listing;

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use datalogo_analysis::{Loaded, Results, StatementId};
use datalogo_engine::{Control, Rows, StratumRun};
use datalogo_program::Query;
use datalogo_report::headings;

use self::iterates::Iterates;
use self::listing::Listing;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Subject {
    /// A derived relation.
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

#[derive(Debug)]
pub struct Browser {
    id: u64,
    loaded: Arc<Loaded>,
    results: Results,
    iterates: Iterates,
    /// So that turning a page sorts nothing.
    latest: Mutex<Option<(Selection, Arc<Listing>)>>,
}

/// Rows without a copy of them: a member of the result, an answer, or a member of some J(t).
#[derive(Clone, Debug)]
enum Held {
    Result { run: usize, member: usize },
    Answer(usize),
    Iterate(Arc<Vec<Rows>>, usize),
}

impl Browser {
    pub fn new(loaded: Arc<Loaded>, results: Results) -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(1);
        let id = NEXT_ID.fetch_add(1, Ordering::Relaxed);
        Self { id, loaded, results, iterates: Iterates::default(), latest: Mutex::default() }
    }

    /// No other evaluation of this process has it.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// An earlier step is evaluated anew, which may take longer than the evaluation did.
    pub fn page(&self, selection: &Selection, offset: usize, limit: usize, control: &Control) -> Result<Page, String> {
        let (now, before) = self.rows(selection, control)?;
        let (now, before) = (self.resolve(&now)?, before.as_ref().map(|it| self.resolve(it)).transpose()?);
        if let Some(column) = selection.sort.filter(|&column| column > now.signature.arity()) {
            return Err(format!("`{}` has no column {column} to sort by", now.signature.name));
        }
        let end = offset.saturating_add(limit);
        let known = lock(&self.latest).clone().filter(|(latest, listing)| latest == selection && listing.reaches(end));
        let listing = match known {
            Some((_, listing)) => listing,
            None => {
                let query = selection.step.and(self.query(&selection.subject)).map(|(_, query)| query);
                let listing = Listing::start(now, selection, end)
                    .or_else(|| Listing::new(now, before, query, selection, control));
                let listing = listing.ok_or("it was cancelled")?;
                lock(&self.latest).insert((selection.clone(), Arc::new(listing))).1.clone()
            }
        };
        Ok(Page {
            columns: headings(&self.loaded.checked, &now.signature, self.query(&selection.subject).map(|(id, _)| *id)),
            total: listing.total,
            changed: listing.changed,
            count: listing.count,
            rows: listing.entries.iter().skip(offset).take(limit).map(|entry| entry.printed(now, before)).collect(),
        })
    }

    /// If the evaluation took no steps for this relation, they are taken now.
    pub fn steps(&self, relation: &str, control: &Control) -> Result<Steps, String> {
        let run = &self.results.evaluation.strata[self.find(relation)?.0];
        match known_steps(run, relation)? {
            Some(count) => Ok(Steps { count, changes: run.changes.clone() }),
            None => self.iterates.count(&self.loaded, run, control),
        }
    }

    /// A derived relation's run, and its place among the members.
    fn find(&self, name: &str) -> Result<(usize, usize), String> {
        let member_of = |run: &StratumRun| run.relations.iter().position(|rows| *rows.signature.name == *name);
        let mut runs = self.results.evaluation.strata.iter().enumerate();
        let found = runs.find_map(|(index, run)| Some((index, member_of(run)?)));
        found.ok_or_else(|| format!("there is no derived relation `{name}`"))
    }

    fn query(&self, subject: &Subject) -> Option<&(StatementId, Query)> {
        let Subject::Query(index) = subject else { return None };
        self.loaded.checked.queries.get(*index)
    }

    /// The rows to list, and those of the step before.
    fn rows(&self, selection: &Selection, control: &Control) -> Result<(Held, Option<Held>), String> {
        let name = match (&selection.subject, selection.step) {
            (Subject::Query(index), None) => return Ok((Held::Answer(*index), None)),
            (Subject::Query(index), _) => &*self.query(&selection.subject).ok_or_else(|| no_answer(*index))?.1.relation,
            (Subject::Relation(name), _) => name,
        };
        let (index, member) = self.find(name)?;
        let (run, result) = (&self.results.evaluation.strata[index], Held::Result { run: index, member });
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

    fn resolve<'a>(&'a self, held: &'a Held) -> Result<&'a Rows, String> {
        match held {
            Held::Result { run, member } => Ok(&self.results.evaluation.strata[*run].relations[*member]),
            Held::Iterate(members, member) => Ok(&members[*member]),
            Held::Answer(index) => {
                self.results.answers.get(*index).and_then(|(_, rows)| rows.as_ref()).ok_or_else(|| no_answer(*index))
            }
        }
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

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
