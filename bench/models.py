"""Solves one case with a general solver and prints the result as JSON: models.py highs|cpsat SECONDS COMMAND...

The models merge interchangeable resources into classes, as an experienced modeller would. The time leaves out
reading the tables and building the model.
"""

import json
import math
import sys
import time
from collections import defaultdict
from pathlib import Path
from typing import Any

import tables
from load_models import has_loads, with_loads
from ortools.linear_solver import pywraplp
from ortools.sat.python import cp_model

Result = dict[str, Any]
Openings = dict[str, list[tuple[int, int]]]


def classes(case: tables.Case) -> list[tuple[int, Openings]]:
    """The number of resources in each class, and for each item that it serves, the first and last starts."""
    counts: dict[Any, int] = defaultdict(int)
    patterns = list({id(window[2]): window[2] for item in case.items.values() for window in item.windows}.values())
    examples: dict[Any, str] = {}
    is_each_apart = case.goal == "fewest-switches" or any(item.series for item in case.items.values())
    for name in case.resources:
        key = name if is_each_apart else tuple(name in allowed for allowed in patterns)
        counts[key] += 1
        examples.setdefault(key, name)

    def starts(item: tables.Item, name: str) -> list[tuple[int, int]]:
        return [(int(a), int(b - item.duration)) for a, b in tables.openings(item, name) if b - a >= item.duration]

    return [
        (counts[key], {i: own for i, item in case.items.items() if (own := starts(item, name))})
        for key, name in examples.items()
    ]


def first_start(item: tables.Item) -> int:
    return int(min(window[0] for window in item.windows))


def limit_load(solver: Any, uses: list[tuple[int, float, Any]], units: int, used: Any = None) -> None:
    """One flow row for each peak. `used` is a variable that no peak may pass."""
    points = [point for start, end, choice in uses for point in ((start, 1, choice), (end, -1, choice))]
    change: list[Any] = []
    is_rising, busy = False, 0
    for _, sign, choice in sorted(points, key=lambda point: point[:2]):
        if sign < 0 and is_rising:
            now = solver.IntVar(0, units, "")
            solver.Add(now == busy + solver.Sum(change))
            if used is not None:
                solver.Add(now <= used)
            change, busy = [], now
        change.append(sign * choice)
        is_rising = sign > 0


def switches(solver: Any, homes: dict[str, dict[int, Any]]) -> list[Any]:
    """For each group, the resources that it uses beyond its first."""
    extras = [solver.IntVar(0, len(own), "") for own in homes.values()]
    for extra, own in zip(extras, homes.values(), strict=True):
        solver.Add(extra >= solver.Sum(own.values()) - 1)
    return extras


