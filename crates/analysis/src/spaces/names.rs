//! The name of a value space, with its arguments, to the space.

use datalogo_pops::{Key, SPACE_NAMES, Space, SpaceArgument};
use datalogo_program::Site;

use super::OwnSpace;
use crate::Code;
use crate::finding::Finding;
use crate::item::{Name, name_site};
use crate::words::closest;

/// A space as `pops` or `rel` names it. What it means can depend on the program's `space` statements.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SpaceName {
    pub(crate) name: Name,
    pub(crate) site: Site,
    pub(crate) arguments: Vec<SpaceOrKey>,
}

/// A bare name may be either, so it is both.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SpaceOrKey {
    pub(crate) space: Option<SpaceName>,
    pub(crate) key: Option<Key>,
}

pub(crate) enum Unresolved {
    /// No space has the name, unless a file that could not be read defines one.
    Unknown(Box<Finding>),
    Misused(Box<Finding>),
    /// Its definition has an error, which is reported there.
    Broken,
}

impl SpaceName {
    pub(crate) fn resolve(&self, defined: &[OwnSpace]) -> Result<Space, Unresolved> {
        let name = &*self.name;
        let misused = |reason: String| Unresolved::Misused(Finding::new(Code::Type, self.site, reason).into());
        if let Some(info) = defined.iter().find(|info| info.name == self.name) {
            if !self.arguments.is_empty() {
                return Err(misused(format!("`{name}` takes no arguments")));
            }
            return info.space().cloned().ok_or(Unresolved::Broken);
        } else if !SPACE_NAMES.iter().any(|(built_in, _)| *built_in == name) {
            return Err(Unresolved::Unknown(self.unknown(defined).into()));
        }
        let mut unresolved = None;
        let mut resolve =
            |inner: &SpaceName| inner.resolve(defined).map_err(|it| _ = unresolved.get_or_insert(it)).ok();
        let argument =
            |it: &SpaceOrKey| SpaceArgument { space: it.space.as_ref().and_then(&mut resolve), key: it.key.clone() };
        let arguments: Vec<SpaceArgument> = self.arguments.iter().map(argument).collect();
        Space::named(name, &arguments)
            .map_err(|reason| unresolved.filter(|_| takes_spaces(name)).unwrap_or_else(|| misused(reason)))
    }

    fn unknown(&self, defined: &[OwnSpace]) -> Finding {
        let (name, own) = (&self.name, || defined.iter().map(|info| &*info.name));
        let all: Vec<String> =
            own().chain(SPACE_NAMES.map(|(_, example)| example)).map(|it| format!("`{it}`")).collect();
        let finding = Finding::new(Code::Type, name_site(self.site), format!("there is no value space `{name}`"))
            .note(format!("the spaces are {}", all.join(", ")));
        let (built_in, lower) = (SPACE_NAMES.map(|(name, _)| name), name.to_lowercase());
        // `tropical`, `boolean` and `integer` are longer forms of our names.
        let meant = closest(name, own().chain(built_in)).or(built_in.into_iter().find(|it| lower.starts_with(it)));
        meant.into_iter().fold(finding, Finding::mean)
    }
}

fn takes_spaces(name: &str) -> bool {
    let arguments = vec![SpaceArgument { space: Some(Space::bool().clone()), key: None }; 2];
    Space::named(name, &arguments[..1]).is_ok() || Space::named(name, &arguments).is_ok()
}
