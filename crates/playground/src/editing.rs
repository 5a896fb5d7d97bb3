//! What the editor asks about the text.

use datalogo_analysis::{Code, DataFile, Edit};
use datalogo_commands::{Error, Result};
use datalogo_ide::{Completion, CompletionKind, QuickFix};
use datalogo_syntax::{TextRange, TextSize};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::Document;
use crate::offsets::Offsets;

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub(crate) enum Question {
    Hover { offset: usize },
    Complete { offset: usize, trigger: Option<String> },
    Signature { offset: usize },
    Definition { offset: usize },
    Fixes { from: usize, to: usize },
    Format,
    Atom { offset: usize },
    Explain { code: String },
    Declare { path: String },
}

impl Question {
    pub(crate) fn answer(self, document: &Document) -> Result<Value> {
        let Document { revision, offsets } = document;
        let checked = &revision.checked;
        Ok(match self {
            Self::Hover { offset } => json!(hover(document, offsets.byte(offset))),
            Self::Complete { offset, trigger } => complete(document, offsets.byte(offset), trigger.as_deref()),
            Self::Signature { offset } => json!(signature(document, offsets.byte(offset))),
            Self::Definition { offset } => {
                let mut spans = datalogo_ide::definition(checked, offsets.byte(offset)).into_iter();
                json!(spans.find(|it| *it.path == *revision.path()).map(|it| offsets.ranged(it.range, json!({}))))
            }
            Self::Fixes { from, to } => fixes(document, TextRange::new(offsets.byte(from), offsets.byte(to.max(from)))),
            Self::Format => {
                let edits = datalogo_syntax::format_edits(&checked.root().text).into_iter();
                edits.map(|it| offsets.ranged(it.range, json!({"insert": it.replacement}))).collect()
            }
            Self::Atom { offset } => json!(checked.ground_atom_at(offsets.byte(offset)).map(|it| it.to_string())),
            Self::Explain { code } => json!(Code::named(&code).map(Code::page)),
            Self::Declare { path } => {
                json!(datalogo_ide::declare_file(checked, &revision.tables, &path).map_err(Error::Failed)?)
            }
        })
    }
}

fn describe(document: &Document, file: Option<DataFile>) {
    file.inspect(|file| drop(document.revision.tables.describe(file)));
}

fn hover(document: &Document, offset: TextSize) -> Option<Value> {
    let (revision, findings) = (&document.revision, document.revision.findings());
    let (checked, studied) = (&revision.checked, findings.studied.as_deref());
    describe(document, datalogo_ide::data_path_at(checked, offset));
    let found = datalogo_ide::hover(checked, studied, findings.evaluated.as_deref(), offset)
        .or_else(|| datalogo_ide::hover_on_path(checked, &revision.tables, studied, offset))?;
    Some(document.offsets.ranged(found.range, json!({"markdown": found.markdown})))
}

fn complete(document: &Document, offset: TextSize, trigger: Option<&str>) -> Value {
    let Document { revision, offsets } = document;
    describe(document, datalogo_ide::data_file_at(&revision.checked, offset));
    let mut found = datalogo_ide::completions(&revision.checked, &revision.tables, offset);
    found.keep_for_trigger(trigger);
    let item = |Completion { label, kind, detail, documentation, filter, text, snippet, .. }| {
        json!({
            "label": label, "kind": kind_name(kind), "detail": detail, "documentation": documentation,
            "filter": filter, "text": text, "snippet": snippet,
        })
    };
    let items = Value::from_iter(found.items.into_iter().map(item));
    offsets.ranged(found.range, json!({"items": items, "isIncomplete": found.is_incomplete}))
}

fn kind_name(kind: CompletionKind) -> &'static str {
    match kind {
        CompletionKind::Keyword => "keyword",
        CompletionKind::Relation => "relation",
        CompletionKind::Function => "function",
        CompletionKind::Variable => "variable",
        CompletionKind::Key => "key",
        CompletionKind::Column => "column",
        CompletionKind::Value => "value",
        CompletionKind::Space => "space",
        CompletionKind::Code => "code",
        CompletionKind::File => "file",
        CompletionKind::Folder => "folder",
    }
}

fn signature(document: &Document, offset: TextSize) -> Option<Value> {
    let help = datalogo_ide::signature_help(&document.revision.checked, offset)?;
    let (label, size) = (Offsets::new(&help.label), |byte| TextSize::new(byte as u32));
    let parameters = help.parameters.iter().map(|it| TextRange::new(size(it.start), size(it.end)));
    let parameters = Value::from_iter(parameters.map(|it| label.ranged(it, json!({}))));
    Some(json!({"label": help.label, "parameters": parameters, "active": help.active}))
}

/// Only the program can be edited here, so a fix that reaches into an import is left out.
fn fixes(Document { revision, offsets }: &Document, range: TextRange) -> Value {
    let (checked, tables) = (&revision.checked, &revision.tables);
    let edit = |it: &Edit| {
        (*it.span.path == *revision.path()).then(|| offsets.ranged(it.span.range, json!({"insert": it.replacement})))
    };
    let fix = |QuickFix { diagnostic, title, edits, .. }: QuickFix<'_>| {
        let problem = offsets.ranged(diagnostic.span.range, json!({"code": diagnostic.code.name()}));
        Some(json!({"title": title, "edits": edits.iter().map(edit).collect::<Option<Value>>()?, "problem": problem}))
    };
    let mut found: Vec<Value> = revision.with_diagnostics(|all| {
        datalogo_ide::quick_fixes(checked, tables, all, range).into_iter().filter_map(fix).collect()
    });
    datalogo_ide::data_path_at(checked, range.start()).inspect(|file| drop(tables.drafts(file)));
    let declarations = datalogo_ide::declarations(checked, tables, range.start()).into_iter();
    found.extend(
        declarations.filter_map(|it| Some(json!({"title": it.title, "edits": [edit(&it.edit)?], "problem": null}))),
    );
    found.into()
}
