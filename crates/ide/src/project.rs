//! The files of a workspace, and which of them share a relation.

use std::cell::LazyCell;
use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::sync::Arc;

use datalogo_analysis::{Checked, Snapshot, SourceFile};

use crate::names::{self, Matcher, Name, Names};

type Paths = Vec<Arc<Path>>;

/// It holds a snapshot, so give it a host that no edit waits for.
pub struct Project<'a> {
    snapshot: Snapshot,
    paths: LazyCell<Paths, Box<dyn FnOnce() -> Paths + 'a>>,
}

/// Wherever one relation is named.
pub(crate) struct Reach {
    /// The largest programs that have it.
    pub(crate) programs: Vec<Arc<Checked>>,
    /// Each file once.
    pub(crate) files: Vec<Mentions>,
}

pub(crate) struct Mentions {
    pub(crate) program: Arc<Checked>,
    pub(crate) path: Arc<Path>,
    pub(crate) statements: Vec<Names>,
}

impl<'a> Project<'a> {
    /// `list` gives the normalized paths of the programs. It is called only if other files matter.
    pub fn new(snapshot: Snapshot, list: impl FnOnce() -> Vec<Arc<Path>> + 'a) -> Self {
        Self { snapshot, paths: LazyCell::new(Box::new(list)) }
    }

    pub fn check(&self, path: &Path) -> Option<Arc<Checked>> {
        self.snapshot.check(path).ok()
    }

    pub fn source(&self, path: &Path) -> Option<Arc<SourceFile>> {
        self.snapshot.source(path).ok()
    }

    /// The listed files and all that they import.
    pub(crate) fn sources(&self) -> Vec<Arc<SourceFile>> {
        let mut pending: Paths = self.paths.iter().rev().cloned().collect();
        let (mut seen, mut sources) = (HashSet::new(), Vec::new());
        while let Some(path) = pending.pop() {
            if let Some(source) = seen.insert(path.clone()).then(|| self.source(&path)).flatten() {
                pending.extend(source.imports().map(|(_, path)| path));
                sources.push(source);
            }
        }
        sources
    }

    /// Two programs share a relation if a file that both have names it. A like name elsewhere is another relation.
    pub(crate) fn reach(&self, checked: &Arc<Checked>, relation: &str) -> Reach {
        self.reach_of(checked, relation, Name::is_relation)
    }

    /// Like [`reach`](Self::reach), for a relation or a space.
    pub(crate) fn reach_of(&self, checked: &Arc<Checked>, name: &str, is_it: Matcher) -> Reach {
        let mut importers = HashMap::<Arc<Path>, Paths>::new();
        for source in self.sources() {
            source.imports().for_each(|(_, path)| importers.entry(path).or_default().push(source.path.clone()));
        }
        let (mut reach, mut covered) = (Reach { programs: Vec::new(), files: Vec::new() }, HashSet::new());
        let mut pending = vec![checked.root().path.clone()];
        let mut climbed: HashSet<Arc<Path>> = HashSet::new();
        while !pending.is_empty() {
            // The outermost importers come first, so that the files below them need no check of their own.
            for root in climb(&importers, std::mem::take(&mut pending), &mut climbed).iter().rev() {
                let Some(program) = (!covered.contains(root)).then(|| self.check(root)).flatten() else { continue };
                for file in &program.files {
                    covered.insert(file.path.clone());
                    if reach.add(&program, file, name, is_it) {
                        pending.push(file.path.clone());
                    }
                }
                reach.programs.push(program);
            }
        }
        reach.files.sort_by_key(|it| (it.path != checked.root().path, it.path.clone()));
        reach
    }
}

impl Reach {
    /// Whether the file is new here, and has the name.
    fn add(&mut self, program: &Arc<Checked>, file: &SourceFile, name: &str, is_it: Matcher) -> bool {
        if self.files.iter().any(|it| it.path == file.path) {
            return false;
        }
        let statements: Vec<Names> = names::naming(program, file, name, is_it).collect();
        let names_it = !statements.is_empty();
        if names_it {
            self.files.push(Mentions { program: program.clone(), path: file.path.clone(), statements });
        }
        names_it
    }
}

/// These files and all that lead to them, nearest first, less those already seen.
fn climb(importers: &HashMap<Arc<Path>, Paths>, mut files: Paths, seen: &mut HashSet<Arc<Path>>) -> Paths {
    files.retain(|it| seen.insert(it.clone()));
    let mut next = 0;
    while let Some(file) = files.get(next) {
        let above = importers.get(file).into_iter().flatten();
        files.extend(above.filter(|&it| seen.insert(it.clone())).cloned());
        next += 1;
    }
    files
}
