//! The bytes of a table, in memory or still on the disk.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use datalogo_platform::{Kind, Opened};

use crate::{Failure, Fault, threads};

const LEAST_PART_BYTES: usize = 8 << 20;

/// Several threads may read it, each at its own place.
pub(crate) enum Input<'a> {
    Bytes(Cow<'a, [u8]>),
    File { path: &'a Path, file: Mutex<File>, size: u64 },
}

impl<'a> Input<'a> {
    pub(crate) fn open(path: &'a Path) -> Result<Self, Failure> {
        let platform = datalogo_platform::current();
        // Opening a pipe would wait for a writer.
        let metadata = platform.metadata(path).map_err(unreadable)?;
        if metadata.kind != Kind::File {
            return Err(Fault::new("it is not a regular file").into());
        }
        Ok(match platform.open(path).map_err(unreadable)? {
            Opened::File(file) => Self::File { path, file: Mutex::new(file), size: metadata.len },
            Opened::Bytes(bytes) => Self::Bytes(bytes.into()),
        })
    }

    pub(crate) fn size(&self) -> u64 {
        match self {
            Self::Bytes(bytes) => bytes.len() as u64,
            Self::File { size, .. } => *size,
        }
    }

    /// The memory that it takes.
    pub(crate) fn held(&self) -> usize {
        if let Self::Bytes(bytes) = self { bytes.len() } else { 0 }
    }

    pub(crate) fn reader(&self, position: u64) -> Reader<'_> {
        Reader { input: self, position }
    }

    /// So many bytes from `start` on, or as many as there are.
    pub(crate) fn part(&self, start: u64, length: usize) -> io::Result<Vec<u8>> {
        let length = self.size().saturating_sub(start).min(length as u64) as usize;
        let mut bytes = vec![0; length];
        self.reader(start).read_exact(&mut bytes)?;
        Ok(bytes)
    }

    pub(crate) fn start(&self, length: usize) -> Result<Vec<u8>, Failure> {
        self.part(0, length).map_err(unreadable)
    }

    pub(crate) fn into_bytes(self, memory: usize) -> Result<Cow<'a, [u8]>, Failure> {
        match self {
            _ if self.size() > memory as u64 => Err(Failure::OutOfMemory),
            Self::Bytes(bytes) => Ok(bytes),
            Self::File { path, size, .. } => read_whole(path, size as usize).map(Cow::Owned).map_err(unreadable),
        }
    }
}

/// Most of the time goes to fresh memory, which threads can fill side by side.
fn read_whole(path: &Path, size: usize) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; size];
    let length = size.div_ceil(threads::count(size, LEAST_PART_BYTES)).max(1);
    let parts = Vec::from_iter(bytes.chunks_mut(length).map(Mutex::new));
    let fill = |part: usize| {
        let mut file = File::open(path)?;
        file.seek(SeekFrom::Start((part * length) as u64))?;
        file.read_exact(&mut parts[part].lock().unwrap_or_else(PoisonError::into_inner))
    };
    threads::map(parts.len(), fill).into_iter().collect::<io::Result<()>>()?;
    drop(parts);
    Ok(bytes)
}

fn unreadable(error: io::Error) -> Failure {
    Fault::new(match error.kind() {
        io::ErrorKind::PermissionDenied => "permission to read it is denied".into(),
        io::ErrorKind::UnexpectedEof => "it is shorter than its stated size".into(),
        _ => error.to_string(),
    })
    .into()
}

pub(crate) struct Reader<'a> {
    input: &'a Input<'a>,
    position: u64,
}

impl Read for Reader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = match self.input {
            _ if self.position >= self.input.size() => 0,
            Input::Bytes(bytes) => (&bytes[self.position as usize..]).read(buffer)?,
            Input::File { file, .. } => {
                let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
                file.seek(SeekFrom::Start(self.position))?;
                file.read(buffer)?
            }
        };
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Reader<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(offset) => self.input.size().checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
