//! The rows of input relations, which no evaluation keeps.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use datalogo_analysis::Loaded;
use datalogo_engine::{Control, Request, Rows, evaluate};
use datalogo_program::{Query, Signature, Term};

use super::lock;

/// Those that have been opened.
#[derive(Debug, Default)]
pub(super) struct Inputs(Mutex<HashMap<Arc<str>, Arc<Rows>>>);

impl Inputs {
    /// As the rules see it: the facts and files that list one tuple are added up.
    pub(super) fn get(&self, loaded: &Loaded, relation: &Signature, control: &Control) -> Result<Arc<Rows>, String> {
        let name = &relation.name;
        if let Some(rows) = lock(&self.0).get(name) {
            return Ok(rows.clone());
        }
        let query = Query { relation: name.clone(), arguments: (0..relation.arity()).map(Term::Var).collect() };
        let request = Request { relations: Some(Vec::new()), queries: vec![query], ..Request::default() };
        let mut evaluation = evaluate(&loaded.program, &request, control);
        let rows = evaluation.answers.pop().flatten().ok_or_else(|| match evaluation.goal_limit {
            Some(limit) => format!("`{name}` cannot be listed: {limit}"),
            None => format!("`{name}` cannot be listed, since it or its data has an error"),
        })?;
        Ok(lock(&self.0).entry(name.clone()).or_insert(Arc::new(rows)).clone())
    }
}
