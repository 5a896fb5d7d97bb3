//! How a tuple got its value.

use std::fmt;
use std::sync::Arc;

use datalogo_analysis::Place;
use datalogo_engine::why::{Question, explain};
use datalogo_report::{Sources, Why};
use serde::{Serialize, Serializer};
use serde_json::json;

use crate::{Error, Location, Program};

/// How much of a derivation to show.
#[derive(Clone, Debug)]
pub struct WhyOptions {
    depth: Option<usize>,
    width: usize,
}

impl Default for WhyOptions {
    fn default() -> Self {
        Self { depth: None, width: Question::DEFAULT_WIDTH }
    }
}

impl WhyOptions {
    /// As deep as stays readable, and five terms wide.
    pub fn new() -> Self {
        Self::default()
    }

    /// Goes this many tuples deep, up to 100. A route counts as one.
    pub fn depth(self, depth: usize) -> Self {
        Self { depth: Some(depth.min(Question::MAX_DEPTH)), ..self }
    }

    /// Shows this many terms or failures of a tuple, at least one, and twice as many steps at each end of a route.
    pub fn width(self, width: usize) -> Self {
        Self { width: width.max(1), ..self }
    }
}

/// How a tuple got its value, or why it has none.
///
/// It displays as the tree that `datalogo why` prints, and serializes as in `why --format json`.
pub struct Explanation {
    why: Why,
    sources: Arc<Sources>,
}

impl Program {
    /// Explains a tuple, written as in a query: `Dist("New York")`. Only what it needs is evaluated.
    pub fn why(&self, atom: &str) -> Result<Explanation, Error> {
        self.why_with(atom, &WhyOptions::new())
    }

    /// Like [`why`](Self::why), to another depth or width.
    pub fn why_with(&self, atom: &str, options: &WhyOptions) -> Result<Explanation, Error> {
        self.work_if_sound(|loaded| {
            let atom =
                self.checked.ground_atom(atom).map_err(|it| Error::Atom { message: it.message, help: it.help })?;
            let question = Question { atom, depth: options.depth, width: options.width, budget: self.budget().clone() };
            let found = explain(&loaded.program, &question, self.handle.control());
            let why = Why::new(loaded, &question, &found, &|path| self.sources.name(path));
            let explanation = Explanation { why, sources: self.sources.clone() };
            if found.tree.is_ok() { Ok(explanation) } else { Err(Error::Unexplained(Box::new(explanation))) }
        })
    }
}

impl Explanation {
    /// Why there is no answer, that it is inexact, or that a key is of the wrong kind.
    pub fn notes(&self) -> &[String] {
        &self.why.notes
    }

    /// Whether a greater depth would show more.
    pub fn is_cut_in_depth(&self) -> bool {
        self.why.is_cut_in_depth()
    }

    /// Whether a greater width would show more.
    pub fn is_cut_in_width(&self) -> bool {
        self.why.is_cut_in_width()
    }

    #[doc(hidden)]
    pub fn lines(&self) -> &[datalogo_report::WhyLine] {
        &self.why.lines
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.lines().iter().map(|line| &*line.text).collect::<Vec<_>>().join("\n"))
    }
}

impl fmt::Debug for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Explanation").field("tree", &self.to_string()).field("notes", &self.notes()).finish()
    }
}

impl Serialize for Explanation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let locate = |place: &Place| match place {
            Place::Row { path, line } => Some(json!({"file": self.sources.name(path), "line": line})),
            Place::Text(span) => Some(json!(Location::new(span, &self.sources))),
        };
        self.why.json(&locate).serialize(serializer)
    }
}
