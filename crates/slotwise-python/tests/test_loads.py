"""Resources that are shared, made of parts or taken from a pool: from Python, over HTTP and on the page."""

import json

import icalendar
import jsonschema
import pandas
import slotwise
from playwright.sync_api import expect
from serving import serve
from test_page import MARKUP
from test_timetables import table

pytest_plugins = ["desk_plugin"]

DORMS = [{"id": "Oak", "beds": 6, "shared": True}, {"id": "Pine", "beds": 4, "shared": True}]
PARTIES = [
    {"id": "Ames", "start": "2027-07-01", "end": "2027-07-04", "beds": 4},
    {"id": "Boll", "start": "2027-07-03", "end": "2027-07-06", "beds": 3},
    {"id": "Cray", "start": "2027-07-02", "end": "2027-07-05", "beds": 2},
]
ROOMS = [
    {"id": "Hall", "size": 200, "parts": "East, West", "pool": None},
    {"id": "East", "size": 100, "parts": None, "pool": None},
    {"id": "West", "size": 100, "parts": None, "pool": None},
    {"id": "old", "size": None, "parts": None, "pool": "projector"},
    {"id": "<i>new</i>", "size": None, "parts": None, "pool": "projector"},
]
BOOKINGS = [
    {"id": "slides", "name": "Slides", "start": "15:00", "end": "17:00", "size": 60, "also": "projector"},
    {"id": "dance", "name": MARKUP, "start": "19:00", "end": "22:00", "size": 150, "also": None},
    {"id": "yoga", "name": "Yoga", "start": "16:00", "end": "18:00", "size": 30, "also": None},
]
LANES = """async () => {
    const { lanes } = await pageModule("/timeline/model.js");
    return Object.fromEntries(lanes.map((lane) => [lane.name, {
        tall: lane.tall,
        rows: lane.items.map((item) => item.id),
        bands: Object.fromEntries([...(lane.bands ?? [])].map(([item, band]) => [item.id, band])),
        shadows: lane.shadows.map(({ causes }) => causes.map(({ item }) => item.id)),
    }]));
}"""


def valid(result, root):
    schema = json.loads((root / "docs/result.schema.json").read_text())
    jsonschema.validate(json.loads(result.render("json")), schema)
    return result


def test_frames_and_calendars_name_what_a_row_also_takes(root):
    bookings = pandas.DataFrame(BOOKINGS).assign(date="2027-07-01")
    result = valid(slotwise.assign(bookings, resources=pandas.DataFrame(ROOMS)), root)
    [member] = result.plan[0]["also"]
    assert (result.value, member in ("old", "<i>new</i>")) == (3, True)
    assert result.to_frame("polars")["also"].to_list() == [[member], None, None]
    assert result.join()[["input also", "also"]].iloc[0].tolist() == ["projector", member]
    event = icalendar.Calendar.from_ical(result.render("ics")).walk("VEVENT")[0]
    assert member in event["RESOURCES"].to_ical().decode()
    assert slotwise.assign(bookings, resources=ROOMS, check=result).status == "valid"


def test_conflicts_reasons_and_remedies_are_data(root):
    crowded = valid(slotwise.assign(PARTIES[:2], resources=DORMS[:1], all=True, remedies=True), root)
    assert [(own["kind"], own["ids"]) for own in crowded.conflicts] == [("crowded", ["Ames", "Boll"])]
    larger = [(own["resource"], own["size"]) for own in crowded.remedies if own["kind"] == "larger-resource"]
    assert larger == [("Oak", 7)]

    both = [{**booking, "also": "2 projector"} for booking in BOOKINGS]
    [left] = valid(slotwise.assign(both, resources=ROOMS), root).left_out
    assert left["pools"] == ["projector"]
    short = valid(slotwise.assign(both, resources=ROOMS, all=True, remedies=True), root)
    assert [(own["kind"], own["pools"]) for own in short.conflicts] == [("pool-short", ["projector"])]
    assert [(own["pool"], own["count"]) for own in short.remedies[0]["resources"]] == [("projector", 2)]


def test_dorms_over_http():
    with serve() as server:
        status, result = server.ask("/v1/assign", {"bookings": PARTIES, "resources": DORMS})
    assert (status, result["status"], result["value"]) == (200, "optimal", 3)


def test_a_shared_lane_stacks_its_rows_by_size(desk, tmp_path):
    desk.gives({"parties.csv": table(PARTIES), "dorms.csv": table(DORMS)})
    desk.click("Show the plan")
    desk.moves("Ames", "Oak")
    desk.did("Ames")
    desk.moves("Cray", "Oak")
    desk.did("Cray")
    lanes = desk.page.evaluate(LANES)
    assert lanes["Oak"]["bands"] == {"Ames": [0, 4 / 6], "Cray": [4 / 6, 1]}
    assert (lanes["Oak"]["tall"], lanes["Pine"]["tall"]) == (3, 2)
    desk.repeats_by_command(tmp_path)

    desk.moves("Boll", "Oak")
    desk.sees("Oak has 6 beds")
    desk.sees("Nothing was changed")


def test_a_half_is_taken_with_its_whole_and_a_member_moves_within_its_pool(desk, tmp_path):
    desk.gives({"bookings.csv": table(BOOKINGS), "rooms.csv": table(ROOMS)})
    desk.click("Show the plan")
    lanes = desk.page.evaluate(LANES)
    assert [lanes[name]["shadows"] for name in ("Hall", "East", "West")] == [
        [["slides", "yoga"]],
        [["dance"]],
        [["dance"]],
    ]

    room = desk.rooms()["Slides"]
    [idle] = [name for name in ("old", "<i>new</i>") if not lanes[name]["rows"]]
    desk.moves("slides", f"{idle} (projector)")
    desk.did("Slides")
    placed = desk.repeats_by_command(tmp_path)["plan"][0]
    assert (placed["resource"], placed["also"]) == (room, [idle])

    other = "East" if room == "West" else "West"
    desk.moves("slides", other)
    desk.waits_until(lambda: desk.rooms()["Slides"] == other)
    assert desk.page.evaluate(LANES)[idle]["rows"] == ["slides"]
    desk.page.select_option("#view", "day")
    expect(desk.page.locator(".grid .closed")).to_have_count(3)
