//! The flag `--output`.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use datalogo_analysis::{Checked, counted};
use datalogo_api::Program;
use datalogo_engine::{Control, Rows};
use datalogo_report::{ExportFormat, export};
use datalogo_save::{Draft, Reserved};

use crate::exit::Failure;
use crate::files::{STDIN, identity};
use crate::inputs::{Inputs, relation_and_path};
use crate::monitor;

#[derive(clap::Args)]
pub(super) struct Outputs {
    /// Write all of R to this .csv, .tsv, .jsonl, .ndjson or .parquet file; may be repeated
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
    let format = format.ok_or(ExportFormat::NAMING)?;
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
    pub(super) fn require(&self, file: &Path, program: &Program, inputs: &Inputs) -> Result<(), Failure> {
        if self.is_empty() {
            return Ok(());
        }
        let mut reserved = Reserved::read_by(file, program.checked(), inputs.iter(), identity);
        for target in &self.targets {
            program.require_relation(&target.relation)?;
            let claim = reserved.claim(&target.path, format!("already the output of `{}`", target.relation));
            claim.map_err(|cause| target.failure(cause).with_help("name another file".to_owned()))?;
            Draft::of(&target.path).map_err(|error| target.failure(error))?;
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
        let control = monitor::handle().control();
        monitor::watch(|| {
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
        let notes = export(checked, rows, self.format, draft.writer(control))?;
        draft.file().sync_all()?;
        let (count, path) = (counted(rows.len() as u64, "row"), self.path.display());
        let summary = format!("Wrote {count} of `{}` to `{path}`.", self.relation);
        Ok((draft, Written { summary, notes: notes.iter().map(|note| format!("in `{path}`, {note}")).collect() }))
    }

    fn failure(&self, reason: impl std::fmt::Display) -> Failure {
        Failure::new(format!("cannot write `{}`: {reason}", self.path.display()))
    }
}
