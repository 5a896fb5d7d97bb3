//! Diagnostics as JUnit XML: a suite for each file, and a case for each diagnostic. It fails just when the check does.

use std::collections::BTreeMap;
use std::io::{self, Write};

use datalogo_analysis::Diagnostic;
use datalogo_report::printable;
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use super::Findings;
use crate::output::{Dialect, Output};

const TOOL: &str = "datalogo";

struct Case {
    name: String,
    outcome: Outcome,
}

enum Outcome {
    Clean,
    Warned(String),
    Failed { code: &'static str, title: String, text: String },
    Unchecked(String),
}

type Xml<'a> = Writer<&'a mut Output>;

pub(super) fn write(out: &mut Output, findings: &Findings) -> io::Result<()> {
    out.speak(Dialect::Xml)?;
    let suites = suites(findings);
    let mut xml = Writer::new_with_indent(&mut *out, b' ', 2);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    write_group(&mut xml, "testsuites", TOOL, suites.values().flatten(), |xml| {
        suites.iter().try_for_each(|(file, cases)| {
            write_group(xml, "testsuite", file, cases.iter(), |xml| cases.iter().try_for_each(|it| it.write(xml, file)))
        })
    })?;
    writeln!(out)
}

fn suites(findings: &Findings) -> BTreeMap<String, Vec<Case>> {
    let mut suites: BTreeMap<String, Vec<Case>> = BTreeMap::new();
    for diagnostic in &findings.diagnostics {
        suites.entry(findings.sources.name(&diagnostic.span.path)).or_default().push(Case::of(diagnostic, findings));
    }
    for file in &findings.files {
        let clean = || vec![Case { name: "check".into(), outcome: Outcome::Clean }];
        suites.entry(findings.sources.name(file)).or_insert_with(clean);
    }
    for failure in &findings.failures {
        let case = Case { name: failure.message().into(), outcome: Outcome::Unchecked(failure.message().into()) };
        suites.entry(TOOL.into()).or_default().push(case);
    }
    suites
}

fn write_group<'c>(
    xml: &mut Xml<'_>,
    tag: &str,
    name: &str,
    cases: impl Iterator<Item = &'c Case> + Clone,
    content: impl FnOnce(&mut Xml<'_>) -> io::Result<()>,
) -> io::Result<()> {
    let count = |counts: fn(&Outcome) -> bool| cases.clone().filter(|case| counts(&case.outcome)).count().to_string();
    let element = xml.create_element(tag).with_attributes([
        ("name", &*line(name)),
        ("tests", &*count(|_| true)),
        ("failures", &*count(|it| matches!(it, Outcome::Failed { .. }))),
        ("errors", &*count(|it| matches!(it, Outcome::Unchecked(_)))),
    ]);
    element.write_inner_content(content).map(drop)
}

impl Case {
    fn of(diagnostic: &Diagnostic, findings: &Findings) -> Self {
        let (code, text) = (diagnostic.code.name(), findings.in_words(diagnostic));
        let [start, _] = findings.sources.positions(&diagnostic.span);
        let outcome = match findings.fails_on(diagnostic) {
            true => Outcome::Failed { code, title: diagnostic.title.clone(), text },
            false => Outcome::Warned(text),
        };
        // Viewers merge cases of one name.
        Self { name: format!("{code} at {}:{}", start.line, start.column), outcome }
    }

    fn write(&self, xml: &mut Xml<'_>, file: &str) -> io::Result<()> {
        let element =
            xml.create_element("testcase").with_attributes([("name", &*line(&self.name)), ("classname", &*line(file))]);
        let (tag, attributes, text) = match &self.outcome {
            Outcome::Clean => return element.write_empty().map(drop),
            Outcome::Warned(text) => ("system-out", vec![], text),
            Outcome::Failed { code, title, text } => {
                ("failure", vec![("type", line(code)), ("message", line(title))], text)
            }
            Outcome::Unchecked(text) => ("error", vec![("type", "io".into()), ("message", line(text))], text),
        };
        let text = text.split('\n').map(line).collect::<Vec<_>>().join("\n");
        let content = |xml: &mut Xml<'_>| {
            let child = xml.create_element(tag).with_attributes(attributes.iter().map(|(name, it)| (*name, &**it)));
            child.write_text_content(BytesText::new(&text)).map(drop)
        };
        element.write_inner_content(content).map(drop)
    }
}

/// XML 1.0 cannot hold most control characters, U+FFFE or U+FFFF, even as references.
fn line(text: &str) -> String {
    printable(text).replace('\u{fffe}', "\\u{fffe}").replace('\u{ffff}', "\\u{ffff}")
}
