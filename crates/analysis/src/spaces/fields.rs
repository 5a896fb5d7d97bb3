//! Types the fields of a `space` statement.

use std::sync::Arc;

use datalogo_pops::own::{self, Field, MAX_STABILITY, MAX_VALUES};
use datalogo_pops::{Key, Rounding};
use datalogo_program::{Definition, Sort, SpaceFunctions};
use rustc_hash::FxHashMap;

use super::SpaceDef;
use crate::Code;
use crate::environment::PreambleBuilder;
use crate::finding::Finding;
use crate::item::{Function, Kind};
use crate::parts::At;
use crate::print::quoted;
use crate::typing::Typed;

impl PreambleBuilder<'_> {
    /// `None` if a field has an error, or calls a function that has one.
    pub(super) fn type_fields(&mut self, at: At, def: &SpaceDef) -> Option<own::Definition> {
        let mut fields = Fields::default();
        let mut is_whole = !def.is_broken();
        for (field, written) in &def.fields {
            let typed = if self.reads_no_relation(at, &written.uses, None) { self.define(written) } else { Ok(None) };
            let added = typed.and_then(|typed| typed.map(|it| fields.add(*field, written, it)).transpose());
            is_whole &= added.map_err(|finding| self.faults.report(at, *finding)).is_ok_and(|it| it.is_some());
        }
        is_whole.then(|| fields.finish(def))?
    }
}

#[derive(Default)]
struct Fields {
    functions: FxHashMap<Field, Definition>,
    keys: FxHashMap<Field, Key>,
    values: Option<Vec<Key>>,
    stable: Option<u32>,
}

impl Fields {
    fn add(&mut self, field: Field, written: &Function, typed: Definition) -> Typed<()> {
        match field {
            Field::Zero | Field::One | Field::Bot => _ = self.keys.insert(field, constant(written, &typed)?),
            Field::Values => self.values = Some(values(written, &constant(written, &typed)?)?),
            Field::Stable => self.stable = Some(claim(written, &constant(written, &typed)?)?),
            Field::Plus | Field::Times | Field::Below | Field::Valid => {
                check_result(written, &typed, matches!(field, Field::Below | Field::Valid))?;
                self.functions.insert(field, typed);
            }
        }
        Ok(())
    }

    fn finish(mut self, def: &SpaceDef) -> Option<own::Definition> {
        let [plus, times, below, valid] =
            [Field::Plus, Field::Times, Field::Below, Field::Valid].map(|field| self.functions.remove(&field));
        let functions = SpaceFunctions { plus: plus?, times: times?, below, valid };
        let zero = self.keys.remove(&Field::Zero)?;
        Some(own::Definition {
            name: def.name.clone(),
            one: self.keys.remove(&Field::One)?,
            bot: self.keys.remove(&Field::Bot).unwrap_or_else(|| zero.clone()),
            zero,
            values: self.values,
            stable: self.stable,
            has_below: functions.below.is_some(),
            has_valid: functions.valid.is_some(),
            constants: functions.constants(),
            operations: Arc::new(functions),
        })
    }
}

fn error(field: &Function, title: String, help: &str) -> Box<Finding> {
    Finding::new(Code::Type, field.body.site, title).help(help).into()
}

fn check_result(field: &Function, typed: &Definition, needs_condition: bool) -> Typed<()> {
    let name = &field.head.name;
    match (needs_condition, typed.result() == Sort::Truth) {
        (true, false) => {
            Err(error(field, format!("`{name}` must be a condition, and this is a key"), "compare, as in `A <= B`"))
        }
        (false, true) => {
            let help = "choose a value with `case { … }`; for a value called `true`, write `\"true\"`";
            Err(error(field, format!("`{name}` must give a value, and this is a condition"), help))
        }
        _ => Ok(()),
    }
}

fn constant(field: &Function, typed: &Definition) -> Typed<Key> {
    // As the body of a function, `true` alone would be a condition.
    if let Kind::Name(word) = &field.body.kind {
        return Ok(Key::Text(word.clone()));
    }
    check_result(field, typed, false)?;
    let rounding = Rounding::default();
    let key = typed.apply(&[], &rounding).ok().flatten().filter(|_| !rounding.happened());
    key.ok_or_else(|| error(field, format!("{} has no exact answer", quoted(&field.body)), "write the value out"))
}

fn values(field: &Function, key: &Key) -> Typed<Vec<Key>> {
    let Some(values) = key.as_list() else {
        return Err(error(field, "`values` must be a list".into(), "write `values = [low, mid, high];`"));
    };
    if values.len() > MAX_VALUES {
        let title = format!("a space can list at most {MAX_VALUES} values, and this lists {}", values.len());
        return Err(error(field, title, "say which keys are values with `valid`, and the laws are tested on samples"));
    }
    match (1..values.len()).find(|&index| values[..index].contains(&values[index])) {
        Some(index) => Err(error(field, format!("`{}` is listed twice", values[index]), "list each value once")),
        None => Ok(values.to_vec()),
    }
}

fn claim(field: &Function, key: &Key) -> Typed<u32> {
    let p = key.as_number().and_then(|number| u32::try_from(number.to_i64()?).ok()).filter(|&p| p <= MAX_STABILITY);
    p.ok_or_else(|| {
        let title = format!("`stable` takes a whole number from 0 to {MAX_STABILITY}");
        error(field, title, "`stable = 0` claims that `plus(one, A) = one`, so that a cycle adds nothing")
    })
}
