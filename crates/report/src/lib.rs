//! Results of datalog° programs as JSON and as tables, for the command line and the editors alike.
