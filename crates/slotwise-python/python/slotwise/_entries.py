"""The entries of a result. They are the objects of the JSON result, with native times; later releases may add keys."""

from datetime import date, datetime, time, timedelta, timezone
from typing import Any, TypeAlias, TypedDict

Time: TypeAlias = int | float | date | datetime | time | timedelta | str


class _Named(TypedDict, total=False):
    name: str
    slot: str
    also: list[str]
    size: int | float


class Placement(_Named):
    id: str
    resource: str
    start: Time
    end: Time


class _Reason(TypedDict):
    id: str
    reason: str
    kind: str


class LeftOut(_Reason, total=False):
    rivals: list[str]
    resources: list[str]
    pools: list[str]
    rules: list[dict[str, Any]]
    people: list[str]
    start: Time
    end: Time


class _People(TypedDict, total=False):
    people: list[str]
    pools: list[str]
    rules: list[dict[str, Any]]


class Conflict(_People):
    ids: list[str]
    message: str
    kind: str
    minimal: bool
    start: Time
    end: Time
    resources: list[str]
    steps: list[dict[str, Any]]


class BrokenWish(TypedDict):
    rule: str
    row: int | None
    measure: str
    group: str
    ids: list[str]
    start: Time
    end: Time
    units: int
    cost: float
    message: str


class Goal(TypedDict):
    name: str
    value: float
    bound: float


class WhatIf(TypedDict):
    id: str
    value: float | None
    proved: bool


class Column(TypedDict):
    table: str
    header: str
    read_as: list[str]


class Violation(TypedDict):
    rule: str
    ids: list[str]
    message: str


def _instant(text: str) -> date:
    if "T" not in text:
        return date.fromisoformat(text)
    # Python 3.10 reads only three or six decimal places.
    whole, _, rest = text.partition(".")
    zone = rest.lstrip("0123456789")
    return datetime.fromisoformat(f"{whole}.{rest.removesuffix(zone):0<6.6}{zone}" if rest else text)


def _since_midnight(text: str) -> timedelta:
    hours, minutes, seconds = map(float, text.lstrip("-").split(":"))
    return timedelta(hours=hours, minutes=minutes, seconds=seconds) * (-1 if text.startswith("-") else 1)


def native_times(texts: list[str], kind: str | None) -> list[Any]:
    """Clock times become `time`, or all become `timedelta` if any lies outside its day. Weekdays stay text."""
    if kind == "weekday":
        return list(texts)
    if kind == "number":
        return [float(text) if "." in text else int(text) for text in texts]
    if kind != "clock":
        return [_instant(text) for text in texts]
    lengths = [_since_midnight(text) for text in texts]
    is_within_day = all(since.days == 0 for since in lengths)
    return [(datetime.min + since).time() for since in lengths] if is_within_day else list(lengths)


def make_times_native(result: dict[str, Any]) -> None:
    entries = [*result.get("plan", []), *result.get("left_out", []), *result.get("conflicts", [])]
    entries += result.get("broken_wishes", [])
    entries += [step for conflict in result.get("conflicts", []) for step in conflict["steps"]]
    entries += [move[side] for move in result.get("moves", []) for side in ("from", "to") if move[side]]
    cells = [(entry, key) for entry in entries for key in ("start", "end") if isinstance(entry.get(key), str)]
    times = native_times([entry[key] for entry, key in cells], result.get("times"))
    for (entry, key), native in zip(cells, times, strict=True):
        entry[key] = native


def in_utc(value: object) -> object:
    """A column has one zone, and offsets change with the seasons."""
    return value.astimezone(timezone.utc) if isinstance(value, datetime) and value.tzinfo else value
