//! The text of one cell to a key or a value.

pub(crate) mod known;
pub(crate) mod literal;
pub(crate) mod missing;
pub(crate) mod numeral;
pub(crate) mod plain;
pub(crate) mod seen;
