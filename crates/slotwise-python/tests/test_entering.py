"""What is typed, pasted and clicked on the page is what is planned, and the news is plain."""

import re

import pytest
from desk import HEADERS, PASTE, july, seconds
from playwright.sync_api import expect

pytest_plugins = ["desk_plugin"]

LESSONS = [
    ["Class", "Subject", "Teacher", "Periods per week"],
    ["7A", "Maths", "Ames", "5"],
    ["7A", "Art", "Boll", "2"],
    ["7B", "Maths", "Ames", "3"],
]
PERIODS = [
    ["Period", "Day", "Start", "End"],
    *([own, "Mon-Fri", f"{7 + own}:00", f"{7 + own}:45"] for own in (1, 2, 3)),
]
CLOSURES = """async () => (await pageModule("/timeline/model.js")).plan.closures.map(({ span }) => span)"""
TYPED = """(table) => [...document.querySelector(table).rows].map((row) => [...row.querySelectorAll("input")].map((own) => own.value))"""  # noqa: E501


def opens_school(desk, lessons=LESSONS, **more):
    desk.gives({"lessons.csv": lessons, "periods.csv": PERIODS, **more})
    desk.click("Show the plan")


def rows_of(desk):
    desk.settle()
    return desk.page.evaluate(
        """async () => (await pageModule("/timeline/model.js")).items.map(({ id, span }) => [id, span[0]])"""
    )


def test_a_closure_of_one_day_leaves_the_others_as_they_are(desk, tmp_path):
    repairs = [["start", "end", "resource"], [july(10), july(12), "x"]]
    stays = [HEADERS, ["a", "Ames", july(1), july(2)], ["b", "Boll", july(18), july(20)]]
    desk.gives({"stays.csv": stays, "rooms.csv": [["Room"], ["x"], ["y"]], "repairs.csv": repairs})
    desk.click("Show the plan")
    desk.closes("y", july(3), july(5))
    desk.did("y is closed from")
    desk.closes("y", july(7), july(7))
    desk.did(f"y is closed on {july(7)}")
    desk.page.click("#to-tables")
    desk.page.click("#extend-closed")
    desk.fill_row({"start": july(15), "end": july(15), "resource": "x"})
    desk.waits_until(lambda: desk.work()["edits"])
    desk.settle()
    desk.page.click("#to-plan")
    expected = [[seconds(start), seconds(end)] for start, end in [(3, 5), (7, 8), (10, 12), (15, 16)]]
    assert sorted(desk.page.evaluate(CLOSURES)) == expected
    archive = desk.download("Tables with pins")
    desk.click("Start over")
    desk.drop(tables_zip=archive)
    desk.click("Show the plan")
    assert sorted(desk.page.evaluate(CLOSURES)) == expected


def test_one_lesson_is_cancelled_or_all_of_them(desk, tmp_path):
    opens_school(desk)
    before = dict(rows_of(desk))
    desk.select("Maths 7A")
    desk.click("Cancel it")
    desk.did("is cancelled")
    after = dict(rows_of(desk))
    assert len(after) == 9 and after.items() < before.items()
    desk.repeats_by_command(tmp_path)
    desk.gives({"lessons.csv": [LESSONS[0], *reversed(LESSONS[1:])]})
    desk.page.click("#to-plan")
    assert dict(rows_of(desk)) == after
    desk.select("Maths 7A")
    desk.click("Cancel all 4")
    desk.waits_until(lambda: len(rows_of(desk)) == 5)


def test_a_lesson_that_is_renamed_stays_where_it_is(desk):
    opens_school(desk)
    before = sorted(start for name, start in rows_of(desk) if name.startswith("Art"))
    desk.select("Art 7A")
    desk.click("Pin it here")
    desk.did("Art is pinned to")
    desk.edits("Art 7A", Subject="Music")
    desk.did("is changed")
    assert sorted(start for name, start in rows_of(desk) if name.startswith("Music")) == before
    assert [pin["id"][:5] for pin in desk.work()["pins"]] == ["Music"]


