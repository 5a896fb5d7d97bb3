//! The name of a value space, with its arguments, to the space.

use datalogo_pops::{Key, SPACE_NAMES, Space, SpaceArgument};
use datalogo_program::Site;
use datalogo_syntax::ast::{self, AstNode};

use super::{Lowering, Lowers, number, required};
use crate::Code;
use crate::finding::Finding;
use crate::words::closest;

impl Lowering {
    pub(super) fn space(&mut self, space: &ast::Space) -> Lowers<(Space, Site)> {
        let (site, name) = (self.site(space.range()), space.name().text());
        let names = SPACE_NAMES.map(|(name, _)| name);
        if !names.contains(&name.as_str()) {
            let finding =
                Finding::new(Code::Type, self.site(space.name().range()), format!("there is no value space `{name}`"));
            let all = SPACE_NAMES.map(|(_, example)| format!("`{example}`")).join(", ");
            let (finding, lower) = (finding.note(format!("the spaces are {all}")), name.to_lowercase());
            // `tropical`, `boolean` and `integer` are longer forms of our names.
            let meant = closest(&name, names).or(names.into_iter().find(|short| lower.starts_with(short)));
            return Err(meant.into_iter().fold(finding, Finding::mean).into());
        }
        let mut unknown_space = None;
        let mut arguments = Vec::new();
        for argument in space.args() {
            let key = |key| SpaceArgument { space: None, key: Some(key) };
            arguments.push(match argument {
                ast::SpaceArg::String(text) => key(Key::text(&text.value())),
                ast::SpaceArg::Number(it) => key(Key::Number(number(&required(it.text())?, self.site(it.range()))?)),
                ast::SpaceArg::Space(inner) => SpaceArgument {
                    space: self
                        .space(&inner)
                        .map_err(|fault| _ = unknown_space.get_or_insert(fault))
                        .ok()
                        .map(|it| it.0),
                    key: (!inner.has_parens()).then(|| Key::text(&inner.name().text())),
                },
            });
        }
        let takes_spaces =
            || Space::named(&name, &[bool_argument()]).or(Space::named(&name, &[bool_argument(), bool_argument()]));
        Space::named(&name, &arguments).map(|space| (space, site)).map_err(|reason| {
            unknown_space
                .filter(|_| takes_spaces().is_ok())
                .unwrap_or_else(|| Finding::new(Code::Type, site, reason).into())
        })
    }
}

fn bool_argument() -> SpaceArgument {
    SpaceArgument { space: Some(Space::bool().clone()), key: None }
}
