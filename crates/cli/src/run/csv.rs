//! Results as CSV. Several tables stand apart by an empty line, and their records start with the relation.

use std::io::{self, Write};

use datalogo_analysis::StatementId;
use datalogo_engine::{Rows, StratumRun};
use datalogo_report::{Delimited, field_names};

use super::view::{Section, View};
use crate::output::Output;

const CSV: Delimited = Delimited::PRINTABLE_CSV;

/// The rows under one header.
struct Table<'a> {
    /// The result, or with `is_trace` each step.
    parts: Vec<&'a Rows>,
    query: Option<StatementId>,
    is_trace: bool,
    is_final: bool,
}

pub(super) fn write(out: &mut Output, view: &View<'_>) -> io::Result<()> {
    let traced = |run| traced(view, run);
    let mut tables: Vec<Table<'_>> = view.traces().flat_map(traced).collect();
    if tables.is_empty() && view.options.count_only {
        return write_counts(out, &view.sections);
    } else if tables.is_empty() {
        tables.extend(view.sections.iter().filter_map(|it| {
            Some(Table { parts: vec![it.rows?], query: it.query, is_trace: false, is_final: it.is_final() })
        }));
    }
    for (index, table) in tables.iter().enumerate() {
        if index > 0 {
            writeln!(out)?;
        }
        write_table(out, view, table, tables.len() > 1)?;
    }
    Ok(())
}

fn traced<'a>(view: &View<'a>, run: &'a StratumRun) -> impl Iterator<Item = Table<'a>> + use<'a> {
    let options = view.options;
    let members = (0..run.relations.len()).filter(move |&member| options.lists(&run.relations[member]));
    let steps = move |member: usize| run.trace.iter().map(|step| &step[member]).collect();
    members.map(move |member| Table { parts: steps(member), query: None, is_trace: true, is_final: true })
}

fn write_counts(out: &mut Output, sections: &[Section<'_>]) -> io::Result<()> {
    let is_final = sections.iter().all(Section::is_final);
    writeln!(out, "relation,{}", if is_final { "count" } else { "last_step_count" })?;
    for section in sections {
        let count = section.rows.map(|rows| rows.len().to_string()).unwrap_or_default();
        writeln!(out, "{},{count}", CSV.cell(&section.title))?;
    }
    Ok(())
}

fn write_table(out: &mut Output, view: &View<'_>, table: &Table<'_>, is_named: bool) -> io::Result<()> {
    let signature = &table.parts[0].signature;
    let lead = |name: &str, step: &dyn std::fmt::Display| {
        let cells = [is_named.then(|| format!("{name},")), table.is_trace.then(|| format!("{step},"))];
        cells.into_iter().flatten().collect::<String>()
    };
    let columns: String =
        field_names(view.checked, signature, table.query).iter().map(|name| CSV.cell(name) + ",").collect();
    let value = if table.is_final { "value" } else { "last_step_value" };
    let header = if view.options.count_only { "count".into() } else { columns + value };
    writeln!(out, "{}{header}", lead("relation", &"step"))?;
    for (step, rows) in table.parts.iter().enumerate() {
        let lead = lead(&signature.name, &step);
        if view.options.count_only {
            writeln!(out, "{lead}{}", rows.len())?
        } else {
            CSV.write_rows(out, &lead, rows, &rows.sorted(usize::MAX))?
        }
    }
    Ok(())
}
