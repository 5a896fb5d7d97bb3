//! The flag `--output`.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use datalogo_analysis::{Checked, Config, counted};
use datalogo_engine::{Control, Rows};
use datalogo_report::{ExportFormat, export};

use crate::draft::Draft;
use crate::exit::Failure;
use crate::files::STDIN;
use crate::identity::Identity;
use crate::inputs::{Inputs, relation_and_path, require_relation};
use crate::monitor;

#[derive(clap::Args)]
pub(super) struct Outputs {
    /// Write all of R to this .csv, .tsv, .jsonl or .parquet file; may be repeated
    #[arg(long = "output", value_name = "R=PATH", value_parser = parse_target, value_hint = clap::ValueHint::FilePath)]
    targets: Vec<Target>,
}

#[derive(Clone)]
struct Target {
    relation: Arc<str>,
    path: PathBuf,
    format: ExportFormat,
}

/// What there is to say of a file that was written.
pub(super) struct Written {
    pub(super) summary: String,
    pub(super) notes: Vec<String>,
}

fn parse_target(text: &str) -> Result<Target, &'static str> {
    let (relation, path) = relation_and_path(text).ok_or("expected a relation and a file, such as Dist=dist.csv")?;
    if path == STDIN {
        return Err("to print a relation, use `--relation R` with `--format csv` or `--format json`");
    }
    let format = ExportFormat::of_path(Path::new(path)).filter(|_| !path.ends_with(std::path::is_separator));
    let format = format.ok_or("the file's name must end in .csv, .tsv, .jsonl, .ndjson or .parquet")?;
    Ok(Target { relation: relation.into(), path: path.into(), format })
}

impl Outputs {
    pub(super) fn is_empty(&self) -> bool {
        self.targets.is_empty()
    }

    pub(super) fn relations(&self) -> impl Iterator<Item = Arc<str>> {
        self.targets.iter().map(|target| target.relation.clone())
    }

    /// Each must name a relation, and a file of its own that can be written and that the run does not read.
    pub(super) fn require(&self, program: &Path, checked: &Checked, inputs: &Inputs) -> Result<(), Failure> {
        if self.is_empty() {
            return Ok(());
        }
        let mut taken = files_read(program, checked, inputs);
        for target in &self.targets {
            // An error may hide a relation, and then it is the error that must be told.
            if !checked.has_errors() {
                require_relation(checked, &target.relation)?;
            }
            let identity = Identity::of(&target.path);
            if let Some((_, role)) = taken.iter().find(|(other, _)| *other == identity) {
                return Err(target.failure(format!("it is {role}")).with_help("name another file".to_owned()));
            }
            Draft::of(&target.path).map_err(|error| target.failure(error))?;
            taken.push((identity, format!("already the output of `{}`", target.relation)));
        }
        Ok(())
    }

    /// No file is replaced until all are written in full. `all` has every relation that they name.
    pub(super) fn write<'a>(
        &self,
        checked: &Checked,
        all: impl Iterator<Item = &'a Rows> + Clone,
    ) -> Result<Vec<Written>, Failure> {
        // Under watch, Ctrl-C waits for the drafts to be removed.
        monitor::watch(|control| {
            let draft = |target: &Target| {
                let rows = all.clone().find(|rows| rows.signature.name == target.relation);
                let rows = rows.ok_or_else(|| target.failure(format!("`{}` was not evaluated", target.relation)))?;
                target.draft(checked, rows, control).map_err(|error| target.failure(error))
            };
            let drafts = self.targets.iter().map(draft).collect::<Result<Vec<_>, _>>()?;
            let commit = |(target, (draft, written)): (&Target, (Draft, Written))| {
                draft.commit().map(|()| written).map_err(|error| target.failure(error))
            };
            self.targets.iter().zip(drafts).map(commit).collect()
        })
    }

    /// Tells of a run without a fixpoint.
    pub(super) fn withheld(&self) -> Option<String> {
        let names: Vec<String> = self.targets.iter().map(|target| format!("`{}`", target.path.display())).collect();
        (!self.is_empty()).then(|| format!("not written, for want of a fixpoint: {}", names.join(", ")))
    }
}

impl Target {
    fn draft(&self, checked: &Checked, rows: &Rows, control: &Control) -> io::Result<(Draft, Written)> {
        let draft = Draft::of(&self.path)?;
        let notes = export(checked, rows, self.format, Stoppable { file: draft.file(), control })?;
        draft.file().sync_all()?;
        let (count, path) = (counted(rows.len() as u64, "row"), self.path.display());
        let summary = format!("Wrote {count} of `{}` to `{path}`.", self.relation);
        Ok((draft, Written { summary, notes: notes.iter().map(|note| format!("in `{path}`, {note}")).collect() }))
    }

    fn failure(&self, reason: impl std::fmt::Display) -> Failure {
        Failure::new(format!("cannot write `{}`: {reason}", self.path.display()))
    }
}

/// Each with what it is to the run. A declared file counts even where `--input` stands in for it.
fn files_read(program: &Path, checked: &Checked, inputs: &Inputs) -> Vec<(Identity, String)> {
    let file = |path: &Path, role: &str| (Identity::of(path), role.to_owned());
    let imports = checked.files[1..].iter().map(|it| file(&it.path, "imported by the program"));
    let settings = checked.root().path.ancestors().map(|it| file(&it.join(Config::FILE_NAME), "the configuration"));
    let declared =
        checked.relations.iter().flat_map(|it| it.tables.iter().map(|table| (&*it.signature.name, &*table.path)));
    let given = inputs.iter().map(|input| (&*input.relation, &*input.path));
    let data =
        given.chain(declared).map(|(relation, path)| file(path, &format!("an input: `{relation}` is read from it")));
    [file(program, "the program itself")].into_iter().chain(imports).chain(settings).chain(data).collect()
}

/// A file that takes nothing more after Ctrl-C.
struct Stoppable<'a> {
    file: &'a File,
    control: &'a Control,
}

impl Write for Stoppable<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.control.is_stopped() { Err(io::Error::other("it was cancelled")) } else { self.file.write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
