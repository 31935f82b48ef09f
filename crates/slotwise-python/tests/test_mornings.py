"""A front desk, morning after morning: there is always a plan, nobody in the house moves unasked, and all is told."""

import os
from random import Random

import pytest
from desk import HEADERS, july, seconds
from playwright.sync_api import expect
from test_workbench import only_served

pytest_plugins = ["desk_plugin"]
SEEDS = range(1, 1 + 2 * int(os.environ.get("SLOTWISE_SEEDS", "1")))
TWO_ROOMS = [["Room"], ["x"], ["y"]]
TYPED = [*HEADERS, "Room type"]
TYPED_ROOMS = [["Room", "Room type"], ["x", "plain"], ["y", "suite"]]


def stay(name, arrival, departure, *more):
    return [name[0], name, july(arrival), july(departure), *more]


def settles_in(desk, room, *names):
    for name in names:
        desk.moves(name, room)
        desk.did(f"{name} is pinned")
        desk.click("Unpin")
        desk.did("free to move")


def test_a_guest_who_stays_on_keeps_her_room_and_todays_arrival_moves(desk, tmp_path):
    desk.wakes(2)
    desk.opens([stay("Ames", 1, 3), stay("Boll", 3, 5)], rooms=TWO_ROOMS)
    settles_in(desk, "x", "Ames", "Boll")
    desk.wakes(3)
    assert "moves: Boll" in desk.exports("Monday export.csv", [stay("Ames", 1, 4), stay("Boll", 3, 5)])
    assert (desk.rooms(), desk.marked()) == ({"Ames": "x", "Boll": "y"}, {"Boll"})
    desk.repeats_by_command(tmp_path)


def test_whoever_has_checked_in_today_stays_and_what_gives_is_named(desk):
    headers = [*HEADERS, "Status"]
    desk.wakes(2)
    desk.opens([stay("Ames", 1, 5, "In house"), stay("Boll", 3, 5, "Booked")], headers, TWO_ROOMS)
    room = desk.rooms()["Boll"]
    desk.wakes(3)
    desk.exports("Monday export.csv", [stay("Ames", 1, 5, "In house"), stay("Boll", 3, 5, "Checked in")], headers)
    assert desk.items()["Boll"]["begun"]
    told = desk.gives({"repairs.csv": [["start", "end", "resource"], [july(4), july(5), room]]})
    assert "Something had to give" in told and "Boll had a place, and is now left out" in told
    assert desk.work()["options"].get("frees_begun") is None


def test_leave_to_move_holds_for_one_change(desk):
    desk.wakes(3)
    rows = [stay("Ames", 1, 6), stay("Boll", 4, 5)]
    desk.opens(rows, rooms=TWO_ROOMS)
    desk.moves("Boll", desk.rooms()["Ames"])
    desk.click("let Ames move this once")
    desk.sees("moves: Ames")
    desk.moves("Boll", desk.rooms()["Ames"])
    desk.sees("Boll cannot go there")


def test_a_new_type_for_a_guest_in_the_house_moves_her_only_on_request(desk, tmp_path):
    desk.wakes(3)
    desk.opens([stay("Ames", 1, 6, "plain"), stay("Boll", 7, 8, "suite")], TYPED, TYPED_ROOMS)
    told = desk.exports("Monday export.csv", [stay("Ames", 1, 6, "suite"), stay("Boll", 7, 8, "suite")], TYPED)
    assert "Ames has begun and stays" in told and desk.rooms()["Ames"] == "x"
    assert "no longer suits" in desk.repeats_by_command(tmp_path)["warnings"][0]
    desk.select("Ames")
    desk.click("Let it move")
    desk.sees("moves from x to y")


def test_a_column_can_be_corrected_after_the_first_plan(desk):
    desk.wakes(3)
    desk.opens([stay("Ames", 1, 6, "suite"), stay("Boll", 7, 9, "suite")], [*HEADERS, "Xyz"], TYPED_ROOMS)
    desk.page.click("#to-tables")
    for role in ("", "grade"):
        desk.page.get_by_label("Read Xyz as").select_option(role)
        desk.settle()
        desk.page.click("#to-plan")
        settles_in(desk, "x", *["Ames"] * (not role))
        desk.page.click("#to-tables")
    desk.page.click("#to-plan")
    assert desk.rooms() == {"Ames": "x", "Boll": "y"}


