//! The command line of datalogo.

mod bounds;
mod check;
mod completions;
mod config;
mod exit;
mod expect;
mod explain;
mod files;
mod fmt;
mod inputs;
mod limits;
mod monitor;
mod output;
mod run;
mod text_file;
mod why;
mod workspace;

use std::ffi::OsString;
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use datalogo_report::{is_unprintable, printable};

use crate::exit::{Exit, Failure};

const EXIT_STATUSES: &str = "\
Exit status:
  0  fine
  1  errors in the program or its data, a failed `expect`, or an unformatted file
  2  a wrong call, or a file that cannot be read or written
  3  no fixpoint was reached
130  cancelled with Ctrl-C";

/// Check, bound and evaluate datalog°: Datalog over ordered semirings
#[derive(Parser)]
#[command(name = "datalogo", bin_name = "datalogo", version, after_help = EXIT_STATUSES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Lint files and folders
    Check(check::Args),
    /// Evaluate a program
    Run(run::Args),
    /// Say whether each recursion converges, and in how many steps
    Bounds(bounds::Args),
    /// Check each `expect` in files and folders
    Test(expect::Args),
    /// Show how a tuple got its value
    Why(why::Args),
    /// Format files and folders
    Fmt(fmt::Args),
    /// Print a script that completes commands and flags in a shell
    Completions(completions::Args),
    /// Explain a diagnostic's code, or list the codes
    Explain(explain::Args),
    /// Start the language server, on standard input and output
    Lsp {
        /// Changes nothing; some editors pass it
        #[arg(long)]
        stdio: bool,
    },
}

/// Carries out the command that the process's arguments give.
pub fn main() -> ExitCode {
    main_with(&Vec::from_iter(std::env::args_os())).into()
}

/// Like [`main`], in a process that has other arguments of its own, as Python has. The first names the command.
pub fn main_with(arguments: &[OsString]) -> u8 {
    let command = match Cli::try_parse_from(unambiguous(arguments)) {
        Ok(cli) => cli.command,
        Err(error) => return refuse(&error, arguments).into(),
    };
    datalogo_api::on_large_stack(|| command.execute()).unwrap_or_else(|error| Failure::from(error).report().into())
}

/// Hooks and a shell's `*` pass a program named `-old.dlo` with no `--` before it, and clap would take it for flags.
fn unambiguous(arguments: &[OsString]) -> impl Iterator<Item = OsString> {
    let mut follows_flags = false;
    arguments.iter().cloned().map(move |argument| {
        follows_flags |= argument == "--";
        let path = Path::new(&argument);
        let looks_like_flag = !follows_flags && argument.as_encoded_bytes().starts_with(b"-");
        if looks_like_flag && files::is_program(path) && path.exists() {
            Path::new(".").join(path).into()
        } else {
            argument
        }
    })
}

/// Clap quotes a wrong argument as it is, and a shell's `*` can make one of any file's name.
fn refuse(error: &clap::Error, arguments: &[OsString]) -> Exit {
    let is_risky = |c: char| is_unprintable(c) || c == '#';
    if !error.use_stderr() || !arguments.iter().any(|argument| argument.to_string_lossy().contains(is_risky)) {
        error.exit();
    }
    output::to_stderr(|out| error.to_string().lines().try_for_each(|line| writeln!(out, "{}", printable(line))));
    Exit::WrongCall
}

impl Command {
    fn execute(self) -> u8 {
        let outcome: Result<Exit, Failure> = match self {
            Self::Check(args) => check::execute(&args),
            Self::Run(args) => run::execute(&args),
            Self::Bounds(args) => bounds::execute(&args),
            Self::Test(args) => expect::execute(&args),
            Self::Why(args) => why::execute(&args),
            Self::Fmt(args) => fmt::execute(&args),
            Self::Completions(args) => completions::execute(&args, Cli::command()),
            Self::Explain(args) => explain::execute(&args),
            Self::Lsp { stdio: _ } => return u8::from(datalogo_server::serve() != ExitCode::SUCCESS),
        };
        outcome.unwrap_or_else(|failure| failure.report()).into()
    }
}
