//! Data for a relation.

use std::path::PathBuf;

use datalogo_data::{Cell, Frame};

/// Rows for a relation, to [give to a program](crate::Program::with_table). A clone shares them.
#[derive(Clone, Debug)]
pub struct Table(pub(crate) Source);

#[derive(Clone, Debug)]
pub(crate) enum Source {
    File(PathBuf),
    Frame(Frame),
}

impl Table {
    /// A data file in any format that a declaration can name. A relative path starts at the current folder.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self(Source::File(path.into()))
    }

    /// Rows whose columns go by position: the keys, and then the value if there is one.
    pub fn rows<'a>(rows: impl IntoIterator<Item = impl Row<'a>>) -> Self {
        Frame::from_rows(rows.into_iter().map(owned)).into()
    }

    /// Rows whose columns go by these names, as those of a Parquet file do.
    pub fn named_rows<'a>(
        names: impl IntoIterator<Item = impl Into<String>>,
        rows: impl IntoIterator<Item = impl Row<'a>>,
    ) -> Self {
        Frame::from_named_rows(names.into_iter().map(Into::into).collect(), rows.into_iter().map(owned)).into()
    }
}

impl From<Frame> for Table {
    fn from(frame: Frame) -> Self {
        Self(Source::Frame(frame))
    }
}

fn owned<'a>(row: impl Row<'a>) -> Vec<Cell<'static>> {
    row.into_cells().into_iter().map(Cell::into_owned).collect()
}

/// A row of a [`Table`]: a tuple of up to eight things that convert to a [`Cell`], or an array or a vector of them.
pub trait Row<'a> {
    /// Its cells, from left to right.
    fn into_cells(self) -> Vec<Cell<'a>>;
}

impl<'a, T: Into<Cell<'a>>> Row<'a> for Vec<T> {
    fn into_cells(self) -> Vec<Cell<'a>> {
        self.into_iter().map(Into::into).collect()
    }
}

impl<'a, T: Into<Cell<'a>>, const N: usize> Row<'a> for [T; N] {
    fn into_cells(self) -> Vec<Cell<'a>> {
        self.map(Into::into).into()
    }
}

/// For the tuple of these parts, and for each shorter one.
macro_rules! tuples_are_rows {
    () => {};
    ($first:ident: $First:ident $(, $rest:ident: $Rest:ident)*) => {
        impl<'a, $First: Into<Cell<'a>>, $($Rest: Into<Cell<'a>>),*> Row<'a> for ($First, $($Rest),*) {
            fn into_cells(self) -> Vec<Cell<'a>> {
                let ($first, $($rest),*) = self;
                vec![$first.into(), $($rest.into()),*]
            }
        }
        tuples_are_rows!($($rest: $Rest),*);
    };
}

tuples_are_rows!(a: A, b: B, c: C, d: D, e: E, f: F, g: G, h: H);
