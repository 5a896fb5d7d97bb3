//! Renames a relation, a function or a variable, unless the program would then read differently.

mod trial;

use std::sync::Arc;

use datalogo_analysis::{Checked, SourceFile, Span, has_program_extension};
use datalogo_syntax::ast::Statement;
use datalogo_syntax::{SyntaxKind, TextRange, TextSize};

use self::trial::Trial;
use crate::Project;
use crate::definition::defining;
use crate::functions::Function;
use crate::names::{self, Name, Names};

/// The name that [`rename`] would change.
pub fn prepare_rename(checked: &Checked, offset: TextSize) -> Option<TextRange> {
    names::at(checked, offset).filter(|(name, _)| !is_builtin(checked, name)).map(|(name, _)| name.range)
}

fn is_builtin(checked: &Checked, name: &Name) -> bool {
    name.role().is_some() && matches!(Function::named(checked, &name.text), Some(Function::Builtin(_)))
}

/// The places that take the new name, file by file, or why it will not do.
pub fn rename(project: &Project<'_>, checked: &Arc<Checked>, offset: TextSize, new: &str) -> Result<Vec<Span>, String> {
    let (name, statement) = names::at(checked, offset).ok_or("only a relation or a variable can be renamed")?;
    let composed = as_name(new)
        .ok_or_else(|| format!("`{new}` is not a name: write letters, digits and `_`, and no digit first"))?;
    match name.scope() {
        Some(_) => variable(checked, &name, &statement, &composed),
        None if name.is_space(&name.text) => space(project, checked, &name.text, &composed),
        None if is_builtin(checked, &name) => Err(format!("`{}` is built in, so it cannot be renamed", name.text)),
        None => relation(project, checked, &name.text, &composed),
    }
}

fn as_name(text: &str) -> Option<String> {
    let Statement::Query(query) = datalogo_syntax::parse(&format!("?- {text}().")).statements().next()? else {
        return None;
    };
    let name = query.head()?.name();
    (name.token().kind() == SyntaxKind::IDENT && name.token().text() == text).then(|| name.text())
}

fn variable(checked: &Checked, name: &Name, statement: &Names, new: &str) -> Result<Vec<Span>, String> {
    if new == "_" {
        return Err("`_` is a new variable each time, so it is no name for this one".into());
    } else if datalogo_syntax::is_plain_name(new) {
        return Err(format!("`{new}` would not be a variable: a variable starts with a capital or `_`"));
    }
    let (file, is_nullary) = (checked.root(), |it: &str| names::is_nullary(checked, it));
    let ranges: Vec<TextRange> = statement.same_variable(name).map(|it| it.range).collect();
    let trial = Trial { file, new, before: &is_nullary, after: &is_nullary };
    trial.run(file.piece_at(name.range.start()), |it| {
        ranges.binary_search_by_key(&it.range.start(), |it| it.start()).is_ok()
    })?;
    Ok(ranges.into_iter().map(|range| Span { path: file.path.clone(), range }).collect())
}

fn relation(project: &Project<'_>, checked: &Arc<Checked>, old: &str, new: &str) -> Result<Vec<Span>, String> {
    let reach = project.reach(checked, old);
    for program in reach.programs.iter().filter(|_| old != new) {
        if let Some(&id) = program.relation(new).map(defining).unwrap_or_default().first() {
            let place = place(&program.files[id.file as usize], program.statement(id).range().start());
            return Err(format!("there is already a relation `{new}`, {place}"));
        }
        if let Some(function) = program.functions().iter().find(|it| *it.name == *new) {
            let id = function.statement;
            let place = place(&program.files[id.file as usize], program.statement(id).range().start());
            return Err(format!("there is already a function `{new}`, {place}"));
        }
        program.files.iter().try_for_each(|file| check_file(program, file, old, new))?;
    }
    let spans = reach.files.iter().flat_map(|file| {
        let names = file.statements.iter().flat_map(|it| &it.all).filter(|it| it.is_relation(old));
        names.map(|it| Span { path: file.path.clone(), range: it.range })
    });
    Ok(spans.collect())
}

fn space(project: &Project<'_>, checked: &Arc<Checked>, old: &str, new: &str) -> Result<Vec<Span>, String> {
    if datalogo_pops::SPACE_NAMES.iter().any(|(built_in, _)| *built_in == new) {
        return Err(format!("`{new}` is a built-in space"));
    }
    let reach = project.reach_of(checked, old, Name::is_space);
    for program in reach.programs.iter().filter(|_| old != new) {
        let is_nullary = |it: &str| names::is_nullary(program, it);
        for file in &program.files {
            if let Some(clash) = names::naming(program, file, new, Name::is_space).next() {
                return Err(format!("there is already a space `{new}`, {}", place(file, clash.statement.start())));
            }
            let trial = Trial { file, new, before: &is_nullary, after: &is_nullary };
            names::pieces_with(file, old).try_for_each(|piece| trial.run(piece, |it| it.is_space(old)))?;
        }
    }
    let spans = reach.files.iter().flat_map(|file| {
        let names = file.statements.iter().flat_map(|it| &it.all).filter(|it| it.is_space(old));
        names.map(|it| Span { path: file.path.clone(), range: it.range })
    });
    Ok(spans.collect())
}

fn check_file(program: &Checked, file: &SourceFile, old: &str, new: &str) -> Result<(), String> {
    if let Some(clash) = names::mentioning(program, file, new).next() {
        let noun = if Function::named(program, new).is_some() { "function" } else { "relation" };
        return Err(format!("`{new}` is already used as a {noun}, {}", place(file, clash.statement.start())));
    }
    let before = |it: &str| names::is_nullary(program, it);
    let after = |it: &str| if it == new { before(old) } else { it != old && before(it) };
    let trial = Trial { file, new, before: &before, after: &after };
    let mut pieces = names::pieces_with(file, old).chain(names::pieces_with(file, new));
    pieces.try_for_each(|piece| trial.run(piece, |it| it.is_relation(old)))
}

fn place(file: &SourceFile, offset: TextSize) -> String {
    let before = &file.text[..offset.into()];
    let line = 1 + before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
    match file.path.file_name().filter(|_| has_program_extension(&file.path)) {
        Some(name) => format!("on line {line} of `{}`", name.to_string_lossy()),
        None => format!("on line {line}"),
    }
}
