//! An evaluation's results, to stand after each query, `expect` and derived relation.

use std::collections::{HashMap, HashSet};

use datalogo_analysis::{Checked, Loaded, Results, StatementId, counted};
use datalogo_engine::{Ending, Evaluation, Limit, Rows, StratumRun, Verdict};
use datalogo_program::{Condition, Query, Term};
use datalogo_report::{Grid, headings};
use datalogo_syntax::TextSize;

use crate::expectations::Account;
use crate::markdown::{code, prose};

/// The most characters of rows in a label.
const PREVIEW_WIDTH: usize = 40;
const PREVIEW_ROWS: usize = 6;
const TOOLTIP_ROWS: usize = 20;
const TOOLTIP_NOTES: usize = 5;
const TOOLTIP_VALUE_WIDTH: usize = 1000;

const APPROXIMATE: &str = " (approximate)";
const PASS: &str = "✓ pass";
const TOO_LARGE: &str = "evaluate to see";

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hint {
    /// The end of a statement of the root file.
    pub offset: TextSize,
    /// Plain text, on one line.
    pub label: String,
    /// Markdown.
    pub tooltip: String,
}

impl Hint {
    /// Whether it is of an `expect` that holds.
    pub fn is_pass(&self) -> bool {
        self.label.starts_with(PASS)
    }

    pub(crate) fn is_too_large(&self) -> bool {
        self.label == TOO_LARGE
    }
}

struct Hinter<'a> {
    loaded: &'a Loaded,
    evaluation: &'a Evaluation,
    /// What `run` says of the whole evaluation, as paragraphs to go below each table.
    notes: String,
    /// Whether this is a preview whose budget ran out.
    is_cut_short: bool,
    inexact: Inexact<'a>,
}

pub(crate) fn hints(loaded: &Loaded, results: &Results, is_preview: bool) -> Vec<Hint> {
    let hinter = Hinter::new(loaded, results, is_preview);
    let mut hints = hinter.of_queries(results);
    for run in &results.evaluation.strata {
        hints.extend(run.relations.iter().filter_map(|rows| hinter.of_relation(run, rows)));
    }
    for ((id, condition), (_, verdict)) in loaded.checked.expectations.iter().zip(&results.verdicts) {
        if condition.scope.relations.iter().all(|relation| loaded.is_usable(&relation.name)) {
            hints.push(hinter.of_expect(*id, condition, verdict.as_ref()));
        }
    }
    hints.sort_by_key(|hint| hint.offset);
    hints
}

/// Of a preview whose relations may be partial.
pub(crate) fn query_hints(loaded: &Loaded, results: &Results) -> Vec<Hint> {
    Hinter::new(loaded, results, true).of_queries(results)
}

/// Which relations have approximate values.
pub(crate) struct Inexact<'a> {
    /// Rounding is known only for the whole evaluation.
    are_all: bool,
    /// Those that stopped within a tolerance, and all that read them.
    relations: HashSet<&'a str>,
}

impl<'a> Inexact<'a> {
    pub(crate) fn new(loaded: &'a Loaded, evaluation: &Evaluation) -> Self {
        let mut relations = HashSet::new();
        for run in &evaluation.strata {
            let stratum = &loaded.program.strata[run.stratum];
            let reads_one = stratum.scope.relations.iter().any(|it| relations.contains(&*it.name));
            if run.ending == Ending::WithinTolerance || reads_one {
                relations.extend(stratum.members().iter().map(|member| &*member.name));
            }
        }
        Self { are_all: evaluation.rounded || evaluation.chain_was_cut, relations }
    }

    fn has(&self, relation: &str) -> bool {
        self.are_all || self.relations.contains(relation)
    }

    pub(crate) fn touches(&self, condition: &Condition) -> bool {
        condition.scope.relations.iter().any(|relation| self.has(&relation.name))
    }
}

pub(crate) fn end(checked: &Checked, statement: StatementId) -> TextSize {
    checked.statement(statement).range().end()
}

