//! What the editor keeps of an evaluation.

use std::collections::HashMap;

use datalogo_analysis::{Code, Diagnostic, Loaded, Results, ThisData, counted};
use datalogo_engine::StratumRun;
use datalogo_syntax::{TextRange, TextSize};

use crate::expectations::failures;
use crate::hints::{Hint, end, hints, query_hints};
use crate::{Browser, Studied};

#[derive(Debug)]
pub struct Evaluated {
    /// In the order of the text.
    hints: Vec<Hint>,
    /// Of the strata that came to an end and counted their steps, by their index in the checked program.
    verdicts: HashMap<usize, ThisData>,
    failures: Vec<Diagnostic>,
    browser: Option<Browser>,
}

impl Evaluated {
    pub fn new(loaded: &Loaded, results: &Results) -> Self {
        Self::with_hints(loaded, results, hints(loaded, results, false))
    }

    /// Of an evaluation that nobody asked for: where its small budget ran out, it shows no rows.
    pub fn preview(loaded: &Loaded, results: &Results) -> Self {
        Self::with_hints(loaded, results, hints(loaded, results, true))
    }

    fn with_hints(loaded: &Loaded, results: &Results, hints: Vec<Hint>) -> Self {
        let verdict = |run: &StratumRun| {
            let verdict = ThisData::of_run(&loaded.program.strata[run.stratum], run, results.evaluation.rounded)?;
            Some((loaded.strata[run.stratum], verdict))
        };
        Self {
            hints,
            verdicts: results.evaluation.strata.iter().filter_map(verdict).collect(),
            failures: failures(loaded, results),
            browser: None,
        }
    }

    /// Whether this is a preview whose budget left a query without an answer.
    pub fn lacks_answers(&self, loaded: &Loaded) -> bool {
        loaded.checked.queries.iter().any(|(id, _)| self.too_large_at(end(&loaded.checked, *id)).is_some())
    }

    /// Takes the answers that a preview lacks from the results of [`Loaded::answer`].
    pub fn add_answers(&mut self, loaded: &Loaded, answers: &Results) {
        for hint in query_hints(loaded, answers) {
            if let Some(index) = self.too_large_at(hint.offset) {
                self.hints[index] = hint;
            }
        }
    }

    fn too_large_at(&self, offset: TextSize) -> Option<usize> {
        let index = self.hints.binary_search_by_key(&offset, |hint| hint.offset).ok()?;
        self.hints[index].is_too_large().then_some(index)
    }

    /// Keeps the rows too, which may be millions.
    pub fn with_browser(self, browser: Browser) -> Self {
        Self { browser: Some(browser), ..self }
    }

    pub fn browser(&self) -> Option<&Browser> {
        self.browser.as_ref()
    }

    /// One for each `expect` that does not hold.
    pub fn failures(&self) -> &[Diagnostic] {
        &self.failures
    }

    /// Both ends of the range count.
    pub fn hints_in(&self, range: TextRange) -> &[Hint] {
        let start = self.hints.partition_point(|hint| hint.offset < range.start());
        &self.hints[start..self.hints.partition_point(|hint| hint.offset <= range.end())]
    }

    pub(crate) fn steps(&self, stratum: usize) -> Option<u64> {
        self.verdicts.get(&stratum)?.steps
    }
}

/// A stratum's verdict for this data, from all that is known by now.
pub(crate) fn this_data(stratum: usize, studied: Option<&Studied>, evaluated: Option<&Evaluated>) -> Option<ThisData> {
    match (studied.map(|it| &it.study.strata[stratum]), evaluated.and_then(|it| it.verdicts.get(&stratum))) {
        (Some(predicted), Some(counted)) => Some(predicted.after(counted)),
        (predicted, counted) => predicted.or(counted).cloned(),
    }
}

/// Why a program is not evaluated, if it has errors other than `diverges`.
pub fn refusal(loaded: &Loaded) -> Option<String> {
    let mut errors = loaded.diagnostics.iter().filter(|it| it.is_error() && it.code != Code::Diverges);
    let first = errors.next()?;
    let before = &loaded.checked.file(&first.span.path).map_or("", |it| &it.text[..first.span.range.start().into()]);
    let line = 1 + before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
    let file = match first.span.path.file_name().filter(|_| first.span.path != loaded.checked.root().path) {
        Some(name) => format!(" of {}", name.to_string_lossy()),
        None => String::new(),
    };
    let count = counted(1 + errors.count() as u64, "error");
    Some(format!("Cannot evaluate a program with {count}. Line {line}{file}: {} ({})", first.title, first.code))
}
