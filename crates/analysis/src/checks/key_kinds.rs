//! `key-kinds`: keys that meet and cannot match, or that order in a way that was hardly meant.
//!
//! The kinds in each column come from the facts and the data files, and pass through the rules to a fixpoint. They
//! are never fewer than a run would find, so a column that is said to hold only numbers does.

mod flow;
mod kinds;
mod notes;

use std::collections::{BTreeMap, BTreeSet};

use datalogo_engine::GroundAtom;
use datalogo_program::{KeyKind, Scope};

use self::flow::{Bindings, Flow, Meetings};
pub(crate) use self::kinds::Kinds;
use self::notes::Notes;
use crate::item::Item;
use crate::{Checked, Diagnostic, Loaded, StatementId, StratumInfo};

/// For each of [`Checked::relations`], the kinds of keys in each column.
pub(crate) fn infer(loaded: &Loaded) -> Vec<Vec<Kinds>> {
    let checked = &loaded.checked;
    let mut columns: Vec<_> = checked.relations.iter().map(|it| vec![Kinds::NONE; it.signature.arity()]).collect();
    let mut add = |relation: usize, found: &[Kinds]| {
        columns[relation].iter_mut().zip(found).for_each(|(kinds, found)| *kinds |= *found);
    };
    for (index, relation) in checked.relations.iter().enumerate() {
        relation.rows().into_iter().for_each(|rows| add(index, &Kinds::of_columns(rows)));
    }
    loaded.tables.iter().for_each(|table| add(checked.by_name[&table.relation], &table.kinds));
    for (relation, kinds) in checked.relations.iter().zip(&mut columns) {
        let signature = &relation.signature;
        // Of data that is faulty or yet to come, only the declaration tells.
        if !loaded.is_usable(&signature.name) || !signature.derived && kinds.contains(&Kinds::NONE) {
            *kinds = Vec::from_iter(signature.columns.iter().map(|column| match column.kind {
                Some(KeyKind::Number) => Kinds::NUMBER,
                Some(KeyKind::Text) => Kinds::TEXT,
                None => Kinds::ANY,
            }));
        }
    }
    loaded.strata.iter().for_each(|&index| derive(checked, &checked.strata[index], &mut columns));
    columns
}

fn indexes(checked: &Checked, scope: &Scope) -> Vec<usize> {
    scope.relations.iter().map(|relation| checked.by_name[&relation.name]).collect()
}

fn derive(checked: &Checked, info: &StratumInfo, columns: &mut [Vec<Kinds>]) {
    let (rules, scope) = (&info.stratum.rules, indexes(checked, &info.stratum.scope));
    let mut readers = vec![Vec::new(); scope.len()];
    for (index, rule) in rules.iter().enumerate() {
        rule.body.walk(&mut |expr| {
            if let datalogo_program::ExprKind::Atom(atom) = &expr.kind {
                readers[atom.relation].push(index);
            }
        });
    }
    let mut pending: BTreeSet<usize> = (0..rules.len()).collect();
    while let Some(index) = pending.pop_first() {
        let (rule, mut bindings) = (&rules[index], Bindings::default());
        Flow { columns, scope: &scope, meetings: None }.follow(&rule.body, &mut bindings);
        for (var, kinds) in columns[scope[rule.head]].iter_mut().enumerate().filter(|_| !bindings.never_holds) {
            let wider = *kinds | bindings.variable(var).kinds;
            if std::mem::replace(kinds, wider) != wider {
                pending.extend(&readers[rule.head]);
            }
        }
    }
}

pub(crate) fn check(loaded: &Loaded) -> Vec<Diagnostic> {
    let (checked, columns) = (&*loaded.checked, &loaded.kinds[..]);
    let mut found = BTreeMap::<StatementId, Meetings>::new();
    for info in loaded.strata.iter().map(|&index| &checked.strata[index]) {
        let scope = &indexes(checked, &info.stratum.scope);
        for rule in &info.stratum.rules {
            let id = checked.relations[scope[rule.head]].rules[rule.statement as usize];
            let meetings = Some(found.entry(id).or_default());
            Flow { columns, scope, meetings }.follow(&rule.body, &mut Bindings::default());
        }
    }
    for (id, condition) in &checked.expectations {
        let (scope, meetings) = (&indexes(checked, &condition.scope), Some(found.entry(*id).or_default()));
        Flow { columns, scope, meetings }.follow(&condition.body, &mut Bindings::default());
    }
    for (id, query) in &checked.queries {
        let Item::Query(head, _) = checked.statement(*id).item() else { continue };
        let mut flow = Flow { columns, scope: &[], meetings: Some(found.entry(*id).or_default()) };
        flow.atom(checked.by_name[&query.relation], &query.arguments, head.site, &mut Bindings::default());
    }
    let notes = Notes::new(loaded, found.values());
    let of_statements = found.iter().flat_map(|(&id, meetings)| {
        let notes = &notes;
        meetings.clashes.iter().filter_map(move |(&place, clash)| Some((id, notes.clash(id, place, (*clash)?))))
    });
    of_statements.chain(notes.strays()).filter_map(|(id, note)| checked.unless_allowed(id, note)).collect()
}

impl Loaded {
    /// A sentence for each key of a tuple that is of a kind that its column never holds.
    pub fn keys_of_another_kind(&self, atom: &GroundAtom) -> Vec<String> {
        let Some(&relation) = self.checked.by_name.get(&atom.relation) else { return Vec::new() };
        let notes = Notes::new(self, [].iter());
        let keys = atom.keys.iter().zip(&self.kinds[relation]).enumerate();
        let strangers = keys.filter(|(_, (key, kinds))| kinds.clashes_with(Kinds::of(key)));
        strangers.map(|(index, (key, _))| notes.stranger(key, flow::ColumnId { relation, index })).collect()
    }
}
