//! Exact numbers and the value spaces of datalog°.
