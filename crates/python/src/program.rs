//! A program with its tables and limits, and the calls on it.

use std::path::PathBuf;
use std::time::Duration;

use datalogo_api::{Engine, Error, RunOptions, Table, WhyOptions};
use datalogo_data::Frame;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::relation::Relation;
use crate::{capsule, cells, reports, work};

/// Each call checks the text anew on its own threads, so the caller's stack never has to hold or drop a syntax tree.
#[pyclass(module = "datalogo._native")]
#[derive(Clone)]
pub(crate) struct Program {
    path: PathBuf,
    /// What stands in for the file at `path`.
    text: Option<String>,
    tables: Vec<(String, Table)>,
    max_steps: Option<u64>,
    timeout: Option<Duration>,
}

/// The JSON of a run, its relations, and the answers to its queries.
type Ran = (String, Vec<Relation>, Vec<Option<Relation>>);

#[pymethods]
impl Program {
    #[new]
    fn new(path: PathBuf, text: Option<String>) -> Self {
        Self { path, text, tables: Vec::new(), max_steps: None, timeout: None }
    }

    fn limit(&mut self, max_steps: Option<u64>, seconds: Option<f64>) {
        self.max_steps = max_steps;
        self.timeout = seconds.map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
    }

    fn give_file(&mut self, relation: String, path: PathBuf) {
        self.tables.push((relation, Table::file(path)));
    }

    fn give_stream(&mut self, relation: String, capsule: &Bound<'_, PyCapsule>) -> PyResult<()> {
        let frame = work::here(capsule.py(), || capsule::read(&relation, capsule))?;
        self.tables.push((relation, frame.into()));
        Ok(())
    }

    fn give_rows<'py>(
        &mut self,
        relation: String,
        names: Option<Vec<String>>,
        rows: &Bound<'py, PyAny>,
        plain: &Bound<'py, PyAny>,
    ) -> PyResult<()> {
        let rows = work::here(rows.py(), || cells::rows(rows, plain))?;
        let frame = match names {
            Some(names) => Frame::from_named_rows(names, rows),
            None => Frame::from_rows(rows),
        };
        self.tables.push((relation, frame.into()));
        Ok(())
    }

    fn inputs(&self, tick: &Bound<'_, PyAny>) -> PyResult<String> {
        self.work(tick, |program| Ok(reports::inputs(program).to_string()))
    }

    fn check(&self, tick: &Bound<'_, PyAny>) -> PyResult<String> {
        self.work(tick, |program| Ok(reports::diagnostics(&program.check()?).to_string()))
    }

    fn bounds(&self, tick: &Bound<'_, PyAny>) -> PyResult<String> {
        self.work(tick, |program| Ok(reports::bounds(&program.bounds()?).to_string()))
    }

    fn why(
        &self,
        atom: String,
        depth: Option<usize>,
        width: Option<usize>,
        tick: &Bound<'_, PyAny>,
    ) -> PyResult<String> {
        let options = depth.into_iter().fold(WhyOptions::new(), WhyOptions::depth);
        let options = width.into_iter().fold(options, WhyOptions::width);
        self.work(tick, move |program| Ok(reports::explanation(&program.why_with(&atom, &options)?)))
    }

    fn run(&self, relations: Option<Vec<String>>, engine: &str, tick: &Bound<'_, PyAny>) -> PyResult<Ran> {
        let Some(engine) = Engine::ALL.into_iter().find(|it| it.name() == engine) else {
            let names = Engine::ALL.map(Engine::name).join("`, `");
            return Err(PyValueError::new_err(format!("there is no engine `{engine}`; there are `{names}`")));
        };
        let options = relations.into_iter().fold(RunOptions::new().engine(engine), RunOptions::only);
        self.work(tick, move |program| {
            let ending = program.run(&options);
            let failure = ending.as_ref().err().map(Error::to_string);
            let outcome = match ending {
                Ok(outcome) => outcome,
                Err(Error::NoFixpoint(outcome)) => *outcome,
                Err(error) => return Err(error),
            };
            let relations = outcome.relations().map(Relation::new).collect();
            let answers = outcome.queries().into_iter().map(|it| it.relation.map(Relation::new)).collect();
            Ok((reports::outcome(&outcome, failure).to_string(), relations, answers))
        })
    }
}

impl Program {
    /// Checks the text, gives it the tables and does the work, all [aside](work::aside).
    pub(crate) fn work<T: Send + 'static>(
        &self,
        tick: &Bound<'_, PyAny>,
        work: impl FnOnce(&datalogo_api::Program) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let Self { path, text, tables, max_steps, timeout } = self.clone();
        work::aside(tick.py(), Some(tick), move |handle| {
            let program = match text {
                Some(text) => datalogo_api::Program::from_source_at(&text, path)?,
                None => datalogo_api::Program::open(path)?,
            };
            let program = max_steps.into_iter().fold(program, datalogo_api::Program::with_max_steps);
            let program = timeout.into_iter().fold(program, datalogo_api::Program::with_timeout);
            let program = tables.into_iter().try_fold(program, |it, (name, table)| it.with_table(&name, table))?;
            work(&program.with_handle(handle))
        })
    }
}
