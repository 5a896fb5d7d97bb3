//! The tree as lines, with the places in a column.

use std::collections::HashMap;
use std::path::Path;

use datalogo_analysis::{Checked, Place, counted};
use unicode_width::UnicodeWidthStr;

use super::WhyLine;
use super::wording::Entry;
use crate::{Lines, printable};

/// A wider line does not push the other lines' places to the right.
const MAX_ALIGNED_WIDTH: usize = 72;

type Row<'a> = (String, Option<&'a Place>);

pub(super) fn lines(checked: &Checked, tree: &Entry, name: &dyn Fn(&Path) -> String) -> Vec<WhyLine> {
    let mut rows = Vec::new();
    draw(tree, "", "", &mut rows);
    let widths = rows.iter().filter(|(_, place)| place.is_some()).map(|(text, _)| text.width());
    let column = widths.filter(|&width| width <= MAX_ALIGNED_WIDTH).max().unwrap_or(0);
    let mut files = HashMap::new();
    let mut label = |place: &Place| match place {
        Place::Row { path, line } => format!("{}:{line}", name(path)),
        Place::Text(span) => {
            let lines = files
                .entry(span.path.clone())
                .or_insert_with(|| checked.file(&span.path).map(|it| Lines::new(&it.text)));
            format!("{}:{}", name(&span.path), lines.as_ref().map_or(1, |it| it.line(span.range.start().into())))
        }
    };
    let line = |(mut text, place): Row<'_>| {
        text += &" ".repeat(place.map_or(0, |_| column.saturating_sub(text.width()) + 2));
        let place_starts = text.len();
        text += &printable(&place.map(&mut label).unwrap_or_default());
        WhyLine { text, place_starts, place: place.cloned() }
    };
    rows.into_iter().map(line).collect()
}

/// A route is a numbered list, from its start to the tuple that it explains.
fn draw<'a>(entry: &'a Entry, first: &str, margin: &str, rows: &mut Vec<Row<'a>>) {
    if entry.route.is_empty() {
        return draw_step(entry, first, margin, rows);
    }
    let steps = || entry.route.iter().rev().chain([entry]);
    let length = |step: &Entry| if step.atom.is_some() { 1 } else { step.count.unwrap_or(1) };
    let total: u64 = steps().map(length).sum();
    let at_least = if entry.route.last().is_some_and(|start| start.kind == "too-deep") { "at least " } else { "" };
    rows.push((format!("{first}{}, in {at_least}{}:", entry.claim, counted(total, "step")), None));
    let (digits, mut number) = (total.to_string().len(), 0);
    let indented = format!("{margin}{}", " ".repeat(digits + ". ".len()));
    for step in steps() {
        number += length(step);
        let numbered = format!("{margin}{number:digits$}. ");
        draw_step(step, if step.atom.is_some() { &numbered } else { &indented }, &indented, rows);
    }
}

fn draw_step<'a>(entry: &'a Entry, first: &str, margin: &str, rows: &mut Vec<Row<'a>>) {
    rows.push((format!("{first}{}", entry.text), entry.place.as_ref()));
    for (index, child) in entry.children.iter().enumerate() {
        let (branch, rail) = if index + 1 < entry.children.len() { ("├─ ", "│  ") } else { ("└─ ", "   ") };
        draw(child, &format!("{margin}{branch}"), &format!("{margin}{rail}"), rows);
    }
}
