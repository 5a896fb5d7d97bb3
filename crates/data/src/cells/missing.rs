//! The cells that hold nothing.

use datalogo_program::KeyKind;

use crate::Declaration;

/// What databases, R, pandas and Python write for nothing.
const MARKERS: [&str; 6] = ["\\N", "NA", "N/A", "NaN", "NULL", "None"];

/// Whether a cell is one of those that are missing among numbers, unless a `missing` clause says otherwise.
#[inline]
pub fn is_missing_marker(text: &str) -> bool {
    text.starts_with(['\\', 'N', 'n']) && MARKERS.iter().any(|marker| marker.eq_ignore_ascii_case(text))
}

impl Declaration {
    /// An untyped column keeps the usual markers as text, since `NA` may be Namibia.
    #[inline]
    pub(crate) fn is_missing_key(&self, text: &str, kind: Option<KeyKind>) -> bool {
        text.is_empty() && kind != Some(KeyKind::Text)
            || self.lists_as_missing(text)
            || kind == Some(KeyKind::Number) && self.is_usual_marker(text)
    }

    /// A space whose values are keys may have one that is spelt as a usual marker.
    #[inline]
    pub(crate) fn is_missing_value(&self, text: &str) -> bool {
        let is_value = || super::literal::any(text).is_some_and(|it| self.space.value(&it).is_some());
        text.is_empty() || self.lists_as_missing(text) || self.is_usual_marker(text) && !is_value()
    }

    #[inline]
    fn lists_as_missing(&self, text: &str) -> bool {
        self.missing.iter().flatten().any(|marker| marker == text)
    }

    #[inline]
    fn is_usual_marker(&self, text: &str) -> bool {
        self.missing.is_none() && is_missing_marker(text)
    }
}
