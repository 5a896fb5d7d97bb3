//! The pages of one column of one row group.
//!
//! The library allocates whatever a page claims to need. So it only finds the pages, and they are expanded and checked
//! here before it decodes them.

use std::io::BufReader;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use bytes::Bytes;
use lz4_flex::block::DecompressError;
use parquet::basic::{Compression as Codec, Encoding};
use parquet::column::page::{Page, PageReader};
use parquet::errors::ParquetError;
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::reader::{ChunkReader, Length};
use parquet::file::serialized_reader::SerializedPageReader;

use super::broken;
use crate::formats::input::{Input, Reader};
use crate::{Compression, Failure, Fault};

/// The memory that the threads may still take for the rows in hand.
pub(super) struct Allowance(AtomicUsize);

impl Allowance {
    pub(super) fn new(bytes: usize) -> Self {
        Self(AtomicUsize::new(bytes))
    }

    pub(super) fn left(&self) -> usize {
        self.0.load(Ordering::Relaxed)
    }

    pub(super) fn take(&self, bytes: usize) -> Result<(), Failure> {
        let had = self.0.update(Ordering::Relaxed, Ordering::Relaxed, |left| left.saturating_sub(bytes));
        if bytes <= had { Ok(()) } else { Err(Failure::OutOfMemory) }
    }
}

pub(super) struct Chunks<'a>(pub(super) &'a Input<'a>);

impl Length for Chunks<'_> {
    fn len(&self) -> u64 {
        self.0.size()
    }
}

impl<'a> ChunkReader for Chunks<'a> {
    type T = BufReader<Reader<'a>>;

    fn get_read(&self, start: u64) -> Result<Self::T, ParquetError> {
        const PAGE_HEADER_BYTES: usize = 512;
        Ok(BufReader::with_capacity(PAGE_HEADER_BYTES, self.0.reader(start)))
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes, ParquetError> {
        if start.saturating_add(length as u64) > self.0.size() {
            return Err(ParquetError::EOF("a page runs past the end of the file".into()));
        }
        Ok(self.0.part(start, length)?.into())
    }
}

pub(super) struct Pages<'a> {
    stored: SerializedPageReader<Chunks<'a>>,
    codec: Codec,
    has_levels: bool,
}

impl<'a> Pages<'a> {
    pub(super) fn new(input: &'a Input, chunk: &ColumnChunkMetaData, rows: usize) -> Result<Self, Failure> {
        if chunk.file_path().is_some_and(|path| !path.is_empty()) {
            return Err(Fault::new("this Parquet file only lists the files that hold its rows").into());
        }
        let as_stored = chunk.clone().into_builder().set_compression(Codec::UNCOMPRESSED).build().map_err(broken)?;
        let stored = SerializedPageReader::new(Arc::new(Chunks(input)), &as_stored, rows, None).map_err(broken)?;
        Ok(Self { stored, codec: chunk.compression(), has_levels: chunk.column_descr().max_def_level() > 0 })
    }

    /// A page, and what follows its levels.
    pub(super) fn next(&mut self, allowance: &Allowance) -> Result<(Page, Bytes), Failure> {
        let mut page = self.stored.get_next_page().map_err(broken)?.ok_or_else(|| broken("a column lacks rows"))?;
        let values_start = match &mut page {
            Page::DictionaryPage { buf, .. } => {
                *buf = self.expand(buf, allowance)?;
                0
            }
            // The oldest files pack a bit for each row, and give no length.
            Page::DataPage { buf, num_values, def_level_encoding, .. }
                if self.has_levels && *def_level_encoding != Encoding::RLE =>
            {
                *buf = self.expand(buf, allowance)?;
                num_values.div_ceil(8) as usize
            }
            Page::DataPage { buf, .. } => {
                *buf = self.expand(buf, allowance)?;
                let length = buf.first_chunk().filter(|_| self.has_levels);
                length.map_or(0, |&length| size_of::<u32>() + u32::from_le_bytes(length) as usize)
            }
            Page::DataPageV2 { buf, def_levels_byte_len, rep_levels_byte_len, is_compressed, .. } => {
                let start = *def_levels_byte_len as usize + *rep_levels_byte_len as usize;
                if *is_compressed && start < buf.len() {
                    *buf = [&buf[..start], &self.expand(&buf.slice(start..), allowance)?].concat().into();
                }
                start
            }
        };
        allowance.take(page.buffer().len())?;
        let runs_of_lengths = match page.encoding() {
            Encoding::DELTA_LENGTH_BYTE_ARRAY => 1,
            Encoding::DELTA_BYTE_ARRAY => 2,
            _ => 0,
        };
        let body = page.buffer().slice(values_start.min(page.buffer().len())..);
        let (mut values, count) = (&body[..], page.num_values());
        for _ in 0..runs_of_lengths {
            allowance.take(count as usize * size_of::<i32>())?;
            if !values.is_empty() {
                values = after_deltas(values, count.into()).ok_or_else(|| broken("a page has false lengths"))?;
            }
        }
        Ok((page, body))
    }

