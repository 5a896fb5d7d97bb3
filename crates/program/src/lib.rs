//! A checked datalog° program as plain data.
