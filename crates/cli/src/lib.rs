//! The datalogo command line.
