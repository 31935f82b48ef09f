"""Races FET on its own example schools: python3 bench/fet.py [whole] [wishes] [drags] [reasons]

Needs Debian's `fet` and `fet-data`. FET judges every timetable, and counts its soft conflicts.
The search was tuned on one half of the schools, chosen by lot. Without --tuned, the figures are for the other.
"""

import argparse
import hashlib
import json
import math
import re
import statistics
import subprocess
import tempfile
import xml.etree.ElementTree as ET
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from random import Random

from measure import slotwise, timed

LISTS = ("Time_Constraints_List", "Space_Constraints_List")
PAGES = (
    "statistics dayshorizontal daysvertical timehorizontal timevertical subgroups groups years teachers "
    "teachersfreeperiods rooms subjects activitytags activities"
)
# FET can overrun its own limit, so it is ended from outside this many seconds later.
GRACE = 1
# Below this many seconds, a race is between the starts of the two programs.
SHORTEST_RACE = 0.5
# For checking a locked timetable, and for naming a constraint that cannot be kept.
PATIENCE = 10
TIGHTENED = 20
SEEDS = range(3)
DRAGGED_SCHOOLS, DRAGS = 20, 10
# A drag is to have its answer within the first, and may have the second. A conflict of more lessons tells nothing.
DRAG_SECONDS = (1, 5)
SMALL_CONFLICT = 50
LIMITS = "TeacherMaxDaysPerWeek TeachersMaxDaysPerWeek TeachersMaxHoursDaily TeacherMaxHoursDaily StudentsMaxHoursDaily"


@dataclass
class Timetable:
    seconds: float
    conflicts: float


def examples(are_tuned: bool) -> list[Path]:
    """Without those that only hold the timetable of another. The lot is drawn from the file's name."""
    installed = subprocess.check_output(["dpkg", "--listfiles", "fet-data"], text=True).splitlines()
    schools = sorted(Path(own) for own in installed if own.endswith(".fet") and "_data_and_timetable" not in own)
    return [own for own in schools if (hashlib.sha256(own.name.encode()).digest()[0] % 2 == 0) == are_tuned]


def without_wishes(schools: list[Path], folder: Path) -> Iterator[Path]:
    """Each under its own name."""
    for school in schools:
        tree = ET.parse(school)
        for constraints in (own for name in LISTS for own in tree.iterfind(name)):
            constraints[:] = [own for own in constraints if own.findtext("Weight_Percentage") == "100"]
        tree.write(folder / school.name, encoding="UTF-8", xml_declaration=True)
        yield folder / school.name


def quickly_planned(binary: str, schools: list[Path], folder: Path) -> Iterator[Path]:
    """Without their wishes. The plan of the latest is in plan.json."""
    for plain in without_wishes(schools, folder):
        words = [binary, "plan", str(plain), "--time-limit", str(SHORTEST_RACE), "-o", "plan.json"]
        if timed(words, folder=folder).status == 0:
            yield plain


def run_fet(school: Path, seconds: float) -> Timetable | None:
    with tempfile.TemporaryDirectory() as folder:
        options = [f"--inputfile={school}", f"--outputdir={folder}", f"--timelimitseconds={round(seconds)}"]
        options += [f"--writetimetables{page}=false" for page in PAGES.split()]
        run = timed(["timeout", "-s", "KILL", str(seconds + GRACE), "fet-cl", *options], folder=Path(folder))
        if "Simulation successful" not in run.output:
            return None
        [report] = Path(folder).glob("timetables/*/*_soft_conflicts.txt")
        return Timetable(run.seconds, float(re.findall(r"Total soft conflicts: ([\d.]+)", report.read_text())[0]))


def run_slotwise(binary: str, school: Path, seconds: float) -> Timetable | None:
    """A timetable that FET does not confirm has endless conflicts."""
    with tempfile.TemporaryDirectory() as folder:
        locked = Path(folder) / "locked.fet"
        run = timed([binary, "plan", str(school), "-o", str(locked), "--time-limit", str(seconds)])
        if run.status != 0:
            return None
        judged = run_fet(locked, PATIENCE)
        return Timetable(run.seconds, judged.conflicts if judged else math.inf)


def whole(binary: str, schools: list[Path], limit: float) -> Iterator[str]:
    """The time to a whole plan without the wishes, where FET needs a while. No plan counts as twice the limit."""

    def seconds(school: Path, seed: int) -> float:
        run = timed([binary, "plan", str(school), "--time-limit", str(limit), "--seed", str(seed), "--format", "csv"])
        return run.seconds if run.status == 0 else 2 * limit

    leads, only_own, neither = {}, 0, 0
    with tempfile.TemporaryDirectory() as folder:
        for plain in without_wishes(schools, Path(folder)):
            theirs = run_fet(plain, limit)
            if not theirs:
                is_planned = seconds(plain, 0) < 2 * limit
                only_own, neither = only_own + is_planned, neither + (not is_planned)
            elif theirs.seconds >= SHORTEST_RACE:
                leads[plain.stem] = theirs.seconds / statistics.geometric_mean(seconds(plain, seed) for seed in SEEDS)
    behind = [name for name, lead in leads.items() if lead < 1]
    yield "| Schools | Raced | Sooner | Behind in | Only Slotwise has a plan | Neither has |\n|--:|--:|--:|--:|--:|--:|"
    lead = statistics.geometric_mean(leads.values())
    yield f"| {len(schools)} | {len(leads)} | {lead:.1f}x | {len(behind)} | {only_own} | {neither} |"
    yield f"\nBehind in: {', '.join(behind)}"


