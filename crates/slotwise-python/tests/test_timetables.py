"""Rules, steps and slots: from Python, over HTTP and on the page."""

import csv
import io
import json
from datetime import time, timedelta

import jsonschema
import slotwise
from playwright.sync_api import expect
from serving import serve
from test_page import MARKUP

pytest_plugins = ["desk_plugin"]

LESSONS = [
    {"id": "maths", "Class": "7a", "Teacher": "Ames", "repeat": 2},
    {"id": "art", "Class": "7a", "Teacher": "Boll", "repeat": 1},
    {"id": "music", "Class": "7b", "Teacher": "Boll", "repeat": 1},
    {"id": "sport", "Class": "7b", "Teacher": "Cole", "repeat": 1},
]
PERIODS = [
    {"name": name, "day": "Mon-Tue", "start": f"{hour}:00", "end": f"{hour}:45"}
    for name, hour in (("First", 8), ("Second", 9), ("Third", 10))
]
RULES = [
    {"name": "Once a day", "measure": "rows", "most": 1, "per": "day", "each": "id", "weight": None},
    {"name": MARKUP, "measure": "late start", "most": 0, "per": None, "each": "Class", "weight": 2},
]
PEOPLE = {"who": ["Class", "Teacher"]}


def table(records):
    return [list(records[0]), *([("" if cell is None else cell) for cell in row.values()] for row in records)]


def test_rules_and_slots_are_keywords(root):
    result = slotwise.fit(LESSONS, slots=PERIODS, rules=RULES, column=PEOPLE, machines=1)
    assert (result.status, result.goals) == ("optimal", [{"name": "least-penalty", "value": 2, "bound": 2}])
    assert [(wish["row"], wish["measure"], wish["cost"]) for wish in result.broken_wishes] == [(2, "late start", 2)]
    assert [(own["rule"], own["broken"]) for own in result.penalties] == [(MARKUP, 1)]
    assert {placed["slot"] for placed in result.plan} <= {"First", "Second", "Third"}
    schema = json.loads((root / "docs/result.schema.json").read_text())
    jsonschema.validate(json.loads(result.render("json")), schema)

    tight = slotwise.fit([{**LESSONS[0], "repeat": 3}], slots=PERIODS, rules=RULES[:1], all=True, remedies=True)
    assert (tight.conflicts[0]["kind"], tight.conflicts[0]["rules"][0]["group"]) == ("too-few-days", "maths")
    assert [(own["limit"], own["by"]) for own in tight.remedies if own["kind"] == "looser-rule"] == [("most", "1")]
    jsonschema.validate(json.loads(tight.render("json")), schema)


def test_a_step_and_any_machines_over_http():
    jobs = [{"id": name, "earliest": "9:10", "deadline": "10:00", "duration": "30m"} for name in "abc"]
    native = slotwise.fit(jobs, step=timedelta(minutes=30), machines="any")
    assert {(placed["resource"], placed["start"]) for placed in native.plan} == {(own, time(9, 30)) for own in "123"}
    with serve() as server:
        body = {"jobs": jobs, "step": "30m", "machines": "any", "rules": [{"measure": "at once", "most": 2}]}
        result = json.loads(server.send("/v1/fit", body).getresponse().read())
    assert (result["value"], result["left_out"][0]["kind"]) == (2, "rules")


def opens_school(desk, rules=None):
    files = {"lessons.csv": table(LESSONS), "periods.csv": table(PERIODS)}
    desk.gives(files | ({"rules.csv": table(rules)} if rules else {}))
    desk.page.get_by_label("Read Class as").select_option("who")
    desk.waits_until(lambda: "column" in desk.work()["options"])
    desk.settle()
    desk.page.click("#to-plan")


def test_a_rule_is_picked_from_sentences_and_downloads_as_the_table(desk, tmp_path):
    opens_school(desk)
    desk.page.click("#set-rules")
    desk.page.select_option("#add-rule", label="So many a day at most")
    rule = desk.page.locator(".rule")
    rule.locator("[name=most]").fill("1")
    rule.locator("[name=each]").select_option(label="for each Teacher")
    with desk.page.expect_download() as download:
        desk.click("Download as a table")
    [row] = csv.DictReader(io.StringIO(download.value.path().read_text(encoding="utf-8-sig")))
    assert {key: cell for key, cell in row.items() if cell} == {
        "measure": "rows",
        "most": "1",
        "each": "Teacher",
        "per": "day",
    }

    desk.click("Use these")
    desk.waits_until(lambda: any(own["use"] == "rules" for own in desk.work()["tables"]))
    desk.settle()
    days = {placed["id"]: placed["start"][:3] for placed in desk.repeats_by_command(tmp_path)["plan"]}
    assert (days["maths/1"] != days["maths/2"], days["art"] != days["music"]) == (True, True)
    desk.page.click("#set-rules")
    expect(desk.page.locator(".rule [name=each]")).to_have_value("Teacher")


