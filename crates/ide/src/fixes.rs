//! The quick fixes at a place.

use datalogo_analysis::{Checked, Diagnostic};
use datalogo_syntax::{TextRange, TextSize};

/// The root file's diagnostics that have fixes and touch the lines of a range: those at the range itself first.
pub fn fixable<'a>(checked: &Checked, diagnostics: &'a [Diagnostic], range: TextRange) -> Vec<&'a Diagnostic> {
    let root = checked.root();
    let (before, after) = (&root.text[..range.start().into()], &root.text[range.end().into()..]);
    let start = before.rfind(['\n', '\r']).map_or(0, |line_end| line_end + 1);
    let rest = after.find(['\n', '\r']).unwrap_or(after.len());
    let lines = TextRange::new(TextSize::of(&before[..start]), range.end() + TextSize::of(&after[..rest]));
    let is_near = |it: &&Diagnostic| it.span.path == root.path && it.span.range.intersect(lines).is_some();
    let mut found: Vec<&Diagnostic> = diagnostics.iter().filter(|it| !it.fixes.is_empty()).filter(is_near).collect();
    found.sort_by_key(|it| it.span.range.intersect(range).is_none());
    found
}
