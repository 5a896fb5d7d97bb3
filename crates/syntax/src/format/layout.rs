//! The lines of one statement. Indentation depends only on where lines start, whoever broke them, and wrapping goes on
//! until it has nothing to do. So formatting twice changes nothing more.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::spacing;
use super::words::{Indent, Word};

const MAX_WIDTH: usize = 100;
const INDENT: usize = 4;

/// What goes before each word.
pub(super) fn gaps(text: &str, words: &[Word], may_wrap: bool, line_end: &str) -> Vec<String> {
    let breaks = words.iter().map(|word| spacing::line_breaks(&text[word.gap])).collect();
    let mut layout = Layout { text, words, breaks };
    while may_wrap && layout.wrap_long_lines(line_end) {}
    let gap = |(index, indent)| match layout.starts_line(index) {
        true => layout.breaks[index].clone() + &" ".repeat(indent),
        false => layout.space_before(index).to_owned(),
    };
    layout.indents().into_iter().enumerate().map(gap).collect()
}

struct Layout<'a> {
    text: &'a str,
    words: &'a [Word],
    /// The line ends before each word.
    breaks: Vec<String>,
}

impl Layout<'_> {
    fn starts_line(&self, index: usize) -> bool {
        index == 0 || !self.breaks[index].is_empty()
    }

    fn space_before(&self, index: usize) -> &str {
        spacing::between(self.text, &self.words[index - 1], &self.words[index])
    }

    /// Of each word's line.
    fn indents(&self) -> Vec<usize> {
        let mut indents = vec![0; self.words.len()];
        for (index, Word { place, .. }) in self.words.iter().enumerate().skip(1) {
            indents[index] = match place.indent {
                _ if !self.starts_line(index) => indents[index - 1],
                Indent::Level => indents[place.anchor],
                Indent::BelowAnchor if self.starts_line(place.anchor) => indents[place.anchor],
                Indent::BelowAnchor | Indent::Deeper => indents[place.anchor] + INDENT,
            };
        }
        indents
    }

    /// Breaks each long line at its outermost places, and returns whether there were any.
    fn wrap_long_lines(&mut self, line_end: &str) -> bool {
        let (indents, count) = (self.indents(), self.words.len());
        let starts: Vec<_> = (0..count).filter(|&index| self.starts_line(index)).chain([count]).collect();
        let mut wrapped = false;
        for line in starts.windows(2).map(|pair| pair[0]..pair[1]) {
            if indents[line.start] + self.code_width(line.clone()) <= MAX_WIDTH {
                continue;
            }
            let places = (line.start + 1..line.end).filter_map(|at| Some((self.words[at].place.wrap_depth?, at)));
            let outermost = places.clone().min().map(|(depth, _)| depth);
            for (_, index) in places.filter(|(depth, _)| Some(*depth) == outermost) {
                self.breaks[index] = line_end.to_owned();
                wrapped = true;
            }
        }
        wrapped
    }

    /// Comments do not count: no code is moved to make room for one.
    fn code_width(&self, line: Range<usize>) -> usize {
        let space = |index| if index == line.start { 0 } else { self.space_before(index).len() };
        let code = line.clone().filter(|&index| !self.words[index].kind.is_comment());
        code.map(|index| space(index) + self.text[self.words[index].range].width()).sum()
    }
}
