//! Offsets as lines and columns.

use std::ops::Range;
use std::sync::Arc;

/// Both count from 1, and the column counts characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

/// A text and where its lines start. A line ends at LF, CRLF or CR.
#[derive(Debug)]
pub struct Lines {
    text: Arc<str>,
    starts: Vec<usize>,
}

impl Lines {
    pub fn new(text: &Arc<str>) -> Self {
        let breaks = text.match_indices(['\n', '\r']).filter(|(at, _)| !text[*at..].starts_with("\r\n"));
        Self { text: text.clone(), starts: std::iter::once(0).chain(breaks.map(|(at, _)| at + 1)).collect() }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn line(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset)
    }

    pub fn position(&self, offset: usize) -> Position {
        let line = self.line(offset);
        let before = &self.text[self.starts[line - 1]..self.text.floor_char_boundary(offset)];
        Position { line, column: before.chars().count() + 1 }
    }

    /// The bytes of a line, without its end.
    pub fn range(&self, line: usize) -> Range<usize> {
        let (start, end) = (self.starts[line - 1], self.starts.get(line).copied().unwrap_or(self.text.len()));
        start..start + self.text[start..end].trim_end_matches(['\n', '\r']).len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_end_in_three_ways_and_columns_count_characters() {
        let text = "a\nb\r\nc\r⊕😀\u{2028}d";
        let lines = Lines::new(&text.into());
        let positions = ['a', 'b', 'c', 'd'].map(|c| lines.position(text.find(c).unwrap()));
        assert_eq!(positions.map(|it| (it.line, it.column)), [(1, 1), (2, 1), (3, 1), (4, 4)]);
        assert_eq!(&text[lines.range(2)], "b");
    }
}