def test_the_grid_has_slots_and_marks_and_a_move_names_what_it_breaks(desk):
    opens_school(desk, RULES)
    page = desk.page
    expect(page.locator("#view")).to_have_value("week")
    page.select_option("#by", label="By Class")
    expect(page.locator(".sheet h2")).to_have_text(["7a", "7b"])
    expect(page.locator(".sheet").first.locator("time b")).to_have_text(["First", "Second", "Third"])
    expect(page.locator("#lists summary").first).to_contain_text(f"{MARKUP}: broken once")
    assert page.locator(".card.breaks").count() > 0

    def move(name, start):
        desk.select(name)
        page.fill("#move-at", start)
        desk.click("Move and pin")

    # In every best plan, 7b comes on one day only.
    desk.select("music")
    move("music", "Tue 10:00" if page.input_value("#move-at").startswith("Mon") else "Mon 10:00")
    desk.sees("This breaks a wish")
    move("maths/1", "Mon 9:00")
    desk.did("maths/1")
    move("maths/2", "Mon 8:00")
    desk.sees("Once a day")
    desk.sees("Nothing was changed")


CLASSES = [{"id": name, "part-of": "Year 7", "size": 30} for name in ("7a", "7b")]
YEAR = [
    {"id": "assembly", "who": "Year 7", "Kind": "talk", "quantity": "any"},
    {"id": "maths", "who": "7a", "Kind": "desk", "quantity": None},
    {"id": "art", "who": "7b", "Kind": "desk", "quantity": None},
]
ROOMS = [{"id": name, "size": 35, "Building": name[0]} for name in ("N1", "S1")]
WEEKS = [{"week": week, "day": "Mon", "start": "8:00", "end": "8:45"} for week in "AB"]


def test_people_are_a_table_in_python_and_over_http(root):
    result = slotwise.fit(YEAR, people=CLASSES, resources=ROOMS, slots=WEEKS)
    assembly = [placed for placed in result.plan if placed["id"] == "assembly"]
    assert (result.value, sorted(placed["size"] for placed in assembly)) == (3, [25, 35])
    assert {placed["start"] for placed in result.plan} == {"Week A Mon 08:00:00", "Week B Mon 08:00:00"}
    jsonschema.validate(json.loads(result.render("json")), json.loads((root / "docs/result.schema.json").read_text()))
    assert "RRULE:FREQ=WEEKLY;INTERVAL=2" in result.render("ics").decode()
    with serve() as server:
        body = {"jobs": YEAR, "people": CLASSES, "resources": ROOMS, "slots": WEEKS[:1]}
        assert json.loads(server.send("/v1/fit", body).getresponse().read())["value"] == 2


def test_the_page_carries_people_and_weeks_and_offers_the_new_rules(desk, tmp_path):
    tables = {"lessons.csv": YEAR, "people.csv": CLASSES, "rooms.csv": ROOMS, "periods.csv": WEEKS}
    desk.gives({name: table(records) for name, records in tables.items()})
    page = desk.page
    assert {own["use"] for own in desk.work()["tables"]} == {"main", "people", "resources", "slots"}
    page.click("#to-plan")
    page.select_option("#view", "day")
    page.select_option("#owner", label="7a")
    expect(page.locator(".sheet h2")).to_have_text(["Week A Monday", "Week B Monday"])
    assert sorted(page.locator(".card b").all_inner_texts()) == ["assembly", "maths"]

    page.click("#set-rules")
    page.select_option("#add-rule", label="One kind in a room")
    rule = page.locator(".rule")
    rule.locator("[name=of]").select_option(label="of Kind")
    rule.locator("[name=per]").select_option(label="in any 14 days")
    desk.click("Use these")
    desk.waits_until(lambda: any(own["use"] == "rules" for own in desk.work()["tables"]))
    desk.settle()
    assert {placed["id"] for placed in desk.repeats_by_command(tmp_path)["plan"]} == {"maths", "art"}
