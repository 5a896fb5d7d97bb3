//! Formatting a part of a file.

use datalogo_analysis::Checked;
use datalogo_syntax::{FormatEdit, TextRange, TextSize, format_edits};

const LINE_ENDS: [char; 2] = ['\n', '\r'];

/// The formatter's edits to the lines of a selection, and to the whole of each statement that those reach.
pub fn format_range(checked: &Checked, selection: TextRange) -> Vec<FormatEdit> {
    let text = &*checked.root().text;
    let lines = extent(checked, selection);
    format_edits(text).into_iter().filter_map(|edit| clip(text, edit, lines)).collect()
}

/// A statement is laid out as a whole, and may share its first and last lines with others.
fn extent(checked: &Checked, selection: TextRange) -> TextRange {
    let (text, statements) = (&*checked.root().text, &checked.root().statements);
    // A selection of whole lines ends at the start of the next.
    let selected = text[selection].strip_suffix('\n').unwrap_or(&text[selection]);
    let selected = selected.strip_suffix('\r').unwrap_or(selected);
    let widen = |lines: TextRange, statement: TextRange| match lines.intersect(statement) {
        Some(_) if !lines.contains_range(statement) => whole_lines(text, lines.cover(statement)),
        _ => lines,
    };
    let ranges = statements.iter().map(|it| it.range());
    let lines = whole_lines(text, TextRange::at(selection.start(), TextSize::of(selected)));
    ranges.clone().chain(ranges.rev()).fold(lines, widen)
}

/// Without the last one's line end.
fn whole_lines(text: &str, range: TextRange) -> TextRange {
    let before = text[..range.start().into()].rsplit(LINE_ENDS).next().unwrap_or_default();
    let after = text[range.end().into()..].split(LINE_ENDS).next().unwrap_or_default();
    TextRange::new(range.start() - TextSize::of(before), range.end() + TextSize::of(after))
}

/// Of an edit to the gap before or after the lines, only their indentation or trailing space is left.
fn clip(text: &str, mut edit: FormatEdit, lines: TextRange) -> Option<FormatEdit> {
    let inside = edit.range.intersect(lines)?;
    if inside != edit.range {
        let indentation = edit.replacement.rsplit(LINE_ENDS).next().filter(|_| edit.range.end() <= lines.end());
        edit.replacement = indentation.unwrap_or_default().to_owned();
        edit.range = inside;
    }
    (text[edit.range] != edit.replacement).then_some(edit)
}
