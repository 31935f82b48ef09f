"""The page for talks and lessons: from nothing to a programme, in a planner's words."""

import io
import re
import subprocess

import openpyxl
import pytest
from desk import PASTE
from playwright.sync_api import expect
from serving import COMMAND

pytest_plugins = ["desk_plugin"]
SOLVERS_WORDS = re.compile(r"\b(sweep|flow|bound|machines?)\b|pins\.csv|added\.csv|--[a-z]", re.IGNORECASE)
GRID_POINT = """async ([name, day, time]) => {
    const { drawnParts } = await pageModule("/timeline/grid.js");
    const { heightOfTime } = await pageModule("/app/hand/grid-places.js");
    const isWanted = (column) => column.name === name && column.day === day;
    const grid = [...document.querySelectorAll(".grid")].find((own) => drawnParts.get(own).columns.some(isWanted));
    const { columns } = drawnParts.get(grid);
    const box = grid.querySelectorAll("h3")[columns.findIndex(isWanted)].getBoundingClientRect();
    return [box.x + box.width / 2, heightOfTime({ grid, column: columns.find(isWanted) }, day + time) + 5];
}"""
MARCH_1 = 1803859200
HOUR = 3600


def point(desk, column, day, hours):
    return desk.page.evaluate(GRID_POINT, [column, day, hours * HOUR])


def test_twelve_interviews_from_an_empty_page(desk, tmp_path):
    page, panels = desk.page, ["Ames, Boll", "Ames, Cray", "Boll, Dunn", "Cray, Dunn"]
    desk.click("Type or paste")
    for text in ("Ito", "Ames, Boll", "45"):
        page.keyboard.type(text)
        page.keyboard.press("Tab")
    others = "".join(f"Candidate {chr(66 + number)}\t{panels[number % 4]}\n" for number in range(11))
    page.evaluate(PASTE, ["#typed tr:nth-child(3) input", others])
    desk.click("Plan it")
    expect(page.locator("#typing-error")).to_have_text("Give the first day.")
    form = {"rooms": "Oak, Elm", "firstDay": "2027-03-01", "to": "16:00", "breakFrom": "12:00", "breakTo": "13:00"}
    for name, text in form.items():
        page.fill(f"#typing-dialog [name={name}]", text)
    desk.click("Plan it")
    expect(page.locator("#summary")).to_contain_text("All 12 items are placed")
    expect(page.locator(".card")).to_have_count(12)
    ito = desk.items()["Ito"]
    assert ito["end"] - ito["start"] == 45 * 60 and len(ito["who"]) == 2

    desk.drags_between(
        point(desk, ito["room"], MARCH_1, (ito["start"] - MARCH_1) / HOUR), point(desk, "Elm", MARCH_1, 14)
    )
    desk.did("Ito is pinned to Elm at Mon 14:00")
    page.select_option("#by", "people")
    page.click("#close-time")
    desk.drags_between(point(desk, "Dunn", MARCH_1, 8.95), point(desk, "Dunn", MARCH_1, 9.95))
    desk.did("Dunn is busy from 2027-03-01 09:00 to 2027-03-01 10:00")
    with_dunn = [item for item in desk.items().values() if "Dunn" in item["cells"][1]]
    assert len(with_dunn) == 5 and all(item["start"] >= MARCH_1 + 10 * HOUR for item in with_dunn)

    before = {name: item["at"] for name, item in desk.items().items()}
    page.click("#set-hours")
    page.fill("#hours-dialog [name=lastDay]", "2027-03-02")
    desk.click("Use these")
    desk.sees("Nothing moves")
    assert {name: item["at"] for name, item in desk.items().items()} == before
    assert len(desk.repeats_by_command(tmp_path)["plan"]) == 12
    assert len(desk.archive("One for each person").namelist()) == 4


def test_cells_pasted_on_the_page_bring_their_headers(desk):
    desk.page.evaluate(PASTE, ["body", "Guest\tArrival\tDeparture\nAmes\t2027-07-01\t2027-07-03\n"])
    desk.page.get_by_label("Bookings whose times are fixed").check()
    desk.click("Plan it")
    expect(desk.page.locator("#summary")).to_contain_text("The booking is placed")
    assert list(desk.items()) == ["Ames"]


