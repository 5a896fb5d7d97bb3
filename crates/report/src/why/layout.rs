//! The tree as lines, with the places in a column.

use std::collections::HashMap;
use std::path::Path;

use datalogo_analysis::{Checked, Place};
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

/// The steps of a route stand under one another, and the line of each step's children runs on into the next.
fn draw<'a>(entry: &'a Entry, first: &str, margin: &str, rows: &mut Vec<Row<'a>>) {
    for (index, step) in [entry].into_iter().chain(&entry.route).enumerate() {
        let goes_on = index < entry.route.len();
        rows.push((format!("{}{}", if index == 0 { first } else { margin }, step.text), step.place.as_ref()));
        for (index, child) in step.children.iter().enumerate() {
            let (branch, rail) =
                if goes_on || index + 1 < step.children.len() { ("├─ ", "│  ") } else { ("└─ ", "   ") };
            draw(child, &format!("{margin}{branch}"), &format!("{margin}{rail}"), rows);
        }
        if goes_on && step.children.is_empty() && step.atom.is_some() {
            rows.push((format!("{margin}│"), None));
        }
    }
}
