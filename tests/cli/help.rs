//! Help must work when followed. This applies every fix, and every example in a help, to the cases, the pages of the
//! codes and tests/mistakes. The diagnostic must go, and no new error may come.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use datalogo_analysis::{Aftermath, Checked, Code, Diagnostic, Edit, FixKind, Host, Loaded};
use datalogo_engine::{Control, Request};

use crate::manual::examples;

/// Code in a help that shows a form in names of its own, and so cannot be applied as it stands.
const FORMS: &[&str] = &[
    "= value",
    "I < 100",
    "X = range(A, B)",
    "X in A..B - 1",
    "case { … }",
    "… X { value | conditions }",
    "not (Y in L)",
    "not e",
    "number(Reach(X))",
    "pops real.",
    "rel … within 1e-9",
];

/// A statement shows one error at a time, so mending one may take several fixes.
const MAX_FIXES: usize = 8;

/// A program's text, at a path beside its data files.
#[derive(Clone)]
struct Program {
    path: PathBuf,
    text: String,
}

impl Program {
    fn load(&self) -> (Host, Loaded) {
        let mut host = Host::default();
        host.set_buffer(&self.path, Some(self.text.as_str().into()));
        let checked: Arc<Checked> = host.snapshot().check(&self.path).unwrap();
        let loaded = host.tables().load(&checked, &[]);
        (host, loaded)
    }

    fn edited(&self, edits: &[Edit]) -> Self {
        let (mut text, mut edits) = (self.text.clone(), edits.to_vec());
        edits.sort_by_key(|edit| std::cmp::Reverse(edit.span.range.start()));
        edits.iter().for_each(|it| text.replace_range(std::ops::Range::<usize>::from(it.span.range), &it.replacement));
        Self { text, path: self.path.clone() }
    }

    fn faults(&self) -> Vec<String> {
        let (host, loaded) = self.load();
        let own = loaded.diagnostics.iter().filter(|it| it.span.path == loaded.checked.root().path);
        let mut faults = Vec::new();
        for diagnostic in own {
            let mut outcomes = Vec::new();
            for fix in &diagnostic.fixes {
                // The editor says what a move will break.
                let is_announced = fix.kind == FixKind::Move
                    && loaded.checked.try_fix(fix, &host.tables()) != Some(Aftermath::Nothing);
                outcomes.push((self.edited(&fix.edits), is_announced));
            }
            for edits in &diagnostic.examples {
                let mut example = self.edited(edits);
                if loaded.checked.relation("Node").is_none() {
                    example.text += "\nrel Node(key): bool.";
                }
                outcomes.push((example, false));
            }
            let texts: Vec<&str> =
                outcomes.iter().map(|(it, _)| it.text.as_str()).chain([self.text.as_str()]).collect();
            let unproven = code_in_help(diagnostic).filter(|code| !texts.iter().any(|text| shows(text, code)));
            faults
                .extend(unproven.map(|code| format!("no edit writes `{code}`, in the help of: {}", diagnostic.title)));
            for (after, _) in outcomes.iter().filter(|(_, is_announced)| !is_announced) {
                let fault = after.fault_since(&loaded.diagnostics, diagnostic);
                faults.extend(fault.map(|fault| {
                    format!("{}\n    became: {}\n    {fault}", diagnostic.title, after.changes_from(self))
                }));
            }
        }
        faults
    }

    /// What is wrong with this program, which came of following the help for `mended`.
    fn fault_since(&self, before: &[Diagnostic], mended: &Diagnostic) -> Option<String> {
        let after = self.load().1.diagnostics;
        let count = |all: &[Diagnostic], one: &Diagnostic| {
            all.iter().filter(|it| (it.code, &it.title) == (one.code, &one.title)).count()
        };
        if count(&after, mended) >= count(before, mended) {
            return Some("the diagnostic stays".into());
        }
        let new = after.iter().find(|it| it.is_error() && count(&after, it) > count(before, it))?;
        Some(format!("a new error comes: {}", new.title))
    }

    fn changes_from(&self, earlier: &Self) -> String {
        self.text.lines().filter(|line| !earlier.text.lines().any(|it| it == *line)).collect::<Vec<_>>().join(" ")
    }

