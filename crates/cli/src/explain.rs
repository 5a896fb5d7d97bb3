//! `datalogo explain`.

use std::io::{self, Write};

use clap::builder::styling::Style;
use datalogo_analysis::Code;

use crate::exit::{Exit, Failure};
use crate::output::{self, Output};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A diagnostic's code, such as non-monotone [default: list the codes]
    code: Option<String>,
}

pub(crate) fn execute(args: &Args) -> Result<Exit, Failure> {
    let code = args.code.as_deref().map(find).transpose()?;
    output::to_stdout(|out| match code {
        Some(code) => write_page(out, code),
        None => write_list(out),
    })?;
    Ok(Exit::Fine)
}

fn find(name: &str) -> Result<Code, Failure> {
    Code::named(name).ok_or_else(|| {
        let help = match Code::closest(name) {
            Some(code) => format!("did you mean `{code}`?"),
            None => "`datalogo explain` lists the codes".to_owned(),
        };
        Failure::new(format!("there is no code `{name}`")).with_help(help)
    })
}

fn write_list(out: &mut Output) -> io::Result<()> {
    let width = Code::ALL.iter().map(|code| code.name().len()).max().unwrap_or(0);
    let mut codes = Code::ALL.iter();
    codes.try_for_each(|it| writeln!(out, "{:width$}  {:7}  {}", it.name(), it.severity().name(), it.summary()))
}

/// Headings become bold, and fenced blocks indented.
fn write_page(out: &mut Output, code: Code) -> io::Result<()> {
    out.heading(code.name(), code.severity().name())?;
    writeln!(out)?;
    let bold = if out.is_coloured { Style::new().bold() } else { Style::new() };
    let mut is_fenced = false;
    for line in code.page().lines() {
        match line.strip_prefix("### ") {
            _ if line.starts_with("```") => is_fenced = !is_fenced,
            _ if is_fenced => writeln!(out, "    {line}")?,
            Some(heading) => writeln!(out, "{bold}{heading}{bold:#}")?,
            None => writeln!(out, "{line}")?,
        }
    }
    Ok(())
}
