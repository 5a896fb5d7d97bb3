//! A platform that asks nothing of the operating system.

use std::collections::BTreeMap;
use std::ops::Bound;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;
use std::{fmt, io};

use crate::{Entry, Kind, Metadata, Opened, Platform};

/// Files in memory, a clock that the caller gives, and no thread but the caller's.
///
/// Its current folder is its root, and a folder is there if a file is in it. A clone is cheap.
#[derive(Clone)]
pub struct InMemory {
    files: Arc<BTreeMap<PathBuf, Arc<[u8]>>>,
    clock: Arc<dyn Fn() -> Duration + Send + Sync>,
}

impl InMemory {
    /// A platform without files. `clock` gives the time since any fixed moment, for the limits on time.
    pub fn new(clock: impl Fn() -> Duration + Send + Sync + 'static) -> Self {
        Self { files: Arc::default(), clock: Arc::new(clock) }
    }

    /// Adds a program, a table or a datalogo.toml, or replaces the one at that path.
    pub fn with_file(mut self, path: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> Self {
        Arc::make_mut(&mut self.files).insert(from_root(path.as_ref()), contents.as_ref().into());
        self
    }

    /// The paths of the files at any depth in a folder, from that folder.
    fn under<'a>(&'a self, folder: &'a Path) -> impl Iterator<Item = &'a Path> {
        let later = self.files.range::<Path, _>((Bound::Excluded(folder), Bound::Unbounded));
        later.map_while(move |(path, _)| path.strip_prefix(folder).ok())
    }
}

fn from_root(path: &Path) -> PathBuf {
    let mut whole = PathBuf::from(Component::RootDir.as_os_str());
    for component in path.components() {
        match component {
            Component::Normal(name) => whole.push(name),
            Component::ParentDir => _ = whole.pop(),
            Component::Prefix(_) | Component::RootDir | Component::CurDir => {}
        }
    }
    whole
}

impl Platform for InMemory {
    fn absolute(&self, path: &Path) -> io::Result<PathBuf> {
        Ok(from_root(path))
    }

    fn canonical(&self, path: &Path) -> io::Result<PathBuf> {
        self.metadata(path).map(|_| from_root(path))
    }

    fn metadata(&self, path: &Path) -> io::Result<Metadata> {
        let path = from_root(path);
        let (kind, len) = match self.files.get(&path) {
            Some(bytes) => (Kind::File, bytes.len() as u64),
            None if self.under(&path).next().is_some() => (Kind::Folder, 0),
            None => return Err(io::ErrorKind::NotFound.into()),
        };
        Ok(Metadata { kind, len, modified: None, identity: [0; 3] })
    }

    fn is_listed(&self, path: &Path) -> bool {
        self.exists(path)
    }

    fn entries(&self, folder: &Path) -> Box<dyn Iterator<Item = Entry>> {
        let entry = |path: &Path| {
            let mut names = path.iter();
            Some(Entry { name: names.next()?.into(), is_folder: names.next().is_some() })
        };
        let mut entries: Vec<Entry> = self.under(&from_root(folder)).filter_map(entry).collect();
        entries.dedup();
        Box::new(entries.into_iter())
    }

    fn open(&self, path: &Path) -> io::Result<Opened> {
        Ok(Opened::Bytes(self.files.get(&from_root(path)).ok_or(io::ErrorKind::NotFound)?.to_vec()))
    }

    fn now(&self) -> Duration {
        (self.clock)()
    }

    fn has_threads(&self) -> bool {
        false
    }
}

impl fmt::Debug for InMemory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("InMemory").field("files", &self.files.keys()).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{current, enter};

    fn sample() -> InMemory {
        let paths = ["a/b/c.csv", "a/b/d.csv", "/a/e.dlo", "a.dlo", "ab/f.dlo"];
        paths.into_iter().fold(InMemory::new(|| Duration::ZERO), |platform, path| platform.with_file(path, path))
    }

    #[test]
    fn a_folder_lists_each_of_its_own_entries_once() {
        let entries =
            |folder: &str| Vec::from_iter(sample().entries(Path::new(folder)).map(|it| (it.name, it.is_folder)));
        assert_eq!(entries("a"), [("b".into(), true), ("e.dlo".into(), false)]);
        assert_eq!(entries("."), [("a".into(), true), ("a.dlo".into(), false), ("ab".into(), true)]);
        assert_eq!(entries("a.dlo"), []);
    }

    #[test]
    fn no_path_leads_above_the_root() {
        let kind = |path: &str| sample().metadata(Path::new(path)).ok().map(|it| it.kind);
        assert_eq!(["../../a/./b/../e.dlo", "a/b", "b"].map(kind), [Some(Kind::File), Some(Kind::Folder), None]);
    }

    #[test]
    fn unwinding_leaves_the_platform() {
        let unwind = || enter(Some(&sample()), || std::panic::resume_unwind(Box::new(current().has_threads())));
        let had_threads: Box<dyn std::any::Any> = std::panic::catch_unwind::<_, ()>(unwind).unwrap_err();
        assert_eq!((had_threads.downcast_ref(), current().has_threads()), (Some(&false), true));
    }
}
