//! `duplicate-fact`: a tuple listed twice, where that is not the same as once.

use std::sync::Arc;

use datalogo_program::{Facts, Signature};
use rustc_hash::FxHashMap;

use crate::Code;
use crate::finding::{Finding, Spot};
use crate::item::{Item, WHOLE};
use crate::print::quoted;

pub(crate) fn check(signature: &Signature, rows: &Facts, items: &[Arc<Item>]) -> Vec<Finding> {
    let space = &signature.space;
    // Two facts in `prob` are two events.
    if space.laws().idempotent && !space.has_events() {
        return Vec::new();
    }
    let spot = |row: usize| Spot { member: 0, statement: rows.origin(row), site: WHOLE };
    let mut firsts = FxHashMap::default();
    let report = |row: usize| {
        let first = *firsts.entry(rows.tuple(row)).or_insert(row);
        let Item::Fact(fact) = &*items[rows.origin(row) as usize] else { return None };
        (first != row).then(|| {
            let (earlier, own) = (rows.values().get(first), rows.values().get(row));
            Finding::at(
                Code::DuplicateFact,
                spot(row),
                format!("{} is listed again, and the two facts add up", quoted(&fact.head)),
            )
            .related(spot(first), "first listed here")
            .note(format!(
                "in `{space}`, {} ⊕ {} is {}",
                quoted(&earlier),
                quoted(&own),
                quoted(&space.add(&earlier, &own))
            ))
            .help("keep one fact, with the value that you mean")
        })
    };
    (0..rows.len()).filter_map(report).collect()
}
