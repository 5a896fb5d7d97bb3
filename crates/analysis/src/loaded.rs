//! A checked program with its data: what the engine takes.

mod inputs;
mod malformed;
mod notes;

use std::sync::Arc;

use datalogo_data::{Description, NoteKind};
use datalogo_engine::{
    Budget, Cache, Control, Evaluation, GroundAtom, Limit, Request, Rows, Verdict, evaluate_on_demand,
};
use datalogo_program::{Facts, Program, Relation};

pub use self::inputs::{FrameInput, Input};
use crate::checks::key_kinds::{self, Kinds};
use crate::checks::{acyclic, proviso};
use crate::tables::Reading;
use crate::{Checked, Code, Diagnostic, Place, StatementId, TableSource, Tables};

#[derive(Debug)]
#[non_exhaustive]
pub struct Loaded {
    pub checked: Arc<Checked>,
    /// The part of the program that no error touches.
    pub program: Program,
    /// The checked program's, and the errors in its data files.
    pub diagnostics: Vec<Diagnostic>,
    pub tables: Vec<LoadedTable>,
    /// For each stratum of `program`, its index in [`Checked::strata`].
    pub strata: Vec<usize>,
    is_usable: Vec<bool>,
    /// For each of [`Checked::relations`], the kinds of keys in each column.
    pub(crate) kinds: Vec<Vec<Kinds>>,
    /// Those of the diagnostics that tell of a table which does not fit the memory budget.
    over_budget: Vec<Diagnostic>,
}

#[derive(Debug)]
#[non_exhaustive]
pub struct LoadedTable {
    pub relation: Arc<str>,
    pub source: TableSource,
    pub facts: Arc<Facts>,
    /// How the file was understood.
    pub description: Arc<Description>,
    /// How many rows list no tuple because one of their keys is missing.
    pub missing_keys: usize,
    /// How many rows list no tuple because their value is missing.
    pub empty_values: usize,
    /// Tells of a column of truth values that a `bool` relation leaves unread.
    pub unread_truths: Option<String>,
    pub(crate) kinds: Arc<[Kinds]>,
}

#[derive(Debug)]
#[non_exhaustive]
pub struct Results {
    /// Its answers and verdicts have moved to the fields below.
    pub evaluation: Evaluation,
    /// For each of [`Checked::queries`]; `None` if its relation could not be evaluated.
    pub answers: Vec<(StatementId, Option<Rows>)>,
    /// For each of [`Checked::expectations`]; `None` if it needs a relation that has no fixpoint.
    pub verdicts: Vec<(StatementId, Option<Verdict>)>,
}

impl Tables {
    /// Reads a program's data files within the default budget.
    pub fn load(&self, checked: &Arc<Checked>, inputs: &[Input]) -> Loaded {
        self.load_within(checked, inputs, &Budget::default())
    }

    /// Reads a program's data files. An input that names no relation is ignored.
    ///
    /// Each file must fit the budget's memory together with its rows and those of the files before it.
    pub fn load_within(&self, checked: &Arc<Checked>, inputs: &[Input], budget: &Budget) -> Loaded {
        self.load_with_frames(checked, inputs, &[], budget)
    }

