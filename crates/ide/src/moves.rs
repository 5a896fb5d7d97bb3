//! Keeps the paths of imports and data files right when files or folders move.

use std::path::{Component, Path, PathBuf};

use datalogo_analysis::{Edit, SourceFile, Span, normalize};

use crate::{Link, Project, links};

/// The edits to make first, file by file. Each move is of a file or a folder, from one absolute path to another.
pub fn follow_moves(project: &Project<'_>, moves: &[(PathBuf, PathBuf)]) -> Vec<Edit> {
    // What moves may itself be a link, so only the folder is resolved.
    let real = |path: &Path| Some(normalize(path.parent()?).join(path.file_name()?));
    let moves: Vec<_> = moves.iter().filter_map(|(old, new)| real(old).zip(real(new))).collect();
    let moved = |path: &Path| {
        let new = moves.iter().find_map(|(old, new)| Some(new.iter().chain(path.strip_prefix(old).ok()?).collect()));
        new.unwrap_or_else(|| path.to_owned())
    };
    let of_file = |file: &SourceFile| -> Vec<Edit> {
        let edit = |link: Link| {
            let replacement = new_path(file, &link, &moved)?.replace('\\', "\\\\").replace('"', "\\\"");
            Some(Edit { span: Span { path: file.path.clone(), range: link.range }, replacement })
        };
        links(file).into_iter().filter_map(edit).collect()
    };
    project.sources().iter().flat_map(|file| of_file(file)).collect()
}

/// `None` if the path can stay. It goes by the path as written, so one through a link still goes through that.
fn new_path(file: &SourceFile, link: &Link, moved: &impl Fn(&Path) -> PathBuf) -> Option<String> {
    let (written, new_file) = (Path::new(&link.written), moved(&file.path));
    let old = joined(file.path.parent()?, written);
    let (folder, new) = (new_file.parent()?, moved(&old));
    if joined(folder, written) == new || normalize(&old) != link.target {
        return None;
    }
    let shared = folder.iter().zip(&new).take_while(|(a, b)| a == b).count();
    if written.is_absolute() || shared == 0 {
        return new.to_str().map(Into::into);
    }
    let steps = folder.iter().skip(shared).map(|_| Some("..")).chain(new.iter().skip(shared).map(|it| it.to_str()));
    Some(steps.collect::<Option<Vec<_>>>()?.join("/"))
}

/// Without `.` and `..`, and without asking the disk.
fn joined(folder: &Path, path: &Path) -> PathBuf {
    let mut whole = PathBuf::new();
    for component in folder.join(path).components() {
        match component {
            Component::ParentDir => _ = whole.pop(),
            other => whole.push(other),
        }
    }
    whole
}
