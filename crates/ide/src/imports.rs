//! Which `import` brings each file into a program.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use datalogo_analysis::{Checked, SourceFile, Statement, StatementKind, normalize};
use datalogo_syntax::{TextRange, ast};

/// For each imported file, the first of the root file's `import`s that leads to it.
pub(crate) fn entrances(checked: &Checked) -> HashMap<Arc<Path>, TextRange> {
    let mut entrances = HashMap::new();
    for (range, path) in imports(checked.root()) {
        let mut pending = vec![path];
        while let Some(path) = pending.pop() {
            let file = checked.file(&path).filter(|file| file.path != checked.root().path);
            if let Some(file) = file.filter(|_| !entrances.contains_key(&path)) {
                entrances.insert(path, range);
                pending.extend(imports(file).map(|(_, path)| path));
            }
        }
    }
    // The analysis also finds a file by other spellings of its path.
    if let Some((first, _)) = imports(checked.root()).next() {
        checked.files[1..].iter().for_each(|file| _ = entrances.entry(file.path.clone()).or_insert(first));
    }
    entrances
}

fn imports(file: &SourceFile) -> impl Iterator<Item = (TextRange, Arc<Path>)> {
    let statements = file.statements.iter().filter(|it| it.kind() == StatementKind::Import);
    statements.filter_map(|statement| Some((statement.range(), target(file, statement)?)))
}

fn target(file: &SourceFile, statement: &Statement) -> Option<Arc<Path>> {
    let ast::Statement::Import(import) = datalogo_syntax::parse(&file.text[statement.range()]).statements().next()?
    else {
        return None;
    };
    Some(normalize(&file.path.parent()?.join(import.file()?.value())))
}
