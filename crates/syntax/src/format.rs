//! The formatter. It changes only the gaps between tokens, one piece at a time.

mod layout;
mod spacing;
mod words;

use rowan::{TextRange, TextSize, WalkEvent};

use self::spacing::{kept_spaces, line_ends};
use self::words::Word;
use crate::SyntaxKind::*;
use crate::ast::AstNode;
use crate::{NodeOrToken, Parse, SyntaxElement, parse, split};

/// Replaces white space with other white space.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct FormatEdit {
    pub range: TextRange,
    pub replacement: String,
}

/// The text, formatted. It must be shorter than 4 GiB.
pub fn format(text: &str) -> String {
    applied(text, &format_edits(text))
}

/// The edits that format the text, in order. None splits a CRLF.
pub fn format_edits(text: &str) -> Vec<FormatEdit> {
    let line_end = line_ends(text).next().unwrap_or("\n");
    let start = if text.starts_with('\u{feff}') { TextSize::of('\u{feff}') } else { TextSize::new(0) };
    let body = &text[start.into()..];
    let mut edits = Vec::new();
    for range in split(body) {
        let (is_first, is_last) = (range.start() == 0.into(), range.end() == TextSize::of(body));
        let piece = Piece { text: &body[range], line_end, is_first, is_last };
        let shifted = |edit: FormatEdit| FormatEdit { range: edit.range + start + range.start(), ..edit };
        edits.extend(piece.safe_edits().into_iter().map(shifted));
    }
    edits
}

struct Piece<'a> {
    text: &'a str,
    /// For new lines.
    line_end: &'a str,
    is_first: bool,
    is_last: bool,
}

impl Piece<'_> {
    /// How the parser recovers depends on the layout, so a new layout must be shown to read the same.
    fn safe_edits(&self) -> Vec<FormatEdit> {
        let before = parse(self.text);
        let edits = if before.errors().is_empty() { self.sound_edits(&before) } else { self.broken_edits(&before) };
        if edits.is_empty() || reads_the_same(&before, &parse(&applied(self.text, &edits))) {
            edits
        } else {
            Vec::new()
        }
    }

    fn sound_edits(&self, parsed: &Parse) -> Vec<FormatEdit> {
        let (mut edits, mut end) = (Vec::new(), TextSize::new(0));
        for element in parsed.syntax().children_with_tokens().filter(|it| it.kind() != WHITESPACE) {
            let gap = TextRange::new(end, element.text_range().start());
            let opens_file = self.is_first && end == 0.into();
            let breaks = spacing::line_breaks(&self.text[gap]);
            let starts_line = opens_file || !breaks.is_empty();
            let same_line = if starts_line { "" } else { kept_spaces(&self.text[gap]) };
            edits.extend(self.edit(
                gap,
                if opens_file {
                    ""
                } else if starts_line {
                    &breaks
                } else {
                    same_line
                },
            ));
            end = match element {
                NodeOrToken::Token(comment) => words::range_of(&comment).end(),
                NodeOrToken::Node(statement) => {
                    // An `// allow` at the end of a line is for every statement that ends there: keep them on it.
                    edits.extend(self.statement_edits(&words::of(&statement), starts_line));
                    statement.text_range().end()
                }
            };
        }
        if self.is_last {
            let gap = TextRange::new(end, TextSize::of(self.text));
            let line_end = line_ends(&self.text[gap]).next().unwrap_or(self.line_end);
            edits.extend(self.edit(gap, if self.is_first && end == 0.into() { "" } else { line_end }));
        }
        edits
    }

    /// Only the insides of the whole statements change.
    fn broken_edits(&self, parsed: &Parse) -> Vec<FormatEdit> {
        let whole = parsed.statements().filter(|statement| parsed.error_in(statement).is_none());
        whole.flat_map(|statement| self.statement_edits(&words::of(statement.syntax()), false)).collect()
    }

    fn statement_edits(&self, words: &[Word], may_wrap: bool) -> Vec<FormatEdit> {
        let gaps = layout::gaps(self.text, words, may_wrap, self.line_end);
        words.iter().zip(gaps).skip(1).filter_map(|(word, gap)| self.edit(word.gap, &gap)).collect()
    }

    /// Leaves out what the old and the new gap start with alike.
    fn edit(&self, gap: TextRange, new: &str) -> Option<FormatEdit> {
        let old = &self.text[gap];
        if old == new {
            return None;
        }
        let alike = old.bytes().zip(new.bytes()).take_while(|(a, b)| a == b).count();
        let kept = new[..alike].trim_end_matches('\r').len();
        let range = TextRange::new(gap.start() + TextSize::new(kept as u32), gap.end());
        Some(FormatEdit { range, replacement: new[kept..].to_owned() })
    }
}

fn applied(text: &str, edits: &[FormatEdit]) -> String {
    let (mut result, mut copied) = (String::with_capacity(text.len()), 0);
    for edit in edits {
        result += &text[copied..edit.range.start().into()];
        result += &edit.replacement;
        copied = edit.range.end().into();
    }
    result + &text[copied..]
}

fn reads_the_same(before: &Parse, after: &Parse) -> bool {
    let shape = |parsed: &Parse| {
        let outline = |it: SyntaxElement| (it.kind(), it.as_token().map(|token| words::range_of(token).len()));
        let events = parsed.syntax().preorder_with_tokens().map(move |event| match event {
            WalkEvent::Enter(element) => (true, outline(element)),
            WalkEvent::Leave(element) => (false, outline(element)),
        });
        events.filter(|(_, (kind, _))| *kind != WHITESPACE)
    };
    let (old_errors, new_errors) = (before.errors().iter(), after.errors().iter());
    old_errors.map(|error| &error.message).eq(new_errors.map(|error| &error.message)) && shape(before).eq(shape(after))
}
