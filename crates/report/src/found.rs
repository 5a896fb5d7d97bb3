//! The values for which an `expect` fails.

use datalogo_analysis::{Checked, StatementId};
use datalogo_engine::Verdict;
use datalogo_pops::Value;

/// Where a condition of several parts fails as a whole: the text of each of its atoms and sides, once, with its value.
pub fn found_in_parts<'a>(checked: &Checked, id: StatementId, verdict: &'a Verdict) -> Vec<(String, &'a Value)> {
    let mut found = Vec::new();
    for (&site, value) in verdict.culprit.iter().flat_map(|culprit| culprit.parts()).zip(&verdict.found) {
        let text = &checked.files[id.file as usize].text[checked.span_of_site(id, site).range];
        let part =
            (Vec::from_iter(text.split(['\n', '\r']).map(str::trim).filter(|it| !it.is_empty())).join(" "), value);
        if !found.contains(&part) {
            found.push(part);
        }
    }
    found
}
