//! The programs of the repository.

use std::fs;
use std::path::Path;

/// The text of each file with this extension that git does not ignore.
pub(crate) fn files(extension: &str) -> impl Iterator<Item = String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap();
    ignore::WalkBuilder::new(root)
        .require_git(false)
        .build()
        .map(|entry| entry.unwrap().into_path())
        .filter(move |path| path.extension().is_some_and(|it| it == extension))
        .map(|path| String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned())
}

pub(crate) fn fenced_blocks(page: &str) -> Vec<String> {
    let is_prose = |line: &&str| !line.trim_start().starts_with("```");
    let mut lines = page.split_inclusive('\n');
    std::iter::from_fn(|| {
        lines.find(|line| !is_prose(line))?;
        Some(lines.by_ref().take_while(is_prose).collect())
    })
    .collect()
}