    /// Like [`load_within`](Self::load_within), with tables in memory too. Those are read anew each time.
    pub fn load_with_frames(
        &self,
        checked: &Arc<Checked>,
        inputs: &[Input],
        frames: &[FrameInput],
        budget: &Budget,
    ) -> Loaded {
        let mut free = budget.memory;
        let mut loaded = Loaded {
            checked: checked.clone(),
            program: Program::default(),
            diagnostics: checked.diagnostics.clone(),
            tables: Vec::new(),
            strata: Vec::new(),
            is_usable: checked.relations.iter().map(|relation| relation.is_sound).collect(),
            kinds: Vec::new(),
            over_budget: Vec::new(),
        };
        let mut facts: Vec<Vec<Arc<Facts>>> =
            checked.relations.iter().map(|relation| relation.rows.iter().cloned().collect()).collect();
        for (index, relation) in checked.relations.iter().enumerate() {
            for error in inputs::idle_clauses(checked, relation, inputs, frames) {
                loaded.diagnostics.push(error);
                loaded.is_usable[index] = false;
            }
            for (source, frame) in inputs::sources(checked, relation, inputs, frames) {
                let reading = match frame {
                    Some(frame) => Reading::of(frame.read(&source.spec, free), 0, free),
                    None => self.read(&source.path, &source.spec, free),
                };
                match reading {
                    Reading::Rows(rows) => {
                        free -= rows.facts.bytes();
                        facts[index].push(rows.facts.clone());
                        let report = |note| notes::report(checked, &source, &rows.description, note);
                        loaded.diagnostics.extend(rows.notes.iter().filter_map(report));
                        let unread_truths = rows.notes.iter().find(|note| note.kind == NoteKind::UnreadTruths);
                        loaded.tables.push(LoadedTable {
                            relation: relation.signature.name.clone(),
                            source,
                            facts: rows.facts,
                            description: rows.description,
                            kinds: rows.kinds,
                            missing_keys: rows.missing_keys,
                            empty_values: rows.missing_values,
                            unread_truths: unread_truths.map(|note| note.message.clone()),
                        });
                        continue;
                    }
                    Reading::Unreadable(reason) => loaded.diagnostics.push(unreadable(&source, &reason)),
                    Reading::Malformed(faults) => {
                        let report = |fault| malformed::report(checked, index, &source, fault);
                        loaded.diagnostics.extend(faults.iter().map(report));
                        if let Some(last) =
                            loaded.diagnostics.last_mut().filter(|_| faults.len() == datalogo_data::MAX_FAULTS)
                        {
                            last.notes.push("reading stopped here, so later rows may have faults too".into());
                        }
                    }
                    Reading::OutOfMemory(_) => loaded.over_budget.push(over_budget(&source, budget)),
                }
                loaded.is_usable[index] = false;
            }
        }
        for (space, diagnostic) in crate::spaces::check_tables(checked, &loaded.tables) {
            let relations = checked.relations.iter().zip(&mut loaded.is_usable);
            relations.for_each(|(relation, is_usable)| *is_usable &= !relation.signature.space.contains(&space));
            loaded.diagnostics.push(diagnostic);
        }
        for (index, relation) in checked.relations.iter().enumerate() {
            if let Some(error) = acyclic::check(&loaded, relation, &facts[index]) {
                loaded.diagnostics.push(error);
                loaded.is_usable[index] = false;
            }
        }
        loaded.diagnostics.extend_from_slice(&loaded.over_budget);
        for (index, info) in checked.strata.iter().enumerate() {
            if info.stratum.scope.relations.iter().all(|used| loaded.is_usable(&used.name)) {
                acyclic::offer(&mut loaded, info, &facts);
                let stratum = proviso::check(&mut loaded, info, &facts);
                loaded.program.strata.push(stratum);
                loaded.strata.push(index);
            } else {
                info.members.iter().for_each(|&member| loaded.is_usable[member] = false);
            }
        }
        loaded.kinds = key_kinds::infer(&loaded);
        loaded.diagnostics.extend(key_kinds::check(&loaded));
        crate::diagnostic::sort(&mut loaded.diagnostics);
        let all = checked.relations.iter().zip(facts).zip(&loaded.is_usable);
        loaded.program.relations = all
            .filter(|(_, is_usable)| **is_usable)
            .map(|((relation, facts), _)| Relation { signature: relation.signature.clone(), facts })
            .collect();
        loaded
    }
}

fn unreadable(source: &TableSource, reason: &str) -> Diagnostic {
    let title = format!("cannot read `{}`: {reason}", source.written);
    let note = format!("the path is relative to the program, so it means `{}`", source.path.display());
    let notes = crate::disk::is_relative(&source.written).then_some(note).into_iter().collect();
    Diagnostic { notes, ..Diagnostic::new(Code::Data, source.span.clone(), title) }
}

