//! The datalog° language server.
