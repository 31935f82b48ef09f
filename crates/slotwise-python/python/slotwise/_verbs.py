"""The three verbs. Each turns its keywords into the command line of the same name."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from datetime import date, time, timedelta
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeAlias, TypedDict

from slotwise import _cells, _native
from slotwise._result import Interrupted, Result

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Frame(Protocol):
    """A pandas or polars frame."""

    @property
    def columns(self) -> Any: ...


Table: TypeAlias = str | os.PathLike[str] | Iterable[Mapping[str, Any]] | Mapping[str, Iterable[Any]] | Frame
Length: TypeAlias = str | timedelta | float


class CommonOptions(TypedDict, total=False):
    gap: Length | None
    require: str | int | Iterable[str | int] | None
    what_if: bool
    check: Table | Result | None
    time_limit: Length | None
    column: Mapping[str, str | Iterable[str]] | None
    where: str | Iterable[str] | None
    sheet: str | int | None
    encoding: str | None
    date_order: Literal["dmy", "mdy"] | None
    decimal_mark: Literal["point", "comma"] | None
    timezone: object
    from_: str | date | time | float | None
    to: str | date | time | float | None
    for_: str | None


class AssignOptions(CommonOptions, total=False):
    resources: Table | None
    grades: str | Iterable[str] | None
    closed: Table | None
    open: Table | None
    resources_sheet: str | int | None
    closed_sheet: str | int | None
    open_sheet: str | int | None
    all: bool
    keep: bool
    prefer: str | Iterable[str] | None
    previous: Table | Result | None
    remedies: bool


class FitOptions(AssignOptions, total=False):
    machines: int | None
    duration: Length | None


class SplitOptions(CommonOptions, total=False):
    one_handover: bool
    tradeoff: bool


def assign(bookings: Table, **options: Unpack[AssignOptions]) -> Result:
    """Gives each booking, at its fixed time, a resource that suits it.

    Options: resources, grades, closed, open, all, prefer, previous, keep, remedies, resources_sheet, closed_sheet,
    open_sheet; and as for every verb gap, require, what_if, check, time_limit, column, where, sheet, encoding,
    date_order, decimal_mark, timezone, from_, to and for_.
    """
    return _solve("assign", ("bookings", bookings), options, AssignOptions.__optional_keys__)


def fit(jobs: Table, **options: Unpack[FitOptions]) -> Result:
    """Gives each job a start and a machine within its windows.

    Options: machines, duration, and all those of `assign`.
    """
    return _solve("fit", ("jobs", jobs), options, FitOptions.__optional_keys__)


def split(events: Table, **options: Unpack[SplitOptions]) -> Result:
    """Shares events between two venues that never run at once, making the smaller programme as large as possible.

    Options: one_handover, tradeoff, and those that `assign` lists for every verb.
    """
    return _solve("split", ("events", events), options, SplitOptions.__optional_keys__)


def _each(value: Any) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def _solve(verb: str, main: tuple[str, Table], options: Mapping[str, Any], known: frozenset[str]) -> Result:
    tables: dict[str, bytes] = {}

    def path(name: str, table: Any) -> str:
        if isinstance(table, str | os.PathLike):
            return str(os.fsdecode(table))
        tables[f"<{name}>"] = table.render("json") if isinstance(table, Result) else _cells.records(table)
        return f"<{name}>"

    arguments = ["slotwise", verb]
    for name, value in options.items():
        flag = "--" + name.rstrip("_").replace("_", "-")
        if name not in known and f"{name}_" not in known:
            raise TypeError(f"{verb}() got an unexpected keyword argument '{name}'")
        if value is None:
            continue
        if name in ("all", "keep", "what_if", "remedies", "one_handover", "tradeoff"):
            arguments += [flag] if value else []
        elif name in ("resources", "closed", "open", "previous", "check"):
            arguments.append(f"{flag}={path(name, value)}")
        elif name == "column":
            arguments += [f"{flag}={column}={header}" for column, own in value.items() for header in _each(own)]
        elif name == "prefer":
            arguments += [f"{flag}={','.join(goals)}"] if (goals := _each(value)) else []
        else:
            items = _each(value) if name in ("require", "grades", "where") else [value]
            arguments += [f"{flag}={_cells.text(item)}" for item in items]

    report, raised = _native.solve([*arguments, "--", path(*main)], tables)
    if isinstance(raised, KeyboardInterrupt):
        raise Interrupted(Result(report))
    if raised is not None:
        raise raised
    return Result(report)