def wishes(binary: str, schools: list[Path], limit: float) -> Iterator[str]:
    """Both get the same time."""
    outcomes: dict[str, list[str]] = {}
    for school in schools:
        theirs, own = run_fet(school, limit), run_slotwise(binary, school, limit)
        if own and own.conflicts == math.inf:
            outcome = "FET does not confirm the plan"
        elif own and theirs:
            outcome = "as many conflicts" if own.conflicts == theirs.conflicts else "Slotwise has fewer conflicts"
            outcome = "FET has fewer conflicts" if own.conflicts > theirs.conflicts else outcome
        else:
            outcome = "only Slotwise has a plan" if own else "only FET has a plan" if theirs else "neither has a plan"
        outcomes.setdefault(outcome, []).append(school.stem)
    yield "| Outcome | Schools |\n|---|--:|"
    yield from (f"| {outcome} | {len(schools)} |" for outcome, schools in sorted(outcomes.items()))
    for loss in ("FET has fewer conflicts", "only FET has a plan", "FET does not confirm the plan"):
        yield f"\n{loss}: {', '.join(outcomes.get(loss, []))}"


def drag(binary: str, school: Path, folder: Path) -> tuple[int, int | None]:
    """Replans around pins.csv. Returns the first time limit with an answer, or 0; and how many lessons move."""
    for limit in DRAG_SECONDS:
        words = ["--previous", "plan.json", "--pins", "pins.csv", "--format", "json", "--time-limit", str(limit)]
        result = json.loads(timed([binary, "plan", str(school), *words], folder=folder).output)
        if result["plan"]:
            return limit, len(result["moves"])
        if any(len(conflict["ids"]) <= SMALL_CONFLICT for conflict in result["conflicts"]):
            return limit, None
    return 0, None


def drags(binary: str, schools: list[Path], _: float) -> Iterator[str]:
    """A random lesson is pinned to the time of another, in schools that are chosen at random."""
    random, answers = Random(1), []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for plain in islice(quickly_planned(binary, random.sample(schools, len(schools)), folder), DRAGGED_SCHOOLS):
            plan = json.loads((folder / "plan.json").read_text())["plan"]
            for dragged, other in (random.sample(plan, 2) for _ in range(DRAGS)):
                (folder / "pins.csv").write_text(f"id,start\n{dragged['id']},{other['start']}\n")
                answers.append(drag(binary, plain, folder))
    soon, late, never = (sum(own[0] == limit for own in answers) for limit in (*DRAG_SECONDS, 0))
    moved = [own[1] for own in answers if own[1] is not None]
    yield "| Drags | Within 1 s | Within 5 s | No answer | With a plan | Lessons moved, median | Most |"
    yield "|--:|--:|--:|--:|--:|--:|--:|"
    yield f"| {len(answers)} | {soon} | {late} | {never} | {len(moved)} | {statistics.median(moved):g} | {max(moved)} |"


def tighten(binary: str, school: Path, folder: Path) -> tuple[bool, float, int] | None:
    """Lowers one limit until the school is proved impossible.

    Returns whether that constraint is named, the seconds of that run, and how many earlier steps had no answer.
    """
    tree, changed, undecided = ET.parse(school), folder / "tightened.fet", 0
    for number, constraint in enumerate(tree.iterfind(f"{LISTS[0]}/*"), 1):
        is_must = constraint.findtext("Weight_Percentage") == "100" and constraint.findtext("Active") != "false"
        if not is_must or constraint.tag.removeprefix("Constraint") not in LIMITS.split():
            continue
        field = next(own for own in constraint if own.tag.startswith("Max"))
        for limit in reversed(range(int(field.text or 0))):
            field.text = str(limit)
            tree.write(changed, encoding="UTF-8", xml_declaration=True)
            run = timed([binary, "plan", str(changed), "--time-limit", str(PATIENCE)])
            if run.status == 1:
                is_named = f"(time constraint {number})" in " ".join(run.output.split())
                return is_named, run.seconds, undecided
            undecided += run.status == 3
        return None
    return None


def reasons(binary: str, schools: list[Path], _: float) -> Iterator[str]:
    """On schools that are planned at once without their wishes, so that the tightened constraint is the cause."""
    with tempfile.TemporaryDirectory() as name:
        outcomes = (tighten(binary, plain, Path(name)) for plain in quickly_planned(binary, schools, Path(name)))
        found = list(islice(filter(None, outcomes), TIGHTENED))
    seconds = [own[1] for own in found]
    yield "| Schools | Named | Median | Slowest | Looser steps without an answer |\n|--:|--:|--:|--:|--:|"
    times = f"{statistics.median(seconds):.2f} s | {max(seconds):.2f} s"
    yield f"| {len(found)} | {sum(own[0] for own in found)} | {times} | {sum(own[2] for own in found)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help="only whole, wishes, drags or reasons")
    parser.add_argument("--tuned", action="store_true", help="the half that the search was tuned on")
    parser.add_argument("--limit", type=float, default=10, help="seconds for each program on each school")
    options, binary = parser.parse_args(), slotwise()
    schools = examples(options.tuned)
    read = [own for own in schools if timed([binary, "plan", str(own), "--time-limit", "0"]).status != 2]
    print(f"Of {len(schools)} files, {len(schools) - len(read)} are refused and left out.\n")
    for part in (own for own in (whole, wishes, drags, reasons) if own.__name__ in options.parts or not options.parts):
        print("\n".join(part(binary, read, options.limit)), end="\n\n", flush=True)


if __name__ == "__main__":
    main()
