//! The flag `--input`.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::thread;

use datalogo_analysis::{Input, closest};
use datalogo_api::{Program, Workspace};
use datalogo_save::Identity;

use crate::exit::Failure;
use crate::files::{self, STDIN};
use crate::workspace::stand_in;

#[derive(clap::Args)]
pub(crate) struct Inputs {
    /// Read R from this file or pipe, or `-` for standard input, in place of the file it declares; may be repeated
    #[arg(long = "input", value_name = "R=PATH", value_parser = parse_input, value_hint = clap::ValueHint::FilePath)]
    inputs: Vec<Input>,
}

impl Inputs {
    pub(crate) fn iter(&self) -> std::slice::Iter<'_, Input> {
        self.inputs.iter()
    }

    /// Each must name a relation that one of the programs has.
    pub(crate) fn require_relations(&self, programs: &[Program]) -> Result<(), Failure> {
        self.iter().try_for_each(|Input { relation, .. }| match programs {
            [] => Ok(()),
            [program] => Ok(program.require_relation(relation)?),
            _ if programs.iter().any(|program| program.require_relation(relation).is_ok()) => Ok(()),
            _ => {
                let names = programs.iter().flat_map(|it| &it.checked().relations).map(|it| &*it.signature.name);
                let help = closest(relation, names).map(|near| format!("did you mean `{near}`?"));
                Err(Failure::new(format!("none of the programs has a relation `{relation}`")).with_help(help))
            }
        })
    }

    /// Reads each pipe into `workspace`, once and up to `memory` bytes. Gives the inputs by the paths that it knows.
    pub(crate) fn open(
        &self,
        workspace: &Workspace,
        memory: usize,
        is_stdin_taken: bool,
    ) -> Result<Vec<Input>, Failure> {
        let (mut inputs, mut streams) = (self.inputs.clone(), Vec::<(Identity, PathBuf)>::new());
        for Input { path, .. } in &mut inputs {
            if !is_stream(path).map_err(|error| unreadable(path, &error))? {
                continue;
            }
            let identity = files::identity(path);
            if is_stdin_taken && identity == Identity::of_stdin() {
                let failure = Failure::new("standard input cannot hold both the program and its data".into());
                return Err(failure.with_help("give one of them as a file".to_owned()));
            }
            let first = streams.iter().position(|(other, _)| *other == identity).unwrap_or_else(|| {
                streams.push((identity, path.clone()));
                streams.len() - 1
            });
            *path = stand_in(&streams[first].1).to_owned();
        }
        let read = |path: &Path| {
            let stream: Box<dyn Read> =
                if path == Path::new(STDIN) { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
            workspace.read_stream(stand_in(path), stream, memory)
        };
        // All at once, since one process may be filling several of them.
        thread::scope(|scope| {
            let readers: Vec<_> = streams.iter().map(|(_, path)| (path, scope.spawn(|| read(path)))).collect();
            readers.into_iter().try_for_each(|(path, reader)| {
                let outcome = reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
                outcome.map_err(|error| unreadable(path, &error))
            })
        })?;
        Ok(inputs)
    }
}

fn parse_input(text: &str) -> Result<Input, &'static str> {
    let (relation, path) = relation_and_path(text).ok_or("expected a relation and a file, such as Road=roads.csv")?;
    Ok(Input { relation: relation.into(), path: path.into() })
}

/// The two sides of `R=PATH`.
pub(crate) fn relation_and_path(text: &str) -> Option<(&str, &str)> {
    text.split_once('=').filter(|(relation, path)| !relation.is_empty() && !path.is_empty())
}

/// Whether it can be read only once. A pipe is not opened here, as that would wait for a writer.
fn is_stream(path: &Path) -> io::Result<bool> {
    if path == Path::new(STDIN) {
        return Ok(true);
    }
    match fs::metadata(path)? {
        metadata if metadata.is_dir() => Err(io::Error::other("it is a folder")),
        // A shell's here-document is `/dev/stdin` too, and a file that no folder lists.
        metadata if metadata.is_file() => File::open(path).map(|_| fs::canonicalize(path).is_err()),
        _ => Ok(true),
    }
}

fn unreadable(path: &Path, error: &io::Error) -> Failure {
    let name = stand_in(path).display();
    match error.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory => Failure::unreadable(name, "there is no such file"),
        _ => Failure::unreadable(name, error),
    }
}
