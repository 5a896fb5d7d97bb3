//! What `datalogo.spark` asks of a program.

use datalogo_api::Error;
use datalogo_sql::Schema;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use serde_json::json;

use crate::program::Program;
use crate::reports;

/// The JSON of the plan, with the names of the columns, the limit on steps and the warnings.
#[pyfunction]
pub(crate) fn spark_plan(
    program: &Program,
    schemas: &str,
    wanted: Option<Vec<String>>,
    tick: &Bound<'_, PyAny>,
) -> PyResult<String> {
    let schemas: Vec<Schema> =
        serde_json::from_str(schemas).map_err(|error| PyValueError::new_err(error.to_string()))?;
    program.work(tick, move |program| {
        wanted.iter().flatten().try_for_each(|name| program.require_relation(name))?;
        let diagnostics = program.reported(&datalogo_sql::warnings(&*program.loaded()?, &schemas));
        let loaded = program.runnable().map_err(|mut error| {
            if let Error::Faulty(faults) | Error::OverBudget(faults) = &mut error {
                faults.diagnostics.clone_from(&diagnostics);
            }
            error
        })?;
        let plan = datalogo_sql::plan(&loaded, &schemas, wanted.as_deref());
        let mut report = json!(plan.map_err(|refusal| program.faulty(&refusal.diagnostic()))?);
        let columns = |it: datalogo_api::Schema| (it.name, datalogo_data::exported::header(it.columns));
        report["columns"] = program.relations().into_iter().map(columns).collect();
        report["max_steps"] = program.budget().steps.into();
        report["diagnostics"] = reports::diagnostics(&diagnostics);
        Ok(report.to_string())
    })
}

/// Raises the error for a fault that Spark has found in a relation's frame.
#[pyfunction]
pub(crate) fn spark_reject(
    program: &Program,
    relation: String,
    title: String,
    tick: &Bound<'_, PyAny>,
) -> PyResult<()> {
    program.work(tick, move |program| -> Result<(), Error> {
        Err(program.faulty(&datalogo_sql::data_error(&*program.loaded()?, &relation, &title)))
    })
}
