//! How a tuple got its value, as lines of text and as JSON.

mod json;
mod layout;
mod wording;

use std::path::Path;

use datalogo_analysis::{Loaded, Place};
use datalogo_engine::why::{Explanation, Obstacle, Question};
use datalogo_engine::{Ending, GroundAtom};

use self::wording::Entry;
use crate::notes::reason;
use crate::printable;

/// An explanation, put into words.
#[derive(Debug)]
pub struct Why {
    atom: GroundAtom,
    status: &'static str,
    tree: Option<Entry>,
    /// Safe to print. There are none without a fixpoint.
    pub lines: Vec<WhyLine>,
    /// Why there is no answer, that it is inexact, or that a key is of the wrong kind.
    pub notes: Vec<String>,
}

#[derive(Debug)]
#[non_exhaustive]
pub struct WhyLine {
    pub text: String,
    /// Where in `text` the name of the place starts; without a place, its length.
    pub place_starts: usize,
    pub place: Option<Place>,
}

impl Why {
    /// `name` says what to call a file.
    pub fn new(
        loaded: &Loaded,
        question: &Question,
        explanation: &Explanation,
        name: &dyn Fn(&Path) -> String,
    ) -> Self {
        let inexact = "the values are approximate, so the terms may not add up to the last digit";
        let (status, note) = match &explanation.tree {
            Ok(_) if explanation.is_approximate => ("approximate", Some(inexact.to_owned())),
            Ok(_) => ("converged", None),
            Err(Obstacle::Limit(limit)) => ("limit", Some(format!("`{}` was not explained: {limit}", question.atom))),
            Err(Obstacle::NoFixpoint(relation, ending)) => (
                if matches!(ending, Ending::Diverged(_)) { "diverged" } else { "limit" },
                reason(ending).map(|reason| format!("no fixpoint for `{relation}`: {reason}")),
            ),
        };
        let tree = explanation.tree.as_ref().ok().map(|tree| wording::entry(loaded, tree, question.width));
        let lines = tree.as_ref().map(|tree| layout::lines(&loaded.checked, tree, name)).unwrap_or_default();
        let strangers = if tree.is_some() { loaded.keys_of_another_kind(&question.atom) } else { Vec::new() };
        let notes = note.iter().chain(&strangers).map(|note| printable(note).into_owned()).collect();
        Self { atom: question.atom.clone(), status, tree, lines, notes }
    }

    /// Whether a greater depth would show more.
    pub fn is_cut_in_depth(&self) -> bool {
        self.tree.as_ref().is_some_and(|tree| tree.has(&|kind| kind == "too-deep"))
    }

    /// Whether a greater width would show more.
    pub fn is_cut_in_width(&self) -> bool {
        self.tree.as_ref().is_some_and(|tree| tree.has(&|kind| kind.starts_with("more-")))
    }
}
