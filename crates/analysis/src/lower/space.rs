//! The name of a value space, and the definition of one.

use datalogo_pops::Key;
use datalogo_pops::own::Field;
use datalogo_program::Site;
use datalogo_syntax::ast::{self, AstNode};

use super::expr::Position;
use super::{Lowering, Lowers, number, required};
use crate::Code;
use crate::finding::Finding;
use crate::item::{Function, Head, name_site};
use crate::spaces::{SpaceDef, SpaceName, SpaceOrKey};
use crate::words::{counted, listed};

impl Lowering {
    pub(super) fn space(&mut self, space: &ast::Space) -> Lowers<(SpaceName, Site)> {
        let site = self.site(space.range());
        self.site(space.name().range());
        let mut arguments = Vec::new();
        for argument in space.args() {
            let key = |key| SpaceOrKey { space: None, key: Some(key) };
            arguments.push(match argument {
                ast::SpaceArg::String(text) => key(Key::text(&text.value())),
                ast::SpaceArg::Number(it) => key(Key::Number(number(&required(it.text())?, self.site(it.range()))?)),
                ast::SpaceArg::Space(inner) => SpaceOrKey {
                    space: Some(self.space(&inner)?.0),
                    key: (!inner.has_parens()).then(|| Key::text(&inner.name().text())),
                },
            });
        }
        Ok((SpaceName { name: space.name().text().into(), site, arguments }, site))
    }

    pub(super) fn space_def(&mut self, space: &ast::SpaceDef) -> Lowers<SpaceDef> {
        let mut def = self.space_without_fields(&required(space.name())?);
        for written in space.fields() {
            let function = self.field(&written)?;
            def.fields.push((known_field(&function.head, &def)?, function));
        }
        let is_missing = |field: &Field| field.is_required() && def.field(*field).is_none();
        let missing: Vec<&str> = Field::ALL.into_iter().filter(is_missing).map(Field::heading).collect();
        if missing.is_empty() {
            return Ok(def);
        }
        Err(Finding::new(Code::Type, def.name_site, format!("the space `{}` lacks {}", def.name, listed(missing)))
            .help("a space needs `zero = …; one = …; plus(A, B) = …; times(A, B) = …;`")
            .into())
    }

    pub(super) fn space_without_fields(&mut self, name: &ast::Ident) -> SpaceDef {
        SpaceDef { name: name.text().into(), name_site: self.site(name.range()), fields: Vec::new() }
    }

    fn field(&mut self, field: &ast::SpaceField) -> Lowers<Function> {
        let site = self.site(field.heading());
        self.site(field.name().range());
        let arguments = field.parameters().map(|it| self.node(&it, Position::Key)).collect::<Lowers<_>>()?;
        let head = Head { name: field.name().text().into(), arguments, site };
        Ok(Function { head, body: self.list(field.body(), Position::Key)?, uses: std::mem::take(&mut self.uses) })
    }
}

fn known_field(head: &Head, earlier: &SpaceDef) -> Lowers<Field> {
    let (name, site) = (&head.name, name_site(head.site));
    let Some(field) = Field::named(name) else {
        let names = Field::ALL.map(Field::name);
        let finding = Finding::new(Code::Type, site, format!("a space has no field `{name}`"))
            .note(format!("the fields are {}", names.map(|it| format!("`{it}`")).join(", ")))
            .help("a helper is defined outside the space, with `fn`");
        return Err(match &**name {
            "add" | "sum" | "join" => finding.mean("plus"),
            "mul" | "product" | "meet" => finding.mean("times"),
            "leq" | "order" => finding.mean("below"),
            "bottom" => finding.mean("bot"),
            _ => finding.suggest(name, names),
        }
        .into());
    };
    if earlier.field(field).is_some() {
        let finding = Finding::new(Code::Type, site, format!("`{}` already has a field `{name}`", earlier.name));
        Err(finding.help("a field has one definition; tell its cases apart with `case { … }`").into())
    } else if head.arguments.len() != field.arity() {
        let (wanted, found) = (counted(field.arity() as u64, "parameter"), head.arguments.len());
        let finding = Finding::new(Code::Arity, head.site, format!("`{name}` has {wanted}, and here it gets {found}"));
        Err(finding.help(format!("write `{} = …`", field.heading())).into())
    } else {
        Ok(field)
    }
}
