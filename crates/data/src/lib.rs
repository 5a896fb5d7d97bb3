//! Bytes of a table to the rows of a datalog° relation.
