//! `pops-law`: a space that the program defines breaks a law.

use std::sync::Arc;

use datalogo_pops::own::{Audit, Definition, Violation, representatives};
use datalogo_pops::{Key, Space, Values};

use super::SpaceDef;
use crate::db::Db;
use crate::finding::Finding;
use crate::item::{Item, Name};
use crate::{Checked, Code, Diagnostic, LoadedTable, Place, Related, StatementId};

#[salsa::tracked]
pub(super) struct SpaceUnit<'db> {
    name: Name,
    #[tracked]
    definition: Definition,
    #[tracked]
    facts: Vec<Key>,
}

/// It runs again only if the definition's meaning changes, or the few values that speak for the facts do.
#[salsa::tracked(no_eq)]
pub(super) fn check_space<'db>(db: &'db dyn Db, unit: SpaceUnit<'db>) -> Arc<Audit> {
    Arc::new(unit.definition(db).audit(unit.facts(db), &|| db.unwind_if_revision_cancelled()))
}

pub(super) fn report(def: &SpaceDef, violation: &Violation) -> Finding {
    let site = violation.field.and_then(|field| def.field(field)).map_or(def.name_site, |field| field.head.site);
    let mut finding = Finding::new(Code::PopsLaw, site, format!("in `{}`, {}", def.name, violation.fault));
    if let Some(example) = &violation.counterexample {
        finding = finding.label(format!("fails for {}", example.assignment)).note(format!("the law: {}", example.law));
        finding.notes.extend((1..).zip(&example.steps).map(|(number, step)| format!("{number}. {step}")));
    }
    finding.help(&violation.help)
}

/// Tries the laws that rest on samples on the values in the data files too. Gives each space that fails, and why.
pub(crate) fn check_tables(checked: &Checked, tables: &[LoadedTable]) -> Vec<(Space, Diagnostic)> {
    let mut failures = Vec::new();
    for info in checked.spaces() {
        let Some((space, own)) = info.space().and_then(|it| Some((it, it.own().filter(|own| own.is_tested())?))) else {
            continue;
        };
        let sampled = tables.iter().map(|table| (table, table_values(table, space)));
        let sampled: Vec<(&LoadedTable, Vec<Key>)> = sampled.filter(|(_, values)| !values.is_empty()).collect();
        if sampled.is_empty() {
            continue;
        }
        let values = representatives(sampled.iter().flat_map(|(_, values)| values).cloned());
        for violation in own.definition().recheck(space.laws(), &values) {
            failures.extend(placed(checked, info.statement, &violation, &sampled).map(|it| (space.clone(), it)));
        }
    }
    failures
}

/// Those that speak for the values of a space in a table. It may be a part of the table's own space.
fn table_values(table: &LoadedTable, space: &Space) -> Vec<Key> {
    let (Some(own), values) = (space.own(), table.facts.values()) else { return Vec::new() };
    let paths = paths_to(space, &table.source.spec.space);
    let rows = if paths.is_empty() { Vec::new() } else { telling_rows(values) };
    let part = |row: u32, path: &[usize]| {
        let value = values.get(row as usize);
        own.key_of(path.iter().fold(&value, |value, &index| &value.members()[index]))
    };
    representatives(rows.into_iter().flat_map(|row| paths.iter().map(move |path| part(row, path))))
}

/// Where a space lies in another, as indexes into nested products.
fn paths_to(space: &Space, outer: &Space) -> Vec<Vec<usize>> {
    if space == outer {
        return vec![Vec::new()];
    }
    let within = |(index, part)| paths_to(space, part).into_iter().map(move |rest| [vec![index], rest].concat());
    outer.parts().iter().enumerate().flat_map(within).collect()
}

/// Among machine words, the extremes are found without making a key of each row.
fn telling_rows(values: &Values) -> Vec<u32> {
    const FIRST_ROWS: usize = 256;
    let Values::Words { digits, .. } = values else { return (0..values.len() as u32).collect() };
    let extremes = [digits.iter().min(), digits.iter().max()].into_iter().flatten();
    let extremes = extremes.filter_map(|extreme| digits.iter().position(|word| word == extreme));
    (0..digits.len().min(FIRST_ROWS)).chain(extremes).map(|row| row as u32).collect()
}

fn placed(
    checked: &Checked,
    id: StatementId,
    violation: &Violation,
    sampled: &[(&LoadedTable, Vec<Key>)],
) -> Option<Diagnostic> {
    let Item::Space(def) = checked.statement(id).item() else { return None };
    let Finding { spot, title, label, notes, help, .. } = report(def, violation);
    let used = violation.counterexample.iter().flat_map(|example| example.values.iter().rev());
    let mut holders = used.filter_map(|key| Some((sampled.iter().find(|(_, values)| values.contains(key))?.0, key)));
    let (table, message) = match holders.next() {
        Some((table, key)) => (table, format!("this file has the value `{key}`")),
        None => (sampled.first()?.0, "the values of this file were tried".into()),
    };
    let related = vec![Related { place: Place::Text(table.source.span.clone()), message }];
    Some(Diagnostic {
        label,
        notes,
        help,
        related,
        ..Diagnostic::new(Code::PopsLaw, checked.span_of_site(id, spot.site), title)
    })
}
