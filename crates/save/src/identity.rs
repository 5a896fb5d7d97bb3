//! Whether two paths lead to one file.

use std::path::Path;
use std::sync::Arc;

use datalogo_analysis::normalize;

use crate::draft;

/// The same for every link to a file. The file need not exist, and is not opened.
#[derive(Clone, PartialEq, Eq)]
pub struct Identity(Kind);

#[derive(Clone, PartialEq, Eq)]
enum Kind {
    #[cfg(unix)]
    Inode {
        device: u64,
        number: u64,
    },
    Path(Arc<Path>),
    UnknownStdin,
}

impl Identity {
    pub fn of(path: &Path) -> Self {
        #[cfg(unix)]
        if let Ok(metadata) = path.metadata() {
            return Self::of_inode(&metadata);
        }
        Self(Kind::Path(normalize(draft::target(path).as_deref().unwrap_or(path))))
    }

    /// Of whatever standard input reads.
    pub fn of_stdin() -> Self {
        #[cfg(unix)]
        if let Ok(metadata) = stdin_metadata() {
            return Self::of_inode(&metadata);
        }
        Self(Kind::UnknownStdin)
    }

    #[cfg(unix)]
    fn of_inode(metadata: &std::fs::Metadata) -> Self {
        use std::os::unix::fs::MetadataExt;
        Self(Kind::Inode { device: metadata.dev(), number: metadata.ino() })
    }
}

#[cfg(unix)]
fn stdin_metadata() -> std::io::Result<std::fs::Metadata> {
    use std::os::fd::AsFd;
    std::fs::File::from(std::io::stdin().as_fd().try_clone_to_owned()?).metadata()
}
