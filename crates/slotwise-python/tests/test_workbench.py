"""The page of `slotwise serve` in headless Chromium, used as a planner would."""

import csv
import io
import json
import os
import subprocess
import zipfile

import openpyxl
import pytest
from playwright.sync_api import expect
from serving import COMMAND, one_file, serve
from test_page import MARKUP, browser  # noqa: F401

STAYS = [
    ["Ref", "Guest", "Anreise", "Departure", "Room type", "Price"],
    ["a", MARKUP, "2027-07-01", "2027-07-04", "plain", "100"],
    ["b", "=1+1", "2027-07-02", "2027-07-05", "plain", "80"],
    ["c", "Cy", "2027-07-03", "2027-07-06", "suite", "300"],
    ["d", "Di", "2027-07-06", "2027-07-08", "plain", "50"],
]
ROOMS = [["Room", "Room type"], ["101", "plain"], ["102", "plain"], ["201", "suite"]]

ENGINES = {"served": serve, "in one file": one_file}
only_served = pytest.mark.parametrize("engine", ["served"])

PAGE_MODULE = """globalThis.pageModule = async (path) => {
    while (location.protocol === "file:" && !globalThis.modules) await new Promise(requestAnimationFrame);
    return globalThis.modules?.[path] ?? import(path);
};"""
DROP = """files => {
    const dataTransfer = new DataTransfer();
    for (const [name, bytes] of files) dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""
PLAN = """async () => {
    const { items, plan } = await pageModule("/timeline/model.js");
    return Object.fromEntries(items.map((item) => [item.id, plan.lanes[item.lane]?.name ?? null]));
}"""
POINTS = """async ([id, name, later]) => {
    const { items, lanes, view, xOf } = await pageModule("/timeline/model.js");
    const [item, box] = [items.find((own) => own.id === id), document.getElementById("lanes").getBoundingClientRect()];
    const point = (lane, by) => [box.x + xOf((item.start + item.end) / 2 + by), box.y + lane.top + view.laneHeight / 2];
    return [point(item.shownIn, 0), point(lanes.find((lane) => lane.name === name), later)];
}"""


def as_csv(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()


class Planner:
    def __init__(self, page, server):
        self.page, self.server, self.notice = page, server, page.locator("#notice")

    def drop(self, **files):
        self.drop_files({name.replace("_", "."): content for name, content in files.items()})

    def drop_files(self, files):
        self.page.evaluate(DROP, [[name, list(content)] for name, content in files.items()])

    def click(self, name):
        self.page.get_by_role("button", name=name).first.click()

    def sees(self, text):
        expect(self.notice).to_contain_text(text)

    def did(self, text):
        expect(self.page.locator("#notice:is(.good, .partial) h2")).to_contain_text(text)

    def example(self, title):
        self.page.locator("#examples, #more-examples").get_by_role("button", name=title).first.click()
        expect(self.page.locator("#status")).to_have_text("proved optimal")

    def plan(self):
        return self.page.evaluate(PLAN)

    def drag(self, row, lane, later=0):
        self.page.evaluate("new Promise(requestAnimationFrame)")
        start, end = self.page.evaluate(POINTS, [row, lane, later])
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=3)
        self.page.mouse.up()

    def select(self, row):
        self.page.fill("#search", row)
        self.page.press("#search", "Enter")

    def add(self, **cells):
        self.page.click("#add")
        for header, text in cells.items():
            self.page.fill(f"#add-fields [name='{header}']", text)
        self.page.keyboard.press("Enter")

    def download(self, title):
        self.page.click("#download")
        with self.page.expect_download() as download:
            self.page.locator("#download-dialog").get_by_role("button", name=title).click()
        self.page.keyboard.press("Escape")
        return download.value.path().read_bytes()

    def downloaded_plan(self):
        return json.loads(self.download("JSON"))["plan"]


@pytest.fixture
def planner(browser, engine):  # noqa: F811
    """The page must raise no error, and ask nothing of any other address. The one in one file has no network."""
    context, faults = browser.new_context(viewport={"width": 1366, "height": 800}, offline=engine != "served"), []
    context.add_init_script(PAGE_MODULE)
    page = context.new_page()
    expect.set_options(timeout=20_000)
    with ENGINES[engine]() as server:
        own = (server.address.split("?")[0], "blob:")
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: "status of 40" in message.text or faults.append(message.text))
        page.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
        page.goto(server.address)
        expect(page.locator("#examples button")).to_have_count(6)
        yield Planner(page, server)
        context.close()
    assert faults == []


def test_from_dropped_files_to_a_downloaded_workbook(planner):
    page = planner.page
    planner.drop(rooms_csv=as_csv(ROOMS), export_csv=as_csv(STAYS))
    planner.sees("cannot be read yet")
    expect(page.get_by_label("What export.csv holds")).to_have_value("main")
    expect(page.locator("td").nth(1)).to_have_text(MARKUP)
    page.get_by_label("Read Anreise as").select_option("start")
    planner.sees("All 4 bookings are placed")
    planner.click("Read Price as value")
    planner.sees("worth 530")
    planner.click("Show the plan")

    first = planner.plan()
    planner.drag("a", first["b"])
    planner.did(f"{MARKUP} is pinned to {first['b']}")
    planner.sees("1 other booking moves: =1+1")
    swapped = {**first, "a": first["b"], "b": first["a"]}
    assert planner.plan() == swapped

    planner.drag("b", first["b"])
    planner.sees(f"2 bookings need {first['b']} at once")
    planner.sees("Nothing was changed")
    assert planner.plan() == swapped

    page.keyboard.press("Control+z")
    assert planner.plan() == first
    page.keyboard.press("Control+y")
    page.reload()
    planner.sees("is pinned to")
    assert planner.plan() == swapped and page.locator("img").count() == 0

    sheet = openpyxl.load_workbook(io.BytesIO(planner.download("Excel workbook")))["Plan"]
    rows = [dict(zip(next(sheet.values), row, strict=True)) for row in list(sheet.values)[1:]]
    assert {row["Ref"]: row["resource"] for row in rows} == swapped
    assert (rows[0]["Guest"], rows[0]["pinned"], sheet["B3"].data_type) == (MARKUP, first["b"], "s")


def test_a_faulty_cell_is_marked_however_far_down_and_a_new_file_keeps_the_pins(planner):
    rows = [["id", "start", "end"], *([f"r{day}", day, day + 2] for day in range(30))]
    planner.drop(rows_csv=as_csv([*rows, ["late", 40, "soon"]]), rooms_csv=as_csv([["id"], ["x"], ["y"], ["z"]]))
    expect(planner.page.locator("tr:has(td.fault)")).to_contain_text(["32late40soon"])
    planner.drop(rows_csv=as_csv(rows))
    planner.click("Show the plan")
    for row in ("r5", "r20"):
        planner.drag(row, "x" if planner.plan()[row] == "z" else "z")
        planner.did(f"{row} is pinned")
    before = planner.plan()
    planner.drop(rows_csv=as_csv([row for row in rows if row[0] != "r20"]))
    planner.sees("no longer pinned: r20")
    planner.click("Show the plan")
    assert planner.plan() == {row: room for row, room in before.items() if row != "r20"}
    expect(planner.page.locator("#lists")).to_contain_text("Pinned (1)")


def test_the_sheets_of_a_workbook_find_their_uses(planner):
    workbook, content = openpyxl.Workbook(), io.BytesIO()
    workbook.active.append(["Made up for a test"])
    talks = [["Title", "Earliest", "Deadline", "Minutes"], ["Bees", "9:00", "11:00", 60]]
    for title, rows in {"Rooms": ROOMS, "Programme": talks, "Breaks": [["from", "to"], ["9:00", "9:30"]]}.items():
        sheet = workbook.create_sheet(title)
        for row in rows:
            sheet.append(row)
    workbook.save(content)
    planner.drop(all_xlsx=content.getvalue())
    planner.sees("The item is placed")
    expect(planner.page.locator("#findings")).to_contain_text("Sheet Sheet of all.xlsx is not used")
    assert planner.downloaded_plan()[0]["start"] == "09:30:00"


def test_insisting_shows_the_price_and_a_new_booking_gets_an_answer(planner):
    planner.example("Hotel")
    placed = sum(room is not None for room in planner.plan().values())
    planner.select("B118")
    planner.click("Insist on it")
    planner.sees("left out to make room")
    assert planner.plan()["B118"] is not None
    planner.click("Unpin")
    planner.sees("free to move")
    assert sum(room is not None for room in planner.plan().values()) == placed

    planner.add(start="2027-07-07", end="never")
    expect(planner.page.locator("#add-error")).to_contain_text('"never" is not a date')
    planner.page.fill("#add-fields [name=end]", "2027-07-08")
    planner.page.keyboard.press("Enter")
    planner.sees("No: the new stay does not fit")
    assert "new-1" not in planner.plan()
    planner.click("Do it anyway")
    planner.sees("left out to make room")
    planner.add(start="2027-07-24", end="2027-07-26")
    planner.sees("Yes: new-2 fits")
    planner.select("new-1")
    planner.click("Remove it")
    planner.sees("new-1 is removed")
    assert "new-1" not in planner.plan() and planner.plan()["new-2"]


def test_a_job_moves_in_time_by_pointer_by_keys_and_by_form(planner):
    def start_of(row):
        return next(entry["start"][11:16] for entry in planner.downloaded_plan() if entry["id"] == row)

    page = planner.page
    planner.example("Festival")
    planner.drag("closing", "main", later=-3600)
    planner.sees("lies outside its time")
    planner.select("stars")
    page.fill("#move-at", "2027-06-05 14:25")
    page.press("#move-at", "Enter")
    planner.did("stars is pinned to main at Sat 14:25")
    for key in ("Enter", "ArrowLeft", "Escape", "Enter", "ArrowDown", "ArrowUp", "ArrowRight", "Enter"):
        page.keyboard.press(key)
    planner.did("stars is pinned to main at Sat 14:30")
    assert start_of("stars") == "14:30"
    planner.drag("stars", "main", later=-600)
    planner.did("stars is pinned to main at Sat 14:20")
    page.keyboard.press("p")
    planner.sees("stars is free to move")


@pytest.mark.parametrize(
    ("title", "row", "button"),
    [
        ("Hotel", "B118", "Insist on it"),
        ("Conference", "bees", "Pin it here"),
        ("Interviews", "Mora", "Pin it here"),
        ("Equipment", "choir", "Pin it here"),
        ("Two venues", "drums", "Insist on it"),
    ],
)
def test_the_tables_and_their_command_repeat_the_plan(planner, tmp_path, title, row, button):
    planner.example(title)
    planner.select(row)
    planner.click(button)
    expect(planner.page.locator("#lists")).to_contain_text("Pinned (1)")
    plan, archive = planner.downloaded_plan(), zipfile.ZipFile(io.BytesIO(planner.download("Tables with pins")))
    archive.extractall(tmp_path)
    command = (tmp_path / "command.txt").read_text().replace("plan.xlsx", "plan.json")
    subprocess.run(["sh", "-c", command], cwd=tmp_path, env={"PATH": f"{COMMAND.parent}:{os.defpath}"}, check=True)
    assert json.loads((tmp_path / "plan.json").read_text())["plan"] == plan
    planner.click("Start over")
    planner.drop_files({name: archive.read(name) for name in archive.namelist()})
    planner.sees("The plan is ready")
    assert planner.downloaded_plan() == plan


def test_long_work_shows_its_standing_and_can_be_stopped(planner, hard_jobs):
    planner.drop(jobs_json=json.dumps(hard_jobs).encode())
    planner.sees("none can have more than")
    planner.click("Stop, and keep the best")
    planner.sees("The search stopped: this plan is worth")
    planner.click("Show the plan")
    assert {entry["id"] for entry in planner.downloaded_plan()} == {row for row, on in planner.plan().items() if on}


def test_better_plans_are_shown_while_the_search_goes_on_and_a_stop_keeps_the_last(planner, hard_jobs):
    planner.drop(jobs_json=json.dumps(hard_jobs).encode())
    planner.page.click("#to-plan")
    expect(planner.page.locator("#plan-screen.is-searching")).to_be_visible()
    standing = """async () => (({ value, bound }) => [+value, +bound])((await pageModule("/timeline/model.js")).plan)"""
    value, bound = planner.page.evaluate(standing)
    planner.click("Stop, and keep the best")
    expect(planner.page.locator("#plan-screen.is-searching")).to_have_count(0)
    kept, last_bound = planner.page.evaluate(standing)
    assert 0 < value <= kept < last_bound <= bound


def test_a_search_that_ends_without_a_plan_can_go_on(planner, full_school, tmp_path):
    tables = {word.replace(".", "_"): (tmp_path / word).read_bytes() for word in full_school if word.endswith(".csv")}
    planner.drop(command_txt=" ".join(["slotwise", *full_school, "--time-limit", "0"]).encode(), **tables)
    planner.sees("There is no plan yet")
    planner.click("Search longer")
    planner.sees("The plan is ready")


@only_served
def test_the_work_outlasts_the_server(planner):
    planner.drop(rooms_csv=as_csv(ROOMS), stays_csv=as_csv(STAYS).replace(b"Anreise", b"Arrival"))
    planner.click("Show the plan")
    planner.drag("d", "102" if planner.plan()["d"] == "101" else "101")
    planner.did("is pinned to")
    plan = planner.plan()
    planner.server.process.terminate()
    planner.server.process.wait()
    with serve(planner.server.port) as again:
        planner.page = planner.page.context.new_page()
        planner.page.goto(again.address)
        planner.click("stays.csv")
        assert {entry["id"]: entry["resource"] for entry in planner.downloaded_plan()} == plan
