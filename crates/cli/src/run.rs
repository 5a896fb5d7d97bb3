//! `datalogo run`.

mod csv;
mod outputs;
mod table;
mod trace;
mod view;

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use datalogo_analysis::{Checked, Loaded, Results};
use datalogo_api::{Diagnostic, Engine, Error, Faults};
use datalogo_report::{RunOptions, notes, over_budget_json, printable, run_json, statement_text};

use self::outputs::{Outputs, Written};
use self::view::View;
use crate::exit::{Exit, Failure};
use crate::inputs::Inputs;
use crate::limits::{self, Limits};
use crate::monitor;
use crate::output::{self, Output, Tone};
use crate::workspace;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The program, or `-` for standard input
    file: PathBuf,
    /// The form of the output
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
    /// The algorithm
    #[arg(long, default_value = "auto", value_parser = engine_parser())]
    engine: Engine,
    /// Show every step of the iteration: J(0), J(1), …
    #[arg(long)]
    trace: bool,
    /// Show just this relation; may be repeated
    #[arg(long = "relation", value_name = "R")]
    relations: Vec<String>,
    /// Show row counts in place of rows
    #[arg(long)]
    count: bool,
    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    outputs: Outputs,
    #[command(flatten)]
    limits: Limits,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Table,
    Json,
    Csv,
}

fn engine_parser() -> impl TypedValueParser<Value = Engine> {
    let named = |name: String| Engine::ALL.into_iter().find(|engine| engine.name() == name).unwrap_or_default();
    PossibleValuesParser::new(Engine::ALL.map(Engine::name)).map(named)
}

pub(crate) fn execute(args: &Args) -> Result<Exit, Failure> {
    monitor::start();
    let program = args.limits.impose(workspace::open_if(&args.file, &args.inputs, |program| {
        args.relations.iter().try_for_each(|name| program.require_relation(name))?;
        args.outputs.require(&args.file, program, &args.inputs)
    })?);
    let (checked, loaded) = (program.checked(), program.loaded()?);
    if let Err(error) = program.runnable() {
        let exit = refuse(error, |faults| &faults.diagnostics)?;
        if let (Exit::NoFixpoint, Format::Json) = (exit, args.format) {
            output::to_stdout(|out| out.json(&over_budget_json(&loaded)))?;
        }
        return Ok(exit);
    }
    output::to_stderr(|out| out.diagnostics(&program.early_diagnostics(&loaded)));
    let outcome = monitor::watch(|| program.evaluate(&args.options(checked)))?;
    if let Some(message) = outcome.unlisted_input() {
        output::say(Tone::Error, &message);
    }
    let (results, exit) = (outcome.results(), Exit::NoFixpoint.when(!outcome.has_fixpoint()));
    let all = results.evaluation.strata.iter().flat_map(|run| &run.relations).chain(outcome.inputs());
    let written = if exit == Exit::Fine { args.outputs.write(checked, all)? } else { Vec::new() };
    let inputs = outcome.inputs().iter().filter(|it| args.relations.iter().any(|name| **name == *it.signature.name));
    let (relations, inputs) = (args.shown(checked), inputs.cloned().collect());
    let options = RunOptions { relations, inputs, count_only: args.count, ..RunOptions::default() };
    output::to_stdout(|out| match args.format {
        Format::Json => out.json(&run_json(&loaded, results, options)),
        Format::Csv => csv::write(out, &View::new(&loaded, args.engine, results, &options)),
        Format::Table => write_table(out, &View::new(&loaded, args.engine, results, &options), &args.outputs, &written),
    })?;
    let late = monitor::watch(|| program.late_diagnostics(&outcome))?;
    output::to_stderr(|out| {
        out.diagnostics(&late)?;
        write_remarks(out, &loaded, results)?;
        written.iter().flat_map(|it| &it.notes).try_for_each(|note| out.remark(Tone::Note, note))?;
        args.outputs.withheld().filter(|_| exit != Exit::Fine).map_or(Ok(()), |it| out.remark(Tone::Error, &it))
    });
    Ok(exit)
}

fn write_table(out: &mut Output, view: &View<'_>, outputs: &Outputs, written: &[Written]) -> io::Result<()> {
    if outputs.is_empty() || !view.sections.is_empty() {
        table::write(out, view)?;
        if !written.is_empty() {
            writeln!(out)?;
        }
    }
    written.iter().try_for_each(|it| writeln!(out, "{}", printable(&it.summary)))
}

/// Tells why a program is not run, with those of its diagnostics that `shown` picks.
pub(crate) fn refuse(error: Error, shown: fn(&Faults) -> &[Diagnostic]) -> Result<Exit, Failure> {
    let (Error::Faulty(faults) | Error::OverBudget(faults)) = &error else { return Err(error.into()) };
    output::to_stderr(|out| out.diagnostics(shown(faults)));
    output::say(Tone::Error, &faults.summary());
    Ok(Exit::of_refusal(&error))
}

impl Args {
    /// The relations to show in place of the usual ones. Files stand in for the table of every derived relation.
    fn shown(&self, checked: &Checked) -> Option<Vec<Arc<str>>> {
        let is_plain_table = matches!(self.format, Format::Table) && !self.count && !self.trace;
        let shows_none = !self.outputs.is_empty() && is_plain_table && checked.queries.is_empty();
        (shows_none || !self.relations.is_empty()).then(|| self.relations.iter().map(|it| it.as_str().into()).collect())
    }

    fn options(&self, checked: &Checked) -> datalogo_api::RunOptions {
        let options = datalogo_api::RunOptions::new().engine(self.engine).trace(self.trace);
        // JSON lists every relation beside the answers to queries, and a trace shows the steps of each.
        let lists_all = checked.queries.is_empty() || matches!(self.format, Format::Json) || self.trace;
        match self.shown(checked) {
            None if lists_all => options.inputs(self.outputs.relations()),
            None if self.outputs.is_empty() => options.on_demand(),
            shown => options.only(shown.into_iter().flatten().chain(self.outputs.relations())),
        }
    }
}

fn write_remarks(out: &mut Output, loaded: &Loaded, results: &Results) -> io::Result<()> {
    notes(loaded, results).iter().try_for_each(|note| out.remark(Tone::Note, note))?;
    limits::help(&results.evaluation).into_iter().try_for_each(|help| out.remark(Tone::Help, help))?;
    let mut failed = results.verdicts.iter().filter(|(_, verdict)| verdict.as_ref().is_some_and(|it| !it.holds));
    failed.try_for_each(|(id, _)| {
        out.remark(Tone::Warning, &format!("`{}` does not hold", statement_text(&loaded.checked, *id)))
    })
}
