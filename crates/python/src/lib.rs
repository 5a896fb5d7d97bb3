//! `datalogo._native`, on which the Python package in `python/` stands. `_native.pyi` there has its types.

#![cfg(feature = "extension")]

mod capsule;
mod cells;
mod failure;
mod objects;
mod program;
mod relation;
mod reports;
mod spark;
mod work;

use pyo3::prelude::*;

#[pymodule(name = "_native")]
mod native {
    use std::ffi::OsString;
    use std::io::{self, Write};
    use std::panic;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::program::Program;
    #[pymodule_export]
    use crate::relation::{Batch, Relation};
    #[pymodule_export]
    use crate::spark::{spark_plan, spark_reject};

    /// The status of a Rust program that panics.
    const PANICKED: u8 = 101;

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }

    /// Carries out a command line, and gives its exit status. It may end the process itself.
    #[pyfunction]
    fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| {
            let status = panic::catch_unwind(|| datalogo_cli::main_with(&arguments)).unwrap_or(PANICKED);
            // No runtime of Rust's does this at the end.
            _ = io::stdout().flush();
            status
        })
    }

    /// Lets the tests see what becomes of a bug.
    #[cfg(debug_assertions)]
    #[pyfunction]
    fn _panic(py: Python<'_>) -> PyResult<()> {
        crate::work::aside(py, None, |_| panic!("on purpose"))
    }
}
