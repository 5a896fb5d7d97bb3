//! `datalogo check`.

mod human;
pub(crate) mod json;

use std::path::PathBuf;

use datalogo_analysis::{Diagnostic, Loaded};
use datalogo_engine::{Budget, Control, Scrutiny};

use crate::exit::{Exit, Failure};
use crate::sources::Sources;
use crate::{output, workspace};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Files, folders, or `-` for standard input [default: the current folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The form of the output
    #[arg(long, value_enum, default_value = "human")]
    format: Format,
    /// Fail on these too
    #[arg(long, value_enum, value_name = "LEVEL")]
    deny: Option<Deny>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Human,
    Json,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Deny {
    Warnings,
}

/// What every format is given.
struct Findings {
    diagnostics: Vec<Diagnostic>,
    sources: Sources,
    files: usize,
    denies_warnings: bool,
}

pub(crate) fn execute(args: &Args) -> Result<Exit, Failure> {
    let study = |loaded: &Loaded| loaded.study(Scrutiny::Unproven, &Budget::default(), &Control::default()).diagnostics;
    let survey = workspace::survey(&args.paths, study)?;
    let findings = Findings {
        files: survey.programs.len(),
        diagnostics: survey.sources.merge(survey.programs.into_iter().flatten()),
        sources: survey.sources,
        denies_warnings: args.deny == Some(Deny::Warnings),
    };
    output::to_stdout(|out| match args.format {
        Format::Human => human::write(out, &findings),
        Format::Json => json::write(out, &findings),
    })?;
    let fails = findings.diagnostics.iter().any(|diagnostic| diagnostic.is_error() || findings.denies_warnings);
    Ok(survey.exit.max(Exit::Faults.when(fails)))
}
