//! The result of a command as plain text, for an editor that has no view of its own for it.

use std::fmt::Write;

use datalogo_analysis::{StatementId, counted};
use datalogo_engine::Rows;
use datalogo_report::{Grid, Lines, Why, headings, is_final, notes, printable, statement_text};
use datalogo_syntax::TextRange;

use crate::Evaluated;

const MAX_ROWS: usize = 10_000;
const SUMMARY_WIDTH: usize = 300;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// One line, with what matters most first.
    pub summary: String,
    pub text: String,
    /// Whether an `expect` does not pass, or there is no fixpoint.
    pub is_bad_news: bool,
}

impl Report {
    /// `None` if the rows were not kept.
    pub fn of_results(evaluated: &Evaluated) -> Option<Self> {
        let (loaded, results) = evaluated.browser()?.evaluation();
        let (checked, evaluation) = (&loaded.checked, &results.evaluation);
        let lines = Lines::new(&checked.root().text);
        let outcome = |id: StatementId| {
            let range = checked.statement(id).range();
            let label = evaluated.hints_in(TextRange::empty(range.end())).first().map_or("", |hint| &hint.label);
            format!("line {}: {}  {label}", lines.line(range.start().into()), printable(&statement_text(checked, id)))
        };
        let table = |title: &str, rows: &Rows, query| {
            let caveat = if is_final(evaluation, rows) { "" } else { ", not a fixpoint" };
            let count = counted(rows.len() as u64, "row");
            let heading = format!("{title}  ({}, {count}{caveat})", rows.signature.space);
            let grid = Grid::with_headings(headings(checked, &rows.signature, query), rows, &rows.sorted(MAX_ROWS));
            format!("{}\n{}", printable(&heading), if rows.is_empty() { String::new() } else { grid.to_string() })
        };
        let relations = || evaluation.strata.iter().flat_map(|run| &run.relations);
        let notes = notes(loaded, results);

        let file = checked.root().path.file_name().unwrap_or_default().to_string_lossy();
        let mut sections = vec![format!("The results of {}, as it was when Evaluate ran.\n", printable(&file))];
        sections.push(notes.iter().map(|note| format!("note: {note}\n")).collect());
        sections.push(results.verdicts.iter().map(|(id, _)| outcome(*id) + "\n").collect());
        sections.extend(results.answers.iter().map(|(id, rows)| match rows {
            Some(rows) => table(&statement_text(checked, *id), rows, Some(*id)),
            None => outcome(*id) + "\n",
        }));
        sections.extend(relations().map(|rows| table(&rows.signature.name, rows, None)));
        sections.retain(|section| !section.is_empty());

        let unmet = results.verdicts.iter().filter(|(_, verdict)| !verdict.as_ref().is_some_and(|it| it.holds));
        let unmet: Vec<String> = unmet.map(|(id, _)| outcome(*id)).collect();
        let lacks_fixpoint = evaluation.strata.iter().any(|run| !run.ending.is_final());
        let is_bad_news = lacks_fixpoint || !unmet.is_empty();
        let expects = results.verdicts.len();
        let tally = format!("{} of {} passed", expects - unmet.len(), counted(expects as u64, "expect"));
        let size = |rows: &Rows| format!("{}: {}", rows.signature.name, counted(rows.len() as u64, "row"));
        let parts = (lacks_fixpoint.then(|| "No fixpoint".to_owned()).into_iter())
            .chain((expects > 0).then_some(tally))
            .chain(unmet)
            .chain(results.answers.iter().map(|(id, _)| outcome(*id)))
            .chain(relations().map(size))
            .chain(notes);
        Some(Self { summary: summary(parts), text: sections.join("\n"), is_bad_news })
    }

    pub fn of_why(why: &Why) -> Self {
        let mut text: String = why.lines.iter().map(|line| format!("{}\n", line.text)).collect();
        why.notes.iter().for_each(|note| _ = writeln!(text, "note: {note}"));
        if why.is_cut_in_width() || why.is_cut_in_depth() {
            text += "help: `datalogo why` shows more with `--width N` and `--depth N`\n";
        }
        let is_branch = |c: char| c.is_whitespace() || ('─'..='╿').contains(&c);
        let claims = why.lines.iter().map(|line| line.text[..line.place_starts].trim_matches(is_branch).to_owned());
        Self { summary: summary(why.notes.iter().cloned().chain(claims)), text, is_bad_news: why.lines.is_empty() }
    }
}

fn summary(parts: impl Iterator<Item = String>) -> String {
    let mut line = String::new();
    for part in parts {
        line += if line.is_empty() { "" } else { "; " };
        line += &part.replace("  ", " ");
        if let Some((end, _)) = line.char_indices().nth(SUMMARY_WIDTH) {
            return format!("{}…", &line[..end]);
        }
    }
    if line.is_empty() { "The program has no rule, query or expect.".into() } else { line + "." }
}
