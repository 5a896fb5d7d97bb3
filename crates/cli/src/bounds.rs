//! `datalogo bounds`.

use std::io::{self, Write};
use std::path::PathBuf;

use datalogo_analysis::{Checked, Diagnostic, StratumInfo, Study, ThisData};
use datalogo_engine::{Budget, Control, Scrutiny};
use datalogo_report::{bounds_json, printable};

use crate::exit::{Exit, Failure};
use crate::inputs::Inputs;
use crate::output::{self, Format, Output};
use crate::painter::Painter;
use crate::sources::Sources;
use crate::workspace::Workspace;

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
    let mut workspace = Workspace::new(std::slice::from_ref(&args.file))?;
    let checked = workspace.check(&args.file)?;
    workspace.take_inputs(&args.inputs, std::slice::from_ref(&args.file))?;
    let loaded = workspace.load(&checked);
    let study = loaded.study(Scrutiny::All, &Budget::default(), &Control::default());
    let errors: Vec<&Diagnostic> = study.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).collect();
    output::to_stderr(|out| Painter(&Sources::of(&args.file, &checked)).diagnostics(out, errors.iter().copied()));
    output::to_stdout(|out| match args.format {
        Format::Human => write_human(out, &checked, &study),
        Format::Json => out.json(&bounds_json(&checked, &study)),
    })?;
    Ok(Exit::of_errors(&loaded, errors))
}

fn write_human(out: &mut Output, checked: &Checked, study: &Study) -> io::Result<()> {
    if checked.strata.is_empty() {
        return writeln!(out, "No relation has rules, so there is nothing to bound.");
    }
    for (index, (info, here)) in checked.strata.iter().zip(&study.strata).enumerate() {
        if index > 0 {
            writeln!(out)?;
        }
        write_stratum(out, checked, info, here)?;
    }
    Ok(())
}

fn write_stratum(out: &mut Output, checked: &Checked, info: &StratumInfo, here: &ThisData) -> io::Result<()> {
    let signatures = info.members.iter().map(|&member| &checked.relations[member].signature);
    let members: Vec<String> = signatures.map(|it| format!("{}: {}", it.name, it.space)).collect();
    let shape = match (info.stratum.recursive, info.stratum.linear) {
        (false, _) => "not recursive",
        (true, true) => "linear recursion",
        (true, false) => "non-linear recursion",
    };
    out.heading(&members.join(", "), shape)?;
    if !info.stratum.recursive && here.steps.is_some() {
        return writeln!(out, "  {} on any data.", here.headline());
    }
    writeln!(out, "  {} on this data. {}", here.headline(), printable(&here.explanation()))?;
    writeln!(out, "  {}", printable(&info.any_data.describe(here.atoms)))
}
