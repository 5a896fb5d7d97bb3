//! Diagnostics as a SARIF 2.1.0 log. The section numbers are those of the OASIS standard.

use std::collections::BTreeSet;
use std::io;
use std::path::{Component, Path};

use datalogo_analysis::{Code, Diagnostic, Edit, Fix, Place, Related, Span};
use datalogo_report::Sources;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use serde_json::{Value, json};

use super::Findings;
use super::root::Root;
use crate::output::Output;

const SCHEMA: &str = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const ROOT_ID: &str = "%SRCROOT%";
/// All but the unreserved characters of RFC 3986.
const ENCODED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

struct Log<'a> {
    sources: &'a Sources,
    root: Root,
}

pub(super) fn write(out: &mut Output, findings: &Findings) -> io::Result<()> {
    let log = Log { sources: &findings.sources, root: Root::find() };
    let notifications = findings.failures.iter().map(|it| json!({"level": "error", "message": message(it.message())}));
    let run = json!({
        "tool": {"driver": {
            "name": "datalogo",
            "version": env!("CARGO_PKG_VERSION"),
            "rules": Code::of_checks().map(rule).collect::<Value>(),
        }},
        "invocations": [{
            "executionSuccessful": findings.failures.is_empty(),
            "toolExecutionNotifications": notifications.collect::<Value>(),
        }],
        "originalUriBaseIds": {ROOT_ID: {"description": message("The checkout, or the folder that the check ran in.")}},
        "columnKind": "unicodeCodePoints",
        "newlineSequences": ["\r\n", "\n", "\r"],
        "results": findings.diagnostics.iter().map(|it| log.result(it)).collect::<Value>(),
    });
    out.json(&json!({"$schema": SCHEMA, "version": "2.1.0", "runs": [run]}))
}

fn rule(code: Code) -> Value {
    // GitHub requires a full description of at most 1,024 characters, so it gets the page's first two paragraphs.
    let description = code.page().split("\n\n").take(2).flat_map(str::lines).collect::<Vec<_>>().join(" ");
    json!({
        "id": code.name(),
        "shortDescription": message(code.summary()),
        "fullDescription": message(&description),
        "defaultConfiguration": {"level": code.severity().name()},
        "help": message(&format!("Run `datalogo explain {code}`.")),
    })
}

/// Braces would make a placeholder (3.11.5), and `[a](b)` a link (3.11.6).
fn message(text: &str) -> Value {
    let text = text.replace('{', "{{").replace('}', "}}");
    match text.contains("](") {
        true => json!({"text": text.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]")}),
        false => json!({"text": text}),
    }
}

impl Log<'_> {
    fn result(&self, diagnostic: &Diagnostic) -> Value {
        let related = |(id, related): (usize, &Related)| {
            let location = self.location(&related.place);
            json!({"id": id, "physicalLocation": location, "message": message(&related.message)})
        };
        json!({
            "ruleId": diagnostic.code.name(),
            "ruleIndex": Code::of_checks().position(|code| code == diagnostic.code),
            "level": diagnostic.severity.name(),
            "message": message(&diagnostic.message()),
            "locations": [{"physicalLocation": self.location(&Place::Text(diagnostic.span.clone()))}],
            "relatedLocations": diagnostic.related.iter().enumerate().map(related).collect::<Value>(),
            "fixes": diagnostic.fixes.iter().map(|fix| self.fix(fix)).collect::<Value>(),
        })
    }

    /// Each file has one change, whose regions are those of the text before any replacement.
    fn fix(&self, fix: &Fix) -> Value {
        let replacement = |edit: &Edit| {
            let inserted = json!({"text": edit.replacement});
            json!({"deletedRegion": self.region(&edit.span), "insertedContent": inserted})
        };
        let change = |path: &Path| {
            let edits = fix.edits.iter().filter(|edit| *edit.span.path == *path);
            json!({"artifactLocation": self.artifact(path), "replacements": edits.map(replacement).collect::<Value>()})
        };
        let paths: BTreeSet<&Path> = fix.edits.iter().map(|edit| &*edit.span.path).collect();
        json!({
            "description": message(&fix.title),
            "artifactChanges": paths.into_iter().map(change).collect::<Value>(),
            "properties": {"keepsMeaning": fix.keeps_meaning},
        })
    }

    fn location(&self, place: &Place) -> Value {
        let (path, region) = match place {
            Place::Text(span) => (&span.path, self.region(span)),
            Place::Row { path, line } => (path, json!({"startLine": line})),
        };
        json!({"artifactLocation": self.artifact(path), "region": region})
    }

    fn region(&self, span: &Span) -> Value {
        let [start, end] = self.sources.positions(span);
        json!({"startLine": start.line, "startColumn": start.column, "endLine": end.line, "endColumn": end.column})
    }

    fn artifact(&self, path: &Path) -> Value {
        let path = self.root.shorten(path);
        let segment = |component| match component {
            Component::Normal(name) => Some(percent_encode(name.as_encoded_bytes(), ENCODED).to_string()),
            Component::Prefix(drive) => Some(drive.as_os_str().to_string_lossy().replace('\\', "/")),
            _ => None,
        };
        let uri = path.components().filter_map(segment).collect::<Vec<_>>().join("/");
        if path.is_absolute() {
            json!({"uri": format!("file:///{uri}")})
        } else {
            json!({"uri": uri, "uriBaseId": ROOT_ID})
        }
    }
}