def test_pins_that_no_longer_hold_go_with_a_note(desk):
    headers = [*HEADERS, "Status"]
    rows = [stay("Ames", 1, 3, ""), stay("Boll", 3, 5, ""), stay("Cray", 5, 7, ""), stay("Dunn", 7, 9, "")]
    desk.opens(rows, headers, TWO_ROOMS)
    for name in ("Ames", "Boll", "Cray", "Dunn"):
        desk.moves(name, "x")
        desk.did(f"{name} is pinned")
    told = desk.exports(
        "Monday export.csv", [stay("Boll", 3, 5, "cancelled"), stay("Cray", 5, 8, ""), rows[3]], headers
    )
    assert all(text in told for text in ("no longer pinned: Ames", "is gone: Boll", "No longer pinned: Dunn"))
    assert (desk.rooms(), desk.pinned()) == ({"Cray": "x", "Dunn": "y"}, {"Cray": "x"})


def test_an_added_booking_that_loses_its_room_is_kept_and_blocks_nothing(desk, tmp_path):
    desk.wakes(2)
    desk.opens([stay("Ames", 1, 3)], rooms=TWO_ROOMS[:2])
    desk.books(Guest="Walker", Arrival=july(3), Departure=july(4))
    desk.did("Walker fits")
    assert "Walker had a place, and is now left out" in desk.exports("Monday export.csv", [stay("Ames", 1, 5)])
    desk.repeats_by_command(tmp_path)
    desk.edits("Ames", Departure=july(3))
    desk.sees("Walker now has a place")


def test_a_longer_stay_is_the_same_row_under_any_header_and_its_move_is_told(desk):
    headers = ["Reservation No", "Guest", "Arrival", "Departure", "Paid so far"]
    rows = [["R1", "Ames", july(1), july(3), "€ 80"], ["R2", "Boll", july(3), july(5), "€ 90"]]
    rows.append(["R3", "Ames", july(8), july(9), "€ 40"])
    desk.opens(rows, headers, TWO_ROOMS)
    desk.moves("Boll", desk.rooms()["Boll"])
    desk.did("Boll is pinned")
    first = desk.plan()["1"]
    rows[0][3:], rows[2][3:] = [july(4), "€ 120"], [july(10), "€ 80"]
    told = desk.exports("Monday export.csv", rows, headers)
    assert "2 rows changed" in told and "came" not in told and desk.plan()["1"] != first and "moves: Ames" in told


def test_a_stay_that_is_lengthened_by_hand_says_where_it_goes(desk):
    desk.opens([stay("Ames", 1, 3), stay("Boll", 3, 5)], rooms=TWO_ROOMS)
    settles_in(desk, "x", "Ames")
    desk.moves("Boll", "x")
    desk.did("Boll is pinned")
    desk.edits("Ames", Departure=july(4))
    desk.sees("moves from x to y")


def test_a_name_in_other_letters_is_one_booking_and_a_like_one_is_asked_about(desk):
    desk.opens([stay("Ames", 1, 3)], rooms=[*TWO_ROOMS, ["z"]])
    for name, arrival in (("hanna phone", 4), ("Jon Walker", 6), ("Dunn", 8)):
        desk.books(Guest=name, Arrival=july(arrival), Departure=july(9))
        desk.did(f"{name} fits")
    room = desk.rooms()["Jon Walker"]
    later = [stay("Ames", 1, 3), stay("Hanna Phone", 4, 9), stay("Walker, Jon", 6, 9), stay("Eve Dunn", 1, 2)]
    assert "Before: Jon Walker" in desk.exports("Monday export.csv", later)
    desk.click("They are the same")
    desk.sees("Before: Dunn")
    desk.click("They are two")
    assert sorted(desk.rooms()) == ["Ames", "Dunn", "Eve Dunn", "Hanna Phone", "Walker, Jon"]
    assert desk.rooms()["Walker, Jon"] == room and "one and the same" not in desk.notice.inner_text()


