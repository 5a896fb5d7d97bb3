//! Translates a datalog° program to Spark SQL, or refuses it. It runs nothing: a [`Plan`] says what to run.
//!
//! | module | translates |
//! | --- | --- |
//! | `scalar` | keys and numbers, and the arithmetic on them |
//! | `term` | terms, with the functions of `builtins` |
//! | `algebra` | a space: its ⊕, its ⊗ and its values |
//! | `rows` | a product of the engine's rule form, to a join |
//! | `stratum` | the steps of an iteration |
//! | `inputs` | facts, files and frames |
//!
//! A relation is a table of the keys `k0`, `k1`, … and the value `v`, with one row for each tuple that is not `zero`.
//! In an expression, `NULL` is a key without an answer, or the value `zero`.

mod algebra;
mod builtins;
mod inputs;
mod plan;
mod refusal;
mod rows;
mod scalar;
mod stratum;
mod table;
mod term;

use std::collections::HashMap;

use datalogo_analysis::{Code, Diagnostic, Loaded};
use datalogo_engine::rule_form::Lowering;
use datalogo_program::{Program, Signature};

pub use crate::inputs::{ColumnType, Schema};
pub use crate::plan::{Facts, FrameInput, Input, Phase, Plan, Relation, Step, Stratum, SurveyedColumn};
pub use crate::refusal::Refusal;
use crate::table::Tables;

/// Plans the `wanted` relations of a program that has no errors, or else all its derived ones.
///
/// For each of `frames`, the program was loaded with a table that has the frame's column names and no rows.
pub fn plan(loaded: &Loaded, frames: &[Schema], wanted: Option<&[String]>) -> Result<Plan, Refusal> {
    let program = &loaded.program;
    let is_wanted = |it: &Signature| wanted.map_or(it.derived, |names| names.iter().any(|name| **name == *it.name));
    let last_readers = last_readers(program, is_wanted);
    let is_needed = |it: &Signature| wanted.is_none() || is_wanted(it) || last_readers.contains_key(&*it.name);
    let relations = Vec::from_iter(program.relations.iter().filter(|it| is_needed(&it.signature)));

    let (mut tables, mut inputs, mut strata) = (Tables::new(loaded, &relations)?, Vec::new(), Vec::new());
    for relation in &relations {
        let frame = frames.iter().find(|frame| *frame.relation == *relation.signature.name);
        inputs.extend(inputs::translate(loaded, relation, frame, &mut tables)?);
    }
    for (index, lowering) in Lowering::of_program(program).iter().enumerate() {
        let scope = &program.strata[index].scope.relations;
        if is_needed(&scope[0]) {
            let mut stratum = stratum::translate(loaded, index, lowering, !frames.is_empty(), &mut tables)?;
            let done = scope.iter().filter(|it| !is_wanted(it) && last_readers[&*it.name] == index);
            stratum.last_reads.extend(done.map(|it| tables.get(&it.name).view.clone()));
            strata.push(stratum);
        }
    }
    let relations = relations.iter().map(|it| &it.signature).map(|it| tables.get(&it.name).describe(it, is_wanted(it)));
    Ok(Plan { relations: relations.collect(), inputs, strata })
}

/// For each relation in a stratum that the wanted ones need, the last such stratum that has it in scope.
fn last_readers(program: &Program, is_wanted: impl Fn(&Signature) -> bool) -> HashMap<&str, usize> {
    let mut readers = HashMap::new();
    for (index, stratum) in program.strata.iter().enumerate().rev() {
        if stratum.members().iter().any(|it| is_wanted(it) || readers.contains_key(&*it.name)) {
            stratum.scope.relations.iter().for_each(|it| _ = readers.entry(&*it.name).or_insert(index));
        }
    }
    readers
}

/// The error for a fault that running the plan finds in a relation's frame.
pub fn data_error(loaded: &Loaded, relation: &str, title: &str) -> Diagnostic {
    Diagnostic::new(Code::Data, table::place_of(loaded, relation), title)
}

/// The program's diagnostics, without what loading has concluded from frames that it saw no rows of.
pub fn warnings(loaded: &Loaded, frames: &[Schema]) -> Vec<Diagnostic> {
    if frames.is_empty() {
        return loaded.diagnostics.clone();
    }
    let of_frames = loaded.tables.iter().filter(|table| frames.iter().any(|it| *it.relation == *table.relation));
    let is_of_frame =
        |it: &Diagnostic| it.code == Code::EmptyTable && of_frames.clone().any(|table| table.source.span == it.span);
    // Loading adds advice on the data to some of the text's own.
    let as_written = |it: &Diagnostic| {
        let is_it = |own: &&Diagnostic| (own.code, &own.span, &own.title) == (it.code, &it.span, &it.title);
        loaded.checked.diagnostics.iter().find(is_it).unwrap_or(it).clone()
    };
    loaded.diagnostics.iter().filter(|it| !is_of_frame(it)).map(as_written).collect()
}
