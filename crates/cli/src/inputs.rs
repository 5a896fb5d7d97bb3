//! The flag `--input`, and the relations that a call names.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::Path;

use datalogo_analysis::{Checked, Input, closest};
use datalogo_data::Format;

use crate::exit::Failure;

const NAMES_SHOWN: usize = 12;

#[derive(clap::Args)]
pub(crate) struct Inputs {
    /// Read R from this .csv, .tsv or .facts file, in place of the one it declares; may be repeated
    #[arg(long = "input", value_name = "R=PATH", value_parser = parse_input)]
    inputs: Vec<Input>,
}

impl Inputs {
    /// They must name relations of the program, and files that can be read.
    pub(crate) fn of(&self, checked: &Checked) -> Result<&[Input], Failure> {
        // An error may hide a relation, and then it is the error that must be told.
        if !checked.has_errors() {
            self.inputs.iter().try_for_each(|input| require_input(checked, input))?;
        }
        Ok(&self.inputs)
    }
}

fn parse_input(text: &str) -> Result<Input, &'static str> {
    let parts = text.split_once('=').filter(|(relation, path)| !relation.is_empty() && !path.is_empty());
    let (relation, path) = parts.ok_or("expected a relation and a file, such as Road=roads.csv")?;
    Ok(Input { relation: relation.into(), path: path.into() })
}

pub(crate) fn require_relation(checked: &Checked, name: &str) -> Result<(), Failure> {
    if checked.relation(name).is_some() {
        return Ok(());
    }
    let names: Vec<&str> = checked.relations.iter().map(|relation| &*relation.signature.name).collect();
    let help = match closest(name, names.iter().copied()) {
        Some(near) => Some(format!("did you mean `{near}`?")),
        None => (1..=NAMES_SHOWN).contains(&names.len()).then(|| format!("it has `{}`", names.join("`, `"))),
    };
    Err(Failure::new(format!("the program has no relation `{name}`")).with_help(help))
}

fn require_input(checked: &Checked, Input { relation, path }: &Input) -> Result<(), Failure> {
    require_relation(checked, relation)?;
    require_readable(path).map_err(|reason| Failure::unreadable(path.display(), reason))?;
    match Format::of_path(path) {
        Some(_) => Ok(()),
        None => Err(Failure::unreadable(path.display(), "a data file's name must end in .csv, .tsv or .facts")),
    }
}

fn require_readable(path: &Path) -> Result<(), String> {
    let describe = |error: std::io::Error| match error.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory => "there is no such file".to_owned(),
        _ => error.to_string(),
    };
    // Opening a pipe would wait for a writer.
    if !fs::metadata(path).map_err(describe)?.is_file() {
        return Err("it is not a regular file".into());
    }
    File::open(path).map(drop).map_err(describe)
}
