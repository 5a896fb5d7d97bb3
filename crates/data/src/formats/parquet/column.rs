//! Pages to batches of cells, in which a dictionary's entry is still only there once.

use std::sync::{Arc, mpsc};

use bytes::{Buf, Bytes};
use parquet::basic::{Encoding, Type};
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::{BoolType, DataType, Int32Type};
use parquet::errors::ParquetError;
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::schema::types::{ColumnDescPtr, ColumnDescriptor, Type as Schema, TypePtr};

use super::broken;
use super::pages::{Allowance, Pages};
use crate::Failure;
use crate::formats::batch::{Batch, Entries, NULL};
use crate::formats::input::Input;

/// So many cells are decoded at a time, to stay in the processor's cache.
const STEP: usize = 4096;

enum PageKind {
    Indices,
    /// What is left of them. The library would count references to the page for each, which takes longer than the rest.
    PlainStrings(Bytes),
    Other,
}

pub(super) struct Column<'a> {
    pages: Pages<'a>,
    schema: ColumnDescPtr,
    dictionary: Entries,
    cells: Decoder<ColumnReader>,
    /// Reads the pages that refer to the dictionary as if its entries were 0, 1, 2 and so on.
    indices: Option<Decoder<ColumnReaderImpl<Int32Type>>>,
    /// Reads a page of plain strings as if they were bits, only to learn which rows are null.
    nulls: Decoder<ColumnReaderImpl<BoolType>>,
    page: PageKind,
    left_in_page: usize,
    step: usize,
}

impl<'a> Column<'a> {
    pub(super) fn new(input: &'a Input, chunk: &ColumnChunkMetaData, rows: usize) -> Result<Self, Failure> {
        let schema = chunk.column_descr_ptr();
        Ok(Self {
            pages: Pages::new(input, chunk, rows)?,
            cells: Decoder::new(schema.self_type_ptr(), schema.max_def_level(), get_column_reader),
            nulls: Decoder::new(primitive(Type::BOOLEAN)?, schema.max_def_level(), ColumnReaderImpl::new),
            schema,
            dictionary: Entries::default(),
            indices: None,
            page: PageKind::Other,
            left_in_page: 0,
            step: STEP,
        })
    }

    pub(super) fn read(&mut self, count: usize, allowance: &Allowance) -> Result<Batch, Failure> {
        allowance.take(count * size_of::<u32>() + self.dictionary.memory())?;
        let (mut entries, mut rows) = (self.dictionary.clone(), Vec::with_capacity(count));
        let (mut levels, mut indices) = (Vec::new(), Vec::new());
        while rows.len() < count {
            if self.left_in_page == 0 {
                self.next_page(&mut entries, allowance)?;
                continue;
            }
            let step = self.step.min(self.left_in_page).min(count - rows.len());
            levels.clear();
            indices.clear();
            let first = entries.len();
            match (&mut self.page, &mut self.indices) {
                (PageKind::Indices, Some(decoder)) => decode(&mut decoder.reader, step, &mut levels, &mut indices)?,
                (PageKind::PlainStrings(strings), _) => {
                    let mut present = Vec::new();
                    decode(&mut self.nulls.reader, step, &mut levels, &mut present)?;
                    push_plain(&mut entries, strings, present.len(), allowance)?;
                }
                _ => self.cells.read(step, &mut levels, &mut entries, allowance)?,
            }
            indices.extend(first as i32..entries.len() as i32);
            let mut present = indices.iter().map(|&index| index as u32);
            if indices.len() == step {
                rows.extend(present);
            } else {
                rows.extend(levels.iter().map(|&level| if level == 1 { present.next().unwrap_or(NULL) } else { NULL }));
            }
            self.left_in_page -= step;
        }
        Ok(Batch { entries, rows })
    }

    fn next_page(&mut self, entries: &mut Entries, allowance: &Allowance) -> Result<(), Failure> {
        let (page, body) = self.pages.next(allowance)?;
        if page.is_dictionary_page() {
            return self.read_dictionary(&page, entries, allowance);
        }
        self.left_in_page = page.num_values() as usize;
        self.page = match (page.encoding(), self.schema.physical_type()) {
            (Encoding::PLAIN_DICTIONARY | Encoding::RLE_DICTIONARY, _) => PageKind::Indices,
            (Encoding::PLAIN, Type::BYTE_ARRAY) => PageKind::PlainStrings(body),
            _ => PageKind::Other,
        };
        // Where strings share prefixes, each can be as long as the page.
        self.step = match page.encoding() {
            Encoding::DELTA_BYTE_ARRAY => (STEP * STEP / page.buffer().len().max(1)).clamp(1, STEP),
            _ => STEP,
        };
        match (&self.page, &self.indices) {
            _ if self.left_in_page == 0 => {}
            (PageKind::Indices, Some(indices)) => indices.feed(page),
            (PageKind::Indices, None) => return Err(broken("a column lacks its dictionary")),
            (PageKind::PlainStrings(_), _) => self.nulls.feed(page),
            (PageKind::Other, _) => self.cells.feed(page),
        }
        Ok(())
    }