fn over_budget(source: &TableSource, budget: &Budget) -> Diagnostic {
    let title = format!("cannot read `{}`: {}", source.written, Limit::Memory(budget.memory));
    Diagnostic {
        notes: vec!["the file, its rows and those of the files before it all count".into()],
        help: Some("`memory-mb` under `[budgets]` in datalogo.toml sets this limit".into()),
        ..Diagnostic::new(Code::Data, source.span.clone(), title)
    }
}

impl Loaded {
    /// Whether a relation is in [`Self::program`].
    pub fn is_usable(&self, relation: &str) -> bool {
        self.checked.by_name.get(relation).is_some_and(|&index| self.is_usable[index])
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// Whether an error tells of a table that does not fit the memory budget. That is a limit, and no fault.
    pub fn is_over_budget(&self, error: &Diagnostic) -> bool {
        self.over_budget.contains(error)
    }

    fn can_judge(&self, scope: &datalogo_program::Scope) -> bool {
        scope.relations.iter().all(|it| self.is_usable(&it.name))
    }

    fn with_goals(&self, request: Request) -> Request {
        let queries = self.checked.queries.iter().map(|(_, query)| query.clone()).collect();
        let conditions = self.checked.expectations.iter().map(|(_, it)| it).filter(|it| self.can_judge(&it.scope));
        Request { queries, conditions: conditions.cloned().collect(), ..request }
    }

    /// Why the request's engine cannot do what [`evaluate`](Self::evaluate) would ask of it, if it cannot.
    pub fn engine_refusal(&self, request: &Request) -> Option<String> {
        self.with_goals(request.clone()).refusal(&self.program)
    }

    /// Tells a cache that this is the program's latest version, so that it drops the results that no longer apply.
    pub fn revise(&self, cache: &Cache) {
        cache.revise(&self.program, &self.with_goals(Request::default()), self.has_errors());
    }

    /// Evaluates what no error touches. The program's queries and `expect`s replace the request's.
    pub fn evaluate(&self, request: Request, control: &Control) -> Results {
        self.results(datalogo_engine::evaluate(&self.program, &self.with_goals(request), control))
    }

    /// Like [`evaluate`](Self::evaluate), for a caller that reads only the answers, the verdicts and the relations that
    /// the request names. Other relations may lack rows.
    pub fn answer(&self, request: Request, control: &Control) -> Results {
        self.results(evaluate_on_demand(&self.program, &self.with_goals(request), control))
    }

    /// Does only what the queries need, and judges no `expect`.
    pub fn answer_queries(&self, budget: Budget, control: &Control) -> Results {
        let request = self.with_goals(Request { budget, relations: Some(Vec::new()), ..Request::default() });
        self.results(evaluate_on_demand(&self.program, &Request { conditions: Vec::new(), ..request }, control))
    }

    fn results(&self, mut evaluation: Evaluation) -> Results {
        let (queries, expectations) = (&self.checked.queries, &self.checked.expectations);
        // A double is approximate even if nothing was computed from it: it was rounded when it was read.
        evaluation.rounded |= self.checked.has_floats();
        let answers = queries.iter().map(|(id, _)| *id).zip(std::mem::take(&mut evaluation.answers)).collect();
        let mut judged = std::mem::take(&mut evaluation.verdicts).into_iter();
        let verdicts =
            expectations.iter().map(|(id, it)| (*id, self.can_judge(&it.scope).then(|| judged.next()?).flatten()));
        Results { verdicts: verdicts.collect(), evaluation, answers }
    }

    /// The facts and the rows of data files that list a tuple.
    pub(crate) fn places_of(&self, atom: &GroundAtom) -> Vec<Place> {
        let Some(relation) = self.checked.relation(&atom.relation) else { return Vec::new() };
        let origins =
            |facts: &Facts| facts.rows_of(&atom.keys).into_iter().map(|row| facts.origin(row)).collect::<Vec<_>>();
        let written = relation.rows.iter().flat_map(|facts| origins(facts));
        let written = written.map(|index| Place::Text(self.checked.span(relation.facts[index as usize])));
        let read = self.tables.iter().filter(|table| table.relation == atom.relation).flat_map(|table| {
            origins(&table.facts).into_iter().map(|line| Place::Row { path: table.source.path.clone(), line })
        });
        written.chain(read).collect()
    }
}
