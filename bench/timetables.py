"""Made-up timetables in the shapes of real ones. Each maker writes its tables and returns the command for them.

A scale of ten means ten times the rows: a longer time for the hotels, the runways and the orders, and ten times the
resources and people for the others.
"""

import csv
import math
from collections.abc import Callable, Iterable
from datetime import date, datetime, timedelta
from pathlib import Path
from random import Random

MONDAY = datetime(2027, 3, 1)
ROOMS = {"A": 75, "B": 2, "C": 12, "D": 46, "E": 28, "F": 11, "G": 8, "H": 4}


def write(path: Path, header: str, rows: Iterable[Iterable[object]]) -> None:
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([header.split(), *rows])


def at(minutes: int) -> str:
    return (MONDAY + timedelta(minutes=minutes)).isoformat()


def hotel(folder: Path, scale: int, random: Random) -> str:
    """A season of 80 days in 186 rooms of eight grades, slightly overbooked at its height."""
    stays: list[tuple[object, ...]] = []
    for day in range(80 * scale):
        for _ in range(round(random.gauss(37 + 7 * math.sin(day / 13), 5))):
            start = date(2027, 1, 1) + timedelta(day)
            nights = random.choices([1, 2, 3, 4, 5, 7, 10, 14], [21, 17, 14, 12, 9, 19, 5, 3])[0]
            grade = random.choices(list(ROOMS), [56, 1, 3, 20, 12, 4, 3, 1])[0]
            stays.append((f"s{len(stays)}", start, start + timedelta(nights), grade))
    write(folder / "rows.csv", "id start end grade", stays)
    write(folder / "stock.csv", "id grade count", ((grade, grade, count) for grade, count in ROOMS.items()))
    return f"assign rows.csv --resources stock.csv --grades {','.join(ROOMS)}"


def classrooms(folder: Path, scale: int, random: Random) -> str:
    """A week of meetings that crowd the middle of the day, in rooms of many sizes."""
    sizes, shares = [16, 20, 36, 42, 48, 56, 60, 75, 100, 150, 270], [4, 3, 7, 4, 11, 5, 3, 5, 1, 1, 1]
    meetings = []
    for number in range(640 * scale):
        start = random.choices(range(5), [5, 5, 5, 5, 1])[0] * 1440 + 30 * round(random.triangular(15, 40, 26))
        size = round(random.choices(sizes, shares)[0] * random.uniform(0.6, 1))
        meetings.append((f"m{number}", at(start), at(start + random.choice([80, 80, 110, 110, 180])), size))
    write(folder / "rows.csv", "id start end size", meetings)
    write(
        folder / "stock.csv",
        "id size count",
        ((f"r{size}", size, share * scale) for size, share in zip(sizes, shares, strict=True)),
    )
    return "assign rows.csv --resources stock.csv"


def gates(folder: Path, scale: int, random: Random) -> str:
    """A day of aircraft turns, some overnight, at gates that differ in width and in the flights they may handle."""
    kinds = {"narrow D D": 35, "narrow I I": 4, "narrow DI D": 2, "narrow D DI": 2, "narrow DI DI": 2}
    kinds |= {"wide I I": 14, "wide D D": 2, "wide DI DI": 3, "wide DI I": 1, "wide I DI": 1}

    def features(kind: str) -> str:
        body, arriving, leaving = kind.split()
        return ", ".join([body, *(f"in-{side}" for side in arriving), *(f"out-{side}" for side in leaving)])

    flights = {
        "narrow D D": 58,
        "narrow I I": 12,
        "narrow D I": 7,
        "narrow I D": 7,
        "wide I I": 12,
        "wide D I": 2,
        "wide I D": 2,
    }
    turns = []
    for number in range(300 * scale):
        is_overnight = random.random() < 0.35
        start = random.choice([0, 288]) + random.randint(240, 300) if is_overnight else random.randint(372, 560)
        end = start + (random.randint(70, 160) if is_overnight else random.randint(10, 30))
        turns.append(
            (
                f"t{number}",
                at(5 * start),
                at(5 * end),
                features(random.choices(list(flights), list(flights.values()))[0]),
            )
        )
    write(folder / "rows.csv", "id start end needs", turns)
    write(
        folder / "stock.csv",
        "id features count",
        ((kind.replace(" ", "_"), features(kind), count * scale) for kind, count in kinds.items()),
    )
    return "assign rows.csv --resources stock.csv --gap 45m --prefer fewest-resources"


def runway(folder: Path, scale: int, random: Random) -> str:
    """Three days of departures in three daily waves, each with a quarter of an hour to leave."""
    flights = []
    for number in range(900 * scale):
        wave = random.choices([480, 930, 1140, random.randint(360, 1380)], [2, 2, 2, 4])[0]
        start = random.randrange(3 * scale) * 1440 + 5 * round(random.gauss(wave, 45) / 5)
        flights.append((f"f{number}", at(start), at(start + 15)))
    write(folder / "rows.csv", "id earliest deadline", flights)
    return "fit rows.csv --duration 2m"


def orders(folder: Path, scale: int, random: Random) -> str:
    """More orders of differing value than one machine can make, with a change-over between them."""
    rows = []
    for number in range(100 * scale):
        release, duration = random.randrange(1000 * scale), random.randint(1, 20)
        rows.append(
            (f"o{number}", release, release + duration + random.randint(50, 160), duration, random.randint(1, 20))
        )
    write(folder / "rows.csv", "id earliest deadline duration value", rows)
    return "fit rows.csv --gap 8"


