//! What the editor shows unasked. Each stage of work adds to it.

use datalogo_analysis::{Diagnostic, Place, Related};
use datalogo_commands::Findings;
use datalogo_ide::{Lens, Problem, Token, TokenKind};
use serde_json::{Value, json};

use crate::offsets::Offsets;
use crate::{Document, file_name};

/// What the text alone tells.
pub(crate) fn of_text(document: &Document) -> Value {
    let Document { revision, offsets } = document;
    let tokens = datalogo_ide::semantic_tokens(&revision.checked, offsets.whole()).into_iter();
    let token = |Token { range, kind, .. }| offsets.ranged(range, json!({"kind": token_name(kind)}));
    json!({
        "tokens": Value::from_iter(tokens.map(token)),
        "problems": revision.with_diagnostics(|all| problems(document, all)),
        "lenses": lenses(document),
        "tables": Value::from_iter(revision.data_files().map(|path| file_name(path))),
    })
}

/// What the data tells besides: its errors, and the bounds.
pub(crate) fn of_study(document: &Document) -> Value {
    document.study();
    json!({"problems": document.revision.with_diagnostics(|all| problems(document, all)), "lenses": lenses(document)})
}

/// What the last evaluation tells. Its problems are only the failed `expect`s.
pub(crate) fn of_results(document: &Document) -> Value {
    let Document { revision, offsets } = document;
    let Some(evaluated) = revision.findings().evaluated else { return json!({"hints": [], "problems": []}) };
    let hints = evaluated.hints_in(offsets.whole()).iter();
    let hints = hints.map(|it| json!({"at": offsets.unit(it.offset), "label": it.label, "tooltip": it.tooltip}));
    json!({
        "hints": Value::from_iter(hints),
        "problems": problems(document, &revision.config.with_levels(evaluated.failures())),
    })
}

impl Document {
    pub(crate) fn study(&self) -> Findings {
        if self.revision.findings().studied.is_none() {
            self.revision.study(|| {});
        }
        self.revision.findings()
    }
}

fn lenses(Document { revision, offsets }: &Document) -> Value {
    let studied = revision.findings().studied;
    let lenses = datalogo_ide::lenses(&revision.checked, studied.as_deref()).into_iter().filter(Lens::is_verdict);
    lenses.map(|it| json!({"at": offsets.unit(it.range.start()), "title": it.title})).collect()
}

fn problems(document: &Document, diagnostics: &[Diagnostic]) -> Value {
    let Document { revision, offsets } = document;
    let problem = |Problem { code, severity, span, message, related, .. }| {
        let related = Value::from_iter(related.iter().filter_map(|it| related_place(document, it)));
        let fields = json!({"code": code.name(), "severity": severity.name(), "message": message, "related": related});
        offsets.ranged(span.range, fields)
    };
    datalogo_ide::problems(&revision.checked, diagnostics, revision.path()).into_iter().map(problem).collect()
}

fn related_place(Document { revision, offsets }: &Document, Related { place, message }: &Related) -> Option<Value> {
    Some(match place {
        Place::Text(span) if *span.path == *revision.path() => {
            let line = offsets.line(span.range.start()) + 1;
            json!({"message": message, "line": line, "range": offsets.ranged(span.range, json!({}))})
        }
        Place::Text(span) => {
            let line = Offsets::new(&revision.checked.file(&span.path)?.text).line(span.range.start()) + 1;
            json!({"message": message, "line": line, "file": file_name(&span.path)})
        }
        Place::Row { path, line } => json!({"message": message, "line": line, "file": file_name(path)}),
    })
}

fn token_name(kind: TokenKind) -> &'static str {
    match kind {
        TokenKind::Relation => "relation",
        TokenKind::Function => "function",
        TokenKind::HeadVariable => "headVariable",
        TokenKind::Variable => "variable",
        TokenKind::Key => "key",
        TokenKind::Column => "column",
        TokenKind::Space => "space",
        TokenKind::Value => "value",
        TokenKind::String => "string",
        TokenKind::Keyword => "keyword",
        TokenKind::Operator => "operator",
        TokenKind::Comment => "comment",
    }
}
