//! Places in a text, as JavaScript counts them: in units of UTF-16.

use datalogo_syntax::{TextRange, TextSize};
use ropey::Rope;
use serde_json::{Value, json};

pub(crate) struct Offsets(Rope);

impl Offsets {
    pub(crate) fn new(text: &str) -> Self {
        Self(Rope::from_str(text))
    }

    /// A place past the end means the end.
    pub(crate) fn byte(&self, unit: usize) -> TextSize {
        TextSize::new(self.0.char_to_byte(self.0.utf16_cu_to_char(unit.min(self.0.len_utf16_cu()))) as u32)
    }

    pub(crate) fn whole(&self) -> TextRange {
        TextRange::up_to(TextSize::new(self.0.len_bytes() as u32))
    }

    pub(crate) fn unit(&self, byte: TextSize) -> usize {
        self.0.char_to_utf16_cu(self.0.byte_to_char(self.within(byte)))
    }

    /// Counted from 0.
    pub(crate) fn line(&self, byte: TextSize) -> usize {
        self.0.byte_to_line(self.within(byte))
    }

    /// An object's `fields`, with the range as `from` and `to`.
    pub(crate) fn ranged(&self, range: TextRange, mut fields: Value) -> Value {
        (fields["from"], fields["to"]) = (self.unit(range.start()).into(), self.unit(range.end()).into());
        fields
    }

    /// As LSP has it, which the results view takes.
    pub(crate) fn in_lines(&self, range: TextRange) -> Value {
        let position = |byte| {
            let line = self.line(byte);
            json!({"line": line, "character": self.unit(byte) - self.0.char_to_utf16_cu(self.0.line_to_char(line))})
        };
        json!({"start": position(range.start()), "end": position(range.end())})
    }

    fn within(&self, byte: TextSize) -> usize {
        usize::from(byte).min(self.0.len_bytes())
    }
}
