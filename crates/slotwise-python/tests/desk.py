"""A made-up hotel, and a user of the page who also edits, closes and reads what is marked."""

import io
import json
import os
import subprocess
import time
import zipfile
from datetime import date, timedelta
from random import Random

from playwright.sync_api import expect
from serving import COMMAND
from test_workbench import Planner, as_csv

PATIENCE_SECONDS = 20
HEADERS = ["Ref", "Guest", "Arrival", "Departure"]
ROOMS = [["Room"], *([f"Room {number}"] for number in range(101, 111))]

ITEMS = """async () => {
    const { items, plan } = await pageModule("/timeline/model.js");
    return items.map((item) => ({ ...item, shownIn: null, room: plan.lanes[item.lane]?.name ?? null }));
}"""
IS_SETTLED = """async () => {
    const { current, isPending } = await pageModule("/app/work/session.js");
    return !isPending() && Boolean(current()?.refusal || (current()?.answer && current().preview));
}"""
WORK = """async () => (await pageModule("/app/work/session.js")).currentWork()"""
PASTE = """([selector, text]) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    const event = new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true });
    return document.querySelector(selector).dispatchEvent(event);
}"""
LANE_POINTS = """async ([name, times]) => {
    const { lanes, view, xOf } = await pageModule("/timeline/model.js");
    const { canvas, paint, scrollToLane, scroller } = await pageModule("/timeline/viewport.js");
    const lane = lanes.find((own) => own.name === name);
    scrollToLane(lane);
    paint();
    const box = canvas.getBoundingClientRect();
    return times.map((time) => [box.x + xOf(time), box.y + lane.top - scroller.scrollTop + view.laneHeight / 2]);
}"""


def july(day):
    return (date(2027, 6, 30) + timedelta(day)).isoformat()


def seconds(day):
    """Of a day in July, as the timeline counts them."""
    return ((date(2027, 6, 30) - date(1970, 1, 1)).days + day) * 86400


def stays(seed=1, count=44):
    """They fit into eight of the ten rooms."""
    random, free_from, rows = Random(seed), [1] * 8, []
    for number in range(count):
        room = free_from.index(min(free_from))
        arrival = free_from[room] + random.randrange(2)
        free_from[room] = arrival + random.randrange(2, 5)
        name = f"Guest {chr(65 + number // 26)}{chr(97 + number % 26)}"
        rows.append([f"B{100 * seed + number}", name, july(arrival), july(free_from[room])])
    return rows


def as_bytes(content):
    return as_csv(content) if isinstance(content, list) else content.encode() if isinstance(content, str) else content


class Desk(Planner):
    def waits_until(self, holds):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not holds():
            assert time.monotonic() < deadline, self.notice.text_content()
            self.page.wait_for_timeout(10)

    def settle(self):
        self.waits_until(lambda: self.page.evaluate(IS_SETTLED))

    def gives(self, files):
        """Drops tables, waits for what comes of them, and returns the notice."""
        before = self.work()["tables"]
        self.drop_files({name: as_bytes(content) for name, content in files.items()})
        self.waits_until(lambda: self.work()["tables"] != before)
        self.settle()
        return self.notice.inner_text()

    def opens(self, rows, headers=HEADERS, rooms=ROOMS):
        self.gives({"Monday export.csv": [headers, *rows], "rooms.csv": rooms})
        self.click("Show the plan")

    def exports(self, name, rows, headers=HEADERS):
        told = self.gives({name: [headers, *rows]})
        self.page.click("#to-plan")
        return told

    def work(self):
        return self.page.evaluate(WORK)

    def items(self):
        self.settle()
        return {item.get("name", item["id"]): item for item in self.page.evaluate(ITEMS)}

    def rooms(self):
        return {name: item["room"] for name, item in self.items().items()}

    def marked(self):
        return {name for name, item in self.items().items() if item.get("moved")}

    def pinned(self):
        return {name: item["pinned"] for name, item in self.items().items() if item.get("pinned")}

    def fill_row(self, cells):
        expect(self.page.locator("#add-dialog")).to_be_visible()
        for header, text in cells.items():
            self.page.fill(f"#add-fields [name='{header}']", text)
        self.page.click("#add-submit")

    def books(self, **cells):
        self.page.click("#add")
        self.fill_row(cells)

    def edits(self, name, **cells):
        self.select(name)
        self.page.locator("#details").get_by_role("button", name="Edit").click()
        self.fill_row(cells)

    def moves(self, name, room):
        self.select(name)
        self.page.select_option("#move-to", label=room)
        self.click("Move and pin")

    def sets(self, keyword, value):
        self.page.click("#more")
        field = self.page.locator(f"#setting-{keyword}")
        if field.evaluate("field => field.matches('select')"):
            field.select_option(value)
        else:
            field.fill(value)
            field.press("Tab")
        self.waits_until(lambda: self.work()["options"].get(keyword, "") == value)
        self.page.keyboard.press("Escape")
        self.settle()

    def closes(self, owner, start, end):
        self.page.click("#close-time")
        self.click("Type the times")
        self.page.select_option("#closure-owner", label=owner)
        self.page.fill("#closure-start", start)
        self.page.fill("#closure-end", end)
        self.click("Block it")

    def wakes(self, day):
        """It is morning on a day in July."""
        self.page.clock.set_fixed_time(f"{july(day)}T08:00:00")

    def drags_between(self, start, end):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=4)
        self.page.mouse.up()

    def drags_along(self, lane, start, end):
        self.drags_between(*self.page.evaluate(LANE_POINTS, [lane, [start, end]]))

    def archive(self, title="Tables with pins"):
        return zipfile.ZipFile(io.BytesIO(self.download(title)))

    def repeats_by_command(self, folder):
        """The result of the downloaded command, which must have the plan on the screen."""
        self.archive().extractall(folder)
        command = (folder / "command.txt").read_text().replace("plan.xlsx", "plan.json")
        subprocess.run(["sh", "-c", command], cwd=folder, env={"PATH": f"{COMMAND.parent}:{os.defpath}"}, check=True)
        result = json.loads((folder / "plan.json").read_text())
        if self.page.url.startswith("file:") and "--previous" not in command:
            # In 32 bits the random choices differ, so the command may find another plan that is as good.
            own = json.loads(self.download("JSON"))
            assert (result["status"], result["value"]) == (own["status"], own["value"])
            assert all(goal in own["goals"] for goal in result["goals"])
        else:
            assert result["plan"] == self.downloaded_plan()
        return result

    def second_tab(self):
        page = self.page.context.new_page()
        page.goto(self.server.address)
        return Desk(page, self.server)
