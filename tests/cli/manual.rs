//! Holds the binary against the programs in the Markdown pages: the blocks fenced as `datalogo` or `dlo`.
//!
//! A program has just the diagnostics that `//~ CODE …` marks on their lines and, unless one is an error, its `expect`s
//! hold. A block whose introduction ends in "`NAME.EXTENSION`:" is that file for the later programs of its section.

use std::fs;
use std::path::{Path, PathBuf};

use datalogo_analysis::{Code, Severity};

use crate::folder::Folder;

const PROGRAM: &str = "example.dlo";

pub(crate) struct Example {
    line: usize,
    pub(crate) text: String,
    folder: Folder,
}

pub(crate) struct Block<'a> {
    /// Of the opening fence.
    line: usize,
    /// The line of the heading above it.
    section: usize,
    /// The last line of prose above it.
    pub(crate) introduction: &'a str,
    language: &'a str,
    pub(crate) text: String,
}

pub(crate) fn blocks(page: &str) -> Vec<Block<'_>> {
    let (mut blocks, mut section, mut introduction) = (Vec::new(), 0, "");
    let mut lines = page.lines().zip(1..);
    while let Some((prose, line)) = lines.next().map(|(text, line)| (text.trim(), line)) {
        if let Some(tags) = prose.strip_prefix("```") {
            let inside = lines.by_ref().take_while(|(text, _)| text.trim() != "```");
            let text = inside.flat_map(|(text, _)| [text, "\n"]).collect();
            let language = tags.trim().split([' ', ',']).next().unwrap_or_default();
            blocks.push(Block { line, section, introduction, language, text });
        } else if prose.starts_with("## ") {
            section = line;
        }
        introduction = if prose.is_empty() { introduction } else { prose };
    }
    blocks
}

pub(crate) fn examples(page: &str) -> Vec<Example> {
    let mut examples = Vec::new();
    for section in blocks(page).chunk_by(|a, b| a.section == b.section) {
        let mut files = Vec::new();
        for Block { line, introduction, language, text, .. } in section {
            if matches!(*language, "datalogo" | "dlo") {
                let folder = Folder::new(&[&files[..], &[(PROGRAM, text.as_str())]].concat());
                examples.push(Example { line: *line, text: text.clone(), folder });
            }
            files.extend(file_name(introduction).map(|name| (name, text.as_str())));
        }
    }
    examples
}

pub(crate) fn file_name(introduction: &str) -> Option<&str> {
    let (_, name) = introduction.strip_suffix("`:")?.rsplit_once('`')?;
    let is_plain = name.chars().all(|c| c.is_alphanumeric() || "-_.".contains(c));
    (is_plain && Path::new(name).extension().is_some()).then_some(name)
}

impl Example {
    pub(crate) fn path(&self) -> PathBuf {
        self.folder.path(PROGRAM)
    }

    /// Each with its line.
    pub(crate) fn diagnostics(&self) -> Vec<(u64, String)> {
        let report = self.folder.json(&format!("check {PROGRAM}"));
        let all = report["diagnostics"].as_array().unwrap().iter();
        let all = all.map(|it| (it["line"].as_u64().unwrap(), it["code"].as_str().unwrap().to_owned()));
        sorted(all.chain(self.failed_expects()))
    }

    /// `check` does not find these, so `test` is asked where some are marked.
    fn failed_expects(&self) -> Vec<(u64, String)> {
        let code = Code::FailedExpect.name();
        if self.marks().iter().all(|(_, marked)| marked != code) {
            return Vec::new();
        }
        let report = self.folder.json(&format!("test {PROGRAM}"));
        let failed = report["expects"].as_array().unwrap().iter().filter(|it| it["holds"] == false);
        failed.map(|it| (it["line"].as_u64().unwrap(), code.to_owned())).collect()
    }

    fn marks(&self) -> Vec<(u64, String)> {
        let marked = self.text.lines().zip(1..).filter_map(|(text, line)| Some((line, text.split_once("//~")?.1)));
        sorted(marked.flat_map(|(line, codes)| codes.split_whitespace().map(move |code| (line, code.to_owned()))))
    }

    fn fault(&self) -> Option<String> {
        let (found, marked) = (self.diagnostics(), self.marks());
        if found != marked {
            return Some(format!("it has {found:?}, but marks {marked:?}"));
        } else if marked.iter().any(|(_, code)| Code::named(code).unwrap().severity() == Severity::Error) {
            return None;
        }
        let tested = self.folder.feed(&format!("test {PROGRAM}"), "");
        (!tested.status.success()).then(|| String::from_utf8_lossy(&[tested.stdout, tested.stderr].concat()).into())
    }
}

/// How a program fails to do as its marks and `expect`s say, if it does.
pub(crate) fn fault(program: &str) -> Option<String> {
    examples(&format!("```dlo\n{program}\n```"))[0].fault()
}

fn sorted(places: impl Iterator<Item = (u64, String)>) -> Vec<(u64, String)> {
    let mut places: Vec<_> = places.collect();
    places.sort();
    places
}

fn pages(path: PathBuf) -> Vec<PathBuf> {
    let name = path.file_name().unwrap().to_string_lossy();
    if !path.is_dir() {
        Vec::from_iter(name.ends_with(".md").then(|| path.clone()))
    } else if name == "node_modules" || name.starts_with('.') {
        Vec::new()
    } else {
        fs::read_dir(path).unwrap().flat_map(|entry| pages(entry.unwrap().path())).collect()
    }
}

#[test]
fn every_program_in_the_manual_does_as_it_says() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let (mut count, mut faults) = (0, Vec::new());
    for page in ["README.md", "docs", "editors"].into_iter().flat_map(|name| pages(root.join(name))) {
        for example in examples(&fs::read_to_string(&page).unwrap()) {
            count += 1;
            faults.extend(example.fault().map(|fault| format!("{}:{}: {fault}", page.display(), example.line)));
        }
    }
    assert!(count >= 2 * Code::ALL.len());
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn a_wrong_example_is_caught() {
    let is_faulty = |program: &str| fault(program).is_some();
    assert!(!is_faulty("P(a). Q(X) :- P(X). expect Q(a)."));
    assert!(is_faulty("P(a). Q(X) :- P(X). expect Q(b)."));
    assert!(is_faulty("P(a). Q(X) :- P(X), P(Y)."));
    assert!(is_faulty("P(a). //~ arity"));
}
