//! The lines that are no records: comments, and those that are skipped.

use super::Records;

/// How many comments above the first row are looked at for a header.
const MOST_LEADING_COMMENTS: usize = 1000;

impl<'a> Records<'a> {
    fn this_line(&self) -> &'a str {
        self.rest.split(['\n', '\r']).next().unwrap_or("")
    }

    pub(super) fn skip_line(&mut self) {
        self.rest = &self.rest[self.this_line().len()..];
        self.end_line();
    }

    pub(crate) fn skip_lines(mut self, count: u32) -> Self {
        let end = self.line.saturating_add(count);
        while self.line < end && !self.rest.is_empty() {
            self.skip_line();
        }
        self
    }

    /// Spaces may stand before a comment's mark. So may tabs, unless they separate cells.
    fn is_indent(&self, c: char) -> bool {
        c == ' ' || c == '\t' && self.separator != "\t"
    }

    /// What follows the mark, if a comment starts here.
    pub(super) fn comment_here(&self) -> Option<&'a str> {
        self.rest.trim_start_matches(|c| self.is_indent(c)).strip_prefix(self.comment?)
    }

    fn is_at_no_record(&self) -> bool {
        !self.rest.is_empty() && (self.comment_here().is_some() || self.this_line().trim().is_empty())
    }

    /// The place of the next line that is neither blank nor a comment.
    pub(crate) fn past_comments(&self) -> Self {
        let mut records = self.clone();
        while records.is_at_no_record() {
            records.skip_line();
        }
        records
    }

    /// Each comment before the next record that says anything, as a table of one line without the mark.
    pub(crate) fn leading_comments(&self) -> Vec<Self> {
        let (mut records, mut comments) = (self.clone(), Vec::new());
        while records.is_at_no_record() && comments.len() < MOST_LEADING_COMMENTS {
            if let Some(rest) = records.comment_here() {
                let said = Self { rest, ..self.clone() }.this_line();
                let said = said.trim_start_matches(|c| self.comment.is_some_and(|mark| mark.contains(c))).trim_start();
                if said.contains(char::is_alphanumeric) {
                    comments.push(Self { rest: said, comment: None, ..records.clone() });
                }
            }
            records.skip_line();
        }
        comments
    }

    /// The place of each line that would be a comment with this mark. Their numbers are not counted.
    pub(crate) fn lines_starting_with(&self, mark: &'a str) -> impl Iterator<Item = Self> {
        // A search for one character is much the fastest.
        let found = mark.chars().take(1).flat_map(|first| self.rest.match_indices(first));
        found.filter_map(move |(at, _)| {
            let (before, rest) = self.rest.split_at(at);
            let before = before.trim_end_matches(|c| self.is_indent(c));
            let starts_line = before.is_empty() || before.ends_with(['\n', '\r']);
            (starts_line && rest.starts_with(mark)).then(|| Self { rest, ..self.clone() })
        })
    }
}
