//! Whether two paths lead to one file.

use std::path::Path;
use std::sync::Arc;

use datalogo_analysis::normalize;

use crate::draft;

/// The same for every link to a file. The file need not exist, and is not opened.
#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Identity {
    #[cfg(unix)]
    Inode {
        device: u64,
        number: u64,
    },
    Path(Arc<Path>),
}

impl Identity {
    /// `-` is whatever standard input reads.
    pub(crate) fn of(path: &Path) -> Self {
        #[cfg(unix)]
        if let Ok(metadata) = if path == Path::new(crate::files::STDIN) { stdin_metadata() } else { path.metadata() } {
            use std::os::unix::fs::MetadataExt;
            return Self::Inode { device: metadata.dev(), number: metadata.ino() };
        }
        Self::Path(normalize(draft::target(path).as_deref().unwrap_or(path)))
    }
}

#[cfg(unix)]
fn stdin_metadata() -> std::io::Result<std::fs::Metadata> {
    use std::os::fd::AsFd;
    std::fs::File::from(std::io::stdin().as_fd().try_clone_to_owned()?).metadata()
}
