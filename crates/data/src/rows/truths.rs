//! A `bool` relation takes every row, which surprises where the one column left over says `false`.

use datalogo_pops::Literal;

use crate::cells::literal;
use crate::cells::plain::Plain;
use crate::fault::{counted, shown};
use crate::layout::Layout;
use crate::layout::index;
use crate::layout::names::as_declared;
use crate::{Note, NoteKind};

/// A column that is not read, and has held only truth values so far.
#[derive(Clone, Copy)]
pub(crate) struct UnreadTruths {
    pub(crate) column: usize,
    falses: usize,
}

impl UnreadTruths {
    pub(crate) fn new(column: usize) -> Self {
        Self { column, falses: 0 }
    }

    /// `None` once a cell is no truth value.
    #[inline]
    pub(crate) fn with_number(self, number: Plain) -> Option<Self> {
        matches!(number, Plain { digits: 0 | 1, places: 0 }).then(|| self.with_truth(number.digits == 1))
    }

    pub(crate) fn with_text(self, text: &str) -> Option<Self> {
        match text {
            "" => Some(self),
            "0" | "1" => Some(self.with_truth(text == "1")),
            _ if let Some(Literal::Bool(truth)) = literal::word(text) => Some(self.with_truth(truth)),
            _ => None,
        }
    }

    /// With the rows that `later` has seen.
    pub(crate) fn and(self, later: Self) -> Self {
        Self { falses: self.falses + later.falses, ..self }
    }

    pub(crate) fn with_truth(self, truth: bool) -> Self {
        Self { falses: self.falses + usize::from(!truth), ..self }
    }

    pub(crate) fn note(self, layout: &Layout) -> Option<Note> {
        let name = layout.header.as_ref().and_then(|header| index::name_of(header, self.column));
        let (column, remedy) = match name.map(|name| shown(&as_declared(name))).filter(|name| !name.is_empty()) {
            Some(name) => (format!("`{name}`"), format!("it is declared with `value {name}`")),
            None => ((self.column + 1).to_string(), format!("it is declared with `value {}`", self.column + 1)),
        };
        let rows = counted(self.falses, "row");
        (self.falses > 0).then(|| {
            let message =
                format!("column {column} is false in {rows}, but a `bool` relation takes every row unless {remedy}");
            Note { kind: NoteKind::UnreadTruths, message, help: None }
        })
    }
}
