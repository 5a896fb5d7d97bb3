//! Parquet. Only the footer and the pages of the columns that are needed leave the disk.

mod column;
mod kind;
mod load;
mod pages;

use std::fmt::Display;

use parquet::file::metadata::{ParquetMetaData, ParquetMetaDataReader};

use self::column::Column;
use self::pages::{Allowance, Chunks};
use super::batch::Kind;
use super::input::Input;
use super::panics::caught;
use super::rows::Rows;
use super::{Head, Table, damaged, unreadable_column};
use crate::{Description, Failure, FileFormat};

pub(super) const NAME: &str = "Parquet";
pub(super) const MAGIC: &[u8] = b"PAR1";
/// The most that is decoded to show the first rows of a wide table.
const HEAD_BYTES: usize = 64 << 20;
/// About how much memory a byte of the footer can come to take.
const FOOTER_WEIGHT: usize = 16;

pub(super) struct Parquet<'a> {
    input: &'a Input<'a>,
    metadata: ParquetMetaData,
    /// Each column at the top of the schema, or what it holds that cannot be read.
    fields: Vec<Result<Field, &'static str>>,
    memory: usize,
}

#[derive(Clone, Copy)]
struct Field {
    /// Its place among the stored columns, of which a nested one has several.
    leaf: usize,
    kind: Kind,
}

fn broken(cause: impl Display) -> Failure {
    damaged(NAME, cause.to_string().trim_start_matches("Parquet error: ")).into()
}

impl<'a> Parquet<'a> {
    pub(super) fn open(input: &'a Input, memory: usize) -> Result<Self, Failure> {
        let end = input.part(input.size().saturating_sub(8), 8).map_err(broken)?;
        let length = end.first_chunk().filter(|_| end.ends_with(MAGIC)).ok_or_else(|| broken("it has no footer"))?;
        if input.size().min(u32::from_le_bytes(*length).into()) > (memory / FOOTER_WEIGHT) as u64 {
            return Err(Failure::OutOfMemory);
        }
        let metadata = ParquetMetaDataReader::new().parse_and_finish(&Chunks(input)).map_err(broken)?;
        let mut sizes = metadata.row_groups().iter().map(|group| u64::try_from(group.num_rows()).ok());
        let rows = sizes.try_fold(0u64, |sum, size| sum.checked_add(size?));
        if rows.is_none() || rows != metadata.file_metadata().num_rows().try_into().ok() {
            return Err(broken("its counts of rows disagree"));
        }
        let schema = metadata.file_metadata().schema_descr();
        let mut fields = vec![Err("lists, maps or structs"); schema.root_schema().get_fields().len()];
        for (leaf, column) in schema.columns().iter().enumerate() {
            if schema.get_column_root(leaf).is_primitive() && column.max_rep_level() == 0 {
                fields[schema.get_column_root_idx(leaf)] = kind::of(column).map(|kind| Field { leaf, kind });
            }
        }
        Ok(Self { input, metadata, fields, memory })
    }

    fn name(&self, column: usize) -> &str {
        self.metadata.file_metadata().schema().get_fields()[column].name()
    }

    fn group_sizes(&self) -> impl Iterator<Item = usize> {
        self.metadata.row_groups().iter().map(|group| group.num_rows() as usize)
    }

    /// About how much memory a row of this group takes while it is decoded.
    fn row_bytes(&self, group: usize, fields: &[Field]) -> usize {
        const CELL_BYTES: usize = 12;
        let group = self.metadata.row_group(group);
        let stored = |field: &Field| group.column(field.leaf).uncompressed_size().max(0) / group.num_rows().max(1);
        fields.iter().map(|field| CELL_BYTES + stored(field).min(i32::MAX.into()) as usize).sum::<usize>().max(1)
    }

    fn column(&self, group: usize, field: &Field) -> Result<Column<'a>, Failure> {
        let group = self.metadata.row_group(group);
        let chunk = group.column(field.leaf);
        if chunk.num_values() != group.num_rows() {
            return Err(broken("its counts of rows disagree"));
        }
        Column::new(self.input, chunk, group.num_rows() as usize)
    }

    fn first_cells(&self, field: &Field, allowance: &Allowance) -> Result<Vec<String>, Failure> {
        let mut cells = Vec::new();
        for (group, size) in self.group_sizes().enumerate() {
            if let count @ 1.. = size.min(Description::FIRST_ROWS - cells.len()) {
                let batch = self.column(group, field)?.read(count, allowance)?;
                cells.extend((0..count).map(|row| batch.cell(field.kind, row).excerpt()));
            }
        }
        Ok(cells)
    }
}

impl Table for Parquet<'_> {
    fn format(&self) -> FileFormat {
        FileFormat::Parquet
    }

    /// A column that cannot be shown may well be one that is not needed.
    fn head(&mut self) -> Result<Head, Failure> {
        let allowance = Allowance::new(HEAD_BYTES.min(self.memory / 2));
        let count = self.group_sizes().sum::<usize>().min(Description::FIRST_ROWS);
        let mut rows: Vec<_> = (1..=count as u32).map(|number| (number, Vec::new())).collect();
        for field in &self.fields {
            let field = field.ok().filter(|_| allowance.left() > 0);
            let cells = field.and_then(|field| caught(NAME, || self.first_cells(&field, &allowance)).ok());
            let cells = cells.unwrap_or_else(|| vec!["…".into(); count]);
            rows.iter_mut().zip(cells).for_each(|((_, row), cell)| row.push(cell));
        }
        Ok(Head { names: Some((0..self.fields.len()).map(|column| self.name(column).into()).collect()), rows })
    }

    fn load(&mut self, columns: &[usize], rows: &mut Rows) -> Result<(), Failure> {
        let field = |&column: &usize| self.fields[column].map_err(|what| unreadable_column(self.name(column), what));
        let fields: Vec<Field> = columns.iter().map(field).collect::<Result<_, _>>()?;
        // A few bytes can stand for any number of equal rows.
        rows.check_count(self.group_sizes().sum())?;
        load::load(self, &fields, rows)
    }
}
