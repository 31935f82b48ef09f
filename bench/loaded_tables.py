"""Made-up timetables whose stock is shared, joined or taken beside a room. They are made as those of timetables.py are.

A scale of ten means ten times as long a time.
"""

import math
from collections.abc import Callable
from datetime import date, timedelta
from pathlib import Path
from random import Random

from timetables import at, write

DAY = 1440
DORMS = [4, 4, 4, 4, 6, 6, 6, 6, 8, 8, 12, 12]
TABLES = [[2, 2, 2, 2], [2, 2, 4], [4, 4, 4], [2, 4, 2], [4, 4], [6, 4], [6], [8], [2, 2, 2]]


def hostel(folder: Path, scale: int, random: Random) -> str:
    """A year in twelve dorms with 80 beds. A party keeps to one dorm, and summer weekends are overbooked."""
    stays: list[tuple[object, ...]] = []
    for day in range(365 * scale):
        start = date(2027, 1, 1) + timedelta(day)
        arrivals = 10.5 - 3 * math.cos(2 * math.pi * day / 365) + 3 * (start.weekday() in (4, 5))
        for _ in range(round(random.gauss(arrivals, 2.5))):
            nights = random.choices([1, 2, 3, 4, 7], [32, 34, 20, 10, 4])[0]
            size = random.choices([1, 2, 3, 4, 5, 6, 8, 10], [44, 30, 9, 8, 3, 3, 2, 1])[0]
            stays.append((f"p{len(stays)}", start, start + timedelta(nights), size))
    write(folder / "rows.csv", "id start end size", stays)
    write(folder / "stock.csv", "id size shared", ((f"dorm{k}", beds, "yes") for k, beds in enumerate(DORMS)))
    return "assign rows.csv --resources stock.csv"


def restaurant(folder: Path, scale: int, random: Random) -> str:
    """A week of lunches and dinners at 22 tables, of which two or three neighbours join. Each guest counts."""
    stock = []
    for number, line in enumerate(TABLES):
        names = [f"{chr(65 + number)}{place + 1}" for place in range(len(line))]
        for count in (1, 2, 3):
            for first in range(len(line) - count + 1):
                parts = names[first : first + count]
                stock.append(("+".join(parts), sum(line[first : first + count]), ", ".join(parts) * (count > 1)))
    parties: list[tuple[object, ...]] = []
    for day in range(7 * scale):
        for opens, quarters, usual in ((720, 8, 24), (1050, 16, 42 + 12 * (day % 7 in (4, 5)))):
            for _ in range(round(random.gauss(usual, 4))):
                guests = random.choices([2, 3, 4, 5, 6, 7, 8, 10, 12], [42, 13, 22, 7, 7, 3, 3, 2, 1])[0]
                start = day * DAY + opens + 15 * random.randrange(quarters)
                length = 90 + 15 * random.randrange(2) + 30 * (guests > 4)
                parties.append((f"p{len(parties)}", at(start), at(start + length), guests, guests))
    write(folder / "rows.csv", "id start end size value", parties)
    write(folder / "stock.csv", "id size parts", stock)
    return "assign rows.csv --resources stock.csv"


def sports_hall(folder: Path, scale: int, random: Random) -> str:
    """A week of evenings in a hall that divides in three and one that divides in two. Clubs name up to three times."""
    stock = [(name, 1, "") for name in ("A", "B", "C", "East", "West")]
    stock += [("A+B", 2, "A, B"), ("B+C", 2, "B, C"), ("Main", 3, "A, B, C"), ("Small", 2, "East, West")]
    rows = []
    for number in range(100 * scale):
        length, courts = random.choices([60, 90, 120], [4, 4, 2])[0], random.choices([1, 2, 3], [6, 3, 1])[0]
        for day in random.sample(range(7), random.randint(1, 3)):
            earliest = (number // 100 * 7 + day) * DAY + 960 + 30 * random.randrange(7)
            deadline = min(earliest + length + 30 * random.randrange(5), earliest // DAY * DAY + 1320)
            rows.append((f"c{number}", at(earliest), at(deadline), f"{length}m", courts))
    write(folder / "rows.csv", "id earliest deadline duration size", rows)
    write(folder / "stock.csv", "id size parts", stock)
    return "fit rows.csv --resources stock.csv --step 30m"


def panels(folder: Path, scale: int, random: Random) -> str:
    """A week of interviews in four rooms. Each has its host and any two others of twelve, who miss some half days."""
    panel = [f"m{number}" for number in range(12)]
    rows, busy = [], []
    for week in range(scale):
        halves = [(7 * week + day) * DAY + start for day in range(5) for start in (540, 810)]
        for person in panel:
            busy += [(at(start), at(start + 180), person) for start in random.sample(halves, random.randint(1, 4))]
        for number in range(100 * week, 100 * (week + 1)):
            length, host = random.choice(["30m", "60m", "60m"]), random.choice(panel)
            starts = sorted(random.sample(halves, random.randint(2, 4)))
            rows += [(f"i{number}", at(start), at(start + 180), length, host, "2 panel") for start in starts]
    write(folder / "rows.csv", "id earliest deadline duration who also", rows)
    write(folder / "busy.csv", "start end who", busy)
    stock = [(f"room{number}", "") for number in range(4)] + [(person, "panel") for person in panel]
    write(folder / "stock.csv", "id pool", stock)
    return "fit rows.csv --resources stock.csv --closed busy.csv --step 30m"


MAKERS: list[Callable[[Path, int, Random], str]] = [hostel, restaurant, sports_hall, panels]
