//! What came of an `expect`, in words for its hint and for its diagnostic.

use datalogo_analysis::{Checked, Code, Diagnostic, Loaded, Results, StatementId};
use datalogo_engine::Verdict;
use datalogo_program::{Condition, ExprKind, Term};
use datalogo_report::{found_in_parts, printable, statement_text};

use crate::hints::{Inexact, shortened};

/// The most characters of each part of a diagnostic's title.
const TITLE_WIDTH: usize = 100;

pub(crate) struct Account {
    /// The part that fails, with its counterexample, unless that is the whole condition.
    pub(crate) culprit: Option<String>,
    atom: Option<String>,
    values: String,
}

impl Account {
    pub(crate) fn new(checked: &Checked, id: StatementId, condition: &Condition, verdict: &Verdict) -> Self {
        let culprit = verdict.culprit.as_ref().filter(|it| !it.is_whole()).map(|culprit| {
            let words = checked.root().text[checked.span_of_site(id, culprit.site).range].split_whitespace();
            words.collect::<Vec<_>>().join(" ") + &culprit.counterexample()
        });
        let values: Vec<String> = match &found_in_parts(checked, id, verdict)[..] {
            [] => verdict.found.iter().map(ToString::to_string).collect(),
            parts => parts.iter().map(|(part, value)| format!("{part} = {value}")).collect(),
        };
        Self { culprit, atom: tested_atom(condition), values: values.join(" and ") }
    }

    /// Each of its parts is cut to `width`.
    pub(crate) fn found(&self, width: usize) -> Option<String> {
        let atom = self.atom.as_ref().map(|atom| format!("{} = ", shortened(atom, width)));
        (!self.values.is_empty()).then(|| atom.unwrap_or_default() + &shortened(&self.values, width))
    }
}

/// One for each `expect` that was judged, and does not hold.
pub(crate) fn failures(loaded: &Loaded, results: &Results) -> Vec<Diagnostic> {
    let (checked, inexact) = (&loaded.checked, Inexact::new(loaded, &results.evaluation));
    let mut failures = Vec::new();
    for ((id, condition), (_, verdict)) in checked.expectations.iter().zip(&results.verdicts) {
        let Some(verdict) = verdict.as_ref().filter(|it| !it.holds) else { continue };
        let account = Account::new(checked, *id, condition, verdict);
        let mut title = format!("`{}` fails", shortened(&statement_text(checked, *id), TITLE_WIDTH));
        title.extend(account.culprit.iter().map(|part| format!(" at `{}`", shortened(part, TITLE_WIDTH))));
        title.extend(account.found(TITLE_WIDTH).map(|found| format!(": found `{found}`")));
        let mut failure = Diagnostic::new(Code::FailedExpect, checked.span(*id), printable(&title));
        failure.notes.extend(inexact.touches(condition).then(|| "the values that it reads are approximate".into()));
        failures.push(failure);
    }
    failures
}

/// The atom that an `expect` asserts or denies, if that is all it does: "found true" alone could be of the `not`.
fn tested_atom(condition: &Condition) -> Option<String> {
    let mut tested = &condition.body;
    while let ExprKind::Not(operand) = &tested.kind {
        tested = operand;
    }
    let ExprKind::Atom(atom) = &tested.kind else { return None };
    let key = |term: &Term| if let Term::Const(key) = term { key.to_string() } else { "…".into() };
    let keys: Vec<String> = atom.arguments.iter().map(key).collect();
    let name = &condition.scope.relations[atom.relation].name;
    Some(if keys.is_empty() { name.to_string() } else { format!("{name}({})", keys.join(", ")) })
}