    /// Applies the first fix of the first diagnostic, until there is none to apply.
    fn mended(mut self) -> Self {
        for _ in 0..MAX_FIXES {
            let diagnostics = self.load().1.diagnostics;
            let first = diagnostics.iter().find_map(|it| it.fixes.first().filter(|fix| fix.kind == FixKind::Mend));
            let Some(fix) = first else { break };
            self = self.edited(&fix.edits);
        }
        self
    }
}

/// The spans in backticks that are more than a word or a sign, and no form.
fn code_in_help(diagnostic: &Diagnostic) -> impl Iterator<Item = &str> {
    let spans = diagnostic.help.iter().flat_map(|help| help.split('`').skip(1).step_by(2));
    spans.filter(|code| code.contains([' ', '(', '[']) && !FORMS.iter().any(|form| shows(code, form)))
}

/// Whether a text has the code, with anything for `…` and any spacing.
fn shows(text: &str, code: &str) -> bool {
    let (text, code) = (text.replace(char::is_whitespace, ""), code.replace(char::is_whitespace, ""));
    code.split('…').try_fold(text.as_str(), |rest, part| Some(rest.split_once(part)?.1)).is_some()
}

fn folder(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests").join(name)
}

/// Each with what must hold once it is mended.
fn mistakes() -> Vec<(Program, Option<String>)> {
    let corpus = fs::read_to_string(folder("mistakes").join("mistakes.txt")).unwrap();
    let mistake = |line: &str| {
        let (text, outcome) = line.split_once(" => ").map_or((line, None), |(text, it)| (text, Some(it.to_owned())));
        (Program { path: folder("mistakes").join("mistake.dlo"), text: text.into() }, outcome)
    };
    corpus.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).map(mistake).collect()
}

#[track_caller]
fn assert_help_works(programs: impl Iterator<Item = Program>) {
    let placed = |program: Program| {
        let name = if program.text.contains('\n') { program.path.display().to_string() } else { program.text.clone() };
        program.faults().into_iter().map(move |fault| format!("{name}\n    {fault}"))
    };
    let faults: Vec<String> = programs.flat_map(placed).collect();
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn help_works_in_the_cases() {
    let paths = fs::read_dir(folder("cases")).unwrap().map(|entry| entry.unwrap().path());
    let programs = paths.filter(|path| path.extension().is_some_and(|it| it == "dlo"));
    assert_help_works(programs.map(|path| Program { text: fs::read_to_string(&path).unwrap(), path }));
}

#[test]
fn help_works_in_the_pages_of_the_codes() {
    let examples: Vec<_> = Code::ALL.iter().flat_map(|code| examples(code.page())).collect();
    assert_help_works(examples.iter().map(|it| Program { path: it.path(), text: it.text.clone() }));
}

#[test]
fn help_works_in_the_mistakes() {
    assert_help_works(mistakes().into_iter().map(|(program, _)| program));
}

#[test]
fn the_first_fixes_give_what_was_meant() {
    let mut faults = Vec::new();
    for (program, outcome) in mistakes() {
        assert!(!program.load().1.diagnostics.is_empty(), "nothing is wrong with {}", program.text);
        let Some(outcome) = outcome else { continue };
        let mut mended = program.mended();
        mended.text += &format!("\nexpect {outcome}.");
        let loaded = mended.load().1;
        let verdicts = loaded.evaluate(Request::default(), &Control::default()).verdicts;
        if loaded.has_errors() || !matches!(&verdicts[..], [(_, Some(verdict))] if verdict.holds) {
            faults.push(format!("{}\n    {:?}", mended.text, loaded.diagnostics.first().map(Diagnostic::message)));
        }
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn a_fix_that_fails_is_caught() {
    let program = |text: &str| Program { path: folder("mistakes").join("mistake.dlo"), text: text.into() };
    let before = program("N(1). A(X) :- M(X).").load().1.diagnostics;
    let fault = |text: &str| program(text).fault_since(&before, &before[0]);
    assert_eq!(fault("N(1). A(X) :- N(X)."), None);
    assert!(fault("N(2). A(X) :- M(X).").is_some() && fault("N(1). A(X) :- N(X, X).").is_some());
}