    fn read_dictionary(&mut self, page: &Page, entries: &mut Entries, allowance: &Allowance) -> Result<(), Failure> {
        if self.indices.is_some() || entries.len() > 0 {
            return Err(broken("a dictionary is out of its place"));
        }
        let (num_values, encoding) = (page.num_values(), Encoding::PLAIN);
        let mut decoder = Decoder::new(self.schema.self_type_ptr(), 0, get_column_reader);
        decoder.feed(Page::DataPage {
            buf: page.buffer().clone(),
            num_values,
            encoding,
            def_level_encoding: Encoding::RLE,
            rep_level_encoding: Encoding::RLE,
            statistics: None,
        });
        while let left @ 1.. = num_values as usize - entries.len() {
            decoder.read(left.min(STEP), &mut Vec::new(), entries, allowance)?;
        }
        self.dictionary = entries.clone();

        let indices = Decoder::new(primitive(Type::INT32)?, self.schema.max_def_level(), ColumnReaderImpl::new);
        let buf = Vec::from_iter((0..num_values).flat_map(u32::to_le_bytes)).into();
        indices.feed(Page::DictionaryPage { buf, num_values, encoding, is_sorted: false });
        self.indices = Some(indices);
        Ok(())
    }
}

/// Takes so many strings, each after its length, off the front.
fn push_plain(entries: &mut Entries, strings: &mut Bytes, count: usize, allowance: &Allowance) -> Result<(), Failure> {
    let (mut rest, before) = (&strings[..], entries.memory());
    for _ in 0..count {
        let length = rest.try_get_u32_le().ok();
        let string = length.and_then(|length| rest.split_off(..length as usize));
        entries.push(string.ok_or_else(|| broken("a string runs past the end of its page"))?);
    }
    strings.advance(strings.len() - rest.len());
    allowance.take(entries.memory() - before)
}

fn primitive(physical: Type) -> Result<TypePtr, Failure> {
    Ok(Arc::new(Schema::primitive_type_builder("cell", physical).build().map_err(broken)?))
}

/// One of the library's readers, which is given its pages one at a time.
struct Decoder<R> {
    pages: mpsc::Sender<Page>,
    reader: R,
}

impl<R> Decoder<R> {
    fn new(schema: TypePtr, max_level: i16, reader: fn(ColumnDescPtr, Box<dyn PageReader>) -> R) -> Self {
        let (pages, fed) = mpsc::channel();
        let path = schema.name().into();
        Self { pages, reader: reader(Arc::new(ColumnDescriptor::new(schema, max_level, 0, path)), Box::new(Fed(fed))) }
    }

    fn feed(&self, page: Page) {
        self.pages.send(page).expect("the reader holds the other end");
    }
}

impl Decoder<ColumnReader> {
    /// Adds the cells of so many rows that are not null.
    fn read(
        &mut self,
        count: usize,
        levels: &mut Vec<i16>,
        entries: &mut Entries,
        allowance: &Allowance,
    ) -> Result<(), Failure> {
        macro_rules! cells {
            ($reader:expr) => {{
                let mut cells = Vec::new();
                decode($reader, count, levels, &mut cells)?;
                cells.into_iter()
            }};
        }
        let before = entries.memory();
        match &mut self.reader {
            ColumnReader::BoolColumnReader(it) => entries.words.extend(cells!(it).map(i64::from)),
            ColumnReader::Int32ColumnReader(it) => entries.words.extend(cells!(it).map(i64::from)),
            ColumnReader::Int64ColumnReader(it) => entries.words.extend(cells!(it)),
            ColumnReader::FloatColumnReader(it) => entries.words.extend(cells!(it).map(|it| i64::from(it.to_bits()))),
            ColumnReader::DoubleColumnReader(it) => entries.words.extend(cells!(it).map(|it| it.to_bits() as i64)),
            ColumnReader::ByteArrayColumnReader(it) => cells!(it).for_each(|cell| entries.push(cell.data())),
            ColumnReader::FixedLenByteArrayColumnReader(it) => cells!(it).for_each(|cell| entries.push(cell.data())),
            ColumnReader::Int96ColumnReader(it) => cells!(it).for_each(|cell| {
                entries.push([0, 1, 2].map(|part| cell.data()[part].to_le_bytes()).as_flattened());
            }),
        }
        allowance.take(entries.memory() - before)
    }
}

fn decode<T: DataType>(
    reader: &mut ColumnReaderImpl<T>,
    count: usize,
    levels: &mut Vec<i16>,
    cells: &mut Vec<T::T>,
) -> Result<(), Failure> {
    let (rows, ..) = reader.read_records(count, Some(levels), None, cells).map_err(broken)?;
    if rows == count { Ok(()) } else { Err(broken("a page lacks rows")) }
}

struct Fed(mpsc::Receiver<Page>);

impl Iterator for Fed {
    type Item = Result<Page, ParquetError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.try_recv().ok().map(Ok)
    }
}

/// A reader looks ahead or skips only in lists, or when it is asked to.
impl PageReader for Fed {
    fn get_next_page(&mut self) -> Result<Option<Page>, ParquetError> {
        self.next().transpose()
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>, ParquetError> {
        Ok(None)
    }

    fn skip_next_page(&mut self) -> Result<(), ParquetError> {
        self.get_next_page().map(drop)
    }
}
