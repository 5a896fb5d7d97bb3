//! `datalogo fmt`.

use std::io::Write;
use std::path::{Path, PathBuf};

use datalogo_report::{Lines, printable};

use crate::exit::{Exit, Failure};
use crate::files;
use crate::output::{self, Tone};
use crate::text_file::TextFile;

/// For each file.
const MAX_ERRORS_SHOWN: usize = 10;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Files, folders, or `-` for standard input [default: the current folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Change nothing, and fail if a file is not formatted
    #[arg(long)]
    check: bool,
}

pub(crate) fn execute(args: &Args) -> Result<Exit, Failure> {
    let files::Found { files, failures, .. } = files::find(&args.paths);
    let exits = files.iter().map(|path| format(path, args.check).unwrap_or_else(|failure| failure.report()));
    Ok(exits.chain(failures.iter().map(Failure::report)).max().unwrap_or(Exit::Fine))
}

fn format(path: &Path, only_checks: bool) -> Result<Exit, Failure> {
    let file = TextFile::read(path)?;
    if only_checks {
        return Ok(report_unformatted(&file)?.max(report_broken(&file.name(), &file.text)));
    }
    let formatted = datalogo_syntax::format(&file.text);
    file.replace(&formatted)?;
    Ok(report_broken(&file.name(), &formatted))
}

fn report_unformatted(file: &TextFile) -> Result<Exit, Failure> {
    let edits = datalogo_syntax::format_edits(&file.text);
    let Some(first) = edits.first() else { return Ok(Exit::Fine) };
    let line = Lines::new(&file.text.as_str().into()).line(first.range.start().into());
    output::to_stdout(|out| writeln!(out, "{}:{line}: not formatted", printable(&file.name())))?;
    Ok(Exit::Faults)
}

fn report_broken(name: &str, text: &str) -> Exit {
    let (parsed, lines) = (datalogo_syntax::parse(text), Lines::new(&text.into()));
    for error in parsed.errors().iter().take(MAX_ERRORS_SHOWN) {
        let line = lines.line(error.range.start().into());
        output::say(Tone::Error, &format!("{name}:{line}: left as it is: {}", error.message));
    }
    if parsed.errors().len() > MAX_ERRORS_SHOWN {
        output::say(Tone::Help, &format!("`datalogo check` shows all {} syntax errors", parsed.errors().len()));
    }
    Exit::Faults.when(!parsed.errors().is_empty())
}
