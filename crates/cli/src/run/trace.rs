//! The steps of a stratum as the paper sets them out: a row for each step, and a column for each ground atom.

use std::collections::BTreeMap;
use std::io::{self, Write};

use datalogo_engine::{Ending, Engine, GroundAtom, Rows, StratumRun};
use datalogo_report::Grid;

use super::view::View;
use crate::output::Output;

/// A wider table is turned on its side, if that makes it narrower.
const MAX_WIDTH: usize = 120;

/// A heading, and a cell for each step.
type Series = (String, Vec<String>);

/// One table: J(t), δ(t) or A(t).
struct Sequence<'a> {
    title: &'a str,
    letter: char,
    remark: String,
    /// Each with the rows of every member.
    steps: &'a [Vec<Rows>],
}

/// Each table ends with an empty line.
pub(super) fn write(out: &mut Output, view: &View<'_>, run: &StratumRun) -> io::Result<()> {
    let last = run.trace.len() - 1;
    let remark = match run.ending {
        Ending::Fixpoint => format!("J({last}) is the fixpoint"),
        Ending::WithinTolerance => format!("J({last}) is within the tolerance"),
        _ => "no fixpoint".into(),
    };
    Sequence { title: "Steps", letter: 'J', remark, steps: &run.trace }.write(out, view, run)?;

    let (stratum, asks_for_deltas) = (&view.program.strata[run.stratum], view.engine == Engine::SemiNaive);
    let deltas = if asks_for_deltas { run.deltas() } else { Vec::new() };
    Sequence { title: "Deltas", letter: 'δ', remark: "J(t+1) = J(t) ⊕ δ(t)".into(), steps: &deltas }
        .write(out, view, run)?;

    let alternating = run.alternating(stratum);
    let remark = match alternating.len().checked_sub(1).filter(|_| run.ending.is_final()) {
        Some(end) => format!("A({}) = A({}) and A({end}) = A({})", end - 1, end - 3, end - 2),
        None => "no fixpoint".into(),
    };
    Sequence { title: "Alternating fixpoint", letter: 'A', remark, steps: &alternating }.write(out, view, run)
}

impl Sequence<'_> {
    fn write(&self, out: &mut Output, view: &View<'_>, run: &StratumRun) -> io::Result<()> {
        if self.steps.is_empty() {
            return Ok(());
        }
        let members = Vec::from_iter(run.relations.iter().enumerate().filter(|(_, rows)| view.options.lists(rows)));
        let names: Vec<&str> = members.iter().map(|(_, rows)| &*rows.signature.name).collect();
        out.heading(&format!("{} of {}", self.title, names.join(", ")), &self.remark)?;
        let series: Vec<Series> = match view.options.count_only {
            true => members.iter().map(|&(member, _)| self.counts(member)).collect(),
            false => members.iter().flat_map(|&(member, result)| self.atoms(member, result)).collect(),
        };
        let steps: Vec<String> = (0..self.steps.len()).map(|step| format!("{}({step})", self.letter)).collect();
        let upright = by_steps(&steps, &series);
        let turned = (upright.width() > MAX_WIDTH).then(|| by_atoms(&steps, &series));
        writeln!(out, "{}", turned.filter(|turned| turned.width() < upright.width()).unwrap_or(upright))
    }

    fn counts(&self, member: usize) -> Series {
        let counts = self.steps.iter().map(|step| step[member].len().to_string());
        (format!("rows of {}", self.steps[0][member].signature.name), counts.collect())
    }

    /// Every atom of the result has a column, so that the tables of a stratum line up.
    fn atoms(&self, member: usize, result: &Rows) -> impl Iterator<Item = Series> + use<> {
        let signature = &self.steps[0][member].signature;
        let atom = |rows: &Rows, row| GroundAtom { relation: signature.name.clone(), keys: rows.keys(row).collect() };
        let unlisted = || vec![signature.space.bot().clone(); self.steps.len()];
        let mut atoms = BTreeMap::from_iter((0..result.len()).map(|row| (atom(result, row), unlisted())));
        for (step, relations) in self.steps.iter().enumerate() {
            let rows = &relations[member];
            for row in 0..rows.len() {
                atoms.entry(atom(rows, row)).or_insert_with(unlisted)[step] = rows.value(row);
            }
        }
        atoms.into_iter().map(|(atom, values)| (atom.to_string(), values.iter().map(ToString::to_string).collect()))
    }
}

fn by_steps(steps: &[String], series: &[Series]) -> Grid {
    let mut grid = Grid::with_header(["step"].into_iter().chain(series.iter().map(|(heading, _)| heading.as_str())));
    for (index, step) in steps.iter().enumerate() {
        grid.push([step].into_iter().chain(series.iter().map(|(_, cells)| &cells[index])));
    }
    grid
}

fn by_atoms(steps: &[String], series: &[Series]) -> Grid {
    let mut grid = Grid::with_header(["atom"].into_iter().chain(steps.iter().map(String::as_str)));
    series.iter().for_each(|(heading, cells)| grid.push([heading].into_iter().chain(cells)));
    grid
}
