//! Which of a program's diagnostics show in one of its files.

use std::collections::BTreeMap;
use std::path::Path;

use datalogo_analysis::{Checked, Code, Diagnosed, Diagnostic, Place, Related, Severity, Span, counted};
use datalogo_syntax::TextRange;

use crate::imports;

/// How many of an imported file's errors the diagnostic on its `import` links to.
const ERRORS_LINKED: usize = 10;

/// How a warning's note starts if the recursion has a `diverges` error too.
const DIVERGES: &str = "on this data it diverges";

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    pub code: Code,
    pub severity: Severity,
    pub span: Span,
    pub message: String,
    pub related: Vec<Related>,
}

/// The root file shows its own diagnostics, and one on each `import` that leads to errors. Another shows its errors.
pub fn problems(checked: &Checked, diagnostics: &[Diagnostic], file: &Path) -> Vec<Problem> {
    problems_of(checked.diagnosed(), diagnostics, file)
}

/// As [`problems`], for a program that is not laid out yet.
pub fn problems_of(program: &Diagnosed, diagnostics: &[Diagnostic], file: &Path) -> Vec<Problem> {
    let is_root = *program.root().path == *file;
    let shown = diagnostics.iter().filter(|it| is_root || it.is_error());
    let (here, elsewhere): (Vec<_>, Vec<_>) = shown.partition(|it| *it.span.path == *file);
    let mut problems = if is_root { on_imports(program, elsewhere) } else { Vec::new() };
    let entrance = (!is_root && !here.is_empty()).then(|| imports::entrances(program).remove(file)).flatten();
    problems.extend(here.into_iter().map(|diagnostic| {
        let problem = Problem {
            code: diagnostic.code,
            severity: diagnostic.severity,
            span: diagnostic.span.clone(),
            message: message(diagnostic),
            related: diagnostic.related.clone(),
        };
        if is_root { problem } else { as_imported(problem, program, entrance) }
    }));
    problems
}

/// An editor shows a warning in one popup with the `diverges` error, which gives the cycle already.
fn message(diagnostic: &Diagnostic) -> String {
    let Some(index) = diagnostic.notes.iter().position(|note| note.starts_with(DIVERGES)) else {
        return diagnostic.message();
    };
    let mut brief = diagnostic.clone();
    brief.notes[index].truncate(DIVERGES.len());
    brief.message()
}

/// The file alone may be sound, so this names the program whose rules and data are meant.
fn as_imported(mut problem: Problem, program: &Diagnosed, entrance: Option<TextRange>) -> Problem {
    let path = &program.root().path;
    let name = match path.file_name().filter(|_| datalogo_analysis::has_program_extension(path)) {
        Some(name) => format!("`{}`", name.to_string_lossy()),
        None => "another open program".into(),
    };
    problem.message = format!("as part of {name}: {}", problem.message);
    let place = Place::Text(Span { path: path.clone(), range: entrance.unwrap_or_default() });
    problem.related.push(Related { place, message: format!("{name} brings this file in here") });
    problem
}

fn on_imports(program: &Diagnosed, mut errors: Vec<&Diagnostic>) -> Vec<Problem> {
    errors.retain(|it| it.is_error());
    if errors.is_empty() {
        return Vec::new();
    }
    let entrances = imports::entrances(program);
    let mut by_import = BTreeMap::<_, Vec<&Diagnostic>>::new();
    for error in errors {
        let range = entrances.get(&error.span.path).copied().unwrap_or_default();
        by_import.entry((range.start(), range.end())).or_default().push(error);
    }
    by_import
        .into_iter()
        .map(|((start, end), errors)| on_import(program, TextRange::new(start, end), &errors))
        .collect()
}

fn on_import(program: &Diagnosed, range: TextRange, errors: &[&Diagnostic]) -> Problem {
    let first = errors[0];
    let name = first.span.path.file_name().unwrap_or_default().to_string_lossy();
    let mut message = format!("the imported file `{name}` has an error: {}", first.title);
    if errors.len() > 1 {
        message += &format!("\nnote: this import brings {} in all", counted(errors.len() as u64, "error"));
    }
    // An error's own places follow it: the facts that close a cycle may well be in this very file.
    let links = |error: &&Diagnostic| {
        let link = Related { place: Place::Text(error.span.clone()), message: error.title.clone() };
        std::iter::once(link).chain(error.related.clone())
    };
    Problem {
        code: first.code,
        severity: Severity::Error,
        span: Span { path: program.root().path.clone(), range },
        message,
        related: errors.iter().take(ERRORS_LINKED).flat_map(links).collect(),
    }
}
