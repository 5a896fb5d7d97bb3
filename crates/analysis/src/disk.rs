//! Reading files. Nothing in the analysis writes one.

pub mod network;

use std::ffi::OsStr;
use std::io::{ErrorKind, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

pub(crate) use datalogo_data::MAX_TABLE_BYTES;
use datalogo_platform::{Kind, Metadata, Opened, Platform};
use unicode_normalization::UnicodeNormalization;

pub(crate) const MAX_PROGRAM_BYTES: u64 = 64 << 20;
/// How much of a vast folder is searched for another spelling of a name.
const MAX_ENTRIES: usize = 20_000;

/// Whether a file's name ends in `.dlo`, in any case.
pub fn has_program_extension(path: &Path) -> bool {
    path.extension().is_some_and(|it| it.eq_ignore_ascii_case("dlo"))
}

/// The one path that stands for a file, however it was reached. The file need not exist.
pub fn normalize(path: &Path) -> Arc<Path> {
    let platform = datalogo_platform::current();
    let absolute = platform.absolute(path).unwrap_or_else(|_| path.to_owned());
    let existing = absolute.ancestors().find_map(|ancestor| {
        Some((platform.canonical(ancestor).ok()?, absolute.strip_prefix(ancestor).ok()?.to_owned()))
    });
    let (mut normal, rest) = existing.unwrap_or((PathBuf::new(), absolute));
    for component in rest.components() {
        match component {
            Component::ParentDir => _ = normal.pop(),
            Component::CurDir => {}
            other => normal.push(other),
        }
    }
    normal.into()
}

/// The file that `written` means in the program at `program`.
pub(crate) fn resolve(program: &Path, written: &str) -> Arc<Path> {
    if let Some(nowhere) = network::refused(written) {
        return nowhere;
    }
    let (platform, folder) = (datalogo_platform::current(), program.parent().unwrap_or(program));
    let as_written = folder.join(written);
    if platform.exists(&as_written) {
        return normalize(&as_written);
    }
    // A program from another system may have backslashes, and each name on the disk may be spelt in its own way.
    let portable = PathBuf::from(written.replace('\\', "/"));
    normalize(&portable.iter().fold(folder.to_owned(), |folder, name| {
        let exact = folder.join(name);
        if platform.exists(&exact) { exact } else { lookalike(&*platform, &folder, name).unwrap_or(exact) }
    }))
}

/// Whether a message about `written` should say which file that means.
pub(crate) fn is_relative(written: &str) -> bool {
    Path::new(written).is_relative() && network::refused(written).is_none()
}

/// The one entry whose name differs from `name` only in the form of its accents and spaces.
fn lookalike(platform: &dyn Platform, folder: &Path, name: &OsStr) -> Option<PathBuf> {
    let plain = |name: &OsStr| -> Option<String> {
        Some(name.to_str()?.nfc().map(|c| if c.is_whitespace() { ' ' } else { c }).collect())
    };
    let wanted = plain(name).filter(|name| !name.is_ascii() || name.contains(' '))?;
    let entries = platform.entries(folder).take(MAX_ENTRIES);
    let mut alike = entries.filter(|entry| plain(&entry.name).as_ref() == Some(&wanted));
    alike.next().filter(|_| alike.next().is_none()).map(|entry| folder.join(entry.name))
}

/// Changes when a file does, or the write-ahead log in which a SQLite database has its latest rows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stamp([Option<Metadata>; 2]);

impl Stamp {
    pub fn of(path: &Path) -> Self {
        let (platform, mut log) = (datalogo_platform::current(), path.as_os_str().to_owned());
        log.push("-wal");
        let file = platform.metadata(path).ok().map(|metadata| match metadata.kind {
            Kind::File => metadata,
            // A folder, a pipe or a device is never read, so its times do not matter.
            kind => Metadata { kind, len: 0, modified: None, identity: [0; 3] },
        });
        // Run as root, SQLite restates the owner of a log that it opens, which changes its identity.
        Self([file, platform.metadata(Path::new(&log)).ok().map(|log| Metadata { identity: [0; 3], ..log })])
    }
}

/// The bytes of a regular file, or why not.
pub(crate) fn read(path: &Path, max_bytes: u64) -> Result<Vec<u8>, String> {
    read_start(path, size(path, max_bytes)?)
}

/// The size of a file that may be read, or why not. Opening a pipe would wait for a writer, and a device may never end.
pub(crate) fn size(path: &Path, max_bytes: u64) -> Result<u64, String> {
    if network::is_refused(path) {
        return Err(network::REFUSAL.into());
    }
    let metadata = datalogo_platform::current().metadata(path).map_err(describe)?;
    match metadata.kind {
        Kind::Folder => Err("it is a folder".into()),
        Kind::Stream => Err("it is a pipe or a device, not a regular file".into()),
        Kind::File if metadata.len > max_bytes => Err(too_large(max_bytes)),
        Kind::File => Ok(metadata.len),
    }
}

/// No more than a file's stated [`size`]: some files of the kernel's claim to be empty and block when read.
pub(crate) fn read_start(path: &Path, size: u64) -> Result<Vec<u8>, String> {
    match datalogo_platform::current().open(path).map_err(describe)? {
        Opened::File(file) => {
            let mut bytes = Vec::with_capacity(size as usize);
            file.take(size).read_to_end(&mut bytes).map_err(describe)?;
            Ok(bytes)
        }
        Opened::Bytes(mut bytes) => {
            bytes.truncate(size as usize);
            Ok(bytes)
        }
    }
}

/// All that a pipe gives, or `None` if that is more than `memory` bytes.
pub(crate) fn read_stream(mut stream: impl Read, memory: usize) -> std::io::Result<Option<Vec<u8>>> {
    let (mut bytes, most) = (Vec::new(), memory.min(MAX_TABLE_BYTES as usize));
    while bytes.len() <= most {
        // Left to itself, the vector would double past the limit.
        let step = (bytes.len() / 2).max(1 << 16).min(most + 1 - bytes.len());
        bytes.try_reserve_exact(step)?;
        if stream.by_ref().take(step as u64).read_to_end(&mut bytes)? < step {
            bytes.shrink_to_fit();
            return Ok(Some(bytes));
        }
    }
    if most == memory { Ok(None) } else { Err(std::io::Error::other(too_large(MAX_TABLE_BYTES))) }
}

fn describe(error: std::io::Error) -> String {
    match error.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory => "there is no such file".to_owned(),
        ErrorKind::PermissionDenied => "permission to read it is denied".to_owned(),
        _ => error.to_string(),
    }
}

pub(crate) fn too_large(max_bytes: u64) -> String {
    format!("it is larger than the limit of {} MB", max_bytes >> 20)
}

pub(crate) fn read_program(path: &Path) -> Result<Arc<str>, String> {
    let bytes = read(path, MAX_PROGRAM_BYTES)?;
    let decoded = datalogo_data::decode(&bytes).map_err(|error| format!("line {}: {error}", error.line))?;
    Ok(decoded.text.into())
}
