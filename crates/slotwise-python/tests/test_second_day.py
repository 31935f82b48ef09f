"""What is done on the page outlasts new exports, settings and other tabs, and whatever moves is marked."""

import io
import json
from random import Random

import openpyxl
from desk import HEADERS, ROOMS, july, seconds, stays
from playwright.sync_api import expect
from test_workbench import as_csv, only_served

pytest_plugins = ["desk_plugin"]
WALK_IN = {"Guest": "Walker", "Arrival": july(3), "Departure": july(6)}


def workbook(**sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


def pin_and_add(desk):
    desk.moves("Guest Ak", "Room 110")
    desk.did("Guest Ak is pinned to Room 110")
    desk.books(**WALK_IN)
    desk.did("Yes: Walker fits")


def test_an_export_under_another_name_keeps_pins_added_rows_and_rooms(desk):
    rows = stays()
    desk.opens(rows)
    pin_and_add(desk)
    before = desk.rooms()
    later = [["B900", "Newman", july(25), july(27)], *reversed(rows[1:])]
    later[1] = [*later[1][:3], july(28)]
    told = desk.exports("Tuesday export (2).csv", later)
    assert "1 row came (Newman), 1 row went (Guest Aa), 1 row changed (Guest Br)" in told and "Nothing moves" in told
    del before["Guest Aa"]
    assert desk.rooms() == {**before, "Newman": desk.rooms()["Newman"]}
    assert desk.pinned() == {"Guest Ak": "Room 110"}
    assert {"Tuesday export (2).csv", "rooms.csv"} < set(desk.archive().namelist())


def test_a_renamed_sheet_is_found_again(desk):
    rows = [HEADERS, *stays()]
    desk.gives({"hotel.xlsx": workbook(Monday=rows, Rooms=ROOMS)})
    desk.click("Show the plan")
    pin_and_add(desk)
    before = desk.rooms()
    for name, sheet in [("hotel.xlsx", "Tuesday"), ("hotel v3.xlsx", "Wednesday")]:
        assert "no row came, went or changed" in desk.gives({name: workbook(Rooms=ROOMS, **{sheet: rows})})
        desk.click("Show the plan")
        assert desk.rooms() == before and len(desk.work()["tables"]) == 2


def test_a_file_with_other_rows_is_asked_about_and_can_be_combined(desk, tmp_path):
    desk.opens(stays())
    before = desk.rooms()
    august = [[f"W{day}", f"Web {day}", july(day + 31), july(day + 33), "late"] for day in range(5)]
    assert "What is web.csv for?" in desk.gives({"web.csv": [["Ref", "Guest", "From", "To", "Note"], *august]})
    desk.click("Plan both together")
    desk.sees("5 rows came")
    desk.click("Show the plan")
    assert before.items() < desk.rooms().items() and len(desk.rooms()) == 49
    desk.repeats_by_command(tmp_path)


def test_two_tabs_keep_each_others_bookings(desk):
    desk.opens(stays())
    other = desk.second_tab()
    other.click("Monday export.csv")
    other.page.click("#add")
    desk.books(**WALK_IN)
    desk.did("Walker fits")
    other.did("Walker fits")
    other.fill_row({**WALK_IN, "Guest": "Rover"})
    other.did("Rover fits")
    for tab in (desk, other):
        tab.page.reload()
        tab.did("Rover fits")
        assert {"Walker", "Rover"} < tab.rooms().keys()


@only_served
def test_tabs_that_change_the_work_at_once_each_keep_theirs(desk):
    desk.opens(stays())
    other = desk.second_tab()
    other.click("Monday export.csv")
    held = []
    other.page.route("**/page/plan/**", lambda route: held.append(route), times=1)
    other.books(**{**WALK_IN, "Guest": "Rover"})
    other.waits_until(lambda: held)
    desk.books(**WALK_IN)
    desk.did("Walker fits")
    held[0].continue_()
    other.sees("goes on with a copy")
    for tab, name in [(desk, "Walker"), (other, "Rover")]:
        tab.page.reload()
        tab.did(f"{name} fits")
    desk.click("Start over")
    expect(desk.page.locator("#earlier li")).to_have_count(2)


def test_settings_and_an_export_without_numbers_move_nobody(desk):
    rows = [[ref, name, *("/".join(reversed(day.split("-"))) for day in days)] for ref, name, *days in stays()]
    desk.opens(rows)
    pin_and_add(desk)
    before = desk.rooms()
    desk.sets("timezone", "Europe/Berlin")
    desk.sets("date_order", "dmy")
    desk.page.click("#to-tables")
    for role in ("", "name"):
        desk.page.get_by_label("Read Guest as").select_option(role)
        desk.settle()
    desk.page.click("#to-plan")
    assert (desk.rooms(), desk.marked()) == (before, set())

    for seed in (1, 2):
        bare = [row[1:] for row in rows]
        Random(seed).shuffle(bare)
        assert "no row came, went or changed" in desk.exports(f"bare {seed}.csv", bare, HEADERS[1:])
        assert (desk.rooms(), desk.pinned()) == (before, {"Guest Ak": "Room 110"})


def test_guests_who_have_arrived_stay_in_their_rooms(desk):
    rows = [["a", "Ames", july(1), july(6), "x"], ["b", "Boll", july(7), july(9), "x"]]
    desk.page.clock.set_fixed_time(f"{july(3)}T10:00:00")
    desk.opens([row[:4] for row in rows], rooms=[["Room"], ["x"], ["y"]])
    for name in ("Ames", "Boll"):
        desk.moves(name, "x")
        desk.did("is pinned")
        desk.click("Unpin")
        desk.did("free to move")
    desk.books(Guest="Cray", Arrival=july(4), Departure=july(5))
    desk.did("Cray fits")
    desk.moves("Cray", "x")
    desk.sees("Cray cannot go there")
    desk.page.click("#afresh")
    desk.did("Planned afresh")
    assert desk.rooms()["Ames"] == "x"
    desk.moves("Cray", "x")
    desk.click("let Ames move this once")
    desk.sees("1 other booking moves: Ames")


def test_an_added_booking_that_reaches_the_export_is_one_booking(desk):
    rows = stays()
    desk.opens(rows)
    for ref, name in [("B777", "Walker"), ("new-1", "Rover"), ("new-2", "Strider")]:
        desk.books(Ref=ref, Guest=name, Arrival=july(25), Departure=july(27))
        desk.did(f"{name} fits")
    before = desk.rooms()
    arrived = [["B777", "Walker", july(25), july(27)], ["B778", "Rover", july(25), july(27)]]
    assert "Walker and Rover, which you had added, are now in the file" in desk.exports("later.csv", arrived + rows)
    assert desk.rooms() == before and [row["Guest"] for row in desk.work()["added"]] == ["Strider"]


def test_whoever_loses_a_room_to_a_new_file_is_named(desk):
    rows = [["a", "Ames", july(1), july(3)], ["b", "Boll", july(3), july(6)], ["c", "Cray", july(7), july(8)]]
    desk.opens(rows, rooms=[["Room"], ["x"]])
    told = desk.gives({"repairs.csv": [["start", "end", "resource"], [july(4), july(5), "x"]]})
    assert "Boll had a place, and is now left out" in told
    desk.click("Show the plan")
    assert desk.marked() == {"Boll"}


def test_looking_at_one_speaker_plans_nothing(desk):
    desk.example("Conference")
    run = """async () => (await pageModule("/app/work/session.js")).current().answer.run"""
    plan, first_run = desk.downloaded_plan(), desk.page.evaluate(run)
    desk.page.select_option("#owner", label="Ames")
    desk.page.fill("#day", "2027-05-06")
    desk.page.fill("#search", "bees")
    own = desk.download("Only for Ames").decode()
    calendars = desk.archive("One for each person")
    assert desk.page.evaluate(run) == first_run and desk.downloaded_plan() == plan
    assert own.count("BEGIN:VEVENT") == calendars.read("Ames.ics").decode().count("BEGIN:VEVENT") < len(plan)
    bees = next(entry for entry in plan if entry["id"] == "bees")
    assert f"DTSTART:{bees['start'].replace('-', '').replace(':', '')}" in own


def test_a_stopped_search_comes_back_with_its_goal_and_no_proof(desk, hard_jobs, tmp_path):
    command = b"slotwise fit jobs.json --prefer least-delay --time-limit 2"
    desk.drop_files({"jobs.json": json.dumps(hard_jobs).encode(), "command.txt": command})
    desk.click("Show the plan")
    result = desk.repeats_by_command(tmp_path)
    assert result["status"] == "stopped" and [goal["name"] for goal in result["goals"]] == ["least-delay"]
    archive = desk.download("Tables with pins")
    desk.click("Start over")
    desk.drop(tables_zip=archive)
    desk.click("Show the plan")
    expect(desk.page.locator("#status")).to_have_text("best found")
    expect(desk.page.locator("#goal-0")).to_have_value("least-delay")
    assert desk.downloaded_plan() == result["plan"]
    desk.sets("decimal_mark", "point")
    assert desk.marked() == set() and desk.work()["options"]["time_limit"] == "2"


def test_a_receptionists_two_days(desk, tmp_path):
    page, rows = desk.page, stays()
    page.clock.set_fixed_time(f"{july(5)}T08:00:00")
    desk.opens(rows)
    page.select_option("#view", label="Arrivals and departures")
    for caption, column in [("Arrivals", 2), ("Departures", 3)]:
        names = page.get_by_role("table", name=caption).locator("tbody b").all_inner_texts()
        assert sorted(names) == [row[1] for row in rows if row[column] == july(5)] != []
    page.select_option("#view", "timeline")
    in_house = {name: room for name, room in desk.rooms().items() if desk.items()[name]["start"] <= seconds(5)}

    guest = desk.items()["Guest Ba"]
    desk.drags_along(guest["room"], guest["end"] - 3600, guest["end"] + 86400)
    desk.did("Guest Ba is now")
    desk.select("Guest Bb")
    desk.click("Cancel it")
    desk.did("Guest Bb is cancelled")
    desk.edits("Guest Bc", Guest="Guest Bc and dog")
    desk.did("is changed")
    desk.books(Guest="Walker", Arrival=july(5), Departure=july(7))
    desk.did("Walker fits")
    page.click("#zoom-all")
    page.click("#close-time")
    desk.drags_along("Room 101", seconds(14) + 7200, seconds(16) - 7200)
    desk.did(f"Room 101 is closed from {july(14)} to {july(16)}")
    evening = desk.rooms()

    page.clock.set_fixed_time(f"{july(6)}T08:00:00")
    page.reload()
    desk.did("Room 101 is closed")
    current = [row for row in rows if row[3] >= july(6)]
    desk.exports(
        "export 6 July.csv", [["B500", "Walker", july(5), july(7)], *current, ["B501", "Late", july(9), july(12)]]
    )
    now = desk.items()
    assert "Guest Bb" not in now and "Guest Bc and dog" in now and now["Guest Ba"]["end"] == guest["end"] + 86400
    assert {name for name in now if name in evening and now[name]["room"] != evening[name]} == desk.marked()
    assert all(now[name]["room"] == room for name, room in in_house.items() if name in now)
    assert not any(
        i["room"] == "Room 101" and i["start"] < seconds(16) and i["end"] > seconds(14) for i in now.values()
    )

    sheet = openpyxl.load_workbook(io.BytesIO(desk.download("Excel workbook")))["Plan"]
    reasons = {row[1]: row[next(sheet.values).index("reason")] for row in sheet.values}
    assert "cancelled" in reasons["Guest Bb"] and "Guest Bc and dog" in reasons
    desk.repeats_by_command(tmp_path)
    plan, archive = desk.rooms(), desk.download("Tables with pins")
    desk.click("Start over")
    desk.drop(tables_zip=archive)
    desk.click("Show the plan")
    assert desk.rooms() == plan
    page.get_by_role("button", name="cancelled").click()
    desk.sees("Planned again")
    assert "Guest Bb" in desk.rooms()


def test_a_faulty_cell_is_corrected_in_place_and_a_room_is_added(desk):
    rows = [["a", "Ames", july(1), "soon"], ["b", "Boll", july(1), july(3)]]
    assert "cannot be read yet" in desk.gives({"stays.csv": [HEADERS, *rows], "rooms.csv": [["Room"], ["x"]]})
    desk.page.click("td.fault")
    desk.page.fill("input.cell", july(4))
    desk.page.keyboard.press("Enter")
    desk.sees("1 of 2 stays is placed")
    desk.page.click("#extend-resources")
    desk.fill_row({"Room": "y"})
    desk.sees("All 2 stays are placed")
    desk.page.click("#browse-main")
    desk.page.click("#action-main-1")
    desk.sees("The stay is placed")
    rows[0][3] = july(5)
    desk.drop(stays_csv=as_csv([HEADERS, *reversed(rows)]))
    desk.sees(f"Your “{july(4)}” under Departure for Ames stays, though the file now has “{july(5)}”")
    desk.sees("The stay is placed")
