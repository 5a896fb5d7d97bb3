//! Checks and loads programs. They share one analysis, so what many import or read is read once.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use datalogo_analysis::{Checked, Host, Input, Loaded, Tables, normalize};
use datalogo_engine::Budget;
use rayon::prelude::*;

use crate::config;
use crate::exit::{Exit, Failure};
use crate::files::{self, STDIN};
use crate::inputs::Inputs;
use crate::sources::Sources;
use crate::text_file::TextFile;

/// Standard input stands for a file of this name in the current folder, where its imports and data are looked for.
pub(crate) const STDIN_NAME: &str = "<stdin>";

pub(crate) struct Workspace {
    host: Mutex<Host>,
    tables: Tables,
    stdin: Option<TextFile>,
    inputs: Vec<Input>,
}

/// What some work made of each program under a call's paths.
pub(crate) struct Survey<T> {
    pub(crate) programs: Vec<T>,
    pub(crate) sources: Sources,
    /// They have been reported.
    pub(crate) failures: Vec<Failure>,
    /// Tells of the failures.
    pub(crate) exit: Exit,
}

impl Workspace {
    /// Reads standard input, if it is among the files.
    pub(crate) fn new(files: &[PathBuf]) -> Result<Self, Failure> {
        let mut host = Host::default();
        let stdin = files.iter().find(|file| *file == Path::new(STDIN)).map(|file| TextFile::read(file)).transpose()?;
        if let Some(stdin) = &stdin {
            host.set_buffer(Path::new(STDIN_NAME), Some(stdin.text.as_str().into()));
        }
        Ok(Self { tables: host.tables(), host: Mutex::new(host), stdin, inputs: Vec::new() })
    }

    /// From here on, the inputs stand for the data of those programs in `files` that have their relations.
    pub(crate) fn take_inputs(&mut self, inputs: &Inputs, files: &[PathBuf]) -> Result<(), Failure> {
        if inputs.iter().next().is_some() {
            let programs: Vec<_> = in_parallel(files, |file| self.check(file).ok()).into_iter().flatten().collect();
            inputs.require_relations(&programs)?;
            let memory = programs.iter().map(|checked| budget(checked).memory).max().unwrap_or(0);
            self.inputs = inputs.open(&self.tables, memory, self.stdin.is_some())?;
        }
        Ok(())
    }

    pub(crate) fn stdin(&self) -> Option<&TextFile> {
        self.stdin.as_ref()
    }

    /// Lets a text stand for a file's own.
    pub(crate) fn set_text(&mut self, path: &Path, text: Arc<str>) {
        self.host.get_mut().unwrap_or_else(PoisonError::into_inner).set_buffer(path, Some(text));
    }

    pub(crate) fn check(&self, file: &Path) -> Result<Arc<Checked>, Failure> {
        let path = stand_in(file);
        config::require(path)?;
        let snapshot = self.host.lock().unwrap_or_else(PoisonError::into_inner).snapshot();
        snapshot
            .check(path)
            .map_err(|error| Failure::unreadable(path.display(), error).with_help(files::stream_help(path)))
    }

    pub(crate) fn load(&self, checked: &Arc<Checked>) -> Loaded {
        self.tables.load_within(checked, &self.inputs, &budget(checked))
    }

    /// Works on each program, and reports those that cannot be read after the earlier `failures`.
    pub(crate) fn survey<T: Send>(
        &self,
        files: &[PathBuf],
        mut failures: Vec<Failure>,
        work: impl Fn(&Loaded) -> T + Sync,
    ) -> Survey<T> {
        let visit = |file: &Path| self.check(file).map(|checked| (work(&self.load(&checked)), checked));
        let (mut programs, mut sources) = (Vec::new(), Sources::default());
        for (file, outcome) in files.iter().zip(in_parallel(files, visit)) {
            match outcome {
                Ok((program, checked)) => {
                    sources.add(file, &checked);
                    programs.push(program);
                }
                Err(failure) => failures.push(failure),
            }
        }
        let exit = failures.iter().map(Failure::report).max().unwrap_or(Exit::Fine);
        Survey { programs, sources, failures, exit }
    }
}

fn budget(checked: &Checked) -> Budget {
    config::of(checked).budget(Budget::default())
}

pub(crate) fn stand_in(file: &Path) -> &Path {
    if file == Path::new(STDIN) { Path::new(STDIN_NAME) } else { file }
}

/// The path that the analysis knows a call's file by.
pub(crate) fn path_of(file: &Path) -> Arc<Path> {
    normalize(stand_in(file))
}

/// Keeps the order of the files.
pub(crate) fn in_parallel<T: Send>(files: &[PathBuf], work: impl Fn(&Path) -> T + Sync) -> Vec<T> {
    let pool = || rayon::ThreadPoolBuilder::new().stack_size(datalogo_engine::stack_bytes()).build().ok();
    match (files.len() > 1).then(pool).flatten() {
        Some(pool) => pool.install(|| files.par_iter().map(|file| work(file)).collect()),
        None => files.iter().map(|file| work(file)).collect(),
    }
}

/// Works on the programs under a call's paths.
pub(crate) fn survey<T: Send>(
    paths: &[PathBuf],
    inputs: &Inputs,
    work: impl Fn(&Loaded) -> T + Sync,
) -> Result<Survey<T>, Failure> {
    let files::Found { files, failures, .. } = files::find(paths);
    let mut workspace = Workspace::new(&files)?;
    workspace.take_inputs(inputs, &files)?;
    Ok(workspace.survey(&files, failures, work))
}
