//! The value spaces of a program: those that it defines with `space`, and what the name of a space means.

mod audit;
mod facts;
mod fields;
mod names;

use std::sync::Arc;

use datalogo_pops::own::{Audit, Field};
use datalogo_pops::{Key, SPACE_NAMES, Space};
use datalogo_program::Site;
use datalogo_syntax::ast;

pub(crate) use self::audit::check_tables;
use self::audit::{SpaceUnit, check_space};
use self::names::Unresolved;
pub(crate) use self::names::{SpaceName, SpaceOrKey};
use crate::environment::{Environment, PreambleBuilder};
use crate::fault::Faults;
use crate::finding::Finding;
use crate::item::{Function, Item, Name};
use crate::parts::At;
use crate::{Checked, Code, StatementId};

/// A `space` statement.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct SpaceDef {
    pub(crate) name: Name,
    pub(crate) name_site: Site,
    /// A constant is a function without parameters. A broken statement has no fields.
    pub(crate) fields: Vec<(Field, Function)>,
}

/// A space that the program defines.
#[derive(Debug)]
#[non_exhaustive]
pub struct SpaceInfo {
    pub name: Arc<str>,
    pub statement: StatementId,
    /// The check of its laws; `None` if the definition has some other error.
    pub audit: Option<Arc<Audit>>,
}

/// A [`SpaceInfo`] without its place.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct OwnSpace {
    pub(crate) name: Name,
    pub(crate) audit: Option<Arc<Audit>>,
}

impl SpaceDef {
    pub(crate) fn field(&self, field: Field) -> Option<&Function> {
        self.fields.iter().find(|(own, _)| *own == field).map(|(_, function)| function)
    }

    pub(crate) fn is_broken(&self) -> bool {
        self.fields.is_empty()
    }
}

impl SpaceInfo {
    /// `None` if the definition has an error.
    pub fn space(&self) -> Option<&Space> {
        self.audit.as_ref()?.space.as_ref()
    }
}

impl OwnSpace {
    fn space(&self) -> Option<&Space> {
        self.audit.as_ref()?.space.as_ref()
    }

    fn names_value(&self, name: &str) -> bool {
        let is_it = |key: &Key| matches!(key, Key::Text(text) if **text == *name);
        self.space().and_then(|space| space.own()).is_some_and(|own| own.named_values().any(is_it))
    }
}

impl Checked {
    /// The spaces that the program defines with `space`.
    pub fn spaces(&self) -> &[SpaceInfo] {
        &self.spaces
    }

    pub fn space(&self, name: &str) -> Option<&SpaceInfo> {
        self.spaces.iter().find(|info| *info.name == *name)
    }

    /// Whether the definition of one of those spells out a value with this name.
    pub fn names_value(&self, name: &str) -> bool {
        self.environment.spaces.iter().any(|space| space.names_value(name))
    }

    /// The value space that a piece of syntax names in this program, if it names one.
    pub fn written_space(&self, space: &ast::Space) -> Option<Space> {
        crate::lower::space_name(space)?.resolve(&self.environment.spaces).ok()
    }
}

impl Environment {
    /// Reports a name that means no space, unless that is the fault of another statement.
    pub(crate) fn named_space(&self, at: At, name: &SpaceName, faults: &mut Faults) -> Option<Space> {
        match name.resolve(&self.spaces) {
            Ok(space) => return Some(space),
            Err(Unresolved::Broken) => {}
            Err(Unresolved::Unknown(_)) if self.lacks_a_file => {}
            Err(Unresolved::Unknown(finding) | Unresolved::Misused(finding)) => faults.report(at, *finding),
        }
        None
    }

    /// Whether a bare name that is no relation may be a value of one of the program's spaces, as `high` may.
    pub(crate) fn may_be_value(&self, name: &str) -> bool {
        self.spaces.iter().any(|it| it.space().is_none() || it.names_value(name))
    }
}

impl<'db> PreambleBuilder<'db> {
    /// Gathers the program's `space` statements, checks their laws, and gives where they are.
    pub(crate) fn define_spaces(&mut self) -> Vec<At> {
        let (db, defs) = (self.db, self.gather_spaces());
        let names: Vec<&Name> = defs.iter().map(|(_, def)| &def.name).collect();
        for (&(at, def), facts) in defs.iter().zip(self.sample_facts(&names)) {
            let audit = self.type_fields(at, def).map(|definition| {
                let audit =
                    check_space(db, SpaceUnit::new(db, def.name.clone(), definition.clone(), facts.keys(&definition)));
                for violation in &audit.violations {
                    self.faults.report_against(at, audit::report(def, violation), facts.witness(violation));
                }
                audit.clone()
            });
            self.environment.spaces.push(OwnSpace { name: def.name.clone(), audit });
        }
        defs.into_iter().map(|(at, _)| at).collect()
    }

    fn gather_spaces(&mut self) -> Vec<(At, &'db SpaceDef)> {
        let mut defs: Vec<(At, &SpaceDef)> = Vec::new();
        for &(at, item) in self.statements {
            let Item::Space(def) = item else { continue };
            let name = &def.name;
            let error = |title| Finding::new(Code::Type, def.name_site, title).help("give this one another name");
            if SPACE_NAMES.iter().any(|(built_in, _)| *built_in == &**name) {
                self.faults.report(at, error(format!("`{name}` is a built-in space")));
            } else if let Some(&(first, _)) = defs.iter().find(|(_, first)| first.name == *name) {
                let finding = error(format!("the space `{name}` is defined twice"));
                self.faults.report_against(at, finding, Some((first, "the first is here".into())));
            } else {
                defs.push((at, def));
            }
        }
        defs
    }
}
