//! Users' text, made safe to show.

use std::borrow::Cow;

use datalogo_analysis::{Checked, StatementId, counted, grouped};
use datalogo_engine::Progress;

/// Whether a terminal would obey this character, or reorder the text round it.
pub fn is_unprintable(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// How far an evaluation is, in one line.
pub fn progress_text(Progress { relation, stratum, strata, step, rows, .. }: Progress<'_>) -> String {
    let stratum = if strata > 1 { format!(" (stratum {stratum} of {strata})") } else { String::new() };
    let step = if step > 0 { format!("step {}, ", grouped(step)) } else { String::new() };
    format!("{}{stratum}: {step}{}", printable(relation), counted(rows, "row"))
}

/// The text on one line, with escapes for what [`is_unprintable`].
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unprintable) {
        return text.into();
    }
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        if is_unprintable(c) { safe.extend(c.escape_default()) } else { safe.push(c) }
    }
    safe.into()
}

/// A statement as it is written, with a space for each line break and its indentation.
pub fn statement_text(checked: &Checked, id: StatementId) -> String {
    let text = &checked.files[id.file as usize].text[checked.statement(id).range()];
    text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty()).collect::<Vec<_>>().join(" ")
}

/// Markdown that shows just this text. Every ASCII mark may be escaped, and which ones act depends on the dialect.
pub(crate) fn markdown(text: &str) -> String {
    let is_inert = |c: char| !c.is_ascii_punctuation() || matches!(c, '"' | '\'' | ',' | '-');
    let is_number = text.chars().all(|c| c.is_ascii_digit() || matches!(c, '-' | '.'));
    text.chars().flat_map(|c| (!is_number && !is_inert(c)).then_some('\\').into_iter().chain([c])).collect()
}
