//! The relations whose home is a part: their statements, arities and spaces. No body is resolved yet.

mod definitions;
mod signature;

use std::sync::Arc;

use datalogo_program::Signature;
use rustc_hash::FxHashMap;

pub(crate) use self::definitions::Definitions;
use crate::StatementKind;
use crate::chunks::Chunk;
use crate::db::{Db, File};
use crate::directory::{home, shared};
use crate::environment::environment;
use crate::fault::Faults;
use crate::item::{Fact, Item, Kind, Name, Node, Rule};
use crate::parts::{At, Part, Written};
use crate::source::lowered;

#[derive(Default, PartialEq, Eq)]
pub(crate) struct Outline {
    /// In the order of their first statements.
    pub(crate) relations: Vec<Defined>,
    pub(crate) has_facts: bool,
    /// The part's queries and `expect`s, if it is of the first file: an import brings only relations, facts and rules.
    pub(crate) goals: Vec<Written>,
    /// The other names that those statements may use as relations.
    pub(crate) foreign: Vec<Name>,
    pub(crate) slots: FxHashMap<Name, Slot>,
    pub(crate) faults: Faults,
}

/// An index into [`Outline::relations`] or [`Outline::foreign`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Slot {
    Own(usize),
    Foreign(usize),
}

/// All that the users of a relation know of it.
#[derive(PartialEq, Eq)]
pub(crate) struct Relation {
    pub(crate) home: Chunk,
    /// Its stratum is yet to say what it holds at unknown keys.
    pub(crate) signature: Arc<Signature>,
    /// Whether its arity and space are known. Nothing that uses one that is not can be typed.
    pub(crate) is_known: bool,
    pub(crate) is_acyclic: bool,
    /// Whether neither a declaration nor a `pops` names its space.
    pub(crate) is_bool_by_default: bool,
}

#[derive(PartialEq, Eq)]
pub(crate) struct Defined {
    pub(crate) relation: Arc<Relation>,
    pub(crate) definitions: Definitions,
    /// The declarations that name a data file, each with how to read it.
    pub(crate) tables: Vec<(At, datalogo_data::Declaration)>,
    /// Whether its declarations and heads have no error.
    pub(crate) is_sound: bool,
}

#[salsa::tracked]
pub(crate) fn outline<'db>(db: &'db dyn Db, part: Part<'db>) -> Outline {
    let (chunk, environment, shared) = (part.chunk(db), environment(db, part.root(db)), shared(db, part));
    let mut outline = Outline::default();
    for (position, (name, _)) in (0..).zip(&lowered(db, chunk).definitions) {
        if shared.guests.binary_search(&position).is_err() {
            let definitions = Definitions::gather(db, part, position, shared);
            outline.has_facts |= !definitions.facts.is_empty();
            outline.slots.insert(name.clone(), Slot::Own(outline.relations.len()));
            outline.relations.push(signature::define(environment, &mut outline.faults, chunk, name, definitions));
        }
    }
    if part.file(db) == 0 {
        let goals = part.statements_of(db, &[StatementKind::Query, StatementKind::Expect]);
        outline.goals.extend(goals.map(|(at, item)| Written { at, item: item.clone() }));
    }
    let Outline { relations, goals, foreign, slots, .. } = &mut outline;
    for statement in relations.iter().flat_map(|it| it.definitions.clauses()).chain(&*goals) {
        each_name(&statement.item, &mut |name| {
            if !slots.contains_key(name) {
                slots.insert(name.clone(), Slot::Foreign(foreign.len()));
                foreign.push(name.clone());
            }
        });
    }
    outline
}

/// Visits the names that may be relations. Any atom may turn out to be a call, and then so may a bare name in it.
fn each_name(item: &Item, visit: &mut impl FnMut(&Name)) {
    fn in_atoms(node: &Node, is_inside: bool, visit: &mut impl FnMut(&Name)) {
        match &node.kind {
            Kind::Name(name) if is_inside => visit(name),
            Kind::NameOrAtom(name) => visit(name),
            kind => node.each_operand(&mut |it| in_atoms(it, is_inside || matches!(kind, Kind::Atom(..)), visit)),
        }
    }
    item.uses().iter().for_each(|used| visit(&used.name));
    let (arguments, body) = match item {
        Item::Rule(Rule { head, body, .. }) => (&head.arguments[..], Some(body)),
        Item::Fact(Fact { head, value }) => (&head.arguments[..], value.as_ref()),
        Item::Query(head, _) => (&head.arguments[..], None),
        Item::Expect(condition, _) => (&[][..], Some(condition)),
        _ => return,
    };
    arguments.iter().chain(body).for_each(|node| in_atoms(node, false, visit));
}

impl Outline {
    pub(crate) fn index_of(&self, name: &str) -> Option<usize> {
        if let Some(&Slot::Own(index)) = self.slots.get(name) { Some(index) } else { None }
    }
}

/// A relation's home, and its index there.
pub(crate) fn find<'db>(db: &'db dyn Db, root: File, name: &str) -> Option<(Part<'db>, usize)> {
    let home = home(db, root, name)?;
    Some((home, outline(db, home).index_of(name)?))
}

pub(crate) fn defined<'db>(db: &'db dyn Db, root: File, name: &str) -> Option<&'db Defined> {
    let outline = outline(db, home(db, root, name)?);
    Some(&outline.relations[outline.index_of(name)?])
}

impl Relation {
    pub(crate) fn name(&self) -> &Name {
        &self.signature.name
    }

    /// Whether its users must wait for its stratum, to learn what it holds at unknown keys.
    pub(crate) fn has_extent(&self) -> bool {
        self.signature.derived && !self.signature.space.bot_is_zero()
    }
}