def festival(folder: Path, scale: int, random: Random) -> str:
    """Three days of talks that just overfill the stages. Speakers have some sessions free; a few need one stage."""
    sessions = [(840, 960), (960, 1200)] + [
        (day + a, day + b) for day in (1440, 2880) for a, b in [(600, 780), (780, 960), (960, 1200)]
    ]
    stages = [f"stage{number}" for number in range(3 * scale)]
    rows = []
    for number in range(100 * scale):
        minutes = random.choices([20, 30, 40, 50, 60], [24, 54, 12, 5, 5])[0]
        stage = random.choice(stages) if random.random() < 0.12 else ""
        free = random.sample(sessions, random.choice([1, 2, 3, 4, 5, 6, 8, 8]))
        rows += [(f"t{number}", at(start), at(end), f"{minutes}m", stage) for start, end in sorted(free)]
    write(folder / "rows.csv", "id earliest deadline duration resource", rows)
    write(folder / "stock.csv", "id", ([stage] for stage in stages))
    return "fit rows.csv --resources stock.csv --gap 20m"


def with_column(folder: Path, header: str, cell: Callable[[dict[str, str]], object]) -> None:
    with (folder / "rows.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    write(folder / "rows.csv", " ".join([*rows[0], header]), ([*row.values(), cell(row)] for row in rows))


def hotel_pins(folder: Path, scale: int, random: Random) -> str:
    """The hotel, where one guest in twenty has been promised a certain room."""
    command = hotel(folder, scale, random)

    def room(row: dict[str, str]) -> str:
        return f"{row['grade']}-{random.randint(1, ROOMS[row['grade']])}" if random.random() < 0.05 else ""

    with_column(folder, "resource", room)
    return command


def hotel_prices(folder: Path, scale: int, random: Random) -> str:
    """The hotel, with a price for each stay by its nights and its grade."""
    command = hotel(folder, scale, random)

    def price(row: dict[str, str]) -> int:
        nights = (date.fromisoformat(row["end"]) - date.fromisoformat(row["start"])).days
        return round(nights * (70 + 15 * list(ROOMS).index(row["grade"])) * random.uniform(0.7, 1.3))

    with_column(folder, "value", price)
    return command


def courses(folder: Path, scale: int, random: Random, column: str) -> str:
    """Courses that meet on one to three days at one hour. `column` is the header for the course."""
    sizes, shares = [20, 36, 48, 60, 100, 270], [6, 8, 10, 7, 3, 1]
    patterns = random.choices(
        [[0, 2, 4], [0, 2], [1, 3], [0], [1], [2], [3], [4]], [3, 5, 7, 1, 1, 1, 1, 1], k=280 * scale
    )
    meetings = []
    for number, days in enumerate(patterns):
        start, minutes = 30 * round(random.triangular(16, 38, 25)), {3: 50, 2: 80, 1: 170}[len(days)]
        size = round(random.choices(sizes, shares)[0] * random.uniform(0.6, 1))
        times = [(at(day * 1440 + start), at(day * 1440 + start + minutes)) for day in days]
        meetings += [(f"c{number}-{index}", *span, size, f"c{number}") for index, span in enumerate(times)]
    write(folder / "rows.csv", f"id start end size {column}", meetings)
    rooms = ((f"r{size}", size, share * scale) for size, share in zip(sizes, shares, strict=True))
    write(folder / "stock.csv", "id size count", rooms)
    return "assign rows.csv --resources stock.csv"


def series(folder: Path, scale: int, random: Random) -> str:
    """Each course must keep one room."""
    return courses(folder, scale, random, "series")


def switches(folder: Path, scale: int, random: Random) -> str:
    """Each course should keep one room."""
    return courses(folder, scale, random, "group") + " --prefer fewest-switches"


def juries(folder: Path, scale: int, random: Random) -> str:
    """A week of defences in three rooms. Each needs three examiners, who are free on some half days."""
    sessions = [(day * 1440 + start, day * 1440 + start + 240) for day in range(5) for start in (480, 780)]
    free = {f"p{number}": set(random.sample(sessions, random.randint(6, 10))) for number in range(45 * scale)}
    rows = []
    for number in range(90 * scale):
        jury, common = [], set[tuple[int, int]]()
        while not common:
            # The examiners of a department sit together, and some far more often than others.
            first = 15 * random.randrange(3 * scale)
            jury = [f"p{first + place}" for place in random.sample(range(15), 3, counts=[3] * 5 + [1] * 10)]
            common = set.intersection(*(free[person] for person in jury)) if len(set(jury)) == 3 else set()
        rows += [(f"d{number}", at(start), at(end), ", ".join(jury)) for start, end in sorted(common)]
    write(folder / "rows.csv", "id earliest deadline who", rows)
    return f"fit rows.csv --duration 1h --machines {3 * scale}"


def juries_delay(folder: Path, scale: int, random: Random) -> str:
    return juries(folder, scale, random) + " --prefer least-delay"


def runway_delay(folder: Path, scale: int, random: Random) -> str:
    return runway(folder, scale, random) + " --prefer least-delay"


MAKERS: list[Callable[[Path, int, Random], str]] = [
    *(hotel, hotel_pins, hotel_prices, classrooms, series, switches, gates),
    *(runway, runway_delay, orders, festival, juries, juries_delay),
]