def with_choices(solver: Any, case: tables.Case) -> tuple[Any, Any, int]:
    """A 0/1 choice for each item, class and start on the coarsest grid. Returns the value, the cost and its unit."""
    times = (int(t) for item in case.items.values() for w in item.windows for t in (*w[:2], item.duration))
    step, choices, diaries, costs = math.gcd(int(case.gap), *times), defaultdict(list), defaultdict(list), []
    homes: dict[str, dict[int, Any]] = defaultdict(lambda: defaultdict(lambda: solver.BoolVar("")))
    for number, (count, openings) in enumerate(classes(case)):
        # The rows of a series share their choices, and a resource that one of them cannot take has none.
        barred = {item.series for name, item in case.items.items() if item.series and name not in openings}
        shared: dict[str, Any] = defaultdict(lambda: solver.BoolVar(""))
        uses = []
        for name, spans in openings.items():
            item = case.items[name]
            starts = [] if item.series in barred else [t for first, last in spans for t in range(first, last + 1, step)]
            for start in starts:
                choice = shared[item.series] if item.series else solver.BoolVar("")
                choices[name].append(choice)
                uses.append((start, start + item.duration + case.gap, choice))
                for person in item.who:
                    diaries[person].append(uses[-1])
                if case.goal == "least-delay":
                    costs.append((start - first_start(item)) // step * choice)
                elif case.goal == "fewest-switches":
                    solver.Add(choice <= homes[item.group][number])
        used = solver.IntVar(0, count, "") if case.goal == "fewest-resources" else None
        costs += [] if used is None else [used]
        limit_load(solver, uses, count, used)
    for diary in diaries.values():
        limit_load(solver, diary, 1)
    for own in choices.values():
        solver.Add(solver.Sum(own) <= 1)
    value = solver.Sum(case.items[name].value * choice for name, own in choices.items() for choice in own)
    return value, solver.Sum(costs + switches(solver, homes)), step if case.goal == "least-delay" else 1


def by_choices(case: tables.Case, engine: str, limit: float) -> Result:
    solver = pywraplp.Solver.CreateSolver({"cpsat": "CP_SAT", "highs": "HIGHS"}[engine])
    solver.SetNumThreads(2 if engine == "highs" else 8)
    if engine == "highs":
        solver.SetSolverSpecificParametersAsString("mip_rel_gap=0\noutput_flag=false")
    value, cost, unit = (with_loads(solver, case), 0, 1) if has_loads(case) else with_choices(solver, case)
    solver.Maximize(value)
    solver.SetTimeLimit(int(limit * 1000))
    began = time.perf_counter()
    status, objective = solver.Solve(), solver.Objective()
    result: Result = {"proved": status == solver.OPTIMAL}
    if status in (solver.OPTIMAL, solver.FEASIBLE):
        result |= {"value": round(objective.Value()), "bound": math.floor(objective.BestBound() + 1e-6)}
    if case.goal and result["proved"]:
        solver.Add(value >= result["value"])
        solver.Minimize(cost)
        solver.SetTimeLimit(max(1, int((began + limit - time.perf_counter()) * 1000)))
        status = solver.Solve()
        result["proved"] = status == solver.OPTIMAL
        if status in (solver.OPTIMAL, solver.FEASIBLE):
            result |= {"cost": unit * round(objective.Value()), "least": unit * math.ceil(objective.BestBound() - 1e-6)}
    return result | {"seconds": time.perf_counter() - began}


def with_intervals(model: Any, case: tables.Case) -> tuple[Any, Any]:
    """An optional interval for each job and class. Returns the value and the delay."""
    choices, diaries, delays = defaultdict(list), defaultdict(list), []
    for count, openings in classes(case):
        intervals = []
        for name, spans in openings.items():
            item, choice = case.items[name], model.new_bool_var("")
            start = model.new_int_var_from_domain(cp_model.Domain.from_intervals([list(span) for span in spans]), "")
            intervals.append(
                model.new_optional_fixed_size_interval_var(start, int(item.duration + case.gap), choice, "")
            )
            choices[name].append(choice)
            for person in item.who:
                diaries[person].append(intervals[-1])
            if case.goal == "least-delay":
                delays.append(model.new_int_var(0, spans[-1][1] - first_start(item), ""))
                model.add(delays[-1] >= start - first_start(item)).only_enforce_if(choice)
        if count == 1:
            model.add_no_overlap(intervals)
        else:
            model.add_cumulative(intervals, [1] * len(intervals), count)
    for diary in diaries.values():
        model.add_no_overlap(diary)
    for own in choices.values():
        model.add_at_most_one(own)
    return sum(int(case.items[name].value) * choice for name, own in choices.items() for choice in own), sum(delays)


def by_intervals(case: tables.Case, limit: float) -> Result:
    model: Any = cp_model.CpModel()
    value, delay = with_intervals(model, case)
    model.maximize(value)
    solver = cp_model.CpSolver()
    # With fewer than eight workers, CP-SAT leaves parts of its portfolio out.
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = limit, 8
    status = solver.solve(model)
    result: Result = {"proved": status == cp_model.OPTIMAL, "seconds": solver.wall_time}
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        result |= {"value": round(solver.objective_value), "bound": math.floor(solver.best_objective_bound + 1e-6)}
    if case.goal and result["proved"]:
        model.add(value >= result["value"])
        model.minimize(delay)
        solver.parameters.max_time_in_seconds = max(0.001, limit - result["seconds"])
        status = solver.solve(model)
        result |= {"proved": status == cp_model.OPTIMAL, "seconds": result["seconds"] + solver.wall_time}
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            result |= {"cost": round(solver.objective_value), "least": math.ceil(solver.best_objective_bound - 1e-6)}
    return result


def main(engine: str, limit: str, *words: str) -> None:
    case = tables.load(Path(), list(words))
    # CP-SAT does better with intervals, unless the jobs have one length or a step, and so a coarse grid.
    has_one_length = len({item.duration for item in case.items.values()}) == 1
    has_coarse_grid = has_loads(case) or (has_one_length and any(item.who for item in case.items.values()))
    if case.verb == "fit" and engine == "cpsat" and not has_coarse_grid:
        print(json.dumps(by_intervals(case, float(limit))))
    else:
        print(json.dumps(by_choices(case, engine, float(limit))))


if __name__ == "__main__":
    main(*sys.argv[1:])
