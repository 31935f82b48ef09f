"""Reads a case's command line and its clean tables into plain numbers, independently of the product."""

import argparse
import csv
import re
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

Row = dict[str, str]


@dataclass
class Item:
    """A booking, job or event. A window is (earliest, deadline, the resources that it allows)."""

    duration: float
    value: float
    who: set[str]
    series: str
    group: str
    size: int
    also: dict[str, int]
    windows: list[tuple[float, float, set[str]]] = field(default_factory=list)


@dataclass
class Case:
    verb: str
    items: dict[str, Item]
    resources: dict[str, Row]
    gap: float
    goal: str | None
    busy: dict[str, list[tuple[float, float]]]


def instant(text: object) -> float:
    try:
        return float(str(text))
    except ValueError:
        return (datetime.fromisoformat(str(text)).replace(tzinfo=None) - datetime(1970, 1, 1)).total_seconds()


def span(text: str) -> float:
    unit = {"s": 1, "m": 60, "h": 3600, "d": 86400}.get(text[-1])
    return float(text[:-1]) * unit if unit else float(text)


def names(cell: str | None) -> set[str]:
    return {name for name in re.split(r"\s*,\s*", cell or "") if name}


def rows(path: Path) -> list[Row]:
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def serves(resource: Row, row: Row, grades: list[str]) -> bool:
    asked, offered = row.get("grade"), resource.get("grade", "")
    return (
        (not asked or asked == offered or (offered in grades and grades.index(offered) > grades.index(asked)))
        and float(resource.get("size") or "inf") >= float(row.get("size") or 0)
        and names(row.get("needs")) <= names(resource.get("features"))
    )


def load(folder: Path, words: list[str]) -> Case:
    parser = argparse.ArgumentParser()
    for name in (
        "verb",
        "table",
        "--resources",
        "--grades",
        "--gap",
        "--duration",
        "--machines",
        "--prefer",
        "--closed",
    ):
        parser.add_argument(name)
    args, _ = parser.parse_known_args(words)
    stock = (
        rows(folder / args.resources)
        if args.resources
        else [{"id": str(k + 1)} for k in range(int(args.machines or 1))]
    )
    resources = {
        f"{row['id']}-{k + 1}" if "count" in row else row["id"]: row
        for row in stock
        for k in range(int(row.get("count", 1)))
    }
    items: dict[str, Item] = {}
    allowed: dict[tuple[str | None, ...], set[str]] = {}
    for row in rows(folder / args.table):
        key = tuple(row.get(column) for column in ("grade", "size", "needs", "resource"))
        if key not in allowed:
            fitting = {name for name, r in resources.items() if serves(r, row, (args.grades or "").split(","))}
            allowed[key] = fitting & (names(row.get("resource")) or fitting)
        opens, closes = instant(row.get("start") or row["earliest"]), instant(row.get("end") or row["deadline"])
        duration = span(row.get("duration") or args.duration) if args.verb == "fit" else closes - opens
        links = names(row.get("who")), row.get("series", ""), row.get("group", "")
        also = {pool: int(count) for count, pool in map(str.split, names(row.get("also")))}
        loads = int(row.get("size") or 1), also
        item = items.setdefault(row["id"], Item(duration, float(row.get("value") or 1), *links, *loads))
        item.windows.append((opens, closes, allowed[key]))
    busy: dict[str, list[tuple[float, float]]] = {}
    for row in rows(folder / args.closed) if args.closed else []:
        busy.setdefault(row["who"], []).append((instant(row["start"]), instant(row["end"])))
    return Case(args.verb, items, resources, span(args.gap or "0"), args.prefer, busy)


def openings(item: Item, resource: str) -> list[tuple[float, float]]:
    """The item's windows on one resource, with those that touch or overlap joined."""
    joined: list[tuple[float, float]] = []
    for opens, closes in sorted(window[:2] for window in item.windows if resource in window[2]):
        if joined and opens <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(joined[-1][1], closes))
        else:
            joined.append((opens, closes))
    return joined
