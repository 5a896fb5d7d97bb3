//! Which `import` brings each file into a program.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use datalogo_analysis::Diagnosed;
use datalogo_syntax::TextRange;

/// For each imported file, the first of the root file's `import`s that leads to it.
pub(crate) fn entrances(program: &Diagnosed) -> HashMap<Arc<Path>, TextRange> {
    let mut entrances = HashMap::new();
    for (range, path) in program.root().imports() {
        let mut pending = vec![path];
        while let Some(path) = pending.pop() {
            let file = program.file(&path).filter(|file| file.path != program.root().path);
            if let Some(file) = file.filter(|_| !entrances.contains_key(&path)) {
                entrances.insert(path, range);
                pending.extend(file.imports().map(|(_, path)| path));
            }
        }
    }
    entrances
}
