//! A checked program, with the tables and the limits that it is given.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use datalogo_analysis::{Checked, Code, Config, FrameInput, Host, Input, Loaded, Tables};
use datalogo_data::Frame;
use datalogo_engine::Budget;
use datalogo_report::Sources;

use crate::stack::on_platform;
use crate::table::Source;
use crate::{Diagnostic, Error, Faults, Handle, InMemory, Schema, Table, Workspace, on_large_stack};

/// A program with its imports and its datalogo.toml.
///
/// It may have errors: [`check`](Self::check) lists them, and [`run`](Self::run) refuses it. Its tables are read once, by
/// the first call that needs them. A clone is cheap, and shares them.
#[derive(Clone)]
pub struct Program {
    pub(crate) checked: Arc<Checked>,
    pub(crate) config: Arc<Config>,
    pub(crate) sources: Arc<Sources>,
    pub(crate) handle: Handle,
    /// What messages call its file.
    name: PathBuf,
    budget: Budget,
    tables: Tables,
    memory: Option<InMemory>,
    given: Vec<(String, Table)>,
    loaded: Arc<OnceLock<Arc<Loaded>>>,
}

impl Program {
    /// What [`from_source`](Self::from_source) calls its text.
    const SOURCE_NAME: &str = "<source>";

    pub(crate) fn new(
        name: &Path,
        checked: Arc<Checked>,
        config: Arc<Config>,
        tables: Tables,
        memory: Option<InMemory>,
    ) -> Self {
        Self {
            sources: Arc::new(Sources::of(name, &checked)),
            name: name.into(),
            budget: config.budget(Budget::default()),
            handle: Handle::new(),
            given: Vec::new(),
            loaded: Arc::default(),
            checked,
            config,
            tables,
            memory,
        }
    }

    /// Reads a program and its imports, and checks their text. The nearest datalogo.toml applies.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        on_large_stack(|| Workspace::new().open(path))?
    }

    /// Checks a text as if it were a file in the current folder. Messages call it `<source>`.
    pub fn from_source(text: &str) -> Result<Self, Error> {
        Self::from_source_at(text, Self::SOURCE_NAME)
    }

    /// Checks a text as if it were the file at `path`, beside which imports, tables and datalogo.toml are looked for.
    pub fn from_source_at(text: &str, path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        on_large_stack(|| {
            let mut workspace = Workspace::new();
            workspace.set_text(path, text)?;
            workspace.open(path)
        })?
    }

    /// Gives a relation a table, in place of the files that it declares. Its facts stay, and several tables add up.
    ///
    /// A table in memory declares a relation that the program only uses, if it has just the keys, or those and a value.
    pub fn with_table(mut self, relation: &str, table: Table) -> Result<Self, Error> {
        if let Table(Source::Frame(frame)) = &table
            && self.checked.relation(relation).is_none()
            && let Some(checked) = on_platform(self.memory.as_ref(), || self.declaring(relation, frame))??
        {
            (self.sources, self.checked) = (Arc::new(Sources::of(&self.name, &checked)), checked);
        }
        self.require_relation(relation)?;
        self.given.push((relation.into(), table));
        Ok(Self { loaded: Arc::default(), ..self })
    }

    /// Stops each stratum after this many steps, whatever datalogo.toml says.
    pub fn with_max_steps(mut self, steps: u64) -> Self {
        self.budget.steps = Some(steps);
        self
    }

    /// Stops each evaluation after this long, whatever datalogo.toml says.
    pub fn with_timeout(mut self, time: Duration) -> Self {
        self.budget.time = Some(time);
        self
    }

    /// Lets a handle cancel this program's work, and hear of its progress.
    pub fn with_handle(self, handle: &Handle) -> Self {
        Self { handle: handle.clone(), ..self }
    }

    /// All its relations, those of its imports included.
    pub fn relations(&self) -> Vec<Schema> {
        self.checked.relations.iter().map(|relation| Schema::new(&self.checked, relation)).collect()
    }

    /// Does some work on the loaded program. What cancelled work got to is no result.
    pub(crate) fn work<T: Send>(&self, work: impl FnOnce(&Arc<Loaded>) -> Result<T, Error> + Send) -> Result<T, Error> {
        let go_on = || if self.handle.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) };
        on_platform(self.memory.as_ref(), || {
            go_on()?;
            let loaded = self.loaded.get_or_init(|| Arc::new(self.read_tables()));
            go_on()?;
            let result = work(loaded);
            go_on().and(result)
        })?
    }

    /// Like [`work`](Self::work), but refuses a program with errors.
    pub(crate) fn work_if_sound<T: Send>(
        &self,
        work: impl FnOnce(&Arc<Loaded>) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        self.work(|loaded| {
            // A run shows how a divergent program behaves.
            let errors = || loaded.diagnostics.iter().filter(|it| it.is_error() && it.code != Code::Diverges);
            if errors().next().is_none() {
                return work(loaded);
            }
            let faults = Faults { errors: self.located(errors()), diagnostics: self.early_diagnostics(loaded) };
            let is_over_budget = errors().all(|it| loaded.is_over_budget(it));
            Err(if is_over_budget { Error::OverBudget(faults) } else { Error::Faulty(faults) })
        })
    }

    /// The program with the declaration that a frame implies, on a last line so that all else keeps its place.
    fn declaring(&self, relation: &str, frame: &Frame) -> Result<Option<Arc<Checked>>, Error> {
        // A broken statement could swallow that line.
        let parses = self.checked.diagnostics.iter().all(|it| it.code != Code::Syntax);
        let declaration = self.checked.implied_declaration(relation, frame).filter(|_| parses);
        let Some(declaration) = declaration else { return Ok(None) };
        let (mut host, root) = (Host::default(), self.checked.root());
        self.checked.files.iter().for_each(|file| host.set_buffer(&file.path, Some(file.text.clone())));
        host.set_buffer(&root.path, Some(format!("{}\n{declaration}\n", root.text).into()));
        let checked = host.snapshot().check(&root.path);
        checked.map(Some).map_err(|error| Error::Unreadable { path: self.name.clone(), reason: error.to_string() })
    }

    fn read_tables(&self) -> Loaded {
        let (mut files, mut frames) = (Vec::new(), Vec::new());
        for (relation, Table(source)) in self.given.iter().cloned() {
            match source {
                Source::File(path) => files.push(Input { relation, path }),
                Source::Frame(frame) => frames.push(FrameInput { relation, frame }),
            }
        }
        self.tables.load_with_frames(&self.checked, &files, &frames, &self.budget)
    }

    pub(crate) fn located<'d>(
        &self,
        diagnostics: impl IntoIterator<Item = &'d datalogo_analysis::Diagnostic>,
    ) -> Vec<Diagnostic> {
        diagnostics.into_iter().map(|it| Diagnostic { inner: it.clone(), sources: self.sources.clone() }).collect()
    }
}

