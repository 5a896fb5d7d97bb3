//! `datalogo run`.

mod csv;
mod outputs;
mod relations;
mod table;
mod trace;
mod view;

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use datalogo_analysis::{Checked, Code, Diagnostic, Loaded, Results, counted};
use datalogo_engine::{Budget, Ending, Engine, Evaluation, Request, Rows, Scrutiny, Status};
use datalogo_report::{RunOptions, notes, over_budget_json, printable, run_json, statement_text};

use self::outputs::{Outputs, Written};
use self::view::View;
use crate::config;
use crate::exit::{Exit, Failure};
use crate::inputs::{Inputs, require_relation};
use crate::limits::{self, Limits};
use crate::monitor;
use crate::output::{self, Output, Tone};
use crate::painter::Painter;
use crate::sources::Sources;
use crate::workspace::Workspace;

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
    let mut workspace = Workspace::new(std::slice::from_ref(&args.file))?;
    let checked = workspace.check(&args.file)?;
    let sources = Sources::of(&args.file, &checked);
    // An error may hide a relation, and then it is the error that must be told.
    if !checked.has_errors() {
        args.relations.iter().try_for_each(|name| require_relation(&checked, name))?;
    }
    args.outputs.require(&args.file, &checked, &args.inputs)?;
    workspace.take_inputs(&args.inputs, std::slice::from_ref(&args.file))?;
    let loaded = workspace.load(&checked);
    // A raised warning stops no run, so here it stays a warning.
    let shown = config::not_allowed(&checked, &loaded.diagnostics).into_iter();
    let (premature, shown): (Vec<_>, Vec<_>) = shown.partition(|it| checked.is_premature(it));
    output::to_stderr(|out| Painter(&sources).diagnostics(out, shown));
    let errors: Vec<_> = loaded.diagnostics.iter().filter(|it| it.is_error() && it.code != Code::Diverges).collect();
    if !errors.is_empty() {
        return refuse(&loaded, &errors, args.format);
    }
    let request = args.request(&checked);
    if let Some(refusal) = loaded.engine_refusal(&request) {
        return Err(Failure::new(refusal).with_help("`--engine auto` picks a valid engine for each stratum".to_owned()));
    }
    let shown = args.shown(&checked);
    let (inputs, input_exit) =
        relations::rows_of_inputs(&loaded, shown.iter().flatten().cloned().chain(args.outputs.relations()), &request);
    let mut options = RunOptions { relations: shown, count_only: args.count, ..RunOptions::default() };
    let unshown_inputs: Vec<Rows>;
    (options.inputs, unshown_inputs) =
        inputs.into_iter().partition(|it| args.relations.iter().any(|name| **name == *it.signature.name));
    let evaluate = if args.lists_all(&checked) { Loaded::evaluate } else { Loaded::answer };
    let results = monitor::watch(|control| evaluate(&loaded, request, control));
    let exit = exit(&results.evaluation).max(input_exit);
    let derived = results.evaluation.strata.iter().flat_map(|run| &run.relations);
    let all = derived.chain(&options.inputs).chain(&unshown_inputs);
    let written = if exit == Exit::Fine { args.outputs.write(&checked, all)? } else { Vec::new() };
    output::to_stdout(|out| match args.format {
        Format::Json => out.json(&run_json(&loaded, &results, options)),
        Format::Csv => csv::write(out, &View::new(&loaded, args.engine, &results, &options)),
        Format::Table => {
            write_table(out, &View::new(&loaded, args.engine, &results, &options), &args.outputs, &written)
        }
    })?;
    let late = from_study(&loaded, &results.evaluation, &args.limits.budget(&checked), &premature);
    output::to_stderr(|out| {
        Painter(&sources).diagnostics(out, &late)?;
        write_remarks(out, &loaded, &results)?;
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

fn refuse(loaded: &Loaded, errors: &[&Diagnostic], format: Format) -> Result<Exit, Failure> {
    let count = counted(errors.len() as u64, "error");
    output::say(Tone::Error, &format!("the program was not run, because of {count}"));
    let exit = Exit::of_errors(loaded, errors.iter().copied());
    if let (Exit::NoFixpoint, Format::Json) = (exit, format) {
        output::to_stdout(|out| out.json(&over_budget_json(loaded)))?;
    }
    Ok(exit)
}

impl Args {
    /// The relations to show in place of the usual ones. Files stand in for the table of every derived relation.
    fn shown(&self, checked: &Checked) -> Option<Vec<Arc<str>>> {
        let is_plain_table = matches!(self.format, Format::Table) && !self.count && !self.trace;
        let shows_none = !self.outputs.is_empty() && is_plain_table && checked.queries.is_empty();
        (shows_none || !self.relations.is_empty()).then(|| self.relations.iter().map(|it| it.as_str().into()).collect())
    }

    /// JSON lists every relation beside the answers to queries.
    fn lists_all(&self, checked: &Checked) -> bool {
        self.shown(checked).is_none() && (checked.queries.is_empty() || matches!(self.format, Format::Json))
    }

    fn request(&self, checked: &Checked) -> Request {
        let shown = self.shown(checked);
        let needs_just_some = shown.is_some() || !(self.outputs.is_empty() || self.trace || self.lists_all(checked));
        Request {
            engine: self.engine,
            budget: self.limits.budget(checked),
            trace: self.trace,
            relations: needs_just_some.then(|| shown.into_iter().flatten().chain(self.outputs.relations()).collect()),
            ..Request::default()
        }
    }
}

pub(crate) fn exit(evaluation: &Evaluation) -> Exit {
    Exit::NoFixpoint.when(matches!(evaluation.status(), Status::Limit | Status::Diverged))
}

/// The `diverges` diagnostics. They cost a grounding, so only a run that ended that way pays for them.
pub(crate) fn divergences(loaded: &Loaded, evaluation: &Evaluation, budget: &Budget) -> Vec<Diagnostic> {
    from_study(loaded, evaluation, budget, &[])
}

/// The `diverges` diagnostics, and those of the `premature` warnings that the data bears out.
fn from_study(loaded: &Loaded, evaluation: &Evaluation, budget: &Budget, premature: &[&Diagnostic]) -> Vec<Diagnostic> {
    if premature.is_empty() && !evaluation.strata.iter().any(|run| matches!(run.ending, Ending::Diverged(_))) {
        return Vec::new();
    }
    let study =
        monitor::watch(|control| loaded.study(Scrutiny::Unproven, &Budget { steps: None, ..budget.clone() }, control));
    let was_held_back =
        |it: &Diagnostic| premature.iter().any(|other| (other.code, &other.span) == (it.code, &it.span));
    study.diagnostics.into_iter().filter(|it| it.code == Code::Diverges || was_held_back(it)).collect()
}

fn write_remarks(out: &mut Output, loaded: &Loaded, results: &Results) -> io::Result<()> {
    notes(loaded, results).iter().try_for_each(|note| out.remark(Tone::Note, note))?;
    limits::help(&results.evaluation).into_iter().try_for_each(|help| out.remark(Tone::Help, help))?;
    let mut failed = results.verdicts.iter().filter(|(_, verdict)| verdict.as_ref().is_some_and(|it| !it.holds));
    failed.try_for_each(|(id, _)| {
        out.remark(Tone::Warning, &format!("`{}` does not hold", statement_text(&loaded.checked, *id)))
    })
}