impl<'a> Hinter<'a> {
    fn new(loaded: &'a Loaded, results: &'a Results, is_preview: bool) -> Self {
        let evaluation = &results.evaluation;
        let ran_out = |limit| matches!(limit, Limit::Time(_) | Limit::Memory(_));
        let is_cut_short = is_preview
            && (evaluation.goal_limit.is_some_and(ran_out)
                || evaluation.strata.iter().any(|run| matches!(run.ending, Ending::Limit(limit) if ran_out(limit))));
        let notes = if is_cut_short { Vec::new() } else { datalogo_report::notes(loaded, results) };
        let notes = notes.iter().take(TOOLTIP_NOTES).map(|note| format!("\n\nNote: {}", prose(note))).collect();
        Self { loaded, evaluation, notes, is_cut_short, inexact: Inexact::new(loaded, evaluation) }
    }

    fn of_queries(&self, results: &Results) -> Vec<Hint> {
        let (checked, strata) = (&self.loaded.checked, self.evaluation.strata.iter());
        let runs: HashMap<_, _> =
            strata.flat_map(|run| run.relations.iter().map(move |rows| (&rows.signature.name, run))).collect();
        let answered = checked.queries.iter().zip(&results.answers);
        answered
            // Where an error leaves something without an answer, its diagnostic says enough.
            .filter(|((_, query), _)| self.loaded.is_usable(&query.relation))
            .map(|((id, query), (_, rows))| {
                self.of_query(*id, query, rows.as_ref(), runs.get(&query.relation).copied())
            })
            .collect()
    }

    fn of_relation(&self, run: &StratumRun, rows: &Rows) -> Option<Hint> {
        let checked = &self.loaded.checked;
        let rules = &checked.relation(&rows.signature.name)?.rules;
        let offset = end(checked, *rules.iter().filter(|rule| rule.file == 0).max()?);
        let steps = run.steps.filter(|_| self.loaded.program.strata[run.stratum].recursive);
        let steps = steps.map(|steps| format!(" · {}", counted(steps, "step"))).unwrap_or_default();
        Some(self.of_rows((offset, None), rows, &Vec::from_iter(0..rows.signature.arity()), &steps, Some(&run.ending)))
    }

    fn of_query(&self, id: StatementId, query: &Query, rows: Option<&Rows>, run: Option<&StratumRun>) -> Hint {
        let offset = end(&self.loaded.checked, id);
        let Some(rows) = rows else { return self.unanswered(offset, "not evaluated") };
        let open = (0..query.arguments.len()).filter(|&column| !is_constant(&query.arguments[column]));
        self.of_rows((offset, Some(id)), rows, &open.collect::<Vec<_>>(), "", run.map(|run| &run.ending))
    }

    fn of_expect(&self, id: StatementId, condition: &Condition, verdict: Option<&Verdict>) -> Hint {
        let offset = end(&self.loaded.checked, id);
        let Some(verdict) = verdict else { return self.unanswered(offset, "not checked") };
        let (mut label, mut tooltip) = match verdict.holds {
            true => (PASS.to_owned(), "This holds.".to_owned()),
            false => ("✗ fail".to_owned(), "This does not hold.".to_owned()),
        };
        let account = Account::new(&self.loaded.checked, id, condition, verdict);
        if let Some(part) = &account.culprit {
            label += &format!(" at {}", shortened(part, PREVIEW_WIDTH));
            tooltip += &format!(" It fails at {}.", code(&shortened(part, TOOLTIP_VALUE_WIDTH)));
        }
        label.extend(account.found(PREVIEW_WIDTH).map(|found| format!(": found {found}")));
        tooltip.extend(account.found(TOOLTIP_VALUE_WIDTH).map(|found| format!(" Found: {}", code(&found))));
        if self.inexact.touches(condition) {
            label += APPROXIMATE;
            tooltip += &self.notes;
        }
        Hint { offset, label, tooltip }
    }

