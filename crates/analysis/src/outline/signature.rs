//! Settles one relation's signature from the statements that define it.

use std::path::Path;
use std::sync::Arc;

use datalogo_pops::Space;
use datalogo_program::Signature;

use super::definitions::head;
use super::{Defined, Definitions, Relation};
use crate::Code;
use crate::checks::acyclic;
use crate::chunks::Chunk;
use crate::environment::Environment;
use crate::fault::{Fault, Faults};
use crate::finding::Finding;
use crate::item::{Declaration, Fact, Item, Name, Role};
use crate::parts::{At, Written};

pub(super) fn define(
    environment: &Environment,
    faults: &mut Faults,
    home: Chunk,
    name: &Name,
    definitions: Definitions,
) -> Defined {
    let earlier_faults = faults.0.len();
    let is_broken = |it: &Written| matches!(*it.item, Item::Broken(_));
    // A broken rule counts later, when its names fail to resolve.
    let has_broken_declaration = definitions.declarations.iter().any(is_broken);
    let has_broken_fact = definitions.facts.iter().any(is_broken);
    let declared: Vec<(At, &Declaration)> = definitions.declared().collect();
    let space = match declared.first() {
        Some(_) => declared_space(environment, faults, &declared),
        None if has_broken_declaration => None,
        None => implied_space(environment, faults, name, &definitions),
    };
    let space = space.map(|space| if environment.has_floats { space.in_floats() } else { space });
    let columns = definitions.columns();
    let is_known = columns.is_some() && space.is_some();
    let signature = Signature {
        name: name.clone(),
        columns: columns.unwrap_or_default(),
        space: space.unwrap_or_else(|| Space::bool().clone()),
        tolerance: declared.iter().filter_map(|(_, it)| it.tolerance.clone()).map(|(it, _)| it).min(),
        derived: !definitions.rules.is_empty(),
        nonzero_columns: Vec::new(),
        defined_columns: Vec::new(),
    };
    let mut tables = Vec::new();
    if is_known {
        for &(at, declaration) in &declared {
            let misfits = [idle_tolerance(declaration, &signature.space), acyclic::misplaced(declaration, &signature)];
            misfits.into_iter().flatten().for_each(|it| faults.report(at, it));
            tables.extend(table(declaration, &signature.space).map(|spec| (at, spec)));
        }
        check_heads(faults, &signature, &definitions);
    }
    let is_sound = is_known && !has_broken_declaration && !has_broken_fact && faults.0.len() == earlier_faults;
    let is_acyclic = declared.iter().any(|(_, it)| it.acyclic.is_some());
    let is_bool_by_default = is_known && signature.space.is_bool() && !is_space_named(environment, &definitions);
    let relation =
        Arc::new(Relation { home, signature: Arc::new(signature), is_known, is_acyclic, is_bool_by_default });
    Defined { relation, definitions, tables, is_sound }
}

/// Whether a declaration names the space, or a `pops` does for the declarations or, failing those, the rules.
fn is_space_named(environment: &Environment, of: &Definitions) -> bool {
    let deciding = if of.declarations.is_empty() { &of.rules } else { &of.declarations };
    of.declared().any(|(_, it)| it.space.is_some())
        || deciding.iter().any(|it| environment.files_with_pops.contains(&it.at.file))
}

fn declared_space(environment: &Environment, faults: &mut Faults, declared: &[(At, &Declaration)]) -> Option<Space> {
    let space_of = |&(at, declaration): &(At, &Declaration)| match &declaration.space {
        Some((name, _)) => environment.named_space(at, name, faults),
        None => environment.default_spaces[at.file as usize].clone(),
    };
    let spaces: Vec<Option<Space>> = declared.iter().map(space_of).collect();
    let (first, space) = (declared[0], spaces[0].clone()?);
    for (&(at, again), named) in declared.iter().zip(spaces).skip(1) {
        let kinds = |it: &Declaration| it.columns.iter().map(|column| column.kind).collect::<Vec<_>>();
        let (code, difference) = match named {
            _ if again.columns.len() != first.1.columns.len() => (Code::Arity, "another number of columns".into()),
            _ if kinds(again) != kinds(first.1) => (Code::Type, "other types of columns".into()),
            Some(other) if other != space => (Code::Type, format!("the space `{other}` in place of `{space}`")),
            _ => continue,
        };
        let finding =
            Finding::new(code, again.heading_site, format!("`{}` is declared again, with {difference}", again.name));
        faults.report_against(at, finding, Some((first.0, "first declared here".into())));
    }
    Some(space)
}

/// The `pops` of the files with its rules and its facts with values; `bool` if there are none.
fn implied_space(environment: &Environment, faults: &mut Faults, name: &Name, of: &Definitions) -> Option<Space> {
    let (mut first, mut has_plain_fact): (Option<(At, Space)>, bool) = (None, false);
    for Written { at, item } in of.clauses() {
        match &**item {
            Item::Fact(Fact { value: None, .. }) => has_plain_fact = true,
            Item::Broken(broken) if broken.role == Role::Fact => {}
            _ if first.as_ref().is_some_and(|(first, _)| first.file == at.file) => {}
            item => {
                let space = environment.default_spaces[at.file as usize].clone()?;
                let (first, theirs) = first.get_or_insert((*at, space.clone())).clone();
                if theirs != space {
                    let title =
                        format!("`{name}` is in `{space}` by this file's `pops`, and in `{theirs}` by another's");
                    let finding = Finding::new(Code::Type, item.defines()?.1, title)
                        .help(format!("declare its space, as in `rel {name}(…): {theirs}.`"));
                    faults.report_against(*at, finding, Some((first, format!("here it is in `{theirs}`"))));
                    return None;
                }
            }
        }
    }
    first.map(|(_, space)| space).or_else(|| has_plain_fact.then(|| Space::bool().clone()))
}

fn check_heads(faults: &mut Faults, signature: &Signature, definitions: &Definitions) {
    for (at, head) in definitions.clauses().filter_map(|it| Some((it.at, head(&it.item)?))) {
        if head.arguments.len() != signature.arity() {
            faults.add(at, Fault::Arity { relation: head.name.clone(), site: head.site, found: head.arguments.len() });
        }
    }
}

fn idle_tolerance(declaration: &Declaration, space: &Space) -> Option<Finding> {
    fn has_numbers(space: &Space) -> bool {
        space.value(&datalogo_pops::Literal::Number(datalogo_pops::Number::ONE)).is_some()
            || space.parts().iter().any(has_numbers)
    }
    let (_, site) = declaration.tolerance.as_ref().filter(|_| !has_numbers(space))?;
    Some(Finding::new(Code::Type, *site, format!("`within` measures numbers, and `{space}` has none")))
}

fn table(declaration: &Declaration, space: &Space) -> Option<datalogo_data::Declaration> {
    let (written, _) = declaration.file.as_ref()?;
    let mut spec = declaration.table.clone().for_path(Path::new(written));
    spec.space = space.clone();
    Some(spec)
}
