"""What a verb returns."""

from __future__ import annotations

import html
import importlib.util
import json
import os
import zlib
from functools import cached_property
from typing import Any, Literal, get_args

from slotwise import _frames, _join, _native
from slotwise._entries import (
    BrokenWish,
    Column,
    Conflict,
    Goal,
    LeftOut,
    Placement,
    Violation,
    WhatIf,
    in_utc,
    make_times_native,
)

Format = Literal["table", "csv", "json", "xlsx", "ics", "html", "programme", "frab", "fet"]


class _Stored:
    """A report that has been pickled: each format as it was rendered then, or why it could not be."""

    def __init__(self, state: dict[str, Any]) -> None:
        self.state = state

    def render(self, format: str) -> bytes:
        content = self.state["formats"].get(format, f"{format}: there is no such format")
        if isinstance(content, str):
            raise _native.InputError(content)
        return zlib.decompress(content)

    def brief(self) -> bytes:
        return self.render("json")

    def added_columns(self) -> tuple[list[int], dict[str, list[Any]]]:
        if "added_columns" not in self.state:
            raise ValueError("this result was not made from a frame, or is from a release without join; use to_frame")
        numbers, columns = json.loads(zlib.decompress(self.state["added_columns"]))
        return numbers, columns

    def ids(self) -> list[str]:
        return list(self.state["ids"])

    def input_files(self) -> list[str]:
        return list(self.state["input_files"])


