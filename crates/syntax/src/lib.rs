//! Text to a lossless syntax tree of datalog°.