    fn unanswered(&self, offset: TextSize, label: &str) -> Hint {
        if self.is_cut_short {
            let tooltip = "This is too large to evaluate as you type. Evaluate has a larger budget.".into();
            return Hint { offset, label: TOO_LARGE.into(), tooltip };
        }
        let limit = self.evaluation.goal_limit.map(|limit| limit.to_string());
        let reason = limit.as_deref().unwrap_or("it needs a relation that has no fixpoint");
        Hint { offset, label: label.into(), tooltip: format!("There is no answer: {reason}.{}", self.notes) }
    }

    fn of_rows(
        &self,
        (offset, query): (TextSize, Option<StatementId>),
        rows: &Rows,
        open: &[usize],
        steps: &str,
        ending: Option<&Ending>,
    ) -> Hint {
        // An editor cuts a long hint short, and these rows must not pass for a result.
        let (warning, mark) = match ending {
            Some(Ending::Blocked(_)) => return self.unanswered(offset, "not evaluated"),
            Some(Ending::Limit(_)) if self.is_cut_short => return self.unanswered(offset, ""),
            Some(Ending::Diverged(_)) => ("not a fixpoint (diverges) · ", ""),
            Some(Ending::Limit(_)) => ("not a fixpoint (limit reached) · ", ""),
            Some(Ending::Fixpoint | Ending::WithinTolerance) if self.inexact.has(&rows.signature.name) => {
                ("", APPROXIMATE)
            }
            Some(Ending::Fixpoint | Ending::WithinTolerance) | None => ("", ""),
        };
        let first = rows.sorted(TOOLTIP_ROWS);
        let table = match rows.is_empty() {
            true => "No rows.".into(),
            false => {
                Grid::with_headings(headings(&self.loaded.checked, &rows.signature, query), rows, &first).markdown()
            }
        };
        Hint {
            offset,
            label: [warning, &summary(rows, &first, open), steps, mark].concat(),
            tooltip: format!("{}{}", table.trim_end(), self.notes),
        }
    }
}

fn is_constant(term: &Term) -> bool {
    let mut is_constant = true;
    term.each_variable(&mut |_| is_constant = false);
    is_constant
}

/// The value, if no column is open. Otherwise the first few rows by their open columns, and how many there are.
fn summary(rows: &Rows, first: &[usize], open: &[usize]) -> String {
    let space = &rows.signature.space;
    match (open.is_empty(), rows.len()) {
        (true, 1) => return format!("= {}", shortened(&rows.value(0).to_string(), PREVIEW_WIDTH)),
        (true, 0) if space.bot_is_zero() => return format!("= {}", space.zero()),
        (_, 0) => return "no rows".into(),
        _ => {}
    }
    let (mut shown, mut width) = (Vec::new(), 0);
    for &row in first.iter().take(PREVIEW_ROWS) {
        let entry = entry(rows, row, open);
        width += entry.chars().count() + ", ".len();
        if width > PREVIEW_WIDTH && !shown.is_empty() {
            break;
        }
        shown.push(entry);
    }
    let rest =
        if shown.len() < rows.len() { format!(", … {}", counted(rows.len() as u64, "row")) } else { "".into() };
    shown.join(", ") + &rest
}

fn entry(rows: &Rows, row: usize, open: &[usize]) -> String {
    let keys = rows.keys(row).enumerate().filter(|(column, _)| open.contains(column));
    let keys = shortened(&keys.map(|(_, key)| key.to_string()).collect::<Vec<_>>().join(", "), PREVIEW_WIDTH);
    let keys = if open.len() == 1 { keys } else { format!("({keys})") };
    match rows.signature.space.is_bool() {
        true => keys,
        false => format!("{keys}: {}", shortened(&rows.value(row).to_string(), PREVIEW_WIDTH)),
    }
}

pub(crate) fn shortened(text: &str, width: usize) -> String {
    text.char_indices().nth(width).map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}
