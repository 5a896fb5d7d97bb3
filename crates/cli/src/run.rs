//! `datalogo run`.

mod csv;
mod relations;
mod table;
mod trace;
mod view;

use std::io;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use datalogo_analysis::{Checked, Code, Diagnostic, Loaded, Results, counted};
use datalogo_engine::{Budget, Ending, Engine, Evaluation, Request, Scrutiny, Status};
use datalogo_report::{RunOptions, notes, over_budget_json, run_json, statement_text};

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
    let workspace = Workspace::new(std::slice::from_ref(&args.file))?;
    let checked = workspace.check(&args.file)?;
    let sources = Sources::of(&args.file, &checked);
    // An error may hide a relation, and then it is the error that must be told.
    if !checked.has_errors() {
        args.relations.iter().try_for_each(|name| require_relation(&checked, name))?;
    }
    let loaded = workspace.load(&checked, args.inputs.of(&checked)?);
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
    let (inputs, input_exit) = relations::rows_of_inputs(&loaded, &request);
    let options =
        RunOptions { relations: request.relations.clone(), count_only: args.count, inputs, ..RunOptions::default() };
    // JSON lists every relation beside the answers to queries.
    let lists_all = request.relations.is_none() && (checked.queries.is_empty() || matches!(args.format, Format::Json));
    let evaluate = if lists_all { Loaded::evaluate } else { Loaded::answer };
    let results = monitor::watch(|control| evaluate(&loaded, request, control));
    output::to_stdout(|out| match args.format {
        Format::Json => out.json(&run_json(&loaded, &results, options)),
        Format::Table => table::write(out, &View::new(&loaded, args.engine, &results, &options)),
        Format::Csv => csv::write(out, &View::new(&loaded, args.engine, &results, &options)),
    })?;
    let late = from_study(&loaded, &results.evaluation, &args.limits.budget(&checked), &premature);
    output::to_stderr(|out| {
        Painter(&sources).diagnostics(out, &late)?;
        write_remarks(out, &loaded, &results)
    });
    Ok(exit(&results.evaluation).max(input_exit))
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
    fn request(&self, checked: &Checked) -> Request {
        Request {
            engine: self.engine,
            budget: self.limits.budget(checked),
            trace: self.trace,
            relations: (!self.relations.is_empty())
                .then(|| self.relations.iter().map(|it| it.as_str().into()).collect()),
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
