//! Names, types, monotonicity, domain independence and convergence of datalog° programs.
