//! What a reader of results must know beside the rows.

use datalogo_analysis::{Loaded, LoadedTable, Results, counted};
use datalogo_engine::{Cycle, Ending, Limit, StratumRun, Unanswered};
use datalogo_pops::Refusal;
use datalogo_program::Stratum;

use crate::{Lines, printable};

const NAMES_SHOWN: usize = 5;

/// Why a run has no fixpoint and what to do, what made it inexact, and what it left out. Code stands in backticks.
pub fn notes(loaded: &Loaded, results: &Results) -> Vec<String> {
    let evaluation = &results.evaluation;
    let endings = evaluation.strata.iter().filter_map(|run| ending(&loaded.program.strata[run.stratum], run));
    let goals = evaluation.goal_limit.map(|limit| format!("a query or an `expect` has no answer: {limit}"));
    let rounded = match loaded.checked.has_floats() {
        true => "the result is approximate: `numbers float.` makes its fractional values doubles",
        false => {
            "the result is approximate: a product or a quotient was rounded to 28 significant digits, or an irrational result to 15 or more"
        }
    };
    let cut = "the result is approximate: a chain of keys that no fact names was too long to follow, \
               and its end was taken for `bot`";
    let inexact = [(evaluation.rounded, rounded), (evaluation.chain_was_cut, cut)];
    endings
        .chain(blocked(&evaluation.strata))
        .chain(goals)
        .chain(inexact.into_iter().filter(|(happened, _)| *happened).map(|(_, note)| note.to_owned()))
        .chain(evaluation.unanswered.iter().map(|it| unanswered(loaded, it)))
        .chain(loaded.tables.iter().flat_map(missing_cells))
        .chain(loaded.tables.iter().filter_map(unread_truths))
        .map(|note| printable(&note).into_owned())
        .collect()
}

pub(crate) fn takeover(limit: Limit) -> String {
    format!("the `auto` engine took over, because the naive engine did not finish: {limit}")
}

/// Why a stratum ended short of its exact fixpoint.
pub(crate) fn reason(ending: &Ending) -> Option<String> {
    Some(match ending {
        Ending::Fixpoint => return None,
        Ending::WithinTolerance => "no value moved by more than the tolerance".into(),
        Ending::Diverged(cycle) => format!("the cycle `{}` never settles", chain(cycle)),
        Ending::Limit(limit) => limit.to_string(),
        Ending::Blocked(relation) => format!("it needs `{relation}`, which has no fixpoint"),
    })
}

fn chain(cycle: &Cycle) -> String {
    let mut atoms: Vec<String> = cycle.first_links().iter().map(|link| link.atom.to_string()).collect();
    atoms.extend((cycle.length > atoms.len()).then(|| "…".to_owned()));
    atoms.extend(atoms.first().cloned());
    atoms.join(" ← ")
}

fn ending(stratum: &Stratum, run: &StratumRun) -> Option<String> {
    let (names, reason) = (names([run]), reason(&run.ending)?);
    let rows = run.steps.map_or_else(|| "are not final".into(), |steps| format!("are those of step {steps}"));
    Some(match run.ending {
        Ending::Fixpoint | Ending::Blocked(_) => return None,
        Ending::WithinTolerance => format!("the result for {names} is approximate: the iteration ended when {reason}"),
        Ending::Diverged(_) => {
            format!("no fixpoint for {names}: {reason}. The rows {rows}. Break the cycle, or use a stable space")
        }
        Ending::Limit(Limit::Stopped) => format!("no fixpoint for {names}: {reason}. The rows {rows}"),
        Ending::Limit(limit) => {
            format!("no fixpoint for {names}: {reason}. The rows {rows}. {}", advice(stratum, limit))
        }
    })
}

fn advice(stratum: &Stratum, limit: Limit) -> &'static str {
    match limit {
        Limit::Refused(_, Refusal::NoAnswer) => "Say with `valid` which keys are the space's values",
        Limit::Complexity => "Split the rule into smaller ones",
        Limit::NestedRanges(_) => "Narrow the ranges, or bind their variables with atoms",
        Limit::Range(_) => "Narrow the range, or bind its variable with an atom",
        _ if stratum.unbounded_keys => "The recursion makes new keys: limit them with a comparison or a range",
        _ if stratum.has_limits_from_data => {
            "See that the limits on its keys are numbers; if they are, raise the limit"
        }
        _ if stratum.always_converges() && stratum.tested_space().is_some() => {
            "Its space's laws are tested, not proved: see that they hold for this data, and if so, raise the limit"
        }
        Limit::Steps(_) | Limit::Time(_) if stratum.always_converges() => "It does converge, so raise the limit",
        _ if stratum.always_converges() => "It does converge, but needs less data or narrower rules to fit",
        Limit::Steps(_) | Limit::Time(_) if stratum.tolerance().is_some() => {
            "If the values approach a limit, allow more steps or widen the tolerance; they may also grow for ever"
        }
        _ => {
            "It may never converge: use a stable space or, if the values approach a limit, declare `within` a tolerance"
        }
    }
}

/// One note for them all, since a long chain of strata may hang on one.
fn blocked(strata: &[StratumRun]) -> Option<String> {
    let mut blocked = strata.iter().filter(|run| matches!(run.ending, Ending::Blocked(_))).peekable();
    blocked.peek()?;
    Some(format!("not evaluated, for want of that fixpoint: {}", names(blocked)))
}

fn names<'a>(strata: impl IntoIterator<Item = &'a StratumRun>) -> String {
    let mut all = strata.into_iter().flat_map(|run| &run.relations);
    let shown: Vec<String> = all.by_ref().take(NAMES_SHOWN).map(|rows| format!("`{}`", rows.signature.name)).collect();
    match all.count() {
        0 => shown.join(", "),
        rest => format!("{} and {rest} more", shown.join(", ")),
    }
}

fn unanswered(loaded: &Loaded, Unanswered { relation, statement, example }: &Unanswered) -> String {
    let checked = &loaded.checked;
    let place = checked.relation(relation).and_then(|it| it.rules.get(*statement as usize)).map(|&id| {
        let file = &checked.files[id.file as usize];
        let line = Lines::new(&file.text).line(checked.statement(id).range().start().into());
        let import = file.path.file_name().filter(|_| id.file > 0).map(|name| format!(" of `{}`", name.display()));
        format!(" on line {line}{}", import.unwrap_or_default())
    });
    let place = place.unwrap_or_default();
    format!("in the rule for `{relation}`{place}, arithmetic without an answer contributed nothing: {example}")
}

fn missing_cells(table: &LoadedTable) -> impl Iterator<Item = String> {
    let counts = [(table.missing_keys, "a missing key"), (table.empty_values, "a missing value")];
    counts.into_iter().filter(|(rows, _)| *rows > 0).map(|(rows, cause)| {
        let (rows, file) = (counted(rows as u64, "row"), &table.source.written);
        format!("`{file}` has {rows} with {cause}, left out of `{}`", table.relation)
    })
}

fn unread_truths(table: &LoadedTable) -> Option<String> {
    Some(format!("in `{}`, {}", table.source.written, table.unread_truths.as_ref()?))
}
