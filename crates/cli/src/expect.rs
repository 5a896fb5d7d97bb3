//! `datalogo test`.

mod human;
mod json;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use datalogo_analysis::{Diagnostic, Span};
use datalogo_api::{Error, Program, RunOptions};
use datalogo_engine::Verdict;
use datalogo_report::{Sources, found_in_parts, statement_text};

use crate::exit::{Exit, Failure};
use crate::inputs::Inputs;
use crate::limits::Limits;
use crate::output::{self, Format, Tone};
use crate::{monitor, workspace};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Files, folders, or `-` for standard input [default: the current folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The form of the output
    #[arg(long, value_enum, default_value = "human")]
    format: Format,
    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    limits: Limits,
}

struct Expect {
    span: Span,
    /// Of the part that fails.
    culprit: Option<Span>,
    /// Its parts with their values, if it fails as a whole.
    parts: Vec<String>,
    text: String,
    /// `None` if an error or the lack of a fixpoint left it unchecked.
    verdict: Option<Verdict>,
}

struct Tested {
    path: Arc<Path>,
    errors: Vec<Diagnostic>,
    expects: Vec<Expect>,
    notes: Vec<String>,
    exit: Exit,
}

/// What every format is given.
struct Outcome {
    programs: Vec<Tested>,
    /// Those of all the programs.
    errors: Vec<Diagnostic>,
    sources: Sources,
}

impl Outcome {
    fn expects(&self) -> impl Iterator<Item = &Expect> {
        self.programs.iter().flat_map(|program| &program.expects)
    }

    fn count(&self, holds: Option<bool>) -> u64 {
        self.expects().filter(|expect| expect.holds() == holds).count() as u64
    }
}

impl Expect {
    fn holds(&self) -> Option<bool> {
        self.verdict.as_ref().map(|verdict| verdict.holds)
    }
}

pub(crate) fn execute(args: &Args) -> Result<Exit, Failure> {
    monitor::start();
    let mut survey =
        workspace::survey(&args.paths, &args.inputs, |program| test(&args.limits.impose(program.clone())))?;
    let errors = survey.sources.merge(survey.programs.iter_mut().flat_map(|it| std::mem::take(&mut it.errors)));
    let outcome = Outcome { programs: survey.programs, errors, sources: survey.sources };
    if !outcome.programs.is_empty() && outcome.errors.is_empty() && outcome.expects().next().is_none() {
        output::say(Tone::Warning, "found no `expect`, so nothing was tested");
    }
    output::to_stdout(|out| match args.format {
        Format::Human => human::write(out, &outcome),
        Format::Json => json::write(out, &outcome),
    })?;
    Ok(outcome.programs.iter().map(|program| program.exit).fold(survey.exit, Exit::max))
}

fn test(program: &Program) -> Result<Tested, Error> {
    let checked = program.checked();
    let unchecked = |&(id, _): &_| Expect {
        span: checked.span(id),
        culprit: None,
        parts: Vec::new(),
        text: statement_text(checked, id),
        verdict: None,
    };
    let mut tested = Tested {
        path: checked.root().path.clone(),
        errors: Vec::new(),
        expects: checked.expectations.iter().map(unchecked).collect(),
        notes: Vec::new(),
        exit: Exit::Fine,
    };
    let to_merge = |errors: &[datalogo_api::Diagnostic]| errors.iter().map(|it| it.inner().clone()).collect();
    if let Err(error) = program.runnable() {
        let (Error::Faulty(faults) | Error::OverBudget(faults)) = &error else { return Err(error) };
        return Ok(Tested { errors: to_merge(&faults.errors), exit: Exit::of_refusal(&error), ..tested });
    }
    if tested.expects.is_empty() {
        return Ok(tested);
    }
    let outcome = monitor::watch(|| program.evaluate(&RunOptions::new().on_demand()))?;
    let errors = to_merge(&monitor::watch(|| program.divergences(&outcome))?);
    for (expect, (id, verdict)) in tested.expects.iter_mut().zip(&outcome.results().verdicts) {
        expect.culprit = verdict.as_ref().and_then(|it| Some(checked.span_of_site(*id, it.culprit.as_ref()?.site)));
        let parts = verdict.iter().flat_map(|verdict| found_in_parts(checked, *id, verdict));
        expect.parts = parts.map(|(part, value)| format!("`{part} = {value}`")).collect();
        expect.verdict.clone_from(verdict);
    }
    let has_failed = tested.expects.iter().any(|it| it.holds() == Some(false));
    let exit = Exit::NoFixpoint.when(!outcome.has_fixpoint()).max(Exit::Faults.when(has_failed));
    Ok(Tested { errors, notes: outcome.notes(), exit, ..tested })
}