class Result:
    """A plan, what is proved about it, and why any row is left out. It can be pickled."""

    status: str
    """One of optimal, stopped and impossible; with `check`, valid or broken."""
    value: float | None
    """The sum of the placed values; in a split, the size of the smaller programme. None if there is no plan."""
    bound: float | None
    """No plan is worth more."""
    goals: list[Goal]
    """What the plan costs by each goal of `prefer`, and the least that any might."""
    trade: str | None
    """What `plan` took the files for, such as school."""
    method: str | None
    summary: str
    conflicts: list[Conflict]
    more_conflicts: bool
    remedies: list[dict[str, Any]]
    tradeoff: list[list[int]]
    violations: list[Violation]
    penalties: list[dict[str, Any]]
    """For each wish that is broken, how often and at what cost."""
    history: list[dict[str, Any]]
    """With `verbose`, each plan and bound that the search found, with its worker and its seconds."""
    notes: list[str]
    """How the input was read, where that took a guess or passed something over."""
    warnings: list[str]
    """What may make the plan differ from the one that is meant, such as a column of priorities that was not used."""
    columns: list[Column]
    """What each column was read as."""

    def __init__(self, report: _native.Report | _Stored) -> None:
        """Results come from `plan`, `assign`, `fit` and `split`."""
        self._report = report
        self._frames: dict[str, Any] = {}
        result = json.loads(report.brief())
        make_times_native(result)
        for name in ("status", "value", "bound", "trade", "method", "summary"):
            setattr(self, name, result.get(name))
        for name in ("goals", "conflicts", "remedies", "tradeoff", "violations", "notes", "warnings", "columns"):
            setattr(self, name, result.get(name, []))
        self.penalties = result.get("penalties", [])
        self.history = result.get("history", [])
        self.more_conflicts = result.get("more_conflicts", False)
        self._times: str | None = result.get("times")

    @cached_property
    def _whole(self) -> dict[str, list[Any]]:
        """An object for each row takes longer to make than the plan does, so they wait until they are wanted."""
        result: dict[str, list[Any]] = json.loads(self._report.render("json"))
        make_times_native(result)
        return result

    @cached_property
    def plan(self) -> list[Placement]:
        return self._whole.get("plan", [])

    @cached_property
    def left_out(self) -> list[LeftOut]:
        return self._whole.get("left_out", [])

    @cached_property
    def what_if(self) -> list[WhatIf]:
        return self._whole.get("what_if", [])

    @cached_property
    def broken_wishes(self) -> list[BrokenWish]:
        return self._whole.get("broken_wishes", [])

    @cached_property
    def moves(self) -> list[dict[str, Any]]:
        return self._whole.get("moves", [])

    def join(self, frame: Any = None) -> Any:
        """The pandas or polars frame that was planned, with its index and types, and the plan's columns added.

        They are those that CSV adds. A row is repeated for each resource of its quantity and each of its weekdays.
        A result that has been pickled has no frame of its own, and must be given the same one again.
        """
        own = self._frames.get("main") if frame is None else _frames.held(frame)
        if not _frames.library(own):
            raise TypeError("join needs the pandas or polars frame that was planned; without one, use to_frame")
        if self.status in ("valid", "broken") or self.value is None:
            raise ValueError(f"there is no plan to join: {self.summary}")
        numbers, columns = self._report.added_columns()
        id_headers = {column["table"]: column["header"] for column in self.columns if "id" in column["read_as"]}
        if frame is not None:
            _join.check_rows(own, numbers, columns["id"], id_headers.get(self.columns[0]["table"]))
        if "what_if" in columns:
            answers: dict[str, Any] = {answer["id"]: answer for answer in self.what_if}
            for name, key in (("what_if", "value"), ("what_if_proved", "proved")):
                columns[name] = [answers.get(row, {}).get(key) for row in columns["id"]]
        resources = _join.ids_by_name(self._frames.get("stock"), id_headers.get("resources"))
        return _join.join(own, numbers, columns, self._times, resources)

    def render(self, format: Format) -> bytes:
        """The result as the command would write it."""
        return self._report.render(format)

    def save(self, path: str | os.PathLike[str], format: Format | None = None) -> None:
        """Writes a file whole or not at all, and never over an input. The extension implies the format."""
        _native.replace_file(path, self._report.input_files(), self._report.render(format or _native.format_of(path)))

    def to_frame(self, library: Literal["pandas", "polars"] | None = None) -> Any:
        """A row for each id, in the order of the table: id, resource, start, end, reason, and what_if if asked for.

        A row with a quantity has one for each of its resources. If rows take from pools, `also` lists the members.

        The default is pandas if it is installed, else polars. Times with a zone are given in UTC.
        """
        units: dict[str, list[dict[str, Any]]] = {name: [] for name in self._report.ids()}
        for placed in self.plan:
            units[placed["id"]].append({key: in_utc(value) for key, value in placed.items()})
        for left in self.left_out:
            units[left["id"]].append({"reason": left["reason"]})
        answers = {own["id"]: {"what_if": own["value"], "what_if_proved": own["proved"]} for own in self.what_if}
        rows = [{"id": name, **unit, **answers.get(name, {})} for name, own in units.items() for unit in own or [{}]]
        names = ["id", "resource", "start", "end", "reason", *(["what_if", "what_if_proved"] if self.what_if else [])]
        names += ["also"] if any("also" in row for row in rows) else []
        columns = {name: [row.get(name) for row in rows] for name in names}
        if library == "pandas" or (library is None and importlib.util.find_spec("pandas")):
            import pandas

            return pandas.DataFrame(columns)
        import polars

        return polars.DataFrame(columns, strict=False)

    def __repr__(self) -> str:
        warned = f" See its {len(self.warnings)} warning(s)." if self.warnings else ""
        return f"<slotwise.Result: {self.summary}{warned}>"

    def __str__(self) -> str:
        return self.render("table").decode()

    def _repr_html_(self) -> str:
        if self.status in ("valid", "broken"):
            return f"<pre>{html.escape(str(self))}</pre>"
        page = html.escape(self.render("html").decode())
        style = "width:100%;height:640px;border:0"
        return f'<iframe sandbox="allow-scripts" title="Plan" style="{style}" srcdoc="{page}"></iframe>'

    def __getstate__(self) -> dict[str, Any]:
        formats: dict[str, bytes | str] = {}
        for format in get_args(Format):
            try:
                formats[format] = zlib.compress(self.render(format), 1)
            except _native.InputError as error:
                formats[format] = str(error)
        files = [str(path) for path in self._report.input_files()]
        state = {"version": 1, "formats": formats, "ids": self._report.ids(), "input_files": files}
        if "main" in self._frames or "added_columns" in getattr(self._report, "state", ()):
            state["added_columns"] = zlib.compress(json.dumps(self._report.added_columns()).encode(), 1)
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        Result.__init__(self, _Stored(state))


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a search. `result` is the best plan so far, with its bound."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result


# Pickles name a class by its module, and only the public one is promised to stay.
Result.__module__ = Interrupted.__module__ = "slotwise"
