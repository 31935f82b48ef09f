"""Races FET on its own example schools: python3 bench/fet.py [race] [reasons]

Needs Debian's `fet` and `fet-data`. FET judges every timetable, and counts its soft conflicts.
"""

import argparse
import math
import re
import statistics
import subprocess
import tempfile
import xml.etree.ElementTree as ET
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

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
LIMITS = "TeacherMaxDaysPerWeek TeachersMaxDaysPerWeek TeachersMaxHoursDaily TeacherMaxHoursDaily StudentsMaxHoursDaily"


@dataclass
class Timetable:
    seconds: float
    conflicts: float


def examples() -> list[Path]:
    """Without those that only hold the timetable of another."""
    installed = subprocess.check_output(["dpkg", "--listfiles", "fet-data"], text=True).splitlines()
    return sorted(Path(own) for own in installed if own.endswith(".fet") and "_data_and_timetable" not in own)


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
        if run.status == 2:
            raise RuntimeError(f"{school} is not read")
        if run.status != 0:
            return None
        judged = run_fet(locked, PATIENCE)
        return Timetable(run.seconds, judged.conflicts if judged else math.inf)


def race(binary: str, limit: float) -> Iterator[str]:
    """Both get the same time. Slotwise uses all of it for wishes, so times are compared only where it ends sooner."""
    outcomes: dict[str, list[str]] = {}
    leads = []
    for school in examples():
        theirs, own = run_fet(school, limit), run_slotwise(binary, school, limit)
        if own and own.conflicts == math.inf:
            outcome = "FET does not confirm the plan"
        elif own and theirs:
            outcome = "as many conflicts" if own.conflicts == theirs.conflicts else "Slotwise has fewer conflicts"
            outcome = "FET has fewer conflicts" if own.conflicts > theirs.conflicts else outcome
            leads += [theirs.seconds / own.seconds] * (theirs.seconds >= SHORTEST_RACE and own.seconds < limit)
        else:
            outcome = "only Slotwise has a plan" if own else "only FET has a plan" if theirs else "neither has a plan"
        outcomes.setdefault(outcome, []).append(school.stem)
    yield "| Outcome | Schools |\n|---|--:|"
    yield from (f"| {outcome} | {len(schools)} |" for outcome, schools in sorted(outcomes.items()))
    for loss in ("FET has fewer conflicts", "only FET has a plan", "FET does not confirm the plan"):
        yield f"\n{loss}: {', '.join(outcomes.get(loss, []))}"
    if leads:
        lead = f"{statistics.geometric_mean(leads):.1f}x sooner, and later in {sum(own < 1 for own in leads)}"
        yield f"\nProved best in {len(leads)} where FET needs {SHORTEST_RACE} s or more: {lead}"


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


def reasons(binary: str, _: float) -> Iterator[str]:
    """On schools that are planned at once without their wishes, so that the tightened constraint is the cause."""
    found = []
    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder) / "plain.fet"
        for school in examples():
            tree = ET.parse(school)
            for constraints in (own for name in LISTS for own in tree.iterfind(name)):
                constraints[:] = [own for own in constraints if own.findtext("Weight_Percentage") == "100"]
            tree.write(plain, encoding="UTF-8", xml_declaration=True)
            is_planned = timed([binary, "plan", str(plain), "--time-limit", str(SHORTEST_RACE)]).status == 0
            if is_planned and (outcome := tighten(binary, plain, Path(folder))):
                found.append(outcome)
            if len(found) == TIGHTENED:
                break
    seconds = [own[1] for own in found]
    yield "| Schools | Named | Median | Slowest | Looser steps without an answer |\n|--:|--:|--:|--:|--:|"
    times = f"{statistics.median(seconds):.2f} s | {max(seconds):.2f} s"
    yield f"| {len(found)} | {sum(own[0] for own in found)} | {times} | {sum(own[2] for own in found)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help="only race, or reasons")
    parser.add_argument("--limit", type=float, default=10, help="seconds for each program on each school")
    options, binary = parser.parse_args(), slotwise()
    for part in (own for own in (race, reasons) if own.__name__ in options.parts or not options.parts):
        print("\n".join(part(binary, options.limit)), end="\n\n", flush=True)


if __name__ == "__main__":
    main()