def test_a_paste_keeps_line_breaks_and_empty_cells_and_lands_only_once(desk):
    page = desk.page
    assert not page.evaluate(PASTE, ["body", 'Guest speaker\t"Ames\nBoll"\nSecond talk\tAmes\nThird talk\t\n'])
    page.evaluate(PASTE, ["#typed tr:nth-child(2) td:nth-child(3) input", "20\n\n40\n"])
    expected = [["Guest speaker", "Ames ↵ Boll", "20"], ["Second talk", "Ames", ""], ["Third talk", "", "40"]]
    assert page.evaluate(TYPED, "#typed")[:4] == [["Name", "Who", "Length"], *expected]
    for name, text in {"rooms": "3", "firstDay": "2027-03-01"}.items():
        page.fill(f"#typing-dialog [name={name}]", text)
    desk.click("Plan it")
    first, second = (desk.items()[name] for name in ("Guest speaker", "Second talk"))
    assert len(first["who"]) == 2 and (first["end"] <= second["start"] or second["end"] <= first["start"])


def test_the_guess_about_pasted_headers_can_be_overruled(desk):
    desk.page.evaluate(PASTE, ["body", "Vortrag\tWer\nBienen\tAmes\n"])
    desk.click("It holds the headers")
    assert desk.page.evaluate(TYPED, "#typed")[:2] == [["Vortrag", "Wer"], ["Bienen", "Ames"]]


def test_tuesday_keeps_its_first_letter(desk):
    rows = [["id", "earliest", "deadline", "duration"], ["art", "Tue 9:00", "Tue 12:00", "1h"]]
    desk.gives({"lessons.csv": rows})
    desk.click("Show the plan")
    desk.select("art")
    desk.page.fill("#move-at", "Tue 11:00")
    desk.click("Move and pin")
    desk.click("Unpin")
    desk.did("free to move")
    desk.page.click("#afresh")
    desk.did("Planned afresh")
    assert re.search(r"at Tue 11:00 to .* Tue 09:00", desk.items()["art"]["moved"])


def test_what_is_left_out_comes_first_is_not_green_and_its_remedy_is_applied(desk):
    rows = [HEADERS, ["a", "Ames", july(1), july(4)], ["b", "Boll", july(2), july(3)]]
    assert "not everything fits" in desk.gives({"stays.csv": rows, "rooms.csv": [["Room"], ["x"]]})
    expect(desk.notice).to_have_class("partial")
    desk.click("Show the plan")
    expect(desk.page.locator("#status")).not_to_have_class("optimal")
    expect(desk.page.locator("#lists h2")).to_have_text(["Left out (1)", "What would make everything fit"])
    desk.click("Do that")
    expect(desk.notice).to_have_class("good")
    assert sorted(desk.rooms().values()) == ["Extra room 1", "x"]


def test_a_rule_is_loosened_by_its_remedy(desk):
    opens_school(desk, **{"rules.csv": [["measure", "most", "each", "per"], ["rows", "1", "Teacher", "day"]]})
    desk.page.locator("#cures li", has_text="Raise the most").get_by_role("button").click()
    expect(desk.page.locator("#summary")).to_contain_text("All 10 lessons are placed")
    assert not re.search("penalty|resource|job|Stopped", desk.page.locator("#plan-screen").inner_text())


def test_a_wait_is_marked_where_it_is(desk):
    opens_school(desk, [LESSONS[0], ["7A", "Maths", "Ames", "5"], ["7A", "Art", "Boll", "1"]])
    desk.select("Art 7A")
    desk.page.fill("#move-at", "Tue 10:00")
    desk.click("Move and pin")
    desk.did("pinned to Tue 10:00")
    expect(desk.page.locator(".gap")).to_have_count(1)
    expect(desk.page.locator(".card.breaks")).to_have_count(1)


def test_only_monday_to_wednesday_is_a_sentence_and_a_fault_stands_beside_its_rule(desk):
    opens_school(desk)
    page = desk.page
    page.click("#set-rules")
    expect(page.locator(".rule")).to_have_count(4)
    page.select_option("#add-rule", label="Only Monday to Wednesday")
    page.locator(".rule").last.locator("[name=only]").fill("Ames")
    page.select_option("#add-rule", label="So many a day at most")
    page.locator(".rule").last.locator("[name=most]").fill("a few")
    desk.click("Use these")
    expect(page.locator(".rule").last.locator(".is-fault")).to_contain_text("a few")
    page.locator(".rule").last.get_by_role("button", name="Remove").click()
    desk.click("Use these")
    desk.sees("Planned again")
    assert max(start for name, start in rows_of(desk) if name.startswith("Maths")) < 3 * 86400
    page.click("#set-rules")
    expect(page.locator(".rule").last.get_by_label("The last day")).to_have_value("2")


