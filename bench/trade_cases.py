"""A made-up school, exam session, rota and league. Each writes its tables, and states the same problem for CP-SAT.

Every row is required, so the two programs compete on the penalty. The models are written as a modeller would: like
rooms are one class, and the repeats of a row are one variable for each slot.
"""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from random import Random
from typing import Any

from ortools.sat.python.cp_model import CpModel
from timetables import at, write

RULES = "measure of least most each per where everyone weight"


def rule(measure: str, each: str, **cells: object) -> list[object]:
    return [{"measure": measure, "each": each, **cells}.get(header, "") for header in RULES.split()]


def excess(model: CpModel, amount: Any, most: int, largest: int) -> Any:
    over = model.new_int_var(0, largest, "")
    model.add(over >= amount - most)
    return over


def any_of(model: CpModel, choices: Iterable[Any]) -> Any:
    """At least as true as each of the choices."""
    some = model.new_bool_var("")
    for choice in choices:
        model.add_implication(choice, some)
    return some


def spread(model: CpModel, loads: list[Any], largest: int) -> Any:
    busiest, least_busy = model.new_int_var(0, largest, ""), model.new_int_var(0, largest, "")
    model.add_max_equality(busiest, loads)
    model.add_min_equality(least_busy, loads)
    return busiest - least_busy


@dataclass
class Course:
    name: str
    pupils: str
    teacher: str
    lessons: int
    needs: str
    block: str


class School:
    """Years of four classes, whose pupils choose among four options and should keep one building for a half-day."""

    days, periods, mornings, options = 5, 7, 4, 4
    subjects = (("maths", 5), ("english", 5), ("science", 4), ("history", 3), ("language", 4), ("art", 2), ("sport", 3))
    most_lessons = 20

    def __init__(self, random: Random, years: int) -> None:
        self.rooms = {("North", "desks"): 3 * years, ("South", "desks"): years, ("South", "science"): years}
        self.rooms |= {("South", "sport"): years, ("North", "art"): years}
        self.loads: Counter[str] = Counter()
        self.courses: list[Course] = []
        self.wholes: dict[str, list[str]] = {}
        for year in (f"Year {7 + number}" for number in range(years)):
            forms, sets = [f"{year}{letter}" for letter in "abcd"], [f"{year} set {k}" for k in range(self.options)]
            self.wholes |= {f"{form}/{own[-1]}": [form, own, year] for form in forms for own in sets}
            for form, (subject, lessons) in itertools.product(forms, self.subjects):
                needs = subject if any(subject == feature for _, feature in self.rooms) else "desks"
                teacher = self.teacher(subject, lessons, random)
                self.courses.append(Course(f"{subject} {form}", form, teacher, lessons, needs, ""))
            for own in sets:
                self.courses.append(Course(own, own, self.teacher(f"option {own[-1]}-", 4, random), 4, "desks", year))
            self.courses.append(Course(f"assembly {year}", year, self.teacher("head", 1, random), 1, "sport", ""))

    def teacher(self, subject: str, lessons: int, random: Random) -> str:
        staff = [name for name in self.loads if name.startswith(subject)]
        able = [name for name in staff if self.loads[name] + lessons <= self.most_lessons]
        name = random.choice(able) if able else f"{subject}{len(staff)}"
        self.loads[name] += lessons
        return name

    def write(self, folder: Path) -> str:
        rows = ((own.name, own.pupils, own.teacher, own.lessons, own.needs, own.block) for own in self.courses)
        write(folder / "rows.csv", "id Class Teacher repeat needs together", rows)
        write(folder / "people.csv", "id part-of", ((part, "; ".join(own)) for part, own in self.wholes.items()))
        rooms = ((" ".join(kind), count, kind[1], kind[0]) for kind, count in self.rooms.items())
        write(folder / "stock.csv", "id count features Building", rooms)
        slots = (("Mon-Fri", f"{8 + own}:00", f"{8 + own}:50", self.half(own)) for own in range(self.periods))
        write(folder / "slots.csv", "day start end Half", slots)
        rules = [
            rule("rows", "id", most=1, per="day"),
            rule("changes", "Class", of="Building", most=1, per="Half"),
            rule("different", "Class", of="Building", most=1, per="Half", weight=1),
            rule("span", "Teacher", most="6 slots", per="day"),
        ]
        write(folder / "rules.csv", RULES, rules)
        return (
            "fit rows.csv --people people.csv --resources stock.csv --slots slots.csv --rules rules.csv --all"
            " --column who=Class --column who=Teacher"
        )

    def half(self, period: int) -> str:
        return "morning" if period < self.mornings else "afternoon"

    def model(self, model: CpModel) -> Any:
        slots = list(itertools.product(range(self.days), range(self.periods)))
        in_room, in_building, held = defaultdict(list), defaultdict(list), defaultdict(list)
        blocks: dict[Any, Any] = {}
        for course in self.courses:
            parts = [part for part, own in self.wholes.items() if course.pupils in own]
            takes = {}
            for slot in slots:
                choices = {kind: model.new_bool_var("") for kind in self.rooms if kind[1] == course.needs}
                takes[slot] = sum(choices.values())
                for kind, choice in choices.items():
                    in_room[kind, slot].append(choice)
                    for who in [*parts, course.teacher]:
                        held[who, slot].append(choice)
                        in_building[who, slot, kind[0]].append(choice)
                if course.block:
                    model.add(takes[slot] == blocks.setdefault((course.block, slot), takes[slot]))
            model.add(sum(takes.values()) == course.lessons)
            for day in range(self.days):
                model.add(sum(takes[day, period] for period in range(self.periods)) <= 1)
        for (kind, _), rivals in in_room.items():
            model.add(sum(rivals) <= self.rooms[kind])
        for rivals in held.values():
            model.add_at_most_one(rivals)
        for teacher, day in itertools.product(self.loads, range(self.days)):
            model.add_at_most_one(held[teacher, (day, 0)] + held[teacher, (day, self.periods - 1)])

        costs = []
        for part, day, half in itertools.product(self.wholes, range(self.days), ("morning", "afternoon")):
            own = [(day, period) for period in range(self.periods) if self.half(period) == half]
            north, south = ([in_building[part, slot, building] for slot in own] for building in ("North", "South"))
            for first, second, third in itertools.combinations(range(len(own)), 3):
                model.add(sum(north[first] + south[second] + north[third]) <= 2)
                model.add(sum(south[first] + north[second] + south[third]) <= 2)
            visits = sum(any_of(model, itertools.chain(*choices)) for choices in (north, south))
            costs.append(excess(model, visits, 1, 1))
        return sum(costs)


