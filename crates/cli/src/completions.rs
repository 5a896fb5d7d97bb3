//! `datalogo completions`.

use clap_complete::Shell;

use crate::exit::{Exit, Failure};
use crate::output;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The shell that will read the script
    shell: Shell,
}

pub(crate) fn execute(args: &Args, mut command: clap::Command) -> Result<Exit, Failure> {
    // The generator panics if a write fails, as one to a closed pipe does.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "datalogo", &mut script);
    output::to_stdout(|out| out.verbatim(&script))?;
    Ok(Exit::Fine)
}
