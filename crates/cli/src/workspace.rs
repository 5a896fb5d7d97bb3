//! Opens the programs that a call names, with its standard input and its `--input`s.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use datalogo_analysis::{Input, normalize};
use datalogo_api::{Error, Program, Table, in_parallel};
use datalogo_report::{STDIN, STDIN_NAME, Sources};

use crate::exit::{Exit, Failure};
use crate::files;
use crate::inputs::Inputs;
use crate::text_file::TextFile;

pub(crate) struct Workspace {
    programs: datalogo_api::Workspace,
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
        let mut programs = datalogo_api::Workspace::new();
        let stdin = files.iter().find(|file| *file == Path::new(STDIN)).map(|file| TextFile::read(file)).transpose()?;
        if let Some(stdin) = &stdin {
            programs.set_text(STDIN_NAME, &stdin.text)?;
        }
        Ok(Self { programs, stdin, inputs: Vec::new() })
    }

    /// From here on, the inputs stand for the data of those programs in `files` that have their relations.
    pub(crate) fn take_inputs(&mut self, inputs: &Inputs, files: &[PathBuf]) -> Result<(), Failure> {
        if inputs.iter().next().is_some() {
            let programs: Vec<_> = in_parallel(files, |file| self.open(file).ok()).into_iter().flatten().collect();
            inputs.require_relations(&programs)?;
            let memory = programs.iter().map(|program| program.budget().memory).max().unwrap_or(0);
            self.inputs = inputs.open(&self.programs, memory, self.stdin.is_some())?;
        }
        Ok(())
    }

    pub(crate) fn stdin(&self) -> Option<&TextFile> {
        self.stdin.as_ref()
    }

    /// Lets a text stand for a file's own.
    pub(crate) fn set_text(&mut self, path: &Path, text: &str) -> Result<(), Failure> {
        Ok(self.programs.set_text(path, text)?)
    }

    /// The program, with those of the inputs that are for its relations.
    pub(crate) fn open(&self, file: &Path) -> Result<Program, Error> {
        let program = self.programs.open_as(stand_in(file), file)?;
        self.inputs.iter().try_fold(program, |program, Input { relation, path }| {
            let is_for_it = program.checked().relation(relation).is_some();
            if is_for_it { program.with_table(relation, Table::file(path)) } else { Ok(program) }
        })
    }

    /// Works on each program, and reports those that cannot be read after the earlier `failures`.
    pub(crate) fn survey<T: Send>(
        &self,
        files: &[PathBuf],
        mut failures: Vec<Failure>,
        work: impl Fn(&Program) -> Result<T, Error> + Sync,
    ) -> Survey<T> {
        let visit =
            |file: &PathBuf| self.open(file).and_then(|program| Ok((work(&program)?, program.checked().clone())));
        let (mut programs, mut sources) = (Vec::new(), Sources::default());
        for (file, outcome) in files.iter().zip(in_parallel(files, visit)) {
            match outcome {
                Ok((program, checked)) => {
                    sources.add(file, &checked);
                    programs.push(program);
                }
                Err(error) => failures.push(error.into()),
            }
        }
        let exit = failures.iter().map(Failure::report).max().unwrap_or(Exit::Fine);
        Survey { programs, sources, failures, exit }
    }
}

/// Standard input stands for a file in the current folder, where its imports and data are looked for.
pub(crate) fn stand_in(file: &Path) -> &Path {
    if file == Path::new(STDIN) { Path::new(STDIN_NAME) } else { file }
}

/// The path that the analysis knows a call's file by.
pub(crate) fn path_of(file: &Path) -> Arc<Path> {
    normalize(stand_in(file))
}

/// Opens the one program of a call.
pub(crate) fn open(file: &Path, inputs: &Inputs) -> Result<Program, Failure> {
    open_if(file, inputs, |_| Ok(()))
}

/// `require` can refuse the call before any pipe is read.
pub(crate) fn open_if(
    file: &Path,
    inputs: &Inputs,
    require: impl FnOnce(&Program) -> Result<(), Failure>,
) -> Result<Program, Failure> {
    let files = [file.to_owned()];
    let mut workspace = Workspace::new(&files)?;
    require(&workspace.open(file)?)?;
    workspace.take_inputs(inputs, &files)?;
    Ok(workspace.open(file)?)
}

/// Works on the programs under a call's paths.
pub(crate) fn survey<T: Send>(
    paths: &[PathBuf],
    inputs: &Inputs,
    work: impl Fn(&Program) -> Result<T, Error> + Sync,
) -> Result<Survey<T>, Failure> {
    let files::Found { files, failures, .. } = files::find(paths);
    let mut workspace = Workspace::new(&files)?;
    workspace.take_inputs(inputs, &files)?;
    Ok(workspace.survey(&files, failures, work))
}
