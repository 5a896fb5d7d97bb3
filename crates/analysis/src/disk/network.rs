//! Paths that lead to another machine.
//!
//! Windows signs in to the host of such a path as soon as anything asks about it, so a program that the user does not
//! trust must not be able to name one. The text alone decides, and in the same way on every system.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub(super) const REFUSAL: &str = "it is a network path, and the workspace is not trusted";

/// What a refused path resolves to. The standard library passes no path with a NUL to the system, so code that knows
/// nothing of trust cannot reach a host either.
const NOWHERE: &str = "\0";

static IS_REFUSING: AtomicBool = AtomicBool::new(false);

/// Refuses the network paths that programs write, for the rest of the process. Call it before the first check.
pub fn refuse() {
    IS_REFUSING.store(true, Ordering::SeqCst);
}

/// Whether a resolved path stands for one that was refused, and so names no file.
pub fn is_refused(resolved: &Path) -> bool {
    resolved.as_os_str() == NOWHERE
}

/// What a written path resolves to, if it is refused.
pub(super) fn refused(written: &str) -> Option<Arc<Path>> {
    (IS_REFUSING.load(Ordering::SeqCst) && is_network_path(written)).then(|| Path::new(NOWHERE).into())
}

/// Device paths count even if they start at a drive, since `\\.\C:\..\UNC\host` is a share too.
fn is_network_path(written: &str) -> bool {
    matches!(written.as_bytes(), [b'/' | b'\\', b'/' | b'\\', ..] | [b'/' | b'\\', b'?', b'?', b'/' | b'\\', ..])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shares_and_devices_are_network_paths() {
        let shares =
            [r"\\host\share\a.dlo", "//host/share", r"\/host/share", r"/\host\share", r"\\host@SSL\a", "///host"];
        let devices = [r"\\?\UNC\host\share", r"\\.\UNC\host\share", "//?/unc/host", r"\\.\pipe\a", r"\??\UNC\host\a"];
        for path in shares.into_iter().chain(devices).chain([r"\\.\C:\..\UNC\host\a"]) {
            assert!(is_network_path(path), "{path}");
        }
    }

    #[test]
    fn other_paths_are_not() {
        for path in ["", "a.dlo", "/", "/data/a.csv", r"\data\a.csv", r"C:\data", "C://data", "a//b", r"..\\a", "/??a"]
        {
            assert!(!is_network_path(path), "{path}");
        }
    }

    #[test]
    fn a_refused_path_never_reaches_the_system() {
        assert_eq!(std::fs::metadata(NOWHERE).unwrap_err().kind(), std::io::ErrorKind::InvalidInput);
    }
}
