//! What the names in a part's statements mean.

use std::sync::Arc;

use datalogo_program::Site;
use rustc_hash::FxHashMap;

use crate::checks::suspicious_constant;
use crate::db::Db;
use crate::directory::directory;
use crate::environment::{Environment, environment};
use crate::fault::{Fault, Faults};
use crate::functions::Callee;
use crate::item::{Item, Kind, Name, Node, Reading, Rule};
use crate::outline::{Outline, Relation, Slot, outline};
use crate::parts::{Part, Written, parts};

pub(crate) struct Names<'db> {
    environment: &'db Environment,
    outline: &'db Outline,
    foreign: &'db [Option<Arc<Relation>>],
}

/// What each of [`Outline::foreign`] is. A change to another part goes no further than here, unless it changes one of these.
#[salsa::tracked]
fn foreign_relations<'db>(db: &'db dyn Db, part: Part<'db>) -> Vec<Option<Arc<Relation>>> {
    let (directory, parts) = (directory(db, part.root(db)), parts(db, part.root(db)));
    let find = |name: &Name| own_relations(db, parts[directory.find(name)?.0]).get(name).cloned();
    outline(db, part).foreign.iter().map(find).collect()
}

/// An edit to a body leaves this as it was, so the part's users look nothing up again.
#[salsa::tracked]
fn own_relations<'db>(db: &'db dyn Db, part: Part<'db>) -> FxHashMap<Name, Arc<Relation>> {
    outline(db, part).relations.iter().map(|it| (it.relation.name().clone(), it.relation.clone())).collect()
}

impl<'db> Names<'db> {
    pub(crate) fn of(db: &'db dyn Db, part: Part<'db>) -> Self {
        let (environment, outline) = (environment(db, part.root(db)), outline(db, part));
        Self { environment, outline, foreign: foreign_relations(db, part) }
    }

    fn relation(&self, name: &str) -> Option<&'db Arc<Relation>> {
        match *self.outline.slots.get(name)? {
            Slot::Own(index) => Some(&self.outline.relations[index].relation),
            Slot::Foreign(index) => self.foreign[index].as_ref(),
        }
    }

    fn without_keys(&self, name: &str) -> Option<&'db Arc<Relation>> {
        self.relation(name).filter(|it| it.signature.arity() == 0)
    }

    /// The item with its calls marked as such; `None` if it calls a function that has an error.
    pub(crate) fn with_calls(&self, item: &Arc<Item>) -> Option<Arc<Item>> {
        self.environment.functions.resolve(item, &|name| self.without_keys(name).is_some())
    }

    /// Adds the relations that a statement uses to `used`. If it can be typed, this gives it with its calls marked.
    pub(crate) fn resolve(
        &self,
        Written { at, item }: &Written,
        used: &mut Vec<Arc<Relation>>,
        faults: &mut Faults,
    ) -> Option<Arc<Item>> {
        let (environment, is_query) = (self.environment, matches!(**item, Item::Query(..)));
        let mut can_be_typed = !matches!(**item, Item::Broken(_));
        let mut has_calls = false;
        for name in item.uses() {
            let found = self.relation(&name.name);
            let arity = found.map(|relation| relation.signature.arity());
            let must_be_relation =
                name.reading == Reading::Either && arity != Some(0) && self.is_beside_a_relation(item, name.site);
            match (if must_be_relation { Reading::Relation } else { name.reading }, found) {
                (Reading::Relation, None) => match environment.functions.callee(&name.name) {
                    Callee::Function(_) if !is_query => has_calls = true,
                    Callee::Broken => can_be_typed = false,
                    _ if name.arity == 0 && !is_query && environment.may_be_value(&name.name) => {}
                    _ => {
                        if !environment.lacks_a_file {
                            faults.add(*at, Fault::Undefined(name.clone()));
                        }
                        can_be_typed = false;
                    }
                },
                (Reading::Key, Some(_)) if arity == Some(0) => faults.report(*at, suspicious_constant::shadowed(name)),
                (Reading::Key, _) => {}
                (Reading::Either, _) if arity != Some(0) => {}
                (_, None) => {}
                (_, Some(relation)) => {
                    used.push(relation.clone());
                    can_be_typed &= relation.is_known && arity == Some(name.arity);
                    if relation.is_known && arity != Some(name.arity) {
                        faults
                            .add(*at, Fault::Arity { relation: name.name.clone(), site: name.site, found: name.arity });
                    }
                }
            }
        }
        let item = can_be_typed.then(|| self.with_calls(item))??;
        (!has_calls || self.add_bare_arguments(&item, used)).then_some(item)
    }

    /// Whether a site is a side of a comparison whose other side is an atom, and no call.
    fn is_beside_a_relation(&self, item: &Item, site: Site) -> bool {
        let (Item::Rule(Rule { body, .. }) | Item::Expect(body, _)) = item else { return false };
        let is_no_call = |name: &str| matches!(self.environment.functions.callee(name), Callee::Other);
        let is_relation = |side: &Node| matches!(&side.kind, Kind::Atom(name, _) if is_no_call(name));
        body.any(|node| {
            let Kind::Compare(_, sides) = &node.kind else { return false };
            sides.iter().any(|side| side.without_parens().site == site) && sides.iter().any(is_relation)
        })
    }

    /// Adds the relations without keys that are arguments of calls, and says whether they are all known.
    fn add_bare_arguments(&self, resolved: &Item, used: &mut Vec<Arc<Relation>>) -> bool {
        let start = used.len();
        let mut add = |node: &Node| {
            if let Kind::NameOrAtom(name) = &node.kind {
                used.extend(self.without_keys(name).cloned());
            }
        };
        match resolved {
            Item::Rule(rule) => rule.walk(&mut add),
            Item::Expect(condition, _) => condition.walk(&mut add),
            _ => {}
        }
        used[start..].iter().all(|relation| relation.is_known)
    }
}
