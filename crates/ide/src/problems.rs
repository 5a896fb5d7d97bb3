//! Which of a program's diagnostics show in one of its files.

use std::collections::BTreeMap;
use std::path::Path;

use datalogo_analysis::{Checked, Code, Diagnostic, Place, Related, Severity, Span, counted};
use datalogo_syntax::TextRange;

use crate::imports;

/// How many of an imported file's errors the diagnostic on its `import` links to.
const ERRORS_LINKED: usize = 10;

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
    let is_root = *checked.root().path == *file;
    let shown = diagnostics.iter().filter(|it| is_root || it.is_error());
    let (here, elsewhere): (Vec<_>, Vec<_>) = shown.partition(|it| *it.span.path == *file);
    let mut problems = if is_root { on_imports(checked, elsewhere) } else { Vec::new() };
    problems.extend(here.into_iter().map(|diagnostic| Problem {
        code: diagnostic.code,
        severity: diagnostic.severity,
        span: diagnostic.span.clone(),
        message: diagnostic.message(),
        related: diagnostic.related.clone(),
    }));
    problems
}

fn on_imports(checked: &Checked, mut errors: Vec<&Diagnostic>) -> Vec<Problem> {
    errors.retain(|it| it.is_error());
    if errors.is_empty() {
        return Vec::new();
    }
    let entrances = imports::entrances(checked);
    let mut by_import = BTreeMap::<_, Vec<&Diagnostic>>::new();
    for error in errors {
        let range = entrances.get(&error.span.path).copied().unwrap_or_default();
        by_import.entry((range.start(), range.end())).or_default().push(error);
    }
    by_import
        .into_iter()
        .map(|((start, end), errors)| on_import(checked, TextRange::new(start, end), &errors))
        .collect()
}

fn on_import(checked: &Checked, range: TextRange, errors: &[&Diagnostic]) -> Problem {
    let first = errors[0];
    let name = first.span.path.file_name().unwrap_or_default().to_string_lossy();
    let mut message = format!("the imported file `{name}` has an error: {}", first.title);
    if errors.len() > 1 {
        message += &format!("\nnote: this import brings {} in all", counted(errors.len() as u64, "error"));
    }
    let link = |error: &&Diagnostic| Related { place: Place::Text(error.span.clone()), message: error.title.clone() };
    Problem {
        code: first.code,
        severity: Severity::Error,
        span: Span { path: checked.root().path.clone(), range },
        message,
        related: errors.iter().take(ERRORS_LINKED).map(link).collect(),
    }
}
