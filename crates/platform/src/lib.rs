//! The one way to files, the clock and threads, none of which the standard library has in a browser.
//!
//! A thread works on the operating system, except while it has [entered](enter) an [`InMemory`] platform. That one
//! has no threads, so work cannot leave it, and it need not be passed down through every call.

mod memory;
mod system;

use std::cell::RefCell;
use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

pub use memory::InMemory;

pub trait Platform {
    /// The path from the root. The file need not exist.
    fn absolute(&self, path: &Path) -> io::Result<PathBuf>;

    /// The path of an existing file from the root, without links, `.` and `..`.
    fn canonical(&self, path: &Path) -> io::Result<PathBuf>;

    /// Of what a link leads to.
    fn metadata(&self, path: &Path) -> io::Result<Metadata>;

    /// Whether its folder lists it, even as a broken link.
    fn is_listed(&self, path: &Path) -> bool;

    /// What can be read of a folder's entries, in no order.
    fn entries(&self, folder: &Path) -> Box<dyn Iterator<Item = Entry>>;

    /// Opening a pipe waits for a writer, so look at the [`Kind`] first.
    fn open(&self, path: &Path) -> io::Result<Opened>;

    /// The time since some fixed moment.
    fn now(&self) -> Duration;

    /// Whether work may start threads, or use those of rayon.
    fn has_threads(&self) -> bool;

    fn exists(&self, path: &Path) -> bool {
        self.metadata(path).is_ok()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Metadata {
    pub kind: Kind,
    pub len: u64,
    pub modified: Option<SystemTime>,
    /// Tells a replaced file from the old one where size and time were kept.
    pub identity: [i64; 3],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    File,
    Folder,
    /// A pipe or a device.
    Stream,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub name: OsString,
    /// A link to a folder counts.
    pub is_folder: bool,
}

pub enum Opened {
    /// The operating system has it, so it can be read in parts, and by SQLite.
    File(File),
    Bytes(Vec<u8>),
}

thread_local! {
    static ENTERED: RefCell<Option<InMemory>> = const { RefCell::new(None) };
}

/// The platform that this thread works on.
pub fn current() -> Box<dyn Platform> {
    match ENTERED.with_borrow(Clone::clone) {
        Some(memory) => Box::new(memory),
        None => Box::new(system::System),
    }
}

/// Does the work on a platform in memory, or with `None` on the operating system.
pub fn enter<T>(platform: Option<&InMemory>, work: impl FnOnce() -> T) -> T {
    /// Salsa cancels by unwinding, which must leave the platform too.
    struct Outer(Option<InMemory>);
    impl Drop for Outer {
        fn drop(&mut self) {
            ENTERED.set(self.0.take());
        }
    }
    let _outer = Outer(ENTERED.replace(platform.cloned()));
    work()
}
