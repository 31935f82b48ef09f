"""`plan` through Python, HTTP and the page, and its files against independent libraries."""

import json
import subprocess
import xml.etree.ElementTree as ET

import openpyxl
import pandas as pd
import pytest
import slotwise
from playwright.sync_api import expect
from serving import COMMAND
from test_http import server  # noqa: F401

pytest_plugins = ["desk_plugin"]

TALK = {
    "date": "2027-05-06T09:00:00+02:00",
    "start": "09:00",
    "duration": "00:30",
    "persons": [{"id": 7, "name": "Jo"}],
}

TRADES = ["conference", "exams", "interviews", "league", "rooms", "rota", "school", "stays"]


def school(root):
    return sorted((root / "examples/small-school").iterdir())


def test_every_example_of_a_trade_plans_without_a_warning(root):
    folders = [
        own for own in (root / "examples").iterdir() if own.is_dir() and own.name not in ("festival", "__pycache__")
    ]
    results = [slotwise.plan(*folder.iterdir(), time_limit=2) for folder in folders]
    assert [(own.warnings, bool(own.plan)) for own in results] == [([], True)] * len(folders)
    assert len({own.trade for own in results}) == 8


def test_frames_and_rows_are_files_too():
    lessons = pd.DataFrame({"Class": ["7A"], "Subject": ["Art"], "Teacher": ["Ames"], "Periods per week": [3]})
    result = slotwise.plan([{"Period": 1, "Start": "9:00", "End": "9:45"}], lessons, as_="school")
    assert (result.trade, result.summary) == ("school", "All 3 lessons are placed. No plan does better.")
    with pytest.raises(slotwise.InputError, match="a school needs its periods"):
        slotwise.plan(lessons)


def test_closures_add_up():
    closed = [[{"start": 0, "end": 1}], [{"start": 1, "end": 2}]]
    assert slotwise.fit([{"earliest": 0, "deadline": 5, "duration": 1}], closed=closed).plan[0]["start"] == 2


def test_files_over_http(server, root):  # noqa: F811
    files = [{"name": own.name, "text": own.read_text()} for own in school(root)]
    result = server.ask("/v1/plan", {"files": files})[1]
    assert (result["trade"], len(result["plan"])) == ("school", 20)


def test_a_template_has_a_note_on_each_column_and_replaces_nothing(tmp_path):
    command = [COMMAND, "new", "rota", "-o", tmp_path / "rota.xlsx"]
    assert [subprocess.run(command, capture_output=True).returncode for _ in range(2)] == [0, 2]
    workbook = openpyxl.load_workbook(tmp_path / "rota.xlsx")
    assert workbook.sheetnames == ["Shifts", "People", "About"]
    assert all(cell.comment.text for name in ("Shifts", "People") for cell in workbook[name][1])


def test_frab_json_keeps_all_that_was_not_planned(tmp_path):
    rooms = {
        room: [{"id": number, "title": room, "room": room, "own": [1.10], **TALK}] for number, room in enumerate("AB")
    }
    day = {"date": "2027-05-06", "day_start": TALK["date"], "day_end": "2027-05-06T10:00:00+02:00", "rooms": rooms}
    (tmp_path / "in.json").write_text(json.dumps({"schedule": {"version": "v1", "conference": {"days": [day]}}}))
    written = json.loads(slotwise.plan(tmp_path / "in.json").render("frab"))["schedule"]
    talks = [(room, talk) for room, own in written["conference"]["days"][0]["rooms"].items() for talk in own]
    assert sorted((talk["start"], talk["date"][11:]) for _, talk in talks) == [
        ("09:00", "09:00:00+02:00"),
        ("09:30", "09:30:00+02:00"),
    ]
    assert written["version"] == "v1" and {talk["id"] for _, talk in talks} == {0, 1}
    assert all((talk["room"], talk["own"], talk["persons"]) == (room, [1.1], TALK["persons"]) for room, talk in talks)


def test_any_dated_plan_becomes_frab_xml(root):
    result = slotwise.plan(root / "examples/conference")
    rooms = ET.fromstring(result.render("frab")).iterfind("day/room")
    written = {(own.findtext("title"), room.get("name")) for room in rooms for own in room}
    assert written == {(own["name"], own["resource"]) for own in result.plan}


def test_the_page_reads_a_schools_files_and_its_zip_plans_the_same(desk, root, tmp_path):
    desk.gives({own.name: own.read_text() for own in school(root)})
    desk.click("Show the plan")
    expect(desk.page.locator("#summary")).to_contain_text("All 20 lessons are placed")
    (tmp_path / "work.zip").write_bytes(desk.download("Tables with pins"))
    assert slotwise.plan(tmp_path / "work.zip").summary.startswith("All 20 lessons are placed")


@pytest.mark.parametrize("trade", TRADES)
def test_each_template_is_planned_whole_and_without_a_warning(tmp_path, trade):
    subprocess.run([COMMAND, "new", trade, "-o", tmp_path / "own.xlsx"], check=True, capture_output=True)
    result = slotwise.plan(tmp_path / "own.xlsx")
    assert (result.trade, result.left_out, result.warnings) == (trade, [], [])
