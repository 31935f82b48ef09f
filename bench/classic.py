"""Races the contest commands against the C++ baselines: python3 bench/classic.py [race] [scale] [largest] [csv]

Whole processes run in turn on one file, and each figure is the best of several runs. Needs g++ and GNU time.
"""

import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import pairwise
from pathlib import Path
from random import Random

from contest_inputs import MAKERS
from measure import CACHE, slotwise, timed, with_memory

RUNS = 7

# The problem, its families, the size, and how many times faster than the baseline Slotwise is to be.
RACES = [
    ("printing", "sparse dense backlog", 200_000, 3),
    ("printing", "sparse dense backlog", 3_000_000, 3),
    ("scenery", "local nested", 10_000, 40),
    ("scenery", "local nested", 50_000, 250),
    ("projectors", "contest", 600, 6),
    ("projectors", "narrow", 1_000_000, 8),
    ("projectors", "wide mixed", 300_000, 40),
    ("carnival", "short long mixed", 200, 8),
    ("carnival", "short long mixed", 1000, 300),
]

# The large size, the most MB there, and the most time against a tenth of that size.
SCALES = [
    ("printing", "sparse dense backlog", 2_000_000, 200, 15),
    ("scenery", "local nested", 1_000_000, 150, 15),
    ("projectors", "narrow wide mixed", 1_000_000, 200, 15),
    ("carnival", "short long mixed", 10_000, 300, 200),
]

Line = tuple[str, bool]


def generated(problem: str, family: str, size: int) -> Path:
    path = CACHE / f"{problem}-{family}-{size}.in"
    if not path.exists():
        path.write_text(MAKERS[problem](family, size, Random(1)))
    return path


def baseline(problem: str) -> str:
    if not (CACHE / problem).exists():
        source = Path(__file__).parent / "baselines" / f"{problem}.cpp"
        subprocess.run(["g++", "-std=c++17", "-O3", "-march=native", "-o", CACHE / problem, source], check=True)
    return str(CACHE / problem)


def projector_verdicts(question: str, answer: str) -> Iterator[str]:
    """The YES or NO of each case, or INVALID for an assignment that breaks a rule."""
    numbers, words = map(int, question.split()), iter(answer.split())
    for _ in range(next(numbers)):
        lectures, seminars, hd, ordinary = (next(numbers) for _ in range(4))
        spans = [(next(numbers), next(numbers)) for _ in range(lectures + seminars)]
        verdict, uses = next(words, "MISSING"), defaultdict(list)
        for event, span in enumerate(spans if verdict == "YES" else []):
            projector = int(next(words))
            uses[projector].append(span)
            verdict = verdict if 1 <= projector <= hd + ordinary * (event >= lectures) else "INVALID"
        yield "INVALID" if any(a[1] > b[0] for own in uses.values() for a, b in pairwise(sorted(own))) else verdict


def race(binary: str) -> Iterator[Line]:
    yield (
        "| Problem | Family | Size | Slotwise | Baseline | Times faster | Target |\n|---|---|--:|--:|--:|--:|--:|",
        True,
    )
    for problem, families, size, target in RACES:
        for family in families.split():
            path = generated(problem, family, size)
            ours, theirs = [], [timed([baseline(problem)], path)]
            for _ in range(RUNS):
                ours.append(timed([binary, "contest", problem], path))
                if sum(run.seconds for run in theirs) < 2:
                    theirs.append(timed([baseline(problem)], path))
            answers = [runs[0].output.split() for runs in (ours, theirs)]
            if problem == "projectors":
                answers = [list(projector_verdicts(path.read_text(), runs[0].output)) for runs in (ours, theirs)]
            if answers[0] != answers[1]:
                sys.exit(f"the answers differ on {path.name}")
            own, other = min(ours).seconds, min(theirs).seconds
            figures = f"{own * 1000:.1f} ms | {other * 1000:,.0f} ms | {other / own:.1f} | {target}"
            yield f"| {problem} | {family} | {size:,} | {figures} |", other >= target * own


def scale(binary: str) -> Iterator[Line]:
    yield (
        "| Problem | Family | Size | Time | Peak memory | Against a tenth of it |\n|---|---|--:|--:|--:|--:|",
        True,
    )
    for problem, families, size, most_memory, most_growth in SCALES:
        for family in families.split():
            commands = [[binary, "contest", problem, str(generated(problem, family, n))] for n in (size // 10, size)]
            small, large = (min(timed(command) for _ in range(RUNS)).seconds for command in commands)
            memory = with_memory(commands[1])[1]
            figures = f"{large * 1000:.0f} ms | {memory:.0f} MB | {large / small:.1f}x"
            yield (
                f"| {problem} | {family} | {size:,} | {figures} |",
                memory <= most_memory and large <= most_growth * small,
            )


def largest(binary: str) -> Iterator[Line]:
    """The most events that a split takes, in one run each."""
    yield "| Family | Time | Peak memory |\n|---|--:|--:|", True
    for family in ("short", "long", "mixed"):
        run, memory = with_memory([binary, "contest", "carnival", str(generated("carnival", family, 100_000))])
        yield f"| {family} | {run.seconds:.0f} s | {memory:,.0f} MB |", run.status == 0 and memory <= 2000


def csv(binary: str) -> Iterator[Line]:
    """The same million bookings as a contest file and as a table with date-times."""
    yield "| Family | Contest format | CSV | Ratio | Peak memory |\n|---|--:|--:|--:|--:|", True
    for family in ("narrow", "wide", "mixed"):
        path, origin = generated("projectors", family, 1_000_000), datetime(2027, 1, 1)
        _, lectures, _, hd, ordinary, *minutes = map(int, path.read_text().split())
        times = ((origin + timedelta(minutes=minute)).isoformat() for minute in minutes)
        rows = (
            f"b{row},{next(times)},{next(times)},{'hd' if row < lectures else 'plain'}\n"
            for row in range(len(minutes) // 2)
        )
        (CACHE / "bookings.csv").write_text("id,start,end,grade\n" + "".join(rows))
        (CACHE / "projectors.csv").write_text(f"id,grade,count\nplain,plain,{ordinary}\nhd,hd,{hd}\n")
        table = [binary, *"assign bookings.csv --resources projectors.csv --grades plain,hd --all --format csv".split()]
        pairs = [(timed([binary, "contest", "projectors"], path).seconds, timed(table).seconds) for _ in range(RUNS)]
        (run, memory), (contest, whole) = with_memory(table), map(min, zip(*pairs, strict=True))
        if run.status != 0 or run.output.count("\n") != len(minutes) // 2 + 1:
            sys.exit("the table was not assigned in full")
        figures = f"{contest * 1000:.0f} ms | {whole * 1000:.0f} ms | {whole / contest:.1f}x | {memory:.0f} MB"
        yield f"| {family} | {figures} |", whole <= 5 * contest and memory <= 600


def main() -> int:
    binary, misses = slotwise(), 0
    for part in (race, scale, largest, csv):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            for line, is_met in part(binary):
                print(line + ("" if is_met else " target missed"), flush=True)
                misses += not is_met
            print()
    return int(misses > 0)


if __name__ == "__main__":
    sys.exit(main())
