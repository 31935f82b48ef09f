"""Races CP-SAT on a made-up school, exam session, rota and league: python3 bench/trades.py [cases]

Slotwise is timed as a whole process, and CP-SAT without building its model. Each row is one seed.
"""

import argparse
import json
import math
from collections.abc import Callable
from dataclasses import dataclass
from random import Random

from measure import CACHE, slotwise, timed
from ortools.sat.python import cp_model
from trade_cases import Exams, League, Rota, School

FOLDER = CACHE / "trades"
# With fewer, CP-SAT leaves out its local searches.
WORKERS = 8

Case = School | Exams | Rota | League
CASES: dict[str, Callable[[Random], Case]] = {
    "school": lambda random: School(random, 5),
    "exams": lambda random: Exams(random, 60),
    "rota": lambda random: Rota(random, 2),
    "league-10": lambda random: League(random, 10),
    "league-20": lambda random: League(random, 20),
}


@dataclass
class Entry:
    """Without a plan the penalty is infinite, and so is the bound if there can be none."""

    penalty: float
    bound: float
    seconds: float

    def rank(self) -> tuple[float, float]:
        return self.penalty, self.seconds if self.penalty == self.bound else math.inf

    def __str__(self) -> str:
        if self.penalty == self.bound:
            return f"{'impossible' if math.isinf(self.penalty) else self.penalty}, proved in {self.seconds:.2f} s"
        return "no plan" if math.isinf(self.penalty) else f"{self.penalty} (bound {self.bound})"


def own_entry(binary: str, command: str, limit: float) -> Entry:
    run = timed([binary, *command.split(), "--time-limit", f"{limit}s", "--format", "json"], folder=FOLDER)
    result = json.loads(run.output)
    if not result["plan"]:
        return Entry(math.inf, math.inf if result["status"] == "impossible" else 0, run.seconds)
    return Entry(result["goals"][0]["value"], result["goals"][0]["bound"], run.seconds)


def peers_entry(case: Case, limit: float) -> Entry:
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    model.minimize(case.model(model))
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = limit, WORKERS
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Entry(math.inf, math.inf if status == cp_model.INFEASIBLE else 0, solver.wall_time)
    return Entry(round(solver.objective_value), round(solver.best_objective_bound), solver.wall_time)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", help=f"only these of {', '.join(CASES)}")
    parser.add_argument("--limit", type=float, default=10, help="seconds for each program on each case")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    options, binary = parser.parse_args(), slotwise()
    FOLDER.mkdir(exist_ok=True)
    print("| Case | Seed | Slotwise | CP-SAT | Ahead |\n|---|--:|--:|--:|---|")
    for name in options.cases or CASES:
        for seed in options.seeds:
            case = CASES[name](Random(seed))
            own, peer = own_entry(binary, case.write(FOLDER), options.limit), peers_entry(case, options.limit)
            if own.penalty < peer.bound or peer.penalty < own.bound:
                raise SystemExit(f"{name}, seed {seed}: {own} contradicts {peer}")
            ahead = "neither" if own.rank() == peer.rank() else "Slotwise" if own.rank() < peer.rank() else "CP-SAT"
            print(f"| {name} | {seed} | {own} | {peer} | {ahead} |", flush=True)


if __name__ == "__main__":
    main()
