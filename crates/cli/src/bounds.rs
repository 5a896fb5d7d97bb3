//! `datalogo bounds`.

use std::io::{self, Write};
use std::path::PathBuf;

use datalogo_api::Bound;

use crate::exit::{Exit, Failure};
use crate::inputs::Inputs;
use crate::output::{self, Format, Output};
use crate::workspace;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The program, or `-` for standard input
    file: PathBuf,
    /// The form of the output
    #[arg(long, value_enum, default_value = "human")]
    format: Format,
    #[command(flatten)]
    inputs: Inputs,
}

pub(crate) fn execute(args: &Args) -> Result<Exit, Failure> {
    let program = workspace::open(&args.file, &args.inputs)?;
    let bounds = program.bounds_despite_errors()?;
    output::to_stderr(|out| out.diagnostics(bounds.errors()));
    output::to_stdout(|out| match args.format {
        Format::Human => write_human(out, bounds.strata()),
        Format::Json => out.json(&bounds),
    })?;
    let loaded = program.loaded()?;
    let exits = bounds
        .errors()
        .iter()
        .map(|it| if loaded.is_over_budget(it.inner()) { Exit::NoFixpoint } else { Exit::Faults });
    Ok(exits.max().unwrap_or(Exit::Fine))
}

fn write_human(out: &mut Output, bounds: &[Bound]) -> io::Result<()> {
    if bounds.is_empty() {
        return writeln!(out, "No relation has rules, so there is nothing to bound.");
    }
    for (index, bound) in bounds.iter().enumerate() {
        if index > 0 {
            writeln!(out)?;
        }
        let (title, shape, sentences) = bound.in_words();
        out.heading(title, shape)?;
        sentences.iter().try_for_each(|sentence| writeln!(out, "  {sentence}"))?;
    }
    Ok(())
}
