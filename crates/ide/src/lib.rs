//! Editor features for datalog°, as plain data with offsets.
