"""The peers' model for the cases of loaded_tables.py: a 0/1 choice for each row, start and resource.

Plain like resources are merged. Members of a pool are chosen for each start, and a load is stated only at its peaks.
"""

import math
from collections import defaultdict
from typing import Any

import tables

# From when, until when, with what load, and the choice.
Use = tuple[float, float, int, Any]


def has_loads(case: tables.Case) -> bool:
    return any(row.get(column) for row in case.resources.values() for column in ("shared", "parts", "pool"))


def limit_peaks(solver: Any, uses: list[Use], capacity: int) -> None:
    points = sorted((use[side], -side, index) for index, use in enumerate(uses) for side in (0, 1))
    running: set[int] = set()
    is_rising = False
    for _, side, index in points:
        if side < 0 and is_rising and sum(uses[own][2] for own in running) > capacity:
            solver.Add(solver.Sum(uses[own][2] * uses[own][3] for own in running) <= capacity)
        running ^= {index}
        is_rising = side == 0


def capacities(case: tables.Case) -> dict[str, int]:
    """For each resource that a row may be on, or one of several like it."""
    parts = {part for row in case.resources.values() for part in tables.names(row.get("parts"))}
    found: dict[str, int] = {}
    firsts: dict[Any, str] = {}
    for name, row in case.resources.items():
        if row.get("shared"):
            found[name] = int(row["size"])
        elif row.get("parts") or name in parts:
            found[name] = 1
        elif not row.get("pool"):
            first = firsts.setdefault(row.get("size"), name)
            found[first] = found.get(first, 0) + 1
    return found


def with_loads(solver: Any, case: tables.Case) -> Any:
    """Returns the value."""
    capacity, values = capacities(case), []
    uses: dict[str, list[Use]] = defaultdict(list)
    step = math.gcd(*(int(t) for item in case.items.values() for w in item.windows for t in (*w[:2], item.duration)))

    def is_free(person: str, start: float, end: float) -> bool:
        return all(end <= first or last <= start for first, last in case.busy.get(person, []))

    for item in case.items.values():
        of_start = defaultdict(list)
        for name in capacity:
            row = case.resources[name]
            for first, last in tables.openings(item, name):
                for start in range(int(first), int(last - item.duration) + 1, step):
                    if all(is_free(person, start, start + item.duration) for person in item.who):
                        of_start[start].append(choice := solver.BoolVar(""))
                        for piece in tables.names(row.get("parts")) or [name]:
                            uses[piece].append(
                                (start, start + item.duration, item.size if row.get("shared") else 1, choice)
                            )
        for start, choices in of_start.items():
            end, is_now = start + item.duration, solver.Sum(choices)
            for person in item.who:
                uses[person].append((start, end, 1, is_now))
            for pool, count in item.also.items():
                members = (name for name, row in case.resources.items() if row.get("pool") == pool)
                taken = {own: solver.BoolVar("") for own in members if own not in item.who and is_free(own, start, end)}
                solver.Add(solver.Sum(taken.values()) == count * is_now)
                for member, choice in taken.items():
                    uses[member].append((start, end, 1, choice))
        is_placed = solver.Sum(choice for choices in of_start.values() for choice in choices)
        solver.Add(is_placed <= 1)
        values.append(item.value * is_placed)
    for name, own in uses.items():
        limit_peaks(solver, own, capacity.get(name, 1))
    return solver.Sum(values)
