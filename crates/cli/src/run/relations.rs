//! The relations that `--relation` and `--input` name.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::Path;

use datalogo_analysis::{Checked, Input, Loaded, closest};
use datalogo_data::Format;
use datalogo_engine::{Control, Request, Rows};
use datalogo_program::{Query, Term};

use crate::exit::{Exit, Failure};
use crate::output::{self, Tone};

const NAMES_SHOWN: usize = 12;

pub(super) fn parse_input(text: &str) -> Result<Input, &'static str> {
    let parts = text.split_once('=').filter(|(relation, path)| !relation.is_empty() && !path.is_empty());
    let (relation, path) = parts.ok_or("expected a relation and a file, such as Road=roads.csv")?;
    Ok(Input { relation: relation.into(), path: path.into() })
}

pub(super) fn require(checked: &Checked, name: &str) -> Result<(), Failure> {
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

pub(super) fn require_input(checked: &Checked, Input { relation, path }: &Input) -> Result<(), Failure> {
    require(checked, relation)?;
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

/// The rows of the requested relations that have no rules, and so are in no stratum.
pub(super) fn rows_of_inputs(loaded: &Loaded, request: &Request) -> (Vec<Rows>, Exit) {
    let signatures = loaded.program.relations.iter().map(|relation| &relation.signature);
    let wanted = signatures.filter(|it| !it.derived && request.relations.iter().flatten().any(|name| *name == it.name));
    let every_row = |arity| (0..arity).map(Term::Var).collect();
    let queries: Vec<Query> =
        wanted.map(|it| Query { relation: it.name.clone(), arguments: every_row(it.arity()) }).collect();
    if queries.is_empty() {
        return (Vec::new(), Exit::Fine);
    }
    let request = Request { relations: Some(Vec::new()), queries, ..request.clone() };
    let evaluation = datalogo_engine::evaluate(&loaded.program, &request, &Control::default());
    if let Some(limit) = evaluation.goal_limit {
        output::say(Tone::Error, &format!("an input relation is not listed: {limit}"));
    }
    let exit = super::exit(&evaluation);
    (evaluation.answers.into_iter().flatten().collect(), exit)
}
