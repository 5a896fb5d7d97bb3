//! A text, and the client's positions in it.

use datalogo_syntax::{TextRange, TextSize};
use ropey::Rope;
use tower_lsp::lsp_types::{Position, Range, TextDocumentContentChangeEvent};

/// What a position's `character` counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Utf8,
    Utf16,
}

/// Cheap to clone.
#[derive(Clone)]
pub(crate) struct Text {
    rope: Rope,
    encoding: Encoding,
}

impl Text {
    pub(crate) fn new(text: &str, encoding: Encoding) -> Self {
        Self { rope: Rope::from_str(text), encoding }
    }

    pub(crate) fn contents(&self) -> String {
        String::from(&self.rope)
    }

    pub(crate) fn apply(&mut self, change: &TextDocumentContentChangeEvent) {
        let Some(range) = change.range else { return self.rope = Rope::from_str(&change.text) };
        let (start, end) = self.chars(range);
        self.rope.remove(start..end);
        self.rope.insert(start, &change.text);
    }

    pub(crate) fn offset(&self, position: Position) -> TextSize {
        self.offset_of_char(self.char_at(position))
    }

    pub(crate) fn offsets(&self, range: Range) -> TextRange {
        let (start, end) = self.chars(range);
        TextRange::new(self.offset_of_char(start), self.offset_of_char(end))
    }

    pub(crate) fn position(&self, offset: TextSize) -> Position {
        let index = self.rope.byte_to_char(usize::from(offset).min(self.rope.len_bytes()));
        let line = self.rope.char_to_line(index);
        let character = self.units_before(index) - self.units_before(self.rope.line_to_char(line));
        Position::new(line as u32, character as u32)
    }

    pub(crate) fn range(&self, range: TextRange) -> Range {
        Range::new(self.position(range.start()), self.position(range.end()))
    }

    fn offset_of_char(&self, index: usize) -> TextSize {
        TextSize::new(self.rope.char_to_byte(index) as u32)
    }

    fn chars(&self, range: Range) -> (usize, usize) {
        let (start, end) = (self.char_at(range.start), self.char_at(range.end));
        (start.min(end), start.max(end))
    }

    /// A position past the end of its line or of the text means that end, and one inside a character its start.
    fn char_at(&self, position: Position) -> usize {
        let Some(line) = self.rope.get_line(position.line as usize) else { return self.rope.len_chars() };
        let line_break = line.chars_at(line.len_chars()).reversed().take_while(|c| matches!(c, '\n' | '\r')).count();
        let start = self.rope.line_to_char(position.line as usize);
        let end = start + line.len_chars() - line_break;
        let unit = self.units_before(start).saturating_add(position.character as usize).min(self.units_before(end));
        match self.encoding {
            Encoding::Utf8 => self.rope.byte_to_char(unit),
            Encoding::Utf16 => self.rope.utf16_cu_to_char(unit),
        }
    }

    fn units_before(&self, index: usize) -> usize {
        match self.encoding {
            Encoding::Utf8 => self.rope.char_to_byte(index),
            Encoding::Utf16 => self.rope.char_to_utf16_cu(index),
        }
    }
}
