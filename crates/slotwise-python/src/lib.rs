//! The native part of the Python package. It takes the command's options, so both share one path and one set of messages.

mod arrow;
mod cells;
mod frame;

use frame::Frame;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyList};
use slotwise_cli::keywords::{Call, TABLES};
use slotwise_io::{Error, Format, Source};
use std::ffi::OsString;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

pyo3::create_exception!(slotwise, InputError, PyValueError, "Input or options that cannot be used.");

fn exception(error: Error) -> PyErr {
    match error.io_kind() {
        Some(kind) => io::Error::new(kind, error.to_string()).into(),
        None => InputError::new_err(error.to_string()),
    }
}

/// Runs `work` on threads of its own. A global pool would be left without its threads in a forked process.
fn with_own_threads<T: Send>(work: impl FnOnce() -> Result<T, Error> + Send) -> PyResult<T> {
    let pool = rayon::ThreadPoolBuilder::new().build().map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
    pool.install(work).map_err(exception)
}

#[pyclass(frozen, module = "slotwise._native")]
struct Report(slotwise_io::Report);

#[pymethods]
impl Report {
    fn render<'py>(&self, python: Python<'py>, format: &str) -> PyResult<Bound<'py, PyBytes>> {
        let mut bytes = Vec::new();
        python.detach(|| with_own_threads(|| self.0.write(format.parse()?, &mut bytes)))?;
        Ok(PyBytes::new(python, &bytes))
    }

    fn brief<'py>(&self, python: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let mut bytes = Vec::new();
        python.detach(|| self.0.write_brief(&mut bytes)).map_err(exception)?;
        Ok(PyBytes::new(python, &bytes))
    }

    fn added_columns<'py>(&self, python: Python<'py>) -> PyResult<(Vec<u32>, Bound<'py, PyDict>)> {
        let ((numbers, columns), lists) = (python.detach(|| self.0.added_columns()), PyDict::new(python));
        for column in columns {
            let cells = (0..column.rows()).map(|row| Some(column.cell(row).0).filter(|cell| !cell.is_empty()));
            lists.set_item(&column.header, PyList::new(python, cells)?)?;
        }
        Ok((numbers, lists))
    }

    fn ids(&self) -> Vec<String> {
        self.0.ids()
    }

    fn input_files(&self) -> Vec<PathBuf> {
        self.0.input_files().to_vec()
    }
}

/// A frame, the bytes of a file, or a path.
fn source(keyword: &str, table: &Bound<PyAny>) -> PyResult<Source> {
    let name = format!("<{keyword}>");
    if let Ok(frame) = table.cast::<Frame>() {
        let frame = std::mem::take(&mut *frame.borrow_mut());
        let columns = table.py().detach(|| with_own_threads(|| Ok(frame.into_text())))?;
        Ok(Source::from_columns(name, columns?))
    } else if let Ok(bytes) = table.cast::<PyBytes>() {
        Ok(Source::from_bytes(name, bytes.as_bytes()))
    } else {
        table.extract::<PathBuf>().map(Source::from_path)
    }
}

/// Solves with the interpreter free. Each table comes with its keyword, and `options` are all other keywords as JSON.
/// Returns the report and the exception that a signal handler raised meanwhile, if any.
#[pyfunction]
fn solve(
    python: Python,
    verb: String,
    main: (String, Bound<PyAny>),
    tables: Vec<(String, Bound<PyAny>)>,
    options: &str,
) -> PyResult<(Report, Option<PyErr>)> {
    let options = serde_json::from_str(options).map_err(|error| InputError::new_err(error.to_string()))?;
    // Tables of one keyword are told apart by their numbers.
    let keywords: Vec<String> = [&main].into_iter().chain(&tables).map(|table| table.0.clone()).collect();
    let name = |index: usize| match keywords[..index].iter().filter(|own| **own == keywords[index]).count() {
        0 => keywords[index].clone(),
        earlier => format!("{} {}", keywords[index], earlier + 1),
    };
    let tables =
        (1..).zip(tables).map(|(index, (keyword, table))| source(&name(index), &table).map(|own| (keyword, own)));
    let call = Call { verb, main: source(&main.0, &main.1)?, tables: tables.collect::<PyResult<_>>()?, options };
    let mut request = call.request().map_err(InputError::new_err)?;
    // The solver's own limit still holds.
    request.most_events = usize::MAX;
    python.detach(|| {
        let (cancel, mut raised) = (Arc::new(AtomicBool::new(false)), None);
        let report = std::thread::scope(|scope| {
            let (working, finished) = channel::<()>();
            let worker = scope.spawn(|| {
                let _working = working;
                with_own_threads(|| request.run_watched(cancel.clone(), |_| {}))
            });
            while raised.is_none() && finished.recv_timeout(Duration::from_millis(20)) == Err(RecvTimeoutError::Timeout)
            {
                raised = Python::attach(|python| python.check_signals().err());
            }
            cancel.store(true, Ordering::Relaxed);
            worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        });
        match report {
            Ok(report) => Ok((Report(report), raised)),
            Err(error) => Err(raised.unwrap_or(error)),
        }
    })
}

#[pyfunction]
fn table_keywords() -> Vec<&'static str> {
    TABLES.to_vec()
}

/// The cell for a list, in which each item stays whole.
#[pyfunction]
fn list_cell(items: Vec<String>) -> String {
    slotwise_io::list::cell_of(&items)
}

/// The name of the format that a file's extension implies.
#[pyfunction]
fn format_of(path: PathBuf) -> PyResult<String> {
    Format::of_path(&path).map(|format| format!("{format:?}").to_lowercase()).map_err(exception)
}

#[pyfunction]
fn replace_file(python: Python, path: PathBuf, inputs: Vec<PathBuf>, content: &[u8]) -> PyResult<()> {
    python.detach(|| slotwise_io::replace_file(&path, &inputs, |file| Ok(file.write_all(content)?))).map_err(exception)
}

#[pyfunction]
fn run_command(python: Python, arguments: Vec<OsString>) -> u8 {
    python.detach(|| slotwise_cli::main(arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{Frame, InputError, Report, format_of, list_cell, replace_file, run_command, solve, table_keywords};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
