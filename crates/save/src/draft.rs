//! Replaces a file all at once, or not at all.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use datalogo_engine::Control;
use tempfile::NamedTempFile;

const MAX_LINKS: usize = 40;

/// A new file beside the one that it is to replace. Dropping it removes it.
pub struct Draft {
    file: NamedTempFile,
    target: PathBuf,
}

#[expect(clippy::disallowed_methods, reason = "the one place that writes a file")]
impl Draft {
    /// It has the owner and the permissions of the file at `path`, if there is one.
    pub fn of(path: &Path) -> io::Result<Self> {
        let target = target(path)?;
        let old = match fs::metadata(&target) {
            Ok(old) if old.is_dir() => return Err(io::Error::other("it is a folder")),
            Ok(old) if !old.is_file() => return Err(io::Error::other("it is not a regular file")),
            Ok(old) if old.permissions().readonly() => return Err(io::Error::other("it is read-only")),
            // Renaming asks only for the folder's permission, so ask for the file's.
            Ok(old) => File::options().write(true).open(&target).map(|_| Some(old))?,
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let create = |path: &Path| {
            let mut options = File::options();
            // Nobody may open it who cannot open the old one. A new file gets the usual permissions.
            #[cfg(unix)]
            std::os::unix::fs::OpenOptionsExt::mode(&mut options, if old.is_some() { 0o600 } else { 0o666 });
            options.write(true).create_new(true).open(path)
        };
        let file = tempfile::Builder::new().make_in(target.parent().unwrap_or(&target), create);
        let file = file.map_err(|error| match error.kind() {
            ErrorKind::NotFound => io::Error::other("its folder does not exist"),
            _ => error,
        })?;
        if let Some(old) = old {
            keep_owner(file.as_file(), &old);
            file.as_file().set_permissions(old.permissions())?;
        }
        Ok(Self { file, target })
    }

    pub fn file(&self) -> &File {
        self.file.as_file()
    }

    /// It takes nothing more once `control` is stopped.
    pub fn writer<'a>(&'a self, control: &'a Control) -> impl Write + Send + 'a {
        Stoppable { file: self.file(), control }
    }

    /// Puts it in the old file's place. The caller has synced it, so a crash leaves one of the two whole.
    pub fn commit(self) -> io::Result<()> {
        self.file.persist(&self.target)?;
        Ok(())
    }
}

struct Stoppable<'a> {
    file: &'a File,
    control: &'a Control,
}

impl Write for Stoppable<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.control.is_stopped() { Err(io::Error::other("it was cancelled")) } else { self.file.write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

/// The file that writing to `path` changes or makes: a symbolic link stays, even one to nothing.
pub(crate) fn target(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MAX_LINKS {
        let Ok(next) = fs::read_link(&path) else { return Ok(path) };
        path.pop();
        path.push(next);
    }
    Err(io::Error::other("its symbolic links go round in a circle"))
}

/// As far as this user may.
#[cfg(unix)]
fn keep_owner(file: &File, old: &Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    _ = fchown(file, None, Some(old.gid()));
    _ = fchown(file, Some(old.uid()), None);
}

#[cfg(not(unix))]
fn keep_owner(_: &File, _: &Metadata) {}
