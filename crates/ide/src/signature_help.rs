//! The columns of the atom, or the arguments of the function or space, that the cursor is in.

use std::ops::Range;

use datalogo_analysis::Checked;
use datalogo_syntax::{SyntaxKind, TextSize};

use crate::cursor::Cursor;
use crate::functions::Function;
use crate::relations;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SignatureHelp {
    pub label: String,
    /// Markdown.
    pub documentation: Option<String>,
    /// Ranges of bytes in the label.
    pub parameters: Vec<Range<usize>>,
    /// Past the parameters if there are too many arguments.
    pub active: usize,
}

pub fn signature_help(checked: &Checked, offset: TextSize) -> Option<SignatureHelp> {
    let cursor = Cursor::new(checked.root(), offset);
    if cursor.word_kind().is_some_and(SyntaxKind::is_comment) {
        return None;
    }
    let bracket = cursor.brackets().into_iter().rfind(|bracket| bracket.callee.is_some())?;
    let name = bracket.callee?;
    match cursor.keyword() {
        // The bracket after `rel Name` declares the columns.
        Some("rel" | "fn") if bracket.index == 2 => None,
        Some("rel" | "pops") => of_space(&name, bracket.commas),
        _ if let Some(function) = Function::named(checked, &name) => {
            let parameters = function.parameter_labels();
            let mut help = call(&name, &parameters, active(&parameters, bracket.commas));
            help.label += function.result_label();
            Some(SignatureHelp { documentation: function.documentation(), ..help })
        }
        _ => {
            let relation = checked.relation(&name).filter(|it| it.signature.arity() > 0)?;
            let mut help = call(&name, &relations::column_labels(checked, relation), bracket.commas);
            help.label += &format!(": {}", relation.signature.space);
            help.documentation = relations::documentation(checked, relation);
            Some(help)
        }
    }
}

fn of_space(name: &str, commas: usize) -> Option<SignatureHelp> {
    let (parameters, meaning): (&[&str], _) = match name {
        "trop_p" => (&["p"], "Keeps the p + 1 least numbers, as a bag. p is a whole number."),
        "trop_eta" => (&["η"], "Keeps all numbers within η of the least, as a set. η is at least 0."),
        "subsets" => (&["a", "b", "…"], "The sets of these keys."),
        "product" => (&["P", "Q", "…"], "Tuples with a value of each of these spaces."),
        "lifted" => (&["S"], "The values of S, and `bot` for undefined."),
        "completed" => (&["S"], "The values of S, `bot` for undefined and `top` for a contradiction."),
        "powerset" => (&["S"], "The sets of values of S."),
        _ => return None,
    };
    let mut documentation = meaning.to_owned();
    if parameters == ["S"] {
        let bases = crate::spaces::examples().iter().filter(|(_, space)| crate::spaces::takes(name, space));
        let bases: Vec<String> = bases.map(|(base, _)| format!("`{base}`")).collect();
        documentation += &format!(" S is one of {}.", bases.join(", "));
    }
    Some(SignatureHelp { documentation: Some(documentation), ..call(name, parameters, active(parameters, commas)) })
}

/// A last parameter `…` stands for all further arguments.
fn active(parameters: &[impl AsRef<str>], commas: usize) -> usize {
    if parameters.last().is_some_and(|last| last.as_ref() == "…") { commas.min(parameters.len() - 1) } else { commas }
}

fn call(name: &str, parameters: &[impl AsRef<str>], active: usize) -> SignatureHelp {
    let (mut label, mut ranges) = (format!("{name}("), Vec::new());
    for parameter in parameters {
        label += if ranges.is_empty() { "" } else { ", " };
        ranges.push(label.len()..label.len() + parameter.as_ref().len());
        label += parameter.as_ref();
    }
    SignatureHelp { label: label + ")", documentation: None, parameters: ranges, active }
}