class Exams:
    """Large exams fill several rooms. Students wish for one exam a day, and invigilators for an even load."""

    days, sittings, students_for_an_invigilator = 10, 2, 60

    def __init__(self, random: Random, count: int) -> None:
        self.rooms = [random.choice([30, 40, 60, 90, 120]) for _ in range(count // 6)]
        self.invigilators = count // 4
        self.students = []
        for _ in range(25 * count):
            home = random.randrange(count)
            taken = {round(random.gauss(home, 5)) % count for _ in range(random.randint(3, 6))}
            # No student has two exams with one remainder, so a plan is likely.
            self.students.append(sorted({exam % (self.days * self.sittings): exam for exam in sorted(taken)}.values()))
        self.sizes = Counter(exam for own in self.students for exam in own)

    def needed(self, exam: int) -> int:
        return 1 + self.sizes[exam] // self.students_for_an_invigilator

    def write(self, folder: Path) -> str:
        rows = ((f"e{exam}", f"e{exam}", "any", f"{self.needed(exam)} invigilators") for exam in sorted(self.sizes))
        write(folder / "rows.csv", "id who quantity also", rows)
        people = ((f"s{number}", ", ".join(f"e{exam}" for exam in own), 1) for number, own in enumerate(self.students))
        write(folder / "people.csv", "id part-of size", people)
        stock: list[tuple[object, ...]] = [(f"r{room}", size, "") for room, size in enumerate(self.rooms)]
        stock += [(f"i{number}", "", "invigilators") for number in range(self.invigilators)]
        write(folder / "stock.csv", "id size pool", stock)
        starts = (1440 * day + 540 + 300 * sitting for day in range(self.days) for sitting in range(self.sittings))
        write(folder / "slots.csv", "start end", ((at(start), at(start + 180)) for start in starts))
        rules = [
            rule("rows", "who", most=4, per="3d"),
            rule("rows", "who", most=1, per="day", weight=1),
            rule("spread", "also", most=1, weight=1),
        ]
        write(folder / "rules.csv", RULES, rules)
        return "fit rows.csv --people people.csv --resources stock.csv --slots slots.csv --rules rules.csv --all"

    def model(self, model: CpModel) -> Any:
        slots = range(self.days * self.sittings)
        sits = {(exam, slot): model.new_bool_var("") for exam in self.sizes for slot in slots}
        for exam in self.sizes:
            model.add_exactly_one(sits[exam, slot] for slot in slots)
        duties = {(who, slot): model.new_bool_var("") for who in range(self.invigilators) for slot in slots}
        for slot in slots:
            on_duty = sum(duties[who, slot] for who in range(self.invigilators))
            model.add(on_duty == sum(self.needed(exam) * sits[exam, slot] for exam in self.sizes))
            kinds = Counter(self.rooms)
            rooms = {(exam, size): model.new_int_var(0, kinds[size], "") for exam in self.sizes for size in kinds}
            for size, count in kinds.items():
                model.add(sum(rooms[exam, size] for exam in self.sizes) <= count)
            for exam, students in self.sizes.items():
                model.add(sum(size * rooms[exam, size] for size in kinds) >= students * sits[exam, slot])

        loads = [sum(duties[who, slot] for slot in slots) for who in range(self.invigilators)]
        costs = [excess(model, spread(model, loads, len(slots)), 1, len(slots))]
        for exams, students in Counter(map(tuple, self.students)).items():
            for slot in slots:
                model.add_at_most_one(sits[exam, slot] for exam in exams)
            of_day = [slots[day * self.sittings :][: self.sittings] for day in range(self.days)]
            a_day = [sum(sits[exam, slot] for exam in exams for slot in own) for own in of_day]
            costs += [students * excess(model, own, 1, self.sittings) for own in a_day if len(exams) > 1]
            for day in range(self.days - 2):
                model.add(sum(a_day[day : day + 3]) <= 4)
        return sum(costs)


class Rota:
    """Three shifts a day, with rest, days off and leave. Shifts, nights and weekends should be shared out evenly."""

    shifts = (("Early", 6, 3), ("Late", 14, 3), ("Night", 22, 2))
    share_on_leave = 0.12

    def __init__(self, random: Random, teams: int, weeks: int = 4) -> None:
        self.days, self.staff, self.teams = range(7 * weeks), range(14 * teams), teams
        self.leave = {(who, day) for who in self.staff for day in self.days if random.random() < self.share_on_leave}

    def write(self, folder: Path) -> str:
        rows = (
            (f"{kind} {day}", at(1440 * day + 60 * hour), count * self.teams, kind, "yes" if day % 7 > 4 else "no")
            for day in self.days
            for kind, hour, count in self.shifts
        )
        write(folder / "rows.csv", "id start repeat Kind Weekend", rows)
        write(folder / "stock.csv", "id", ([f"p{who}"] for who in self.staff))
        leave = ((f"p{who}", at(1440 * day + 360), at(1440 * day + 1800)) for who, day in sorted(self.leave))
        write(folder / "closed.csv", "resource start end", leave)
        rules = [
            rule("apart", "resource", least="11h"),
            rule("in a row", "resource", most=5),
            rule("rows", "resource", least=2, most=5, per="week", everyone="yes"),
            rule("spread", "resource", most=0, weight=3),
            rule("spread", "resource", most=0, where="Kind=Night", weight=2),
            rule("spread", "resource", most=0, where="Weekend=yes", weight=1),
        ]
        write(folder / "rules.csv", RULES, rules)
        return "assign rows.csv --resources stock.csv --closed closed.csv --rules rules.csv --duration 8h --all"

    def model(self, model: CpModel) -> Any:
        kinds = range(len(self.shifts))
        works = {key: model.new_bool_var("") for key in itertools.product(self.staff, self.days, kinds)}

        def load(who: int, days: Iterable[int], own: Iterable[int] = kinds) -> Any:
            return sum(works[who, day, kind] for day, kind in itertools.product(days, own))

        for day, kind in itertools.product(self.days, kinds):
            model.add(sum(works[who, day, kind] for who in self.staff) == self.shifts[kind][2] * self.teams)
        for who in self.staff:
            # Any three shifts running are too close together.
            in_order = [works[who, day, kind] for day in self.days for kind in kinds]
            for first in range(len(in_order)):
                model.add_at_most_one(in_order[first : first + 3])
            for day in self.days:
                model.add(load(who, self.days[day : day + 6]) <= 5)
                model.add(load(who, [day]) <= int((who, day) not in self.leave))
            for monday in self.days[::7]:
                model.add_linear_constraint(load(who, self.days[monday : monday + 7]), 2, 5)
        weekends = [day for day in self.days if day % 7 > 4]
        shares = [(3, self.days, kinds), (2, self.days, kinds[2:]), (1, weekends, kinds)]
        return sum(
            weight * spread(model, [load(who, days, own) for who in self.staff], len(self.days))
            for weight, days, own in shares
        )


class League:
    """A double round robin. No team plays three times running at home or away, and twice running costs 1."""

    weeks_between_meetings = 3
    share_of_grounds_closed = 0.05

    def __init__(self, random: Random, teams: int) -> None:
        self.teams, self.rounds = range(teams), range(2 * teams - 2)
        cells = itertools.product(self.teams, self.rounds)
        self.closed = {cell for cell in cells if random.random() < self.share_of_grounds_closed}

    def write(self, folder: Path) -> str:
        games = itertools.permutations(self.teams, 2)
        rows = ((f"{a}-{b}", f"t{a}", f"t{b}", f"ground {a}", f"{min(a, b)}:{max(a, b)}") for a, b in games)
        write(folder / "rows.csv", "id Home Away resource Pair", rows)
        write(folder / "stock.csv", "id", ([f"ground {team}"] for team in self.teams))
        days = [date(2027, 8, 7) + timedelta(weeks=week) for week in self.rounds]
        write(folder / "slots.csv", "date start end", ((day, "15:00", "17:00") for day in days))
        closed = (
            (f"ground {team}", f"{days[week]} 12:00", f"{days[week]} 20:00") for team, week in sorted(self.closed)
        )
        write(folder / "closed.csv", "resource start end", closed)
        rules = [
            rule("in a row", "who", of="role", most=2),
            rule("in a row", "who", of="role", most=1, weight=1),
            rule("days apart", "Pair", least=7 * self.weeks_between_meetings),
        ]
        write(folder / "rules.csv", RULES, rules)
        return (
            "fit rows.csv --resources stock.csv --slots slots.csv --closed closed.csv --rules rules.csv --all"
            " --column who=Home --column who=Away"
        )

    def model(self, model: CpModel) -> Any:
        games = list(itertools.permutations(self.teams, 2))
        plays = {(game, week): model.new_bool_var("") for game in games for week in self.rounds}
        for game in games:
            model.add_exactly_one(plays[game, week] for week in self.rounds)
        for game, first in itertools.product(itertools.combinations(self.teams, 2), self.rounds):
            weeks = self.rounds[first : first + self.weeks_between_meetings]
            model.add_at_most_one(plays[own, week] for own in (game, game[::-1]) for week in weeks)
        costs = []
        for team in self.teams:
            at_home = [model.new_bool_var("") for _ in self.rounds]
            others = [other for other in self.teams if other != team]
            for week in self.rounds:
                model.add_exactly_one([~at_home[week], *(plays[(team, other), week] for other in others)])
                model.add_exactly_one([at_home[week], *(plays[(other, team), week] for other in others)])
                model.add(at_home[week] <= int((team, week) not in self.closed))
            for week in self.rounds[2:]:
                model.add_linear_constraint(sum(at_home[week - 2 : week + 1]), 1, 2)
            for before, after in itertools.pairwise(at_home):
                costs.append(model.new_bool_var(""))
                model.add_bool_or([before, after, costs[-1]])
                model.add_bool_or([~before, ~after, costs[-1]])
        return sum(costs)
