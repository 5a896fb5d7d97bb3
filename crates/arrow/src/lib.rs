//! Arrow record batches to and from the relations of datalog°.
//!
//! [`frame`] wraps batches without a copy, and their cells mean what those of a Parquet file do. [`record_batch`] gives
//! a relation's rows.
//!
//! A column of results is `Int64` if its numbers are whole and fit, and `Float64` in a space of doubles. Any other
//! number is an exact decimal, and [`Numbers`] says what becomes of those:
//!
//! | the column has | `Floats` | `Narrowest` | `Exact` |
//! | --- | --- | --- | --- |
//! | 2.5 | `Float64` | `Decimal128` | `Decimal128` |
//! | 2.5 and `inf` | `Float64` | `Float64` | `Float64` |
//! | PageRank's 28 digits | `Float64`, noted | `Decimal128` | `Decimal128` |
//! | more than 38 digits, or 28 and `inf` | `Float64`, noted | `Float64`, noted | text, noted |
//! | a number past the range of doubles | text, noted | text, noted | text, noted |
//!
//! `Floats` is for pandas, where a decimal is an object that neither plots nor mixes with floats. A double counts as exact
//! if it prints as the number, as that of 0.1 does; in a column of whole numbers, only if it equals it.
//! Keys are never rounded, since two could become one.
//!
//! `bot` among numbers or truth values is null. A bag or a list of numbers, or of text, is a list. Other values are
//! text as it would be typed, and other keys are JSON, as in a Parquet file. All of these read back as they were.

mod read;
mod write;

pub use read::{frame, read_frame};
pub use write::{Converted, Note, NoteKind, Numbers, record_batch};
