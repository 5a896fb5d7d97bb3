//! `datalogo why`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;
use clap::builder::styling::Style;
use datalogo_analysis::{Code, Place, counted};
use datalogo_engine::why::{Question, explain};
use datalogo_report::{Why, WhyLine};
use serde_json::{Value, json};

use crate::exit::{Exit, Failure};
use crate::inputs::Inputs;
use crate::limits::Limits;
use crate::monitor;
use crate::output::{self, Format, Output, Tone};
use crate::painter::Painter;
use crate::sources::Sources;
use crate::workspace::Workspace;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The program, or `-` for standard input
    file: PathBuf,
    /// A relation and its keys, such as 'Dist("New York")'
    atom: String,
    /// The form of the output
    #[arg(long, value_enum, default_value = "human")]
    format: Format,
    /// Go this many tuples deep; a route counts as one [default: as deep as stays readable]
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(0..=Question::MAX_DEPTH as u64))]
    depth: Option<usize>,
    /// Show this many terms or failures of a tuple, and twice as many steps at each end of a route
    #[arg(long, value_name = "N", default_value_t = Question::DEFAULT_WIDTH)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..))]
    width: usize,
    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    limits: Limits,
}

pub(crate) fn execute(args: &Args) -> Result<Exit, Failure> {
    monitor::start();
    let mut workspace = Workspace::new(std::slice::from_ref(&args.file))?;
    let checked = workspace.check(&args.file)?;
    let sources = Sources::of(&args.file, &checked);
    workspace.take_inputs(&args.inputs, std::slice::from_ref(&args.file))?;
    let loaded = workspace.load(&checked);
    let errors = loaded.diagnostics.iter().filter(|it| it.is_error() && it.code != Code::Diverges);
    let errors: Vec<_> = errors.cloned().collect();
    if !errors.is_empty() {
        output::to_stderr(|out| Painter(&sources).diagnostics(out, &errors));
        let count = counted(errors.len() as u64, "error");
        output::say(Tone::Error, &format!("the program was not run, because of {count}"));
        return Ok(Exit::of_errors(&loaded, &errors));
    }
    let atom = checked.ground_atom(&args.atom).map_err(|error| Failure::new(error.message).with_help(error.help))?;
    let question = Question { atom, depth: args.depth, width: args.width, budget: args.limits.budget(&checked) };
    let explanation = monitor::watch(|control| explain(&loaded.program, &question, control));
    let why = Why::new(&loaded, &question, &explanation, &|path| sources.name(path));
    output::to_stdout(|out| match args.format {
        Format::Human => why.lines.iter().try_for_each(|line| write_line(out, line)),
        Format::Json => out.json(&why.json(&|place| Some(location(&sources, place)))),
    })?;
    let tone = if explanation.tree.is_ok() { Tone::Note } else { Tone::Error };
    why.notes.iter().for_each(|note| output::say(tone, note));
    if why.is_cut_in_width() {
        output::say(Tone::Help, "`--width N` shows more of what `…` stands for");
    }
    if why.is_cut_in_depth() {
        output::say(Tone::Help, "`--depth N` goes deeper, or ask about a tuple that is not expanded");
    }
    Ok(Exit::NoFixpoint.when(explanation.tree.is_err()))
}

fn write_line(out: &mut Output, line: &WhyLine) -> io::Result<()> {
    let (claim, place) = line.text.split_at(line.place_starts);
    let faint = if out.is_coloured { Style::new().dimmed() } else { Style::new() };
    writeln!(out, "{claim}{faint}{place}{faint:#}")
}

fn location(sources: &Sources, place: &Place) -> Value {
    match place {
        Place::Row { path, line } => json!({"file": sources.name(path), "line": line}),
        Place::Text(span) => {
            let [start, end] = sources.positions(span);
            json!({
                "file": sources.name(&span.path),
                "line": start.line,
                "column": start.column,
                "end_line": end.line,
                "end_column": end.column,
            })
        }
    }
}
