#![allow(clippy::disallowed_methods, reason = "tests write their own files")]

mod convergence;
mod edits;
mod files;
mod fixes;
mod floats;
mod messages;
mod spaces;
mod this_data;
mod verdicts;

use std::path::Path;
use std::sync::Arc;

use datalogo_analysis::{Checked, Diagnostic, Fix, Host, Study};
use datalogo_engine::{Budget, Control, Scrutiny};

const PATH: &str = "program.dlo";

fn study_in(host: &Host, path: &Path) -> (Arc<Checked>, Study) {
    let checked = host.snapshot().check(path).unwrap();
    let study = host.tables().load(&checked, &[]).study(Scrutiny::All, &Budget::default(), &Control::default());
    (checked, study)
}

fn study(text: &str) -> (Arc<Checked>, Study) {
    let mut host = Host::default();
    host.set_buffer(Path::new(PATH), Some(text.into()));
    study_in(&host, Path::new(PATH))
}

/// Without the verdict for this data, which takes seconds where keys grow for ever.
fn check_text(text: &str) -> Arc<Checked> {
    let mut host = Host::default();
    host.set_buffer(Path::new(PATH), Some(text.into()));
    host.snapshot().check(Path::new(PATH)).unwrap()
}

fn diagnostics(text: &str) -> Vec<Diagnostic> {
    study(text).1.diagnostics
}

fn codes(diagnostics: &[Diagnostic]) -> String {
    diagnostics.iter().map(|diagnostic| diagnostic.code.name()).collect::<Vec<_>>().join(" ")
}

fn apply(text: &str, fix: &Fix) -> String {
    let (mut text, mut edits) = (text.to_owned(), fix.edits.clone());
    edits.sort_by_key(|edit| std::cmp::Reverse(edit.span.range.start()));
    edits
        .iter()
        .for_each(|edit| text.replace_range(std::ops::Range::<usize>::from(edit.span.range), &edit.replacement));
    text
}
