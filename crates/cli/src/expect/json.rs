//! The verdict on each `expect`, as JSON.

use std::io;

use datalogo_report::{DiagnosticJson, LocationJson};
use serde::Serialize;

use super::{Expect, Outcome, Tested};
use crate::output::Output;

#[derive(Serialize)]
struct Report<'a> {
    passed: u64,
    failed: u64,
    unchecked: u64,
    expects: Vec<ExpectJson<'a>>,
    diagnostics: Vec<DiagnosticJson<'a>>,
    notes: Vec<Note<'a>>,
}

#[derive(Serialize)]
struct ExpectJson<'a> {
    #[serde(flatten)]
    location: LocationJson,
    text: &'a str,
    holds: Option<bool>,
    found: Vec<String>,
}

#[derive(Serialize)]
struct Note<'a> {
    file: String,
    message: &'a str,
}

pub(super) fn write<'a>(out: &mut Output, outcome: &'a Outcome) -> io::Result<()> {
    let expect = |expect: &'a Expect| ExpectJson {
        location: LocationJson::new(&expect.span, &outcome.sources),
        text: &expect.text,
        holds: expect.holds(),
        found: expect.verdict.iter().flat_map(|verdict| &verdict.found).map(ToString::to_string).collect(),
    };
    let notes = |program: &'a Tested| {
        program.notes.iter().map(|message| Note { file: outcome.sources.name(&program.path), message })
    };
    out.json(&Report {
        passed: outcome.count(Some(true)),
        failed: outcome.count(Some(false)),
        unchecked: outcome.count(None),
        expects: outcome.expects().map(expect).collect(),
        diagnostics: outcome.errors.iter().map(|it| DiagnosticJson::new(it, &outcome.sources)).collect(),
        notes: outcome.programs.iter().flat_map(notes).collect(),
    })
}
