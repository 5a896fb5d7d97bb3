//! The lines round some spans, fit for a terminal: long stretches are cut, and control characters spelt out.

use std::ops::Range;

use datalogo_syntax::TextRange;

use crate::{Lines, printable};

/// A stretch between two marks is cut if it has more characters than this.
const LONGEST_STRETCH: usize = 100;
const KEPT_BESIDE_A_MARK: usize = 30;

pub(super) struct Excerpt {
    pub(super) text: String,
    pub(super) first_line: usize,
    /// Offsets in the file, each with its offset in `text`.
    marks: Vec<(usize, usize)>,
}

impl Excerpt {
    pub(super) fn new(lines: &Lines, ranges: impl Iterator<Item = TextRange>) -> Self {
        let mut offsets: Vec<usize> = ranges.flat_map(|range| [range.start().into(), range.end().into()]).collect();
        offsets.sort_unstable();
        let line_of = |offset: Option<&usize>| offset.map_or(1, |&offset| lines.line(offset));
        let (first_line, last_line) = (line_of(offsets.first()), line_of(offsets.last()));
        let mut excerpt = Self { text: String::new(), first_line, marks: Vec::new() };
        let mut offsets = offsets.into_iter().peekable();
        for line in first_line..=last_line {
            let Range { start, end } = lines.range(line);
            let mut done = start;
            while let Some(offset) = offsets.next_if(|&offset| lines.line(offset) == line) {
                let mark = lines.text().floor_char_boundary(offset.min(end));
                excerpt.push(&lines.text()[done..mark], done > start || excerpt.is_marked_here(), true);
                excerpt.marks.push((offset, excerpt.text.len()));
                done = mark;
            }
            excerpt.push(&lines.text()[done..end], true, false);
            excerpt.text.push('\n');
        }
        excerpt
    }

    fn is_marked_here(&self) -> bool {
        self.marks.last().is_some_and(|(_, here)| *here == self.text.len())
    }

    fn push(&mut self, stretch: &str, keeps_head: bool, keeps_tail: bool) {
        if stretch.chars().nth(LONGEST_STRETCH).is_none() {
            return self.push_whole(stretch);
        }
        let starts = || stretch.char_indices().map(|(at, _)| at);
        let head_end = starts().nth(KEPT_BESIDE_A_MARK).filter(|_| keeps_head).unwrap_or(0);
        let tail_start = starts().nth_back(KEPT_BESIDE_A_MARK).filter(|_| keeps_tail).unwrap_or(stretch.len());
        [&stretch[..head_end], "…", &stretch[tail_start..]].into_iter().for_each(|part| self.push_whole(part));
    }

    fn push_whole(&mut self, stretch: &str) {
        self.text += &printable(&stretch.replace('\t', "    "));
    }

    /// Where one of the ranges that it was made for now stands.
    pub(super) fn range_of(&self, range: TextRange) -> Range<usize> {
        let moved = |offset: usize| self.marks[self.marks.partition_point(|(mark, _)| *mark < offset)].1;
        moved(range.start().into())..moved(range.end().into())
    }
}
