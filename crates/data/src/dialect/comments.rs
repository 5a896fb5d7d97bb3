//! Which lines are comments. A key may start with `#` too, so a line that reads as a row is none.

use crate::Declaration;
use crate::layout::first_row::is_number;
use crate::layout::names::names_all;
use crate::records::{Record, Records};

/// Each mark, and the form of it that no hashtag or colour has.
const MARKS: [(&str, &str); 2] = [("#", "# "), ("%", "% ")];

const SAMPLE_ROWS: usize = 100;

/// The mark that the text starts with, if some line lacks it. It is good enough for finding the separator.
pub(super) fn leading_mark(text: &str) -> Option<&'static str> {
    let mut lines = text.split(['\n', '\r']).map(str::trim_start).filter(|line| !line.is_empty());
    let first = lines.next()?;
    let (mark, _) = MARKS.into_iter().find(|(mark, _)| first.starts_with(mark))?;
    lines.any(|line| !line.starts_with(mark)).then_some(mark)
}

/// What the comments among these records start with.
pub(super) fn guess(records: &Records, declaration: &Declaration) -> Option<&'static str> {
    let leading = leading_mark(records.text());
    let mut marks = MARKS.into_iter().filter(|(mark, _)| leading.is_none_or(|leading| leading == *mark));
    marks.find_map(|(mark, spaced)| {
        records.lines_starting_with(mark).next()?;
        let Some(rows) = Rows::of(&records.with_comments(Some(mark)), declaration) else {
            return (!declaration.is_sheet() && records.text().starts_with(spaced)).then_some(mark);
        };
        [mark, spaced].into_iter().find(|start| {
            let mut lines = records.lines_starting_with(start).peekable();
            // Among rows that have the mark, it may be part of the header too.
            let is_header =
                |line: &Records| *start == spaced && line.sample(1).iter().any(|row| names_all(row, declaration));
            lines.peek().is_some() && lines.all(|line| !rows.could_have(&line, mark) && !is_header(&line))
        })
    })
}

/// The shape of the rows that have no mark.
struct Rows<'a> {
    sample: Vec<Record<'a>>,
    /// How much text is left where the first of them is.
    start: usize,
    usual_width: usize,
    most_cells: usize,
    /// Whether a mark before the first cell would make it the only word in a column of numbers.
    starts_with_numbers: bool,
    /// Whether a line above them has the mark and another shape, so that it is surely a comment.
    has_prose: bool,
    declaration: &'a Declaration,
}

impl<'a> Rows<'a> {
    fn of(records: &Records<'a>, declaration: &'a Declaration) -> Option<Self> {
        let sample = records.sample(SAMPLE_ROWS);
        let mut widths: Vec<usize> = sample.iter().map(Record::width).collect();
        widths.sort_unstable();
        let mut rows = Self {
            has_prose: false,
            most_cells: sample.iter().map(|row| row.cells.len()).max()?,
            usual_width: widths[(widths.len() - 1) / 2],
            start: records.past_comments().text().len(),
            starts_with_numbers: has_only_numbers(&sample[usize::from(sample.len() > 1)..], 0),
            sample,
            declaration,
        };
        let mut leading =
            records.lines_starting_with(records.comment?).take_while(|line| line.text().len() > rows.start);
        rows.has_prose = leading.any(|line| !line.with_comments(None).sample(1).iter().any(|row| rows.has_shape(row)));
        Some(rows)
    }

    fn has_shape(&self, row: &Record) -> bool {
        row.cells.len() >= self.usual_width && row.width() <= self.most_cells
    }

    fn could_have(&self, line: &Records, mark: &str) -> bool {
        let Some(row) = line.sample(1).pop() else { return false };
        let (unmarked, is_sheet) = (row.text(0).trim_start_matches(mark), self.declaration.is_sheet());
        let is_among_rows = line.text().len() <= self.start;
        if !self.has_shape(&row) {
            // A faulty row must be reported, and not passed over.
            let is_cells = row.filled() > 1 && unmarked.starts_with(char::is_alphanumeric);
            return is_sheet && is_among_rows && is_cells && !self.has_prose;
        } else if is_among_rows && is_spreadsheet_error(row.text(0)) {
            return true;
        } else if unmarked.is_empty() {
            // A column of row numbers or of shares is often called `#` or `%`.
            return !line.has_blanks() && (row.filled() > 1 || is_sheet && is_among_rows);
        } else if self.starts_with_numbers && !is_sheet {
            return false;
        } else if is_among_rows || is_number(unmarked.trim_start()) {
            return true;
        }
        let is_word = |text: &str| !is_number(text) && !self.declaration.is_missing_value(text);
        let has_only_words = row.cells.iter().all(|cell| is_word(cell.text));
        let is_header = has_only_words && (0..row.width()).any(|column| has_only_numbers(&self.sample, column));
        if !unmarked.starts_with(' ') {
            return !is_header || is_sheet && self.declaration.header == Some(false);
        }
        // It looks like prose, so it takes a reason to read it as a row.
        let keys = self.declaration.key_positions();
        let is_key = |text: &str| keys.iter().any(|&key| row.text(key) == text);
        let recurs = || self.sample.iter().flat_map(|other| &other.cells).any(|cell| is_key(cell.text));
        is_sheet && !self.has_prose && !is_header && (self.declaration.header.is_some() || !has_only_words || recurs())
    }
}

fn is_spreadsheet_error(text: &str) -> bool {
    ["#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"].contains(&text)
}

fn has_only_numbers(rows: &[Record], column: usize) -> bool {
    rows.iter().all(|row| is_number(row.text(column)))
}

/// The comment above the first row that has a name for each column: one with the declared names, or else the last.
pub(crate) fn header<'a>(records: &Records<'a>, declaration: &Declaration) -> Option<Record<'a>> {
    let comments = records.leading_comments();
    if declaration.header == Some(false) || is_konect(comments.first()?) {
        return None;
    }
    // A row of one cell may be a title.
    let sample = records.sample(SAMPLE_ROWS);
    let first_row = sample.iter().find(|row| row.filled() > 1).or(sample.first());
    let fits = |header: &Record| first_row.is_none_or(|row| (row.width()..=row.cells.len()).contains(&header.width()));
    let cells = |comment: &Records<'a>| {
        [comment.clone(), comment.with_blanks()].iter().filter_map(|it| it.sample(1).pop()).find(fits)
    };
    let is_names = |row: &Record| {
        row.cells.iter().all(|cell| !is_number(cell.text) && !cell.text.contains(": ") && !cell.text.ends_with(':'))
    };
    let named = comments.iter().filter_map(cells).find(|row| names_all(row, declaration));
    named.or_else(|| cells(comments.last()?).filter(is_names))
}

/// KONECT's first line, such as `% sym unweighted`, tells the kind of network.
fn is_konect(comment: &Records) -> bool {
    ["sym ", "asym ", "bip "].iter().any(|kind| comment.text().starts_with(kind))
}
