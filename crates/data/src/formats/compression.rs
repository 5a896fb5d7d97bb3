//! gzip and zstd, around a file or a page of one.

#[cfg(any(target_family = "wasm", test))]
mod portable_zstd;

use std::io::{self, BufRead, BufReader, Read};

use flate2::bufread::GzDecoder;

#[cfg(target_family = "wasm")]
use self::portable_zstd::unzstd;
use super::{MAX_TABLE_BYTES, damaged, too_large};
use crate::{Compression, Failure};

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];
const BUFFER_BYTES: usize = 1 << 16;

impl Compression {
    pub(crate) fn of(start: &[u8]) -> Option<Self> {
        match start {
            _ if start.starts_with(&GZIP_MAGIC) => Some(Self::Gzip),
            // pzstd starts with a frame that is to be skipped.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
        }
    }

    /// All that is in it, if that fits both `memory` and the limit on a table's size.
    pub(crate) fn expand(self, packed: impl Read, memory: usize) -> Result<Vec<u8>, Failure> {
        let most = memory.min(MAX_TABLE_BYTES as usize);
        match self.expand_start(packed, most + 1, memory)? {
            bytes if bytes.len() <= most => Ok(bytes),
            _ if most < memory => Err(too_large("expanded, it").into()),
            _ => Err(Failure::OutOfMemory),
        }
    }

    /// Up to `length` bytes of what is in it.
    pub(crate) fn expand_start(self, packed: impl Read, length: usize, memory: usize) -> Result<Vec<u8>, Failure> {
        let packed = BufReader::with_capacity(BUFFER_BYTES, packed);
        let mut bytes = Vec::new();
        let outcome = match self {
            Self::Gzip => gunzip(packed, &mut bytes, length),
            Self::Zstd => unzstd(packed, &mut bytes, length, memory),
        };
        match outcome {
            Ok(()) => {
                bytes.shrink_to_fit();
                Ok(bytes)
            }
            Err(error) if is_out_of_memory(&error) => Err(Failure::OutOfMemory),
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
                Err(damaged(self.name(), "it ends too soon").into())
            }
            Err(error) => Err(damaged(self.name(), error).into()),
        }
    }
}

/// zstd tells of a window that is too large only in words.
fn is_out_of_memory(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::OutOfMemory || error.to_string().contains("memory")
}

/// Members follow one another where files were joined. Zeros after the last are a tape's padding.
fn gunzip(mut packed: impl BufRead, bytes: &mut Vec<u8>, length: usize) -> io::Result<()> {
    let mut member = GzDecoder::new(&mut packed);
    loop {
        fill(&mut member, bytes, length)?;
        let rest = member.into_inner();
        while bytes.len() < length
            && let zeros @ 1.. = rest.fill_buf()?.iter().take_while(|&&byte| byte == 0).count()
        {
            rest.consume(zeros);
        }
        if bytes.len() == length || rest.fill_buf()?.is_empty() {
            return Ok(());
        }
        member = GzDecoder::new(rest);
    }
}

#[cfg(not(target_family = "wasm"))]
fn unzstd(packed: impl BufRead, bytes: &mut Vec<u8>, length: usize, memory: usize) -> io::Result<()> {
    // Every level but `--ultra` keeps to a window of 2²³ bytes.
    const WINDOW_LOGS: (u32, u32) = (23, if usize::BITS < 64 { 30 } else { 31 });
    let mut frames = zstd::Decoder::with_buffer(packed)?;
    frames.window_log_max(memory.max(1).ilog2().clamp(WINDOW_LOGS.0, WINDOW_LOGS.1))?;
    fill(frames, bytes, length)
}

/// Like `read_to_end`, but never reserves more than `length` bytes.
fn fill(mut source: impl Read, bytes: &mut Vec<u8>, length: usize) -> io::Result<()> {
    let mut buffer = [0; BUFFER_BYTES];
    while let wanted @ 1.. = BUFFER_BYTES.min(length - bytes.len())
        && let count @ 1.. = source.read(&mut buffer[..wanted])?
    {
        if bytes.capacity() - bytes.len() < count {
            bytes.try_reserve_exact(bytes.len().max(count).min(length - bytes.len()))?;
        }
        bytes.extend_from_slice(&buffer[..count]);
    }
    Ok(())
}
