//! The texts that diagnostics point into, under the names that the user knows them by.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use datalogo_analysis::{Checked, Diagnostic, Span, normalize};

use crate::{Lines, Position, printable};

/// What a call gives for standard input, in place of a path.
pub const STDIN: &str = "-";
/// What messages call it.
pub const STDIN_NAME: &str = "<stdin>";

#[derive(Debug, Default)]
pub struct Sources {
    texts: HashMap<Arc<Path>, (Arc<str>, OnceLock<Lines>)>,
    /// Files and folders, as the call spells them.
    given: HashMap<Arc<Path>, PathBuf>,
}

impl Sources {
    pub fn of(file: &Path, checked: &Checked) -> Self {
        let mut sources = Self::default();
        sources.add(file, checked);
        sources
    }

    pub fn add(&mut self, file: &Path, checked: &Checked) {
        if self.given.is_empty() {
            self.given.insert(normalize(Path::new(".")), PathBuf::new());
            // A shell's `<(…)` is in this folder, whose normal path has the number of the process.
            self.given.insert(normalize(Path::new("/dev/fd")), "/dev/fd".into());
        }
        self.given.insert(checked.root().path.clone(), file.to_owned());
        if let Some(folder) = file.parent().filter(|folder| !folder.as_os_str().is_empty()) {
            self.given.insert(normalize(folder), folder.to_owned());
        }
        for source in &checked.files {
            self.texts.entry(source.path.clone()).or_insert_with(|| (source.text.clone(), OnceLock::new()));
        }
    }

    /// A path as the call gave it, or else from the nearest folder that the call names.
    pub fn name(&self, path: &Path) -> String {
        let through = |ancestor: &Path| {
            let (mut name, rest) = (self.given.get(ancestor)?.clone(), path.strip_prefix(ancestor).ok()?);
            name.extend(rest);
            Some(name)
        };
        path.ancestors().find_map(through).as_deref().unwrap_or(path).display().to_string()
    }

    /// The name for people to read.
    pub fn printed_name(&self, path: &Path) -> String {
        let name = self.name(path);
        if name == STDIN { STDIN_NAME.into() } else { printable(&name).into_owned() }
    }

    /// Every span is in a file of a program that was added.
    pub fn lines(&self, span: &Span) -> &Lines {
        let (text, lines) = &self.texts[&span.path];
        lines.get_or_init(|| Lines::new(text))
    }

    pub fn positions(&self, span: &Span) -> [Position; 2] {
        [span.range.start(), span.range.end()].map(|offset| self.lines(span).position(offset.into()))
    }

    /// By file and place. A fault in a file that several programs import stands once, at its highest level.
    pub fn merge(&self, diagnostics: impl IntoIterator<Item = Diagnostic>) -> Vec<Diagnostic> {
        let mut seen = HashSet::new();
        let mut merged: Vec<Diagnostic> = diagnostics.into_iter().collect();
        merged.sort_by_key(|it| !it.is_error());
        merged.retain(|it| seen.insert((it.span.clone(), it.code, it.title.clone())));
        merged.sort_by_cached_key(|it| (self.name(&it.span.path), it.span.range.start(), it.code));
        merged
    }
}
