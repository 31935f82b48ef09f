"""Times made-up schools, courses and exams: python3 bench/ruled.py [parts]

Needs GNU time. Each row shows the worst seed.
"""

import argparse
import json
import statistics
from collections.abc import Iterator
from dataclasses import dataclass
from random import Random
from typing import Any

import ruled_tables
from measure import CACHE, slotwise, timed, with_memory
from timetables import write

FOLDER = CACHE / "ruled"
DRAGS = 10


@dataclass
class Solved:
    seconds: float
    memory: float
    result: dict[str, Any]


@dataclass
class Bench:
    binary: str
    seeds: range
    limit: float

    def solve(self, command: str) -> Solved:
        words = [self.binary, *command.split(), "--time-limit", f"{self.limit}s", "--format", "json"]
        run, memory = with_memory(words, FOLDER)
        return Solved(run.seconds, memory, json.loads(run.output))

    def scale(self) -> Iterator[str]:
        yield "| Schools | Lessons | Planned | Time | Peak memory |\n|--:|--:|--:|--:|--:|"
        for count in (1, 10):
            runs = [self.solve(ruled_tables.schools(count, Random(seed)).write(FOLDER)) for seed in self.seeds]
            worst, planned = max(runs, key=lambda run: run.seconds), sum(bool(run.result["plan"]) for run in runs)
            figures = f"{planned} of {len(runs)} | {worst.seconds:.2f} s | {worst.memory:.0f} MB"
            yield f"| {count} | {worst.result['bound']:,} | {figures} |"

    def drags(self) -> Iterator[str]:
        """A lesson is pinned to another's time,  and the school is replanned with the fewest changes."""
        yield "| Drags | With a plan | Proved | Median | Slowest | Most lessons moved |\n|--:|--:|--:|--:|--:|--:|"
        runs = []
        for seed in self.seeds:
            random = Random(seed)
            command = ruled_tables.schools(1, random).write(FOLDER)
            before = self.solve(command).result
            (FOLDER / "before.json").write_text(json.dumps(before))
            for dragged, other in (random.sample(before["plan"], 2) for _ in range(DRAGS)):
                write(FOLDER / "pins.csv", "id start", [(dragged["id"], other["start"])])
                words = f"{command} --previous before.json --prefer fewest-changes --pins pins.csv"
                runs.append(
                    timed([self.binary, *words.split(), "--time-limit", "0.8s", "--format", "json"], None, FOLDER)
                )
        results, seconds = [json.loads(run.output) for run in runs], [run.seconds for run in runs]
        moved = [result["goals"][0]["value"] for result in results if result["plan"]]
        proved = sum(result["status"] != "stopped" for result in results)
        figures = f"{statistics.median(seconds):.2f} s | {max(seconds):.2f} s | {max(moved, default=0)}"
        yield f"| {len(runs)} | {len(moved)} | {proved} | {figures} |"

    def wishes(self) -> Iterator[str]:
        yield "| Case | Rows | Worst seed | Penalty | Bound | Peak memory |\n|---|--:|--:|--:|--:|--:|"
        for maker in (ruled_tables.courses, ruled_tables.exams):
            runs = {seed: self.solve(maker(FOLDER, 1, Random(seed))) for seed in self.seeds}
            if failed := next((seed for seed, run in runs.items() if not run.result["plan"]), None):
                yield f"| {maker.__name__} | | {failed} | no plan | | {runs[failed].memory:.0f} MB |"
                continue
            goals = {seed: run.result["goals"][0] for seed, run in runs.items()}
            seed = max(goals, key=lambda seed: goals[seed]["value"] - goals[seed]["bound"])
            figures = f"{goals[seed]['value']:,} | {goals[seed]['bound']:,} | {runs[seed].memory:.0f} MB"
            yield f"| {maker.__name__} | {runs[seed].result['value']} | {seed} | {figures} |"


def main() -> None:
    parts = [Bench.scale, Bench.drags, Bench.wishes]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"only these of {', '.join(part.__name__ for part in parts)}")
    parser.add_argument("--limit", type=float, default=10, help="seconds for each program on each case")
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    bench = Bench(slotwise(), range(1, options.seeds + 1), options.limit)
    FOLDER.mkdir(exist_ok=True)
    for part in (part for part in parts if part.__name__ in options.parts or not options.parts):
        for line in part(bench):
            print(line, flush=True)
        print()


if __name__ == "__main__":
    main()
