//! `check --fix`. The texts change in memory until no fix is left, and then each file is written once.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use datalogo_analysis::{Code, Diagnostic, Edit, Fix};
use datalogo_api::{Program, in_parallel};

use crate::exit::Failure;
use crate::files::STDIN;
use crate::text_file::TextFile;
use crate::workspace::{self, Workspace};

/// A statement shows one syntax error at a time, so it takes a round for each.
const MAX_ROUNDS: usize = 1000;

/// A file that was changed.
pub(super) struct Fixed {
    pub(super) path: Arc<Path>,
    pub(super) counts: BTreeMap<Code, u64>,
}

struct Draft {
    original: Arc<str>,
    text: Arc<str>,
    counts: BTreeMap<Code, u64>,
}

/// By the path that the analysis knows a file by.
type Drafts = HashMap<Arc<Path>, Draft>;

/// The fix that keeps the meaning, and stays in the diagnostic's file.
pub(super) fn safe_fix(diagnostic: &Diagnostic) -> Option<&Fix> {
    let is_local = |fix: &Fix| fix.edits.iter().all(|edit| edit.span.path == diagnostic.span.path);
    diagnostic.fixes.iter().find(|fix| fix.keeps_meaning && is_local(fix))
}

/// Fixes `files`, but not what they import. The workspace then has the texts that the files have.
pub(super) fn apply(
    workspace: &mut Workspace,
    files: &[PathBuf],
    failures: &mut Vec<Failure>,
) -> Result<Vec<Fixed>, Failure> {
    let mut drafts = fix_in_memory(workspace, files)?;
    let mut fixed = Vec::new();
    for file in files {
        let is_due = |(_, draft): &(_, Draft)| !draft.counts.is_empty() || file == Path::new(STDIN);
        let Some((path, draft)) = drafts.remove_entry(&workspace::path_of(file)).filter(is_due) else { continue };
        match save(workspace, file, &draft) {
            Ok(()) if draft.counts.is_empty() => {}
            Ok(()) => fixed.push(Fixed { path, counts: draft.counts }),
            Err(failure) => {
                workspace.set_text(&path, &draft.original)?;
                failures.push(failure);
            }
        }
    }
    Ok(fixed)
}

fn fix_in_memory(workspace: &mut Workspace, files: &[PathBuf]) -> Result<Drafts, Failure> {
    // The check that follows reports the files that cannot be read.
    let check = |workspace: &Workspace, files: &[PathBuf]| -> Vec<(PathBuf, Program)> {
        let programs = in_parallel(files, |file| Some((file.to_owned(), workspace.open(file).ok()?)));
        programs.into_iter().flatten().collect()
    };
    let mut programs = check(workspace, files);
    let roots = programs.iter().map(|(_, program)| program.checked().root());
    let mut drafts: Drafts = roots.map(|root| (root.path.clone(), Draft::new(&root.text))).collect();
    for _ in 0..MAX_ROUNDS {
        let mut fixes: HashMap<&Path, Vec<(Code, &Fix)>> = HashMap::new();
        for diagnostic in programs.iter().flat_map(|(_, program)| not_allowed(program)) {
            if let Some(fix) = safe_fix(diagnostic).filter(|_| drafts.contains_key(&diagnostic.span.path)) {
                fixes.entry(&diagnostic.span.path).or_default().push((diagnostic.code, fix));
            }
        }
        if fixes.is_empty() {
            break;
        }
        for (path, fixes) in &fixes {
            if let Some(draft) = drafts.get_mut(*path) {
                draft.apply(fixes);
                workspace.set_text(path, &draft.text)?;
            }
        }
        let is_touched = |program: &Program| program.checked().files.iter().any(|file| fixes.contains_key(&*file.path));
        let touched: Vec<PathBuf> = programs.iter().filter(|it| is_touched(&it.1)).map(|it| it.0.clone()).collect();
        programs = check(workspace, &touched);
    }
    Ok(drafts)
}

fn not_allowed(program: &Program) -> impl Iterator<Item = &Diagnostic> {
    program.checked().diagnostics.iter().filter(|it| program.config().severity(it.code).is_some())
}

fn save(workspace: &Workspace, file: &Path, draft: &Draft) -> Result<(), Failure> {
    if let Some(stdin) = workspace.stdin().filter(|_| file == Path::new(STDIN)) {
        return stdin.replace(&draft.text);
    }
    let file = TextFile::read(file)?;
    if *file.text != *draft.original {
        return Err(Failure::new(format!("cannot write `{}`: something else changed it meanwhile", file.name())));
    }
    file.replace(&draft.text)
}

impl Draft {
    fn new(text: &Arc<str>) -> Self {
        Self { original: text.clone(), text: text.clone(), counts: BTreeMap::new() }
    }

    /// A fix that touches an earlier one waits for the next round, where it is found again if it is still needed.
    fn apply(&mut self, fixes: &[(Code, &Fix)]) {
        let mut chosen: BTreeMap<_, &Edit> = BTreeMap::new();
        for (code, fix) in fixes {
            let is_free = |edit: &Edit| {
                let before = chosen.range(..=edit.span.range.end()).next_back();
                before.is_none_or(|(_, other)| other.span.range.end() < edit.span.range.start())
            };
            if fix.edits.iter().all(is_free) {
                chosen.extend(fix.edits.iter().map(|edit| (edit.span.range.start(), edit)));
                *self.counts.entry(*code).or_default() += 1;
            }
        }
        let (mut text, mut done) = (String::with_capacity(self.text.len()), 0);
        for edit in chosen.values() {
            text.extend([&self.text[done..edit.span.range.start().into()], &edit.replacement]);
            done = edit.span.range.end().into();
        }
        self.text = (text + &self.text[done..]).into();
    }
}
