"""Runs Slotwise, HiGHS and CP-SAT in turn on made-up timetables, and checks that their answers agree.

One fast case proves little, so each shape has several seeds. It prints the worst of them, and every loss.
Needs GNU time and the packages in bench/requirements.txt.
"""

import argparse
import itertools
import json
import math
import statistics
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from random import Random

import loaded_tables
import matplotlib.pyplot as plot
import timetables
from measure import CACHE, slotwise, with_memory

PEERS = {"HiGHS": "highs", "CP-SAT": "cpsat"}


@dataclass
class Result:
    seconds: float
    memory: float
    proved: bool = False
    value: int | None = None
    bound: int | None = None
    cost: int | None = None
    least: int | None = None

    def __str__(self) -> str:
        if self.value is None:
            return "no plan"
        value = f"{self.value:,}" if self.value == self.bound else f"{self.value:,} ≤ {self.bound:,}"
        least = "" if self.cost == self.least else f" ≥ {self.least:,}"
        cost = "" if self.cost is None else f", cost {self.cost:,}{least}"
        return f"{value}{cost}; {f'{self.seconds:.2g} s' if self.proved else 'unproved'}; {self.memory:,.0f} MB"

    def merit(self) -> tuple[float, float]:
        """Of the plan alone; the greater is the better."""
        return -1 if self.value is None else self.value, -math.inf if self.cost is None else -self.cost


@dataclass
class Race:
    seed: int
    own: Result
    peers: list[Result]
    limit: float

    def lead(self) -> float:
        """How many times sooner Slotwise has its proof than the better peer. A run without one counts as the limit."""
        ours, theirs = (min(r.seconds if r.proved else self.limit for r in side) for side in ([self.own], self.peers))
        return theirs / ours

    def is_lost(self) -> bool:
        return self.lead() < 1 or any(peer.merit() > self.own.merit() for peer in self.peers)

    def cells(self) -> str:
        is_peer_proved = any(peer.proved for peer in self.peers)
        lead = (
            f"{'' if is_peer_proved else '> '}{self.lead():,.1f}x" if self.own.proved or is_peer_proved else "no proof"
        )
        return " | ".join(map(str, [self.seed, self.own, *self.peers, lead]))


def own_result(binary: str, folder: Path, words: list[str], limit: float) -> Result:
    run, memory = with_memory([binary, *words, "--format", "json", "--time-limit", str(limit)], folder)
    result = json.loads(run.output)
    goal = [own[field] for own in result["goals"] for field in ("value", "bound")]
    return Result(run.seconds, memory, result["status"] == "optimal", result["value"], result["bound"], *goal)


def peer_result(engine: str, folder: Path, words: list[str], limit: float) -> Result:
    """A peer that is still busy long after its limit is ended, and counts as having no plan."""
    command = [sys.executable, str(Path(__file__).with_name("models.py").resolve()), engine, str(limit), *words]
    run, memory = with_memory(command, folder, patience=3 * limit + 10)
    if run.status not in (0, 137):
        sys.exit(f"{engine} failed on {folder.name} with status {run.status}")
    return Result(
        memory=memory, **(json.loads(run.output.splitlines()[-1]) if run.status == 0 else {"seconds": run.seconds})
    )


def check_agreement(name: str, results: list[Result]) -> None:
    """No plan may beat another solver's bound."""
    for one, other in itertools.permutations((result for result in results if result.value is not None), 2):
        is_at_best_value = one.value == other.value == other.bound
        is_too_cheap = is_at_best_value and one.cost is not None and one.cost < (other.least or 0)
        if (one.value or 0) > (other.bound or 0) or is_too_cheap:
            sys.exit(f"the answers disagree on {name}: {results}")


def race(binary: str, maker: Callable[[Path, int, Random], str], scale: int, seed: int, limit: float) -> Race:
    folder = CACHE / f"{maker.__name__}-{scale}"
    folder.mkdir(exist_ok=True)
    words = maker(folder, scale, Random(seed)).split()
    own = own_result(binary, folder, words, limit)
    peers = [peer_result(engine, folder, words, limit) for engine in PEERS.values()]
    check_agreement(f"{folder.name}, seed {seed}", [own, *peers])
    return Race(seed, own, peers, limit)


def draw(table: dict[str, Race], limit: float, path: Path) -> None:
    figure, axes = plot.subplots(figsize=(8, 1 + 0.28 * len(table)), layout="constrained")
    for offset, (solver, colour) in enumerate({"Slotwise": "#1554b3", "HiGHS": "#c48a12", "CP-SAT": "#2f9569"}.items()):
        results = [[row.own, *row.peers][offset] for row in table.values()]
        heights = [row + (offset - 1) * 0.2 for row in range(len(results))]
        fills = [colour if result.proved else "white" for result in results]
        axes.scatter([r.seconds if r.proved else limit for r in results], heights, c=fills, edgecolors=colour, zorder=2)
        axes.scatter([], [], c=colour, label=solver)
    axes.set_yticks(range(len(table)), list(table))
    axes.set(xscale="log", xlabel="seconds to a proof (hollow: none within the limit)")
    axes.invert_yaxis()
    axes.grid(color="#e1e4ea")
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    figure.savefig(path, dpi=110, metadata={"Software": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shapes", nargs="*", help="only these, such as hotel")
    parser.add_argument("--loads", action="store_true", help="the shapes whose stock is shared, joined or added")
    parser.add_argument("--limit", type=float, default=5, help="seconds for each solver on each case")
    parser.add_argument("--seeds", type=int, nargs=2, default=[5, 1], help="at the usual size, and at ten times it")
    parser.add_argument("--plot", type=Path, default=CACHE / "peers.png")
    options, binary = parser.parse_args(), slotwise()
    worst_races, losses = {}, []
    print(f"| Case | Proved | Worst seed | Slotwise | {' | '.join(PEERS)} | Lead |\n|---|--:|--:|---|---|---|--:|")
    makers = loaded_tables.MAKERS if options.loads else timetables.MAKERS
    for maker in (maker for maker in makers if maker.__name__ in options.shapes or not options.shapes):
        for scale, seeds in (own for own in zip((1, 10), options.seeds, strict=True) if own[1] > 0):
            name = f"{maker.__name__.replace('_', ' ')} {scale}x"
            races = [race(binary, maker, scale, seed, options.limit) for seed in range(1, seeds + 1)]
            worst_races[name] = min(races, key=lambda own: (not own.is_lost(), own.lead()))
            losses += [f"| {name} | {own.cells()} |" for own in races if own.is_lost()]
            proved = sum(own.own.proved for own in races)
            print(f"| {name} | {proved} of {seeds} | {worst_races[name].cells()} |", flush=True)
    mean = statistics.geometric_mean(own.lead() for own in worst_races.values())
    print(f"\nGeometric mean of the worst leads: {mean:.0f}x\n\nLosses: {len(losses)}", *losses, sep="\n")
    draw(worst_races, options.limit, options.plot)


if __name__ == "__main__":
    main()
