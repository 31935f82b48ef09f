//! Collects the columns of a Python table. Those in Arrow's form become text later, with the interpreter free.

use crate::{arrow, cells};
use arrow_array::ffi_stream::{FFI_ArrowArrayStream, RecordBatchStreamReader};
use arrow_array::{ArrayRef, RecordBatch, RecordBatchReader};
use arrow_schema::ArrowError;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyCapsule, PyFloat, PyInt, PyList, PyString};
use rayon::prelude::*;
use slotwise_io::TextColumn;

enum Column {
    Arrow { header: String, chunks: Vec<ArrayRef> },
    Text(TextColumn),
}

#[pyclass(module = "slotwise._native")]
#[derive(Default)]
pub(crate) struct Frame {
    columns: Vec<Column>,
}

fn unreadable(error: ArrowError) -> PyErr {
    PyValueError::new_err(format!("the frame cannot be read: {error}"))
}

#[allow(unsafe_code, reason = "Arrow's interface is a C pointer; docs/performance.md has the gain")]
fn take_stream(capsule: &Bound<PyCapsule>) -> PyResult<FFI_ArrowArrayStream> {
    let pointer = capsule.pointer_checked(Some(c"arrow_array_stream"))?;
    // SAFETY: by Arrow's PyCapsule interface, a capsule of this name holds a valid stream. Taking it leaves a released
    // one behind, which the capsule's destructor passes over.
    Ok(unsafe { FFI_ArrowArrayStream::from_raw(pointer.cast().as_ptr()) })
}

#[pymethods]
impl Frame {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    /// Adds the columns of an Arrow stream. Returns false, and adds none, if one has a type that is not known here.
    fn add_stream(&mut self, capsule: &Bound<PyCapsule>) -> PyResult<bool> {
        let Ok(reader) = RecordBatchStreamReader::try_new(take_stream(capsule)?) else { return Ok(false) };
        let schema = reader.schema();
        if !schema.fields().iter().all(|field| arrow::is_known(field.data_type())) {
            return Ok(false);
        }
        let batches: Vec<RecordBatch> = capsule.py().detach(|| reader.collect::<Result<_, _>>()).map_err(unreadable)?;
        for (index, field) in schema.fields().iter().enumerate() {
            let chunks = batches.iter().map(|batch| batch.column(index).clone()).collect();
            self.columns.push(Column::Arrow { header: field.name().clone(), chunks });
        }
        Ok(true)
    }

    /// Adds the bytes of a NumPy array, with its type such as `f8` or `M8[us]`. Returns whether that is known here.
    fn add_numbers(&mut self, header: String, dtype: &str, content: &[u8], zone: Option<&str>) -> bool {
        let column = arrow::from_numpy(dtype, content, zone).map(|array| Column::Arrow { header, chunks: vec![array] });
        column.map(|column| self.columns.push(column)).is_some()
    }

    /// `text` turns a cell of any other type than the commonest into a string.
    fn add_objects(&mut self, header: String, objects: &Bound<PyList>, text: &Bound<PyAny>) -> PyResult<()> {
        let mut column = TextColumn::default();
        column.header = header;
        for object in objects {
            if let Ok(string) = object.cast::<PyString>() {
                column.push((&string.to_string_lossy(), false));
            } else if object.is_none() {
                column.push(("", false));
            } else if let Ok(float) = object.cast::<PyFloat>() {
                column.push_with(|text| cells::float(text, float.value()));
            } else if let Ok(truth) = object.cast::<PyBool>() {
                column.push((cells::truth(truth.is_true()), false));
            } else if let Some(whole) = object.cast_exact::<PyInt>().ok().and_then(|own| own.extract::<i64>().ok()) {
                column.push_with(|text| cells::whole(text, whole));
            } else {
                column.push((&text.call1((object,))?.cast::<PyString>()?.to_string_lossy(), false));
            }
        }
        self.columns.push(Column::Text(column));
        Ok(())
    }
}

impl Frame {
    pub fn into_text(self) -> PyResult<Vec<TextColumn>> {
        let as_text = |column: Column| match column {
            Column::Text(text) => text,
            Column::Arrow { header, chunks } => {
                let mut text = TextColumn::default();
                text.header = header;
                chunks.iter().for_each(|chunk| arrow::append(chunk, &mut text));
                text
            }
        };
        let columns: Vec<TextColumn> = self.columns.into_par_iter().with_max_len(1).map(as_text).collect();
        match columns.iter().find(|column| column.rows() != columns[0].rows()) {
            Some(other) => {
                let (first, other) = (&columns[0].header, &other.header);
                Err(PyValueError::new_err(format!("the columns {first:?} and {other:?} differ in length")))
            }
            None => Ok(columns),
        }
    }
}