#[doc(hidden)]
impl Program {
    pub fn checked(&self) -> &Arc<Checked> {
        &self.checked
    }

    pub fn config(&self) -> &Arc<Config> {
        &self.config
    }

    pub fn tables(&self) -> &Tables {
        &self.tables
    }

    /// That of datalogo.toml, with the limits that were given.
    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    /// The program with its tables, whatever errors it has.
    pub fn loaded(&self) -> Result<Arc<Loaded>, Error> {
        self.work(|loaded| Ok(loaded.clone()))
    }

    /// The program with its tables, unless [`run`](Self::run) would refuse it.
    pub fn runnable(&self) -> Result<Arc<Loaded>, Error> {
        self.work_if_sound(|loaded| Ok(loaded.clone()))
    }

    /// The error for a fault that another back end finds.
    pub fn faulty(&self, fault: &datalogo_analysis::Diagnostic) -> Error {
        Error::Faulty(Faults { errors: self.located([fault]), diagnostics: self.located([fault]) })
    }

    /// What a run tells before it starts. A raised warning stops no run, so here it stays a warning.
    pub fn early_diagnostics(&self, loaded: &Loaded) -> Vec<Diagnostic> {
        self.reported(&loaded.diagnostics)
    }

    /// Those that the configuration lets through.
    pub fn reported(&self, diagnostics: &[datalogo_analysis::Diagnostic]) -> Vec<Diagnostic> {
        let reported = diagnostics.iter().filter(|it| self.config.severity(it.code).is_some());
        self.located(reported.filter(|it| !self.checked.is_premature(it)))
    }

    /// An error in the text may hide a relation, and then it is that error which must be told.
    pub fn require_relation(&self, name: &str) -> Result<(), Error> {
        let may_exist = self.checked.relation(name).is_some() || self.checked.has_errors();
        if may_exist { Ok(()) } else { Err(Error::unknown_relation(name, &self.checked)) }
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program").field("path", &self.checked.root().path).finish_non_exhaustive()
    }
}
