//! The graphs of the DIMACS challenges: `c` comments, a problem line `p sp 3 2`, and a letter before each entry.

use super::{Entries, Graph, Sink, check_index, check_width};
use crate::fault::quoted;
use crate::records::{Record, Records};
use crate::{Fault, FileFormat};

struct Dimacs {
    /// What an entry starts with. PACE's graphs have no letter.
    letter: Option<&'static str>,
    names: &'static [&'static str],
    nodes: u64,
    entries: u64,
    problem_line: u32,
}

pub(super) fn open(lines: Records) -> Option<Result<Graph, Fault>> {
    let mut body = lines.with_comments(Some("c"));
    if !body.past_comments().text().trim_start().starts_with('p') {
        return None;
    }
    let mut problem = Record::default();
    body.read(&mut problem).ok()?;
    let words: Vec<&str> = problem.cells.iter().map(|cell| cell.text).collect();
    let (kind, nodes, entries) = match words[..] {
        ["p", "aux", "sp", "co", nodes] => ("co", nodes, nodes),
        ["p", kind, nodes, entries] => (kind, nodes, entries),
        _ => return None,
    };
    let (nodes, entries) = (nodes.parse().ok()?, entries.parse().ok()?);
    let has_weights = || {
        let mut width = 0;
        body.any(|line| {
            width = line.cells.len();
            line.text(0) == "e"
        }) && width > 3
    };
    let (letter, names): (_, &[&str]) = match kind {
        "sp" => (Some("a"), &["from", "to", "weight"]),
        "max" => (Some("a"), &["from", "to", "capacity"]),
        "min" => (Some("a"), &["from", "to", "low", "capacity", "cost"]),
        "asn" => (Some("a"), &["from", "to", "cost"]),
        "edge" | "edges" | "col" if has_weights() => (Some("e"), &["from", "to", "weight"]),
        "edge" | "edges" | "col" => (Some("e"), &["from", "to"]),
        "tw" | "td" | "ds" | "cep" => (None, &["from", "to"]),
        "co" => (Some("v"), &["node", "x", "y"]),
        "cnf" | "wcnf" => {
            let fault = Fault::new("this DIMACS file holds a formula, not a graph").on_line(problem.line);
            return Some(
                Err(fault.with_help("the problems that can be read are `sp`, `max`, `min`, `asn` and `edge`")),
            );
        }
        _ => return None,
    };
    Some(Ok(Graph { entries: Box::new(Dimacs { letter, names, nodes, entries, problem_line: problem.line }), body }))
}

impl Entries for Dimacs {
    fn format(&self) -> FileFormat {
        FileFormat::Dimacs
    }

    fn names(&self) -> &'static [&'static str] {
        self.names
    }

    fn promise(&self) -> (u64, u32) {
        (self.entries, self.problem_line)
    }

    /// An `n` line describes a node, such as the source of a flow.
    fn is_entry(&self, line: &Record) -> bool {
        line.text(0) != "n"
    }

    fn rows(&self, _index: u64, entry: &Record, sink: &mut Sink) -> Result<(), Fault> {
        if let Some(letter) = self.letter.filter(|letter| *letter != entry.text(0)) {
            let found = quoted(entry.text(0));
            return Err(Fault::new(format!(
                "this line starts with {found}, but an entry of this file with `{letter}`"
            )));
        }
        let start = usize::from(self.letter.is_some());
        check_width(entry, start + self.names.len())?;
        let cells: [&str; 5] = std::array::from_fn(|column| entry.text(start + column));
        for (_, node) in self.names.iter().zip(cells).filter(|(name, _)| matches!(**name, "from" | "to" | "node")) {
            check_index(node, self.nodes, "node")?;
        }
        sink(entry.line, &cells[..self.names.len()]);
        Ok(())
    }
}
