"""The verbs. Their keywords are the options of the command."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping
from datetime import date, time, timedelta
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeAlias, TypedDict

from slotwise import _cells, _frames, _native
from slotwise._result import Interrupted, Result

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Frame(Protocol):
    """A pandas or polars frame, or an Arrow table."""

    @property
    def columns(self) -> Any: ...


Table: TypeAlias = str | os.PathLike[str] | Iterable[Mapping[str, Any]] | Mapping[str, Iterable[Any]] | Frame
Length: TypeAlias = str | timedelta | float


class CommonOptions(TypedDict, total=False):
    gap: Length | None
    require: str | int | Iterable[str | int] | None
    add: Table | None
    more: Table | None
    edits: Table | None
    new_column: str | Iterable[str] | None
    cancel: str | int | Iterable[str | int] | None
    what_if: bool
    check: Table | Result | None
    time_limit: Length | None
    column: Mapping[str, str | Iterable[str]] | None
    where: str | Iterable[str] | None
    unit: str | Iterable[str] | None
    carry: str | Iterable[str] | None
    skip_faulty: bool
    verbose: bool
    sheet: str | int | None
    more_sheet: str | int | None
    encoding: str | None
    date_order: Literal["dmy", "mdy"] | None
    decimal_mark: Literal["point", "comma"] | None
    timezone: object
    from_: str | date | time | float | None
    to: str | date | time | float | None
    for_: str | None
    title: str | None
    label: str | None
    colour: str | None
    sheets: str | None
    term: str | None


class AssignOptions(CommonOptions, total=False):
    resources: Table | None
    people: Table | None
    duration: Length | None
    grades: str | Iterable[str] | None
    closed: Table | list[Table] | None
    more_closed: Table | None
    open: Table | list[Table] | None
    rules: Table | list[Table] | None
    resources_sheet: str | int | None
    people_sheet: str | int | None
    closed_sheet: str | int | None
    open_sheet: str | int | None
    rules_sheet: str | int | None
    all: bool
    keep: bool
    prefer: str | Iterable[str] | None
    pins: Table | None
    previous: Table | Result | None
    now: str | date | time | float | None
    release: str | int | Iterable[str | int] | None
    remedies: bool
    seed: int | None


class FitOptions(AssignOptions, total=False):
    machines: int | Literal["any"] | None
    step: Length | None
    slots: Table | None
    slots_sheet: str | int | None


class PlanOptions(FitOptions, total=False):
    as_: str | None


class SplitOptions(CommonOptions, total=False):
    one_handover: bool
    tradeoff: bool


def plan(*files: Table | list[Table], **options: Unpack[PlanOptions]) -> Result:
    """Finds out what the files are about and what each is for, and plans it.

    Options: as_, which names the trade, and all those of `fit`. Each beats what the files suggest.
    """
    tables = [table for own in files for table in _tables(own)]
    if not tables:
        raise TypeError("plan() needs at least one file or table")
    return _solve("plan", ("files", tables[0]), options, PlanOptions.__optional_keys__, tables[1:])


def assign(bookings: Table, **options: Unpack[AssignOptions]) -> Result:
    """Gives each booking, at its fixed time, a resource that suits it.

    Options: resources, people, duration, grades, closed, more_closed, open, rules, all, prefer, pins, previous, keep,
    now, release, remedies, seed, verbose, resources_sheet, people_sheet, closed_sheet, open_sheet, rules_sheet; and as
    for every verb gap, require, add, more, edits, new_column, cancel, what_if, check, time_limit, column, where, unit,
    carry, skip_faulty, sheet, more_sheet, encoding, date_order, decimal_mark, timezone, from_, to, for_, title, label,
    colour, sheets and term.
    """
    return _solve("assign", ("bookings", bookings), options, AssignOptions.__optional_keys__)


def fit(jobs: Table, **options: Unpack[FitOptions]) -> Result:
    """Gives each job a start and a machine within its windows.

    Options: machines, step, slots, slots_sheet, and all those of `assign`.
    """
    return _solve("fit", ("jobs", jobs), options, FitOptions.__optional_keys__)


def split(events: Table, **options: Unpack[SplitOptions]) -> Result:
    """Shares events between two venues that never run at once, making the smaller programme as large as possible.

    Options: one_handover, tradeoff, and those that `assign` lists for every verb.
    """
    return _solve("split", ("events", events), options, SplitOptions.__optional_keys__)


def _each(value: Any) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def _tables(given: Any) -> list[Any]:
    """A list of rows is one table, and a list of anything else is several."""
    is_several = isinstance(given, list) and len(given) > 0 and not isinstance(given[0], Mapping | tuple)
    is_of_rows = is_several and not isinstance(given[0], str | os.PathLike | list) and not _frames.library(given[0])
    return list(given) if is_several and not is_of_rows else [given]


def _source(table: Any) -> _native.Source:
    if isinstance(table, str | os.PathLike):
        return str(os.fsdecode(table))
    return table.render("json") if isinstance(table, Result) else _frames.native(table)


def _plain(name: str, value: Any) -> Any:
    """An option as JSON has it."""
    if name in ("all", "keep", "what_if", "remedies", "verbose", "one_handover", "tradeoff", "skip_faulty"):
        return bool(value)
    if name == "column":
        return {str(column): [str(header) for header in _each(own)] for column, own in value.items()}
    if name in ("require", "grades", "where", "prefer", "unit", "carry"):
        return [_cells.text(item) for item in _each(value)]
    return _cells.text(value)


def _solve(
    verb: str, main: tuple[str, Table], options: Mapping[str, Any], known: frozenset[str], files: Iterable[Table] = ()
) -> Result:
    for name in options:
        if name not in known and f"{name}_" not in known:
            raise TypeError(f"{verb}() got an unexpected keyword argument '{name}'")
    given = {name: value for name, value in options.items() if value is not None}
    table, stock = _frames.held(main[1]), _frames.held(given.get("resources"))
    given |= {} if stock is None else {"resources": stock}
    tables = [("files", _source(own)) for own in files]
    for name in (name for name in _native.table_keywords() if name in given):
        own = given.pop(name)
        tables += [(name, _source(each)) for each in (_tables(own) if name in ("closed", "open", "rules") else [own])]
    plain = json.dumps({name: _plain(name, value) for name, value in given.items()})

    report, raised = _native.solve(verb, (main[0], _source(table)), tables, plain)
    result = Result(report)
    # Which of its tables has the rows is up to plan, so there is no frame to join them to.
    frames = () if verb == "plan" else (("main", table), ("stock", stock))
    result._frames = {name: own for name, own in frames if _frames.library(own)}
    if isinstance(raised, KeyboardInterrupt):
        raise Interrupted(result)
    if raised is not None:
        raise raised
    return result
