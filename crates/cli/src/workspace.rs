//! Checks and loads programs. They share one analysis, so what many import or read is read once.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use datalogo_analysis::{Checked, Host, Input, Loaded, Tables};
use rayon::prelude::*;

use crate::exit::{Exit, Failure};
use crate::files::{self, STDIN};
use crate::sources::Sources;

/// Standard input stands for a file of this name in the current folder, where its imports and data are looked for.
pub(crate) const STDIN_NAME: &str = "<stdin>";
const MAX_STDIN_BYTES: u64 = 64 << 20;

pub(crate) struct Workspace {
    host: Mutex<Host>,
    tables: Tables,
}

/// What some work made of each program under a call's paths.
pub(crate) struct Survey<T> {
    pub(crate) programs: Vec<T>,
    pub(crate) sources: Sources,
    /// Tells of the files that could not be read, which have been reported.
    pub(crate) exit: Exit,
}

impl Workspace {
    /// Reads standard input, if it is among the files.
    pub(crate) fn new(files: &[PathBuf]) -> Result<Self, Failure> {
        let mut host = Host::default();
        if files.iter().any(|file| file == Path::new(STDIN)) {
            let text = read_stdin().map_err(|reason| Failure::unreadable(STDIN_NAME, reason))?;
            host.set_buffer(Path::new(STDIN_NAME), Some(text));
        }
        Ok(Self { tables: host.tables(), host: Mutex::new(host) })
    }

    pub(crate) fn check(&self, file: &Path) -> Result<Arc<Checked>, Failure> {
        let path = if file == Path::new(STDIN) { Path::new(STDIN_NAME) } else { file };
        let snapshot = self.host.lock().unwrap_or_else(PoisonError::into_inner).snapshot();
        snapshot.check(path).map_err(|error| Failure::unreadable(path.display(), error))
    }

    pub(crate) fn load(&self, checked: &Arc<Checked>, inputs: &[Input]) -> Loaded {
        self.tables.load(checked, inputs)
    }
}

fn read_stdin() -> Result<Arc<str>, String> {
    let mut bytes = Vec::new();
    io::stdin().take(MAX_STDIN_BYTES + 1).read_to_end(&mut bytes).map_err(|error| error.to_string())?;
    if bytes.len() as u64 > MAX_STDIN_BYTES {
        return Err(format!("it is larger than the limit of {} MB", MAX_STDIN_BYTES >> 20));
    }
    let decoded = datalogo_data::decode(&bytes).map_err(|error| format!("line {}: {error}", error.line))?;
    Ok(decoded.text.into())
}

/// Works on the programs in parallel, and keeps their order.
pub(crate) fn survey<T: Send>(paths: &[PathBuf], work: impl Fn(&Loaded) -> T + Sync) -> Result<Survey<T>, Failure> {
    let (files, mut failures) = files::find(paths);
    let workspace = Workspace::new(&files)?;
    let visit = |file: &PathBuf| workspace.check(file).map(|checked| (work(&workspace.load(&checked, &[])), checked));
    let pool = || rayon::ThreadPoolBuilder::new().stack_size(datalogo_engine::STACK_BYTES).build().ok();
    let outcomes: Vec<_> = match (files.len() > 1).then(pool).flatten() {
        Some(pool) => pool.install(|| files.par_iter().map(visit).collect()),
        None => files.iter().map(visit).collect(),
    };
    let (mut programs, mut sources) = (Vec::new(), Sources::default());
    for (file, outcome) in files.iter().zip(outcomes) {
        match outcome {
            Ok((program, checked)) => {
                sources.add(file, &checked);
                programs.push(program);
            }
            Err(failure) => failures.push(failure),
        }
    }
    let exit = failures.iter().map(Failure::report).max().unwrap_or(Exit::Fine);
    Ok(Survey { programs, sources, exit })
}