@only_served
def test_a_longer_search_is_told_against_the_plan_before_the_change(desk):
    desk.opens([stay("Ames", 1, 3), stay("Boll", 1, 3)], rooms=TWO_ROOMS)

    def as_if_stopped(route):
        route.fulfill(json={**route.fetch().json(), "status": "stopped", "changesInDoubt": 1})

    desk.page.route("**/page/plan/**", as_if_stopped, times=1)
    desk.moves("Ames", desk.rooms()["Boll"])
    desk.click("Search longer")
    desk.did("Searched longer")
    desk.sees("2 bookings move: Ames and Boll")
    assert desk.marked() == {"Ames", "Boll"}


def test_an_export_on_the_start_screen_offers_the_work_that_it_continues(desk):
    rows = [stay("Ames", 1, 3), stay("Boll", 3, 5), stay("Cray", 5, 7)]
    desk.opens(rows, rooms=TWO_ROOMS)
    desk.moves("Boll", "y")
    desk.did("Boll is pinned")
    desk.click("Start over")
    assert "continue earlier work" in desk.gives({"Tuesday.csv": [HEADERS, *rows[1:], stay("Dunn", 7, 9)]})
    desk.click("Go on with that work")
    desk.sees("1 row came (Dunn)")
    desk.click("Show the plan")
    assert desk.pinned() == {"Boll": "y"}
    desk.click("Start over")
    expect(desk.page.locator("#earlier li")).to_have_count(1)


class Hotel:
    """Its bookings change overnight, with no regard for what fits."""

    TYPES = ("plain", "suite")
    ROOMS = (["Room", "Room type"], *([f"P{own}", "plain"] for own in range(5)), ["S1", "suite"], ["S2", "suite"])
    HEADERS = ("Reservation No", "Guest", "Arrival", "Departure", "Room type")

    def __init__(self, seed):
        self.random, self.stays, self.count = Random(seed), {}, 0
        for _ in range(20):
            self.book(self.random.randrange(1, 12))

    def book(self, arrival):
        self.count += 1
        name = f"Guest {chr(65 + self.count // 26)}{chr(97 + self.count % 26)}"
        kind = self.random.choices(self.TYPES, [5, 2])[0]
        self.stays[name] = [f"R{self.count}", arrival, arrival + self.random.randrange(1, 5), kind]

    def overnight(self, today):
        self.stays = {name: own for name, own in self.stays.items() if own[2] >= today}
        del self.stays[self.random.choice([name for name, own in self.stays.items() if own[1] >= today])]
        due_out = [own for own in self.stays.values() if own[2] == today]
        for own in due_out[:2] + self.random.sample(list(self.stays.values()), 2):
            own[2] += 1
        for own in self.random.sample(list(self.stays.values()), 2):
            own[3] = self.TYPES[own[3] == "plain"]
        for _ in range(3):
            self.book(today + self.random.randrange(6))

    def export(self):
        rows = [[ref, name, july(start), july(end), kind] for name, (ref, start, end, kind) in self.stays.items()]
        return self.random.sample(rows, len(rows))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_week_of_mornings(desk, seed):
    hotel = Hotel(seed)
    desk.wakes(1)
    desk.opens(hotel.export(), Hotel.HEADERS, list(Hotel.ROOMS))
    for today in range(2, 9):
        due = [name for name, item in desk.items().items() if item["start"] >= seconds(today) and item["room"]]
        desk.select(hotel.random.choice(due))
        desk.page.locator("#details").get_by_role("button", name="pin").first.click()
        before = desk.items()
        desk.wakes(today)
        desk.page.reload()
        desk.settle()
        hotel.overnight(today)
        told = desk.exports(f"export of {july(today)}.csv", hotel.export(), Hotel.HEADERS)
        print(told)
        after = desk.items()
        assert "no plan" not in told and sorted(after) == sorted(hotel.stays)
        had = {name: item for name, item in before.items() if name in after and item["room"]}
        moved = {name for name, item in had.items() if after[name]["room"] != item["room"]}
        assert moved == desk.marked()
        assert not [name for name in moved if had[name]["start"] < seconds(today)]
        assert all(name in told for name in moved if not after[name]["room"])