    fn expand(&self, stored: &Bytes, allowance: &Allowance) -> Result<Bytes, Failure> {
        let most = allowance.left();
        let unsupported = |name: &str| {
            let help = "write it with snappy, zstd, gzip or lz4";
            Err(Fault::new(format!("this Parquet file is compressed with {name}, which is not supported"))
                .with_help(help))
        };
        let bytes = match self.codec {
            _ if stored.is_empty() => Vec::new(),
            Codec::UNCOMPRESSED => return Ok(stored.clone()),
            Codec::SNAPPY if snap::raw::decompress_len(stored).map_err(broken)? > most => {
                return Err(Failure::OutOfMemory);
            }
            Codec::SNAPPY => snap::raw::Decoder::new().decompress_vec(stored).map_err(broken)?,
            Codec::GZIP(_) => Compression::Gzip.expand(&stored[..], most)?,
            Codec::ZSTD(_) => Compression::Zstd.expand(&stored[..], most)?,
            Codec::LZ4 if let Some(blocks) = hadoop_blocks(stored) => {
                let mut bytes = Vec::new();
                for block in blocks {
                    bytes.extend(expand_lz4(block, most.saturating_sub(bytes.len()))?);
                }
                bytes
            }
            Codec::LZ4 | Codec::LZ4_RAW => expand_lz4(stored, most)?,
            Codec::BROTLI(_) => unsupported("Brotli")?,
            Codec::LZO => unsupported("LZO")?,
        };
        Ok(bytes.into())
    }
}

/// A block does not say how large it will be.
fn expand_lz4(block: &[u8], most: usize) -> Result<Vec<u8>, Failure> {
    let mut size = block.len();
    loop {
        size = size.saturating_mul(4).min(most);
        match lz4_flex::block::decompress(block, size) {
            Err(DecompressError::OutputTooSmall { .. }) if size == most => return Err(Failure::OutOfMemory),
            Err(DecompressError::OutputTooSmall { .. }) => {}
            outcome => return outcome.map_err(broken),
        }
    }
}

/// Hadoop puts two sizes before each block. Other writers give the same codec's name to one bare block.
fn hadoop_blocks(mut bytes: &[u8]) -> Option<Vec<&[u8]>> {
    let mut blocks = Vec::new();
    while !bytes.is_empty() {
        let (&size, rest) = bytes.get(size_of::<u32>()..)?.split_first_chunk()?;
        let block;
        (block, bytes) = rest.split_at_checked(u32::from_be_bytes(size) as usize).filter(|it| !it.0.is_empty())?;
        blocks.push(block);
    }
    Some(blocks)
}

/// What follows a run of delta-encoded integers, unless it claims to have more than `most`.
fn after_deltas(mut bytes: &[u8], most: u64) -> Option<&[u8]> {
    let (block, miniblocks, count) = (varint(&mut bytes)?, varint(&mut bytes)?, varint(&mut bytes)?);
    let per_miniblock = block.checked_div(miniblocks).filter(|&it| it > 0 && count <= most)?;
    varint(&mut bytes)?;
    let mut left = count.saturating_sub(1);
    while left > 0 {
        varint(&mut bytes)?;
        for &width in bytes.split_off(..usize::try_from(miniblocks).ok()?)? {
            if left > 0 {
                // The last miniblock may lack its padding.
                bytes = bytes.get((per_miniblock.checked_mul(width.into())? / 8) as usize..).unwrap_or_default();
                left = left.saturating_sub(per_miniblock);
            }
        }
    }
    Some(bytes)
}

fn varint(bytes: &mut &[u8]) -> Option<u64> {
    let length = bytes.iter().take(10).position(|&byte| byte < 0x80)? + 1;
    Some(bytes.split_off(..length)?.iter().rev().fold(0, |number, &byte| number << 7 | u64::from(byte & 0x7f)))
}
