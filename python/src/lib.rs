//! `pnslice._native`: the library's types for Python. `python/pnslice` makes them pleasant to use.

mod algorithms;
mod errors;
mod interrupts;
mod job;
mod net;
mod row;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pnslice_api::host::WorkerCommand;
    use pnslice_cli::Python as Interpreter;
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::algorithms::Algorithms;
    #[pymodule_export]
    use crate::errors::Error;
    #[pymodule_export]
    use crate::net::Net;
    #[pymodule_export]
    use crate::row::Row;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs a command line. `launcher` has this interpreter, and the words with which it runs another.
    #[pyfunction]
    fn main(py: Python, words: Vec<OsString>, launcher: (OsString, Vec<OsString>)) -> u8 {
        let python =
            Interpreter { interpreter: launcher.0.clone().into(), worker: worker(launcher) };
        py.detach(|| pnslice_cli::main(words, Some(python)))
    }

    pub fn worker((interpreter, words): (OsString, Vec<OsString>)) -> WorkerCommand {
        WorkerCommand::new(interpreter, words.into_iter().chain(["__worker".into()]))
    }
}

/// A report as the command would print it.
fn to_json(value: &impl serde::Serialize) -> PyResult<String> {
    serde_json::to_string(value).map_err(|error| errors::Error::new_err(error.to_string()))
}
