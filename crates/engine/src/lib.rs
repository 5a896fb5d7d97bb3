//! Evaluation, grounding and derivations of datalog° programs.
