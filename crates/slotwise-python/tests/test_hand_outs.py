"""Programmes and calendars, as those who get them see them."""

import re
from datetime import datetime

import icalendar
import pytest
import slotwise
from test_page import MARKUP, browser  # noqa: F401

pytest_plugins = ["desk_plugin"]

LESSONS = [
    {"Class": own, "Subject": subject, "Teacher": teacher, "Periods per week": 4}
    for own in ("9A", "10A")
    for subject, teacher in (("Maths", "Ames"), ("English", "Boll"), (MARKUP, "Cray"))
]
PERIODS = [{"Period": own, "Day": "Mon-Fri", "Start": f"{7 + own}:00", "End": f"{7 + own}:45"} for own in (1, 2, 3, 4)]
GAMES = [{"Home": "Zed", "Away": "Ash", "Division": "One"}, {"Home": "Ash", "Away": "Zed", "Division": "Two"}]
DATES = {"from_": "2027-09-04 15:00", "to": "2027-09-04 19:00", "duration": "2h"}


def school(**options):
    return slotwise.plan(LESSONS, slots=PERIODS, **options)


def events(result):
    return icalendar.Calendar.from_ical(result.render("ics")).walk("VEVENT")


@pytest.fixture
def opened(browser, tmp_path):  # noqa: F811
    """Shows a programme as it is printed, in a browser that runs no script."""
    context = browser.new_context(java_script_enabled=False, viewport={"width": 1047, "height": 718})

    def page_of(result):
        (tmp_path / "programme.html").write_bytes(result.render("programme"))
        page = context.new_page()
        page.goto((tmp_path / "programme.html").as_uri())
        page.emulate_media(media="print")
        return page

    yield page_of
    context.close()


def test_each_class_has_a_sheet_that_fills_its_page_in_large_type_and_colours(opened):
    page = opened(school())
    assert page.locator("h1").all_inner_texts() == ["9A", "10A"] and page.locator("script, img").count() == 0
    assert page.pdf(prefer_css_page_size=True, format="A4").count(b"/Type /Page\n") == 2
    assert page.locator("section").first.bounding_box()["height"] > 0.85 * 718
    styles = page.locator("td[class]").evaluate_all(
        "cells => cells.map((own) => [getComputedStyle(own).backgroundColor, getComputedStyle(own).fontSize])"
    )
    assert len({colour for colour, _ in styles}) == 3 and min(float(size[:-2]) for _, size in styles) >= 16
    cells = [own.split("\n") for own in page.locator("section").first.locator("td[class]").all_inner_texts()]
    assert {tuple(own) for own in cells} == {("Maths", "Ames"), ("English", "Boll"), (MARKUP, "Cray")}


def test_the_options_choose_sheets_title_and_label(opened):
    page = opened(school(sheets="Teacher", title="Autumn", label="{Class}: {Subject}", term="2027-09-06..2027-12-17"))
    assert page.locator("h1").all_inner_texts() == ["Ames", "Boll", "Cray"]
    assert page.locator("header p").first.inner_text() == "Autumn, 6 September 2027 to 17 December 2027"
    assert set(page.locator("section").first.locator("td b").all_inner_texts()) == {"9A: Maths", "10A: Maths"}
    assert opened(school(for_="Boll")).locator("h1").all_inner_texts() == ["Boll"]


def test_games_without_names_are_a_list_with_the_home_team_first(opened):
    result = slotwise.fit(GAMES, column={"who": ["Home", "Away"]}, machines="any", **DATES)
    page = opened(result)
    assert sorted(page.locator("td b").all_inner_texts()) == ["Ash, Zed", "Zed, Ash"]
    assert page.locator("thead th").all_inner_texts() == ["Date", "Time", "Job", "Division"]
    assert [str(event.get("LOCATION", "")) for event in events(result)] == ["", ""]


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"label": "{Nobody}"}, "is no column"),
        ({"label": "Subject"}, "put headers in braces"),
        ({"colour": "Hue"}, "is no column"),
        ({"sheets": "planet"}, "is no column"),
        ({"term": "autumn"}, "is not two dates"),
        ({"term": "2027-12-17..2027-09-06"}, "ends before it begins"),
    ],
)
def test_a_slip_in_an_option_is_named(options, said):
    with pytest.raises(slotwise.InputError, match=said):
        school(**options)


def test_a_calendar_names_class_and_subject_and_keeps_to_the_term():
    found = events(school(term="2027-09-08..2027-12-17"))
    assert {"Maths 9A", "English 10A"} < {str(event["SUMMARY"]) for event in found}
    starts = [event.decoded("DTSTART") for event in found]
    assert datetime(2027, 9, 8) <= min(starts) and max(starts) < datetime(2027, 9, 15)
    assert {event["RRULE"]["UNTIL"][0] for event in found} == {datetime(2027, 12, 17, 23, 59, 59)}


def test_sequence_rises_with_the_clock():
    [event, *_] = events(school())
    assert (
        event["SEQUENCE"]
        == event.decoded("DTSTAMP").timestamp() - datetime.fromisoformat("2026-01-01T00:00Z").timestamp()
    )


def test_uids_outlast_a_new_plan_and_differ_between_tables_without_ids():
    def uids(rows):
        return {str(event["UID"]) for event in events(slotwise.fit(rows, machines=2, **DATES))}

    talks = [{"name": "Bees"}, {"name": "Moss"}, {"name": "Moss"}]
    assert len(uids(talks)) == 3 and uids(talks) == uids(talks[::-1]) and not uids(talks) & uids([{"name": "Kites"}])
    assert uids([{"id": "bees"}]) == {"bees@slotwise"}


def test_windows_accepts_the_name_of_each_calendar(desk):
    rows = [["id", "who", "start", "end"], *([own, own, "Mon 9:00", "Mon 10:00"] for own in ("Con", "Aux.B", "A:B"))]
    desk.gives({"meetings.csv": rows})
    desk.click("Show the plan")
    names = desk.archive("One for each person").namelist()
    assert len(names) == 3 and not any(re.match(r"(?i)(con|aux)\.|.*:", name) for name in names)


def test_a_rota_shows_its_open_shifts(opened):
    shifts = [{"Role": "Gate", "Date": "2027-06-12", "Start": "09:00", "End": "13:00", "People needed": 2}]
    page = opened(slotwise.plan(shifts, resources=[{"Name": "Ada"}], as_="rota"))
    assert page.locator("tbody td").last.inner_text() == "Ada, (open)"


def test_everybody_on_a_panel_gets_a_sheet_and_no_row_does(opened, tmp_path):
    files = {
        "interviews.csv": "Candidate,Interviewers,From the panel,Available\nIto,Dunn,2,9:00-11:00\n",
        "panel.csv": "Interviewer\nAmes\nBoll\n",
        "times.csv": "Date,Start,End\n2027-03-02,09:00,12:00\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    page = opened(slotwise.plan(*(tmp_path / name for name in files), sheets="person"))
    assert page.locator("h1").all_inner_texts() == ["Dunn", "Ito", "Ames", "Boll"]


def test_a_break_is_marked_and_the_minutes_between_periods_are_not(opened):
    periods = [*PERIODS[:2], {**PERIODS[2], "Start": "10:15"}, PERIODS[3]]
    page = opened(slotwise.plan(LESSONS, slots=periods))
    assert page.locator("section").first.locator(".after-break th b").all_inner_texts() == ["3"]