def test_a_teacher_is_kept_free_by_clicks_on_a_grid(desk):
    opens_school(desk)
    desk.page.click("#to-tables")
    desk.click("Click the times")
    desk.page.select_option("#free-owner", label="Ames")
    for name in ("Monday", "Tuesday 1"):
        desk.page.locator("#free-grid").get_by_role("button", name=name, exact=True).click()
    desk.click("Use these")
    desk.sees("Planned again")
    assert min(start for name, start in rows_of(desk) if name.startswith("Maths")) >= 86400 + 9 * 3600


def test_a_row_is_said_back_a_doubtful_column_is_asked_about_once_and_one_is_added(desk, tmp_path):
    page = desk.page
    desk.gives({"lessons.csv": [[*LESSONS[0], "Xyz"], *([*row, 3 + len(row[1])] for row in LESSONS[1:])]})
    desk.sees("Still needed: the periods")
    desk.gives({"periods.csv": PERIODS})
    expect(page.locator("#understood")).to_contain_text("Maths for 7A with Ames, five times a week")
    expect(page.get_by_label("Read Periods per week as")).to_have_value("Periods per week")
    desk.click("Xyz does not matter")
    expect(page.locator("#column-questions")).to_have_count(0)
    page.select_option("#new-column-main", "Double lessons")
    page.click("#cell-main-1-5")
    page.fill("input.cell", "1")
    page.keyboard.press("Enter")
    desk.sees("All 9 lessons are placed")
    desk.click("Show the plan")
    desk.repeats_by_command(tmp_path)


FORMS = {
    "A conference": (["talks", "rooms", "sessions", "speakers"], "What bees know"),
    "An exam session": (["exams", "entries", "sittings", "rooms", "invigilators"], "Biology"),
    "A round of interviews": (["interviews", "panel", "times"], "Jung"),
    "A league": (["teams", "dates"], "Ashby v Brook"),
    "A booking desk": (["bookings", "places"], "Quiz night"),
    "A rota": (["shifts", "people"], "First aid"),
    "A school": (["lessons", "periods", "rooms", "teachers"], "Science"),
    "A hotel": (["stays", "rooms"], "Ames (1001)"),
}


@pytest.mark.parametrize("trade", FORMS)
def test_each_trade_gets_from_an_empty_page_to_a_printed_sheet(desk, tmp_path, trade):
    (tables, label), page = FORMS[trade], desk.page
    page.locator("#trades").get_by_role("button", name=trade).click()
    for number, table in enumerate(tables, 1):
        page.locator("#checklist").get_by_role("button", name=f"Enter the {table}").click()
        desk.click("Fill in an example")
        desk.click("Use these")
        desk.waits_until(lambda count=number: len(desk.work()["tables"]) == count)
    desk.settle()
    expect(desk.notice).to_have_class("good")
    desk.click("Show the plan")
    page.evaluate("() => { window.print = () => (window.printed = document.getElementById('paper').textContent); }")
    desk.click("Print")
    page.fill("#hand-out-title", "<b>Ours</b>")
    desk.click("Print these")
    desk.waits_until(lambda: page.evaluate("window.printed"))
    page.emulate_media(media="print")
    printed = page.locator("body").inner_text()
    assert label in printed and "<b>Ours</b>" in printed and not re.search(r"#\d|no room|Slotwise|placed", printed)
    page.emulate_media(media="screen")
    page.keyboard.press("Escape")
    desk.repeats_by_command(tmp_path)


def test_periods_and_breaks_come_from_a_few_answers(desk):
    page = desk.page
    page.locator("#trades").get_by_role("button", name="A school").click()
    page.locator("#checklist").get_by_role("button", name="Enter the periods").click()
    answers = {"The first begins at": "08:00", "How many a day": "3", "A break after number": "2"}
    for label, text in answers.items():
        page.get_by_label(label).fill(text)
    page.get_by_label("of minutes").first.fill("20")
    page.get_by_label("Fri", exact=True).uncheck()
    desk.click("Fill in the rows")
    assert page.evaluate(TYPED, "#table-cells")[3] == ["3", "Mon, Tue, Wed, Thu", "09:55", "10:40"]
    desk.click("Use these")
    desk.sees("Still needed: the lessons")
    assert "All 10 lessons are placed" in desk.gives({"ours.csv": LESSONS})
