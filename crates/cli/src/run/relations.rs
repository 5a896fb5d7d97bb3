//! The relations without rules that `--relation` and `--output` name.

use std::sync::Arc;

use datalogo_analysis::Loaded;
use datalogo_engine::{Control, Request, Rows};
use datalogo_program::{Query, Term};

use crate::exit::Exit;
use crate::output::{self, Tone};

/// The rows of the named relations that have no rules, and so are in no stratum.
pub(super) fn rows_of_inputs(
    loaded: &Loaded,
    names: impl Iterator<Item = Arc<str>>,
    request: &Request,
) -> (Vec<Rows>, Exit) {
    let names: Vec<_> = names.collect();
    let signatures = loaded.program.relations.iter().map(|relation| &relation.signature);
    let wanted = signatures.filter(|it| !it.derived && names.contains(&it.name));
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
