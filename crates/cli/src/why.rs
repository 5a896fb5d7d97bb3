//! `datalogo why`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;
use clap::builder::styling::Style;
use datalogo_api::{Error, WhyOptions};
use datalogo_engine::why::Question;
use datalogo_report::WhyLine;

use crate::exit::{Exit, Failure};
use crate::inputs::Inputs;
use crate::limits::Limits;
use crate::monitor;
use crate::output::{self, Format, Output, Tone};
use crate::{run, workspace};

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
    let program = args.limits.impose(workspace::open(&args.file, &args.inputs)?);
    if let Err(error) = program.runnable() {
        return run::refuse(error, |faults| &faults.errors);
    }
    let options = args.depth.into_iter().fold(WhyOptions::new().width(args.width), WhyOptions::depth);
    let (why, tone, exit) = match monitor::watch(|| program.why_with(&args.atom, &options)) {
        Ok(why) => (why, Tone::Note, Exit::Fine),
        Err(Error::Unexplained(why)) => (*why, Tone::Error, Exit::NoFixpoint),
        Err(error) => return Err(error.into()),
    };
    output::to_stdout(|out| match args.format {
        Format::Human => why.lines().iter().try_for_each(|line| write_line(out, line)),
        Format::Json => out.json(&why),
    })?;
    why.notes().iter().for_each(|note| output::say(tone, note));
    if why.is_cut_in_width() {
        output::say(Tone::Help, "`--width N` shows more of what `…` stands for");
    }
    if why.is_cut_in_depth() {
        output::say(Tone::Help, "`--depth N` goes deeper, or ask about a tuple that is not expanded");
    }
    Ok(exit)
}

fn write_line(out: &mut Output, line: &WhyLine) -> io::Result<()> {
    let (claim, place) = line.text.split_at(line.place_starts);
    let faint = if out.is_coloured { Style::new().dimmed() } else { Style::new() };
    writeln!(out, "{claim}{faint}{place}{faint:#}")
}
