"""Made-up schools, courses and exams. Each maker writes its tables and returns the command for them."""

from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from random import Random

from timetables import at, write

DAYS = 5
FIRST_HOUR = 8
# Teachers cannot come in this part of the periods that the planted timetable leaves them free.
SHARE_AWAY = 0.6
RULES = "measure per least most each only weight"

Cell = tuple[int, int]
"""A day and a period."""


def hour(day: int, period: int) -> str:
    return at(1440 * day + 60 * (FIRST_HOUR + period))


def nights(periods: int) -> list[tuple[str, str, str]]:
    return [(hour(day - 1, periods), hour(day, 0), "") for day in range(DAYS + 1)]


def gaps(cells: set[Cell]) -> int:
    by_day = [[period for own, period in cells if own == day] for day in range(DAYS)]
    return sum(max(periods) - min(periods) + 1 - len(periods) for periods in by_day if periods)


@dataclass
class Subject:
    """Its lessons are on different days."""

    form: str
    teacher: str
    lessons: int


@dataclass
class School:
    """Classes begin with the first period and have no gaps. Teachers have the days and gaps of a planted timetable."""

    periods = 7
    most_lessons = 26
    subjects: list[Subject] = field(default_factory=list)
    planted: dict[str, set[Cell]] = field(default_factory=dict)
    away: dict[str, list[Cell]] = field(default_factory=dict)

    def most_days(self, teacher: str) -> int:
        return len({day for day, _ in self.planted[teacher]})

    def most_gaps(self, teacher: str) -> int:
        return gaps(self.planted[teacher])

    def add_form(self, form: str, staff: list[str], random: Random) -> None:
        """Fills a class's week with subjects. Each goes to the teacher who gains the fewest gaps, or to a new one."""
        free = [random.sample(range(length), length) for length in random.choices([6, 7], [1, 3], k=DAYS)]
        while days := sorted((day for day in range(DAYS) if free[day]), key=lambda day: -len(free[day])):
            cells = {(day, free[day].pop()) for day in days[: random.choice([1, 2, 2, 2, 3, 3, 4, 5])]}
            weeks = {teacher: self.planted[teacher] for teacher in staff if not cells & self.planted[teacher]}
            able = [
                (gaps(week | cells) - gaps(week), teacher)
                for teacher, week in weeks.items()
                if len(week | cells) <= self.most_lessons
            ]
            teacher = min(able)[1] if able else f"t{len(self.planted)}"
            if not able:
                staff.append(teacher)
            self.planted.setdefault(teacher, set()).update(cells)
            self.subjects.append(Subject(form, teacher, len(cells)))

    def write(self, folder: Path) -> str:
        week = hour(0, 0), hour(DAYS - 1, self.periods)
        lessons = (
            (f"s{number}-{lesson}", *week, subject.teacher, subject.form, f"s{number}")
            for number, subject in enumerate(self.subjects)
            for lesson in range(subject.lessons)
        )
        write(folder / "rows.csv", "id earliest deadline teacher class subject", lessons)
        away = [(hour(day, own), hour(day, own + 1), who) for who, cells in self.away.items() for day, own in cells]
        write(folder / "closed.csv", "start end who", nights(self.periods) + away)
        rules: list[tuple[object, ...]] = [
            ("days apart", "", 1, "", "subject", "", ""),
            ("idle", "", "", "0h", "class", "", ""),
            ("late start", "", "", "0h", "class", "", ""),
        ]
        for teacher in self.planted:
            rules.append(("idle", "", "", f"{self.most_gaps(teacher)}h", "teacher", teacher, ""))
            if self.most_days(teacher) < DAYS:
                rules.append(("days", "", "", self.most_days(teacher), "teacher", teacher, ""))
        write(folder / "rules.csv", RULES, rules)
        return (
            "fit rows.csv --machines any --closed closed.csv --rules rules.csv --all --step 1h --duration 1h"
            " --column who=teacher --column who=class"
        )


def schools(count: int, random: Random, forms: int = 15) -> School:
    """Schools of some 500 lessons as one. Each shares its two newest teachers with the next."""
    whole, staff = School(), list[str]()
    for school in range(count):
        staff = staff[-2:]
        for form in range(forms):
            whole.add_form(f"c{school}-{form}", staff, random)
    for teacher, week in whole.planted.items():
        free = [(day, period) for day in range(DAYS) for period in range(whole.periods) if (day, period) not in week]
        whole.away[teacher] = random.sample(free, round(SHARE_AWAY * len(free)))
    return whole


def courses(folder: Path, scale: int, random: Random) -> str:
    """Some 300 lectures in 16 rooms, under the four wishes of the International Timetabling Competition 2007."""
    periods, count = 5, 80 * scale
    sizes = [random.choice([30, 40, 50, 70, 100, 130, 200, 300]) for _ in range(16 * scale)]
    curricula = defaultdict(list)
    for curriculum in range(60 * scale):
        for course in random.sample(range(10), 4):
            curricula[(curriculum * count // (60 * scale) + course) % count].append(f"q{curriculum}")
    rows: list[tuple[object, ...]] = []
    spread = defaultdict(list)
    for course in range(count):
        lectures, size = random.choice([2, 3, 3, 4, 5]), round(random.choice(sizes) * random.uniform(0.5, 1))
        people = f"t{random.randrange(count)}", ", ".join(curricula[course])
        week = hour(0, 0), hour(DAYS - 1, periods)
        rows += [(f"c{course}-{lecture}", *week, size, f"c{course}", *people) for lecture in range(lectures)]
        spread[min(lectures, random.choice([2, 3, 4]))].append(f"c{course}")
    write(folder / "rows.csv", "id earliest deadline size course teacher curricula", rows)
    write(folder / "stock.csv", "id size", ((f"r{room}", size) for room, size in enumerate(sizes)))
    write(folder / "closed.csv", "start end who", nights(periods))
    rules = [
        ("spare", "", 0, "", "", "", 1),
        ("stretch", "", "2h", "", "curricula", "", 2),
        ("resources", "", "", 1, "course", "", 1),
        *(("days", "", days, "", "course", ", ".join(own), 5) for days, own in spread.items()),
    ]
    write(folder / "rules.csv", RULES, rules)
    return (
        "fit rows.csv --resources stock.csv --closed closed.csv --rules rules.csv --all --step 1h --duration 1h"
        " --column who=course --column who=teacher --column who=curricula"
    )


def exams(folder: Path, scale: int, random: Random) -> str:
    """200 exams of 3,000 students in 24 sittings. A student's exams cost 16, 8, 4, 2 or 1, the closer the more."""
    count, sittings = 200 * scale, 24
    students = defaultdict(list)
    for student in range(3000 * scale):
        home = random.randrange(count)
        taken = {round(random.gauss(home, 12)) % count for _ in range(random.randint(2, 6))}
        # No student has two exams with one remainder, so a plan exists.
        for exam in {exam % sittings: exam for exam in sorted(taken)}.values():
            students[exam].append(f"s{student}")
    rows = ((f"e{exam}", 0, sittings, ", ".join(students[exam])) for exam in range(count))
    write(folder / "rows.csv", "id earliest deadline who", rows)
    weights = enumerate([8, 4, 2, 1, 1], 1)
    write(folder / "rules.csv", RULES, (("apart", "", least, "", "who", "", weight) for least, weight in weights))
    return "fit rows.csv --machines any --rules rules.csv --all --step 1 --duration 1"
