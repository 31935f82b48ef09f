"""Seeded changes of every kind on the page. After each, nothing has vanished, and all that has moved is marked."""

import os
from random import Random

import pytest
from desk import HEADERS, ROOMS, july, seconds, stays

pytest_plugins = ["desk_plugin"]
CHANGES = 30
SEEDS = range(1, 1 + 2 * int(os.environ.get("SLOTWISE_SEEDS", "1")))


class Receptionist:
    """Keeps its own account of what the page must show. Guests go by their names, which are all different."""

    def __init__(self, desk, seed):
        self.desk, self.random, self.count = desk, Random(seed), 0
        self.file = {name: [ref, *days] for ref, name, *days in stays(seed, 30)}
        self.added, self.departures, self.cancelled, self.pins, self.closures = {}, {}, set(), {}, 0
        desk.opens([[ref, name, *days] for name, (ref, *days) in self.file.items()], rooms=ROOMS[:9])

    def number(self):
        self.count += 1
        return self.count

    def days(self):
        arrival = self.random.randrange(1, 16)
        return [july(arrival), july(arrival + self.random.randrange(1, 4))]

    def guests(self):
        return sorted((self.file.keys() | self.added.keys()) - self.cancelled)

    def is_accepted(self, act):
        """Whether it became a step. Half of the refusals are overruled, if they can be."""
        before = self.desk.work()
        self.desk.notice.evaluate("notice => notice.className = ''")
        act()
        self.desk.page.wait_for_selector("#notice:is(.good, .partial, .bad)")
        anyway = self.desk.notice.get_by_role("button", name="Do it anyway")
        if anyway.count() and self.random.random() < 0.5:
            return self.is_accepted(anyway.click)
        self.desk.settle()
        return self.desk.work() != before

    def move(self):
        name, room = self.random.choice(self.guests()), self.random.choice(ROOMS[1:9])[0]
        if self.is_accepted(lambda: self.desk.moves(name, room)):
            self.pins[name] = room

    def add(self):
        name, days = f"Walker {self.number()}x", self.days()
        if self.is_accepted(lambda: self.desk.books(Guest=name, Arrival=days[0], Departure=days[1])):
            self.added[name] = days

    def extend(self):
        name = self.random.choice(self.guests())
        departure = july(int(self.departure(name)[-2:]) + 1)
        if self.is_accepted(lambda: self.desk.edits(name, Departure=departure)):
            self.departures[name] = departure

    def cancel(self):
        name = self.random.choice(self.guests())
        self.desk.select(name)
        assert self.is_accepted(lambda: self.desk.click("Remove it" if name in self.added else "Cancel it"))
        self.pins.pop(name, None)
        if self.added.pop(name, None) is None:
            self.cancelled.add(name)

    def close(self):
        self.closures += self.is_accepted(lambda: self.desk.closes(self.random.choice(ROOMS[1:9])[0], *self.days()))

    def export(self):
        """One guest comes, one goes, and an added one may reach the file. Every other export has no numbers."""
        held = self.desk.pinned().keys() | self.cancelled
        del self.file[self.random.choice(sorted(self.file.keys() - held))]
        self.file[f"Newman {self.number()}x"] = [f"N{self.count}", *self.days()]
        for name in list(self.added)[: self.random.randrange(2)]:
            arrival, _ = self.added[name]
            self.file[name] = [f"W{self.number()}", arrival, self.departure(name)]
            del self.added[name]
        rows = [[ref, name, *days] for name, (ref, *days) in self.file.items()]
        self.random.shuffle(rows)
        first = self.random.randrange(2)
        self.desk.exports(f"export {self.number()}.csv", [row[first:] for row in rows], HEADERS[first:])

    def set(self):
        self.desk.sets("timezone", self.random.choice(["UTC", "Europe/Berlin", "Asia/Tokyo"]))

    def plan_afresh(self):
        self.is_accepted(lambda: self.desk.page.click("#afresh"))

    def reload(self):
        self.desk.page.reload()
        self.desk.page.wait_for_selector("#lanes")

    def departure(self, name):
        return self.departures.get(name) or (self.file.get(name) or self.added[name])[-1]

    def check(self, before, is_new_step):
        items = self.desk.items()
        assert sorted(items) == self.guests()
        assert {name: items[name]["room"] for name in self.pins} == self.pins
        assert all(items[name]["pinned"] == room for name, room in self.pins.items())
        assert all(items[name]["room"] for name in self.added)
        for name, item in items.items():
            assert july((item["end"] - seconds(0)) // 86400) == self.departure(name), name
        assert len(self.desk.work()["closures"]) == self.closures
        moved = {name for name, item in items.items() if before.get(name) not in (None, item["room"])}
        assert moved == (self.desk.marked() if is_new_step else set())
        for name in moved:
            assert items[name]["room"] or name in self.desk.notice.inner_text()


@pytest.mark.parametrize("seed", SEEDS)
def test_no_change_loses_anything_or_moves_it_unmarked(desk, seed):
    user = Receptionist(desk, seed)
    kinds = [user.move, user.move, user.add, user.add, user.extend, user.extend, user.cancel, user.close]
    kinds += [user.export, user.export, user.export, user.set, user.plan_afresh, user.reload]
    step_key = """async () => (await pageModule("/app/work/session.js")).current().key"""
    for change in user.random.choices(kinds, k=CHANGES):
        before, step = desk.rooms(), desk.page.evaluate(step_key)
        change()
        print(change.__name__, desk.notice.inner_text())
        user.check(before, desk.page.evaluate(step_key) != step)
