//! Results as aligned tables.

use std::io::{self, Write};

use datalogo_analysis::counted;
use datalogo_engine::{Ending, StratumRun};
use datalogo_report::{Grid, headings, printable};

use super::trace;
use super::view::{Section, View};
use crate::output::{self, Output, Tone};

pub(super) fn write(out: &mut Output, view: &View<'_>) -> io::Result<()> {
    if view.sections.is_empty() {
        output::say(Tone::Note, "the program has no rule and no query; `--relation R` shows a relation's facts");
        return Ok(());
    }
    for run in view.traces() {
        trace::write(out, view, run)?;
    }
    if view.options.count_only {
        return write!(out, "{}", counts(view));
    }
    for (index, section) in view.sections.iter().enumerate() {
        if index > 0 {
            writeln!(out)?;
        }
        write_section(out, view, section)?;
    }
    Ok(())
}

fn write_section(out: &mut Output, view: &View<'_>, section: &Section<'_>) -> io::Result<()> {
    let Some(rows) = section.rows else { return out.heading(&section.title, "not evaluated") };
    let space = &rows.signature.space;
    let ending = section.run.and_then(|run| ending(view, run)).map(|it| format!(", {it}")).unwrap_or_default();
    out.heading(&section.title, &format!("{space}, {}{ending}", counted(rows.len() as u64, "row")))?;
    match (rows.is_empty(), space.bot_is_zero() && section.is_final()) {
        (false, _) => {
            let headings = headings(view.checked, &rows.signature, section.query);
            write!(out, "{}", Grid::with_headings(headings, rows, &rows.sorted(usize::MAX)))
        }
        (true, true) => writeln!(out, "A tuple that is not listed is {}.", printable(&space.zero().to_string())),
        (true, false) => Ok(()),
    }
}

fn ending(view: &View<'_>, run: &StratumRun) -> Option<String> {
    let relation = view.checked.relation(&run.relations.first()?.signature.name)?;
    let is_recursive = view.checked.strata[relation.stratum?].stratum.recursive;
    match (&run.ending, run.steps) {
        (Ending::Fixpoint, steps) => steps.filter(|_| is_recursive).map(|steps| counted(steps, "step")),
        (Ending::WithinTolerance, Some(steps)) => {
            Some(format!("within the tolerance after {}", counted(steps, "step")))
        }
        (Ending::WithinTolerance, None) => Some("within the tolerance".into()),
        (_, Some(steps)) => Some(format!("no fixpoint: the rows of step {steps}")),
        (_, None) => Some("no fixpoint: the rows are not final".into()),
    }
}

fn counts(view: &View<'_>) -> Grid {
    let mut grid = Grid::with_header(["relation", "rows"]);
    for section in &view.sections {
        let title = if section.is_final() { section.title.clone() } else { format!("{} (no fixpoint)", section.title) };
        grid.push([title, section.rows.map_or_else(|| "-".into(), |rows| rows.len().to_string())]);
    }
    grid
}
