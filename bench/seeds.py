"""Runs Slotwise alone on many seeds of each shape, and reports the worst. One fast case proves little."""

import argparse
import json
from random import Random

from measure import CACHE, slotwise, timed
from timetables import MAKERS


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shapes", nargs="*", help="only these, such as orders")
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--scale", type=int, default=1)
    parser.add_argument("--limit", type=float, default=5, help="seconds for each case")
    options = parser.parse_args()
    binary, folder = slotwise(), CACHE / "seeds"
    folder.mkdir(exist_ok=True)
    print("| Shape | Proved | Median | Slowest |\n|---|--:|--:|--:|")
    for maker in (maker for maker in MAKERS if maker.__name__ in options.shapes or not options.shapes):
        seconds, proved = [], 0
        for seed in range(1, options.seeds + 1):
            words = maker(folder, options.scale, Random(seed)).split()
            run = timed([binary, *words, "--format", "json", "--time-limit", str(options.limit)], folder=folder)
            proved += json.loads(run.output)["status"] == "optimal"
            seconds.append(run.seconds)
        median = sorted(seconds)[len(seconds) // 2]
        print(f"| {maker.__name__} | {proved} of {options.seeds} | {median:.2f} s | {max(seconds):.2f} s |", flush=True)


if __name__ == "__main__":
    main()
