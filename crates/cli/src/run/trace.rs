//! The steps of a stratum as the paper sets them out: a row for each J(t), and a column for each ground atom.

use std::collections::BTreeMap;
use std::io::{self, Write};

use datalogo_engine::{Ending, GroundAtom, StratumRun};
use datalogo_report::{Grid, RunOptions};

use crate::output::Output;

/// A wider table is turned on its side, if that makes it narrower.
const MAX_WIDTH: usize = 120;

/// A heading, and a cell for each step.
type Series = (String, Vec<String>);

pub(super) fn write(out: &mut Output, run: &StratumRun, options: &RunOptions) -> io::Result<()> {
    let members: Vec<usize> =
        (0..run.relations.len()).filter(|&member| options.lists(&run.relations[member])).collect();
    let names: Vec<&str> = members.iter().map(|&member| &*run.relations[member].signature.name).collect();
    let last = run.trace.len() - 1;
    let ending = match run.ending {
        Ending::Fixpoint => format!("J({last}) is the fixpoint"),
        Ending::WithinTolerance => format!("J({last}) is within the tolerance"),
        _ => "no fixpoint".into(),
    };
    out.heading(&format!("Steps of {}", names.join(", ")), &ending)?;
    let series: Vec<Series> = match options.count_only {
        true => members.iter().map(|&member| counts(run, member)).collect(),
        false => members.iter().flat_map(|&member| atoms(run, member)).collect(),
    };
    let steps: Vec<String> = (0..=last).map(|step| format!("J({step})")).collect();
    let upright = by_steps(&steps, &series);
    let turned = (upright.width() > MAX_WIDTH).then(|| by_atoms(&steps, &series));
    write!(out, "{}", turned.filter(|turned| turned.width() < upright.width()).unwrap_or(upright))
}

fn counts(run: &StratumRun, member: usize) -> Series {
    let counts = run.trace.iter().map(|step| step[member].len().to_string());
    (format!("rows of {}", run.relations[member].signature.name), counts.collect())
}

fn atoms(run: &StratumRun, member: usize) -> impl Iterator<Item = Series> {
    let signature = &run.relations[member].signature;
    let mut atoms = BTreeMap::new();
    for (step, relations) in run.trace.iter().enumerate() {
        let rows = &relations[member];
        for row in 0..rows.len() {
            let atom = GroundAtom { relation: signature.name.clone(), keys: rows.keys(row).collect() };
            let values = atoms.entry(atom).or_insert_with(|| vec![signature.space.bot().clone(); run.trace.len()]);
            values[step] = rows.value(row);
        }
    }
    atoms.into_iter().map(|(atom, values)| (atom.to_string(), values.iter().map(ToString::to_string).collect()))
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
