"""Times the installed Python package on frames, against the command on the same rows as CSV.

Needs the packages in bench/requirements.txt.
"""

import time
from collections.abc import Callable
from typing import Any

import numpy
import pandas
import polars
import slotwise
from measure import CACHE, timed
from measure import slotwise as command

ROWS, REPEATS = 100_000, 7


def bookings(unused_columns: int) -> Any:
    """Integer ids and date-times. The unused columns are text, whole numbers, fractions and date-times in turn."""
    random = numpy.random.default_rng(1)

    def minutes(most: int) -> Any:
        return pandas.to_timedelta(random.integers(1, most, ROWS), unit="min")

    start = pandas.Timestamp("2027-01-01") + minutes(500_000)
    frame = pandas.DataFrame({"id": range(ROWS), "start": start, "end": start + minutes(300)})
    for number in range(unused_columns):
        whole = random.integers(0, 10**6, ROWS)
        kinds = [[f"note {own}" for own in whole], whole, random.random(ROWS) * 100, start - minutes(10_000)]
        frame[f"extra{number}"] = kinds[number % len(kinds)]
    return frame


def best(work: Callable[[], object]) -> float:
    def once() -> float:
        began = time.perf_counter()
        work()
        return time.perf_counter() - began

    return min(once() for _ in range(REPEATS))


def row(binary: str, unused_columns: int) -> str:
    frame, path = bookings(unused_columns), CACHE / "frame.csv"
    frame.to_csv(path, index=False)
    in_polars = polars.read_csv(path, try_parse_dates=True)
    own = min(timed([binary, "assign", str(path), "--format", "csv"]).seconds for _ in range(REPEATS))
    works: list[Callable[[], object]] = [
        lambda: slotwise.assign(frame),
        lambda: slotwise.assign(frame).join(),
        lambda: slotwise.assign(in_polars),
        lambda: slotwise.assign(in_polars).join(),
    ]
    cells = [f"{seconds * 1000:.0f} ms, {seconds / own:.1f}x" for seconds in map(best, works)]
    return f"| {unused_columns} | {own * 1000:.0f} ms | {' | '.join(cells)} |"


if __name__ == "__main__":
    print(
        "| Unused columns | The command | pandas | with `join()` | polars | with `join()` |\n|--:|--:|--:|--:|--:|--:|"
    )
    for unused in (0, 20):
        print(row(command(), unused), flush=True)
