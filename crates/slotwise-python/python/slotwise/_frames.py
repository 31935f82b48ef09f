"""Hands Python's tables to the native part, a column at a time.

Frames are known by their methods, so that no library has to be installed. A column goes as Arrow where its library can
give that, as the bytes of a NumPy array where it is one, and else as a list of objects.
"""

from collections.abc import Iterable, Mapping
from datetime import timezone
from typing import Any, Literal

from slotwise import _cells, _native

# One more than a table may have, which is enough to have it refused.
MOST_COLUMNS = 1001


def library(table: Any) -> Literal["pandas", "polars"] | None:
    kind = type(table)
    return "polars" if hasattr(kind, "to_dicts") else "pandas" if hasattr(kind, "reset_index") else None


def held(table: Any) -> Any:
    """A frame as it is now, whatever the caller does to it later; no cell is copied. Other tables stay as they are."""
    # A pandas frame also has each of its columns as an attribute; its class has not.
    if hasattr(type(table), "collect"):
        table = table.collect()
    kind = library(table)
    return table.clone() if kind == "polars" else table.copy(deep=False) if kind == "pandas" else table


def columns(frame: Any) -> dict[str, Any]:
    """The series of a pandas or polars frame by their headers. A named index counts as columns."""
    if library(frame) == "polars":
        return {series.name: series for series in frame.get_columns()}
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()
    by_header = {str(header): series for header, series in frame.items()}
    if len(by_header) < len(frame.columns):
        raise ValueError("the frame has two columns with one name; rename one")
    return by_header


def _add_array(frame: _native.Frame, header: str, array: Any, zone: str | None = None) -> bool:
    """Returns whether the NumPy array is one of plain numbers or times."""
    if _cells.is_in_days(array):
        return False
    if array.dtype.kind in "mM" and not array.dtype.str.endswith("s]"):
        array = array.astype(f"{array.dtype.kind}8[s]")
    is_plain = array.ndim == 1 and array.dtype.isnative and array.dtype.kind in "iufmM" and not hasattr(array, "mask")
    return is_plain and frame.add_numbers(header, array.dtype.str[1:], array.tobytes(), zone)


def _add_pandas(frame: _native.Frame, header: str, series: Any) -> bool:
    """Returns whether the series could be taken whole. pandas itself can give Arrow only if pyarrow is installed."""
    dtype = series.dtype
    if getattr(dtype, "storage", None) == "pyarrow":
        return _add_arrow(frame, header, series.array.__arrow_array__())
    if hasattr(dtype, "categories") and dtype.categories.dtype.kind in "fM":
        return _add_pandas(frame, header, series.astype(dtype.categories.dtype))
    if hasattr(dtype, "tz"):
        zone = "UTC" if dtype.tz is timezone.utc else getattr(dtype.tz, "key", None) or getattr(dtype.tz, "zone", None)
        return bool(zone) and _add_array(frame, header, series.dt.tz_convert(None).to_numpy(), zone)
    if dtype.kind == "f" and hasattr(dtype, "numpy_dtype"):
        return _add_array(frame, header, series.to_numpy(dtype.numpy_dtype, na_value=float("nan")))
    return hasattr(dtype, "isnative") and _add_array(frame, header, series.to_numpy())


def _add_polars(frame: _native.Frame, header: str, series: Any) -> bool:
    try:
        return frame.add_stream(series.to_frame(header).__arrow_c_stream__())
    except ValueError:
        # polars gives a column of nothing but nulls a buffer that Arrow does not allow.
        return False


def _add_arrow(frame: _native.Frame, header: str, array: Any) -> bool:
    import pyarrow

    return frame.add_stream(pyarrow.table({header: array}).__arrow_c_stream__())


def _add(frame: _native.Frame, header: str, column: Any) -> None:
    if hasattr(column, "iloc"):
        is_taken = _add_pandas(frame, header, column)
    elif hasattr(column, "to_frame"):
        is_taken = _add_polars(frame, header, column)
    elif hasattr(column, "to_pylist"):
        is_taken = _add_arrow(frame, header, column)
    else:
        is_taken = hasattr(column, "tobytes") and hasattr(column, "dtype") and _add_array(frame, header, column)
    if not is_taken:
        frame.add_objects(header, column.to_list() if hasattr(column, "to_list") else list(column), _cells.text)


def _by_header(rows: Iterable[Any]) -> dict[Any, list[Any]]:
    rows, headers = list(rows), dict[Any, None]()
    for row in rows:
        if not isinstance(row, Mapping):
            raise TypeError(f"a table is a path, a frame or a list of dicts; this one holds a {type(row).__name__}")
        if not row.keys() <= headers.keys():
            headers.update(dict.fromkeys(row))
    return {header: [row.get(header) for row in rows] for header in list(headers)[:MOST_COLUMNS]}


def native(table: Any) -> _native.Frame:
    """A frame, an Arrow table, a mapping of columns or an iterable of mappings."""
    frame, table = _native.Frame(), held(table)
    if library(table):
        table = columns(table)
    elif hasattr(table, "__arrow_c_stream__"):
        if hasattr(table, "read_all"):
            table = table.read_all()
        if frame.add_stream(table.__arrow_c_stream__()):
            return frame
        if not hasattr(table, "column_names") or any(
            str(own).startswith(("struct", "map")) for own in table.schema.types
        ):
            raise TypeError("the Arrow table has a column of structs or maps; leave that column out")
        # Only the columns of rarer types need to go through Python's objects.
        for header, column in zip(table.column_names, table.columns, strict=True):
            _add(frame, header, column)
        return frame
    for header, column in (table if isinstance(table, Mapping) else _by_header(table)).items():
        _add(frame, str(header), column)
    return frame
