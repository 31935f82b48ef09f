"""Adds a plan's columns to the caller's own frame."""

from datetime import datetime
from typing import Any

from slotwise import _cells, _frames
from slotwise._entries import in_utc, native_times


def check_rows(frame: Any, numbers: list[int], ids: list[str], id_header: str | None) -> None:
    """Rows are joined by their place, so a frame that has been sorted or cut since would get others' resources."""
    column = _frames.columns(frame).get(id_header) if id_header else None
    is_same = max(numbers, default=0) <= len(frame) and (id_header is None or column is not None)
    if is_same and column is not None:
        own = [_cells.text(value).strip() for value in column.to_list()]
        # The days of a row with several weekdays have its id and more.
        is_same = all(own[n - 1] in (name, name.rpartition("/")[0], "") for n, name in zip(numbers, ids, strict=True))
    if not is_same:
        raise ValueError("this is not the frame that was planned, or its rows have changed their order")


def ids_by_name(stock: Any, id_header: str | None) -> dict[str, Any]:
    """The ids in a frame of resources, in their own type, by the names that a plan has for them."""
    column = None if stock is None or id_header is None else _frames.columns(stock).get(id_header)
    return {} if column is None else {_cells.text(value).strip(): value for value in column.to_list()}


def _with_native_times(columns: dict[str, list[Any]], kind: str | None) -> None:
    names = [name for name in ("start", "end") if name in columns]
    texts = list({text for name in names for text in columns[name] if text})
    times = dict(zip(texts, map(in_utc, native_times(texts, kind)), strict=True))
    for name in names:
        columns[name] = [times.get(text) for text in columns[name]]


def _zone(frame: Any) -> Any:
    """That of the frame's first column that has one."""
    zones = (
        getattr(c.dtype, "tz", None) or getattr(c.dtype, "time_zone", None) for c in _frames.columns(frame).values()
    )
    return next(filter(None, zones), None)


def _kinds(cells: list[Any]) -> set[type]:
    return set(map(type, cells)) - {type(None)}


def _pandas(frame: Any, rows: list[int] | None, columns: dict[str, list[Any]]) -> Any:
    import pandas

    joined = (frame if rows is None else frame.iloc[rows]).rename(columns={n: f"input {n}" for n in columns})
    for name, cells in columns.items():
        # With gaps, whole numbers and truths would turn into floats and objects.
        kinds = _kinds(cells)
        series = pandas.Series(cells, dtype="Int64" if kinds == {int} else "boolean" if kinds == {bool} else None)
        if kinds == {datetime} and series.dt.tz and (zone := _zone(frame)):
            series = series.dt.tz_convert(zone)
        joined[name] = series.array
    return joined


def _polars(frame: Any, rows: list[int] | None, columns: dict[str, list[Any]]) -> Any:
    import polars

    joined = (frame if rows is None else frame[rows]).rename({n: f"input {n}" for n in columns if n in frame.columns})
    for name, cells in columns.items():
        series = polars.Series(name, cells, dtype=None if _kinds(cells) else polars.String, strict=False)
        if getattr(series.dtype, "time_zone", None) and (zone := _zone(frame)):
            series = series.dt.convert_time_zone(zone)
        joined = joined.with_columns(series)
    return joined


def join(
    frame: Any, numbers: list[int], columns: dict[str, list[Any]], times: str | None, resources: dict[str, Any]
) -> Any:
    """`numbers` has for each line of the `columns` its row of the frame, from 1. `times` is the kind of time."""
    del columns["id"]
    if resources and set(columns["resource"]) - {None} <= resources.keys():
        columns["resource"] = [resources.get(name) for name in columns["resource"]]
    _with_native_times(columns, times)
    rows = None
    if numbers != list(range(1, len(frame) + 1)):
        # An empty row has no line, nor has one that `for_` leaves out. The frame keeps them all the same.
        lineless = sorted(set(range(1, len(frame) + 1)) - set(numbers))
        numbers, gaps = numbers + lineless, [None] * len(lineless)
        order = sorted(range(len(numbers)), key=numbers.__getitem__)
        rows = [numbers[line] - 1 for line in order]
        columns = {name: list(map((cells + gaps).__getitem__, order)) for name, cells in columns.items()}
    return (_pandas if _frames.library(frame) == "pandas" else _polars)(frame, rows, columns)
