//! `datalogo check`.

mod fix;
mod github;
mod human;
mod junit;
mod root;
mod sarif;

use std::cmp::Reverse;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use datalogo_analysis::{Diagnostic, Place, Severity};
use datalogo_report::{DiagnosticJson, Sources};
use serde::Serialize;

use self::fix::Fixed;
use crate::exit::{Exit, Failure};
use crate::files::{self, Found, STDIN};
use crate::inputs::Inputs;
use crate::output::{self, Output};
use crate::workspace::Workspace;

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
    /// Apply the fixes that keep the meaning, and report what is left
    #[arg(long)]
    fix: bool,
    /// Fail a recursion that cannot be promised within this many steps on its data
    #[arg(long, value_name = "N")]
    max_bound: Option<u64>,
    #[command(flatten)]
    inputs: Inputs,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Human,
    Json,
    Github,
    Sarif,
    Junit,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Deny {
    Warnings,
}

/// What every format is given.
struct Findings {
    diagnostics: Vec<Diagnostic>,
    sources: Sources,
    /// The programs that were asked for and could be read.
    files: Vec<Arc<Path>>,
    /// What could not be read or written. Standard error has been told.
    failures: Vec<Failure>,
    fixed: Vec<Fixed>,
    denies_warnings: bool,
}

pub(crate) fn execute(args: &Args) -> Result<Exit, Failure> {
    let Found { files, mut failures, has_empty_folder } = files::find(&args.paths);
    let mut workspace = Workspace::new(&files)?;
    workspace.take_inputs(&args.inputs, &files)?;
    let fixed = if args.fix { fix::apply(&mut workspace, &files, &mut failures)? } else { Vec::new() };
    let survey =
        workspace.survey(&files, failures, |it| Ok((it.checked().root().path.clone(), it.findings(args.max_bound)?)));
    let (programs, diagnostics): (Vec<_>, Vec<_>) = survey.programs.into_iter().unzip();
    // Of the programs that share a recursion, the one that takes longest must speak for it, and merging keeps the first.
    let mut diagnostics: Vec<_> = diagnostics.into_iter().flatten().collect();
    diagnostics.sort_by_key(|(steps, _)| Reverse(*steps));
    let findings = Findings {
        diagnostics: survey.sources.merge(diagnostics.into_iter().map(|(_, diagnostic)| diagnostic)),
        sources: survey.sources,
        files: programs,
        failures: survey.failures,
        fixed,
        denies_warnings: args.deny == Some(Deny::Warnings),
    };
    if args.format != Format::Human {
        output::to_stderr(|out| human::write_fixed(out, &findings));
    }
    if args.fix && files.iter().any(|file| file == Path::new(STDIN)) {
        // Standard output has the fixed program.
        output::to_stderr(|out| args.format.write(out, &findings));
    } else {
        output::to_stdout(|out| args.format.write(out, &findings))?;
    }
    // Finding no program is a warning too.
    let fails =
        findings.denies_warnings && has_empty_folder || findings.diagnostics.iter().any(|it| findings.fails_on(it));
    Ok(survey.exit.max(Exit::Faults.when(fails)))
}

impl Format {
    fn write(self, out: &mut Output, findings: &Findings) -> io::Result<()> {
        match self {
            Self::Human => human::write(out, findings),
            Self::Json => write_json(out, findings),
            Self::Github => github::write(out, findings),
            Self::Sarif => sarif::write(out, findings),
            Self::Junit => junit::write(out, findings),
        }
    }
}

fn write_json(out: &mut Output, Findings { diagnostics, sources, .. }: &Findings) -> io::Result<()> {
    #[derive(Serialize)]
    struct Report<'a> {
        diagnostics: Vec<DiagnosticJson<'a>>,
    }
    out.json(&Report { diagnostics: diagnostics.iter().map(|it| DiagnosticJson::new(it, sources)).collect() })
}

impl Findings {
    fn fails_on(&self, diagnostic: &Diagnostic) -> bool {
        diagnostic.is_error() || self.denies_warnings && diagnostic.severity == Severity::Warning
    }

    /// A diagnostic with its places, for a format that has room for only one text.
    fn in_words(&self, diagnostic: &Diagnostic) -> String {
        let place = self.place(&Place::Text(diagnostic.span.clone()));
        let related = diagnostic.related.iter().map(|it| format!("\n{}: {}", self.place(&it.place), it.message));
        std::iter::once(format!("{place}: {}", diagnostic.message())).chain(related).collect()
    }

    fn place(&self, place: &Place) -> String {
        let name = |path: &Path| self.sources.printed_name(path);
        match place {
            Place::Row { path, line } => format!("{}:{line}", name(path)),
            Place::Text(span) => {
                let [start, _] = self.sources.positions(span);
                format!("{}:{}:{}", name(&span.path), start.line, start.column)
            }
        }
    }
}