def test_lessons_are_dragged_in_the_week_and_have_one_row_each_in_the_workbook(desk):
    days = ["Mon", "Tue", "Wed"]
    rows = [[name, "Ames", f"{day} 9:00", f"{day} 11:00", "2h"] for name in ("art", "law") for day in days]
    desk.gives({"lessons.csv": [["id", "who", "earliest", "deadline", "duration"], *rows]})
    desk.click("Show the plan")
    expect(desk.page.locator("#view")).to_have_value("timeline")
    desk.page.select_option("#view", "week")
    art = desk.items()["art"]
    free = ({0, 1, 2} - {item["start"] // 86400 for item in desk.items().values()}).pop()
    names = ["Monday", "Tuesday", "Wednesday"]
    day = art["start"] // 86400
    desk.drags_between(point(desk, names[day], day * 86400, 9), point(desk, names[free], free * 86400, 9))
    desk.did(f"at {days[free]} 09:00")
    sheet = openpyxl.load_workbook(io.BytesIO(desk.download("Excel workbook")))["Plan"]
    assert [row[0] for row in sheet.values] == ["id", "art", "law"]
    assert desk.download("CSV").count(b"\n") == 7


def test_a_programme_says_nothing_of_the_planning(desk, tmp_path):
    desk.example("Conference")
    expect(desk.page.locator("#view")).to_have_value("day")
    desk.page.evaluate("() => { window.print = () => (window.wasPrinted = true); }")
    desk.click("Print")
    desk.click("Print the view instead")
    assert desk.page.evaluate("wasPrinted")
    (tmp_path / "programme.html").write_bytes(desk.download("Programme"))
    programme = desk.page.context.new_page()
    programme.goto((tmp_path / "programme.html").as_uri())
    desk.page.emulate_media(media="print")
    for page in (programme, desk.page):
        text = page.locator("body").inner_text()
        assert "What bees know about queues" in text and not re.search("optimal|placed|switch|Notes", text)
    assert "nature" not in (tmp_path / "programme.html").read_text()


@pytest.mark.parametrize("title", ["Hotel", "Conference", "Festival", "Interviews", "Equipment", "Two venues"])
def test_the_examples_have_no_words_of_a_solver(desk, title):
    desk.example(title)
    for screen in ("plan", "tables"):
        desk.page.click(f"#to-{screen}")
        desk.settle()
        assert not SOLVERS_WORDS.search(desk.page.locator(f"#{screen}-screen").text_content())


def test_every_option_has_words_of_the_page(desk):
    helps = [subprocess.run([COMMAND, verb, "--help"], capture_output=True, text=True) for verb in ("fit", "split")]
    options = set(re.findall(r"--[a-z][a-z-]+", "".join(own.stdout for own in helps)))
    message = " ".join(sorted(options - {"--help", "--format", "--output"}))
    plainly = """async (text) => (await pageModule("/app/base/plainly.js")).plainly(text).textContent"""
    assert len(options) > 30 and "--" not in desk.page.evaluate(plainly, message)


def test_a_pdf_and_an_empty_file_are_called_what_they_are(desk):
    desk.drop(rota_pdf=b"%PDF-1.7\n\xe2\xe3")
    expect(desk.page.locator("#findings")).to_contain_text("this is a PDF")
    assert "The table is empty" in desk.gives({"stays.csv": b""})
    desk.page.click("#to-plan")
    expect(desk.page.locator("#status")).to_have_text("nothing to plan")


def test_on_a_phone_the_chart_comes_first_and_details_are_in_view(desk):
    desk.page.set_viewport_size({"width": 390, "height": 750})
    desk.example("Conference")
    assert desk.page.locator("#chart").bounding_box()["y"] < 200
    assert desk.page.evaluate("document.documentElement.scrollWidth") <= 390
    desk.page.locator(".card").first.click()
    expect(desk.page.locator("#details h2")).to_be_in_viewport()
